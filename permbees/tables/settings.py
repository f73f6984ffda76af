"""A workbook's own table of settings, which stands in for options of the same names."""

from typing import Any

from permbees.tables.document import Document
from permbees.tables.headings import Fillers, roles
from permbees.tables.options import ReadOptions
from permbees.tables.table import Row, Table

HEADINGS = {"setting": "setting option key", "value": "value"}
LISTS = ("sheet", "columns", "range", "ignore")  # each of which may have several rows
STEERING = (*LISTS, "read_as", "decimal", "pick")  # those that say how the tables are read


def setting_name(cell: str) -> str:
    name = cell.lower().lstrip("-").replace("-", "_").replace(" ", "_")
    return "pick" if name == "instance" else name


def read_settings(document: Document) -> dict[str, Any]:
    """Empty if it has no columns of settings and values."""
    table = Table(document, ReadOptions(), _is_header)
    header = next(filter(_is_header, table.head), None)
    if header is None:
        return {}
    name_column, value_column = (_columns(header)[role][0] for role in HEADINGS)
    settings: dict[str, Any] = {}
    lines: dict[str, int] = {}
    for row in table.rows(after=header):
        name, value = setting_name(row.cell(name_column)), row.cell(value_column)
        if value and name in LISTS:
            settings.setdefault(name, []).extend(value.split(",") if name == "columns" else [value])
        elif value and settings.setdefault(name, value) != value:
            cause = f"{name} is given twice, here and in {document.at(lines[name])}"
            raise table.error(row, cause)
        lines.setdefault(name, row.line)
    return settings


def _columns(row: Row) -> dict[str, list[int]]:
    return roles(row.cells, HEADINGS, Fillers(last="name"))


def _is_header(row: Row) -> bool:
    return len(_columns(row)) == len(HEADINGS)
