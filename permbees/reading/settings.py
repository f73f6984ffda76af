"""A workbook's own table of settings, which stands in for options of the same names."""

from typing import Any

from permbees.reading.columns import Column, Columns
from permbees.reading.document import Document
from permbees.reading.headings import Fillers
from permbees.reading.options import ReadOptions
from permbees.reading.table import Row, Table

SETTINGS_TABLE = Columns(
    [Column("setting", "setting option key"), Column("value", "value")], Fillers(last="name")
)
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
    name_column, value_column = (
        SETTINGS_TABLE.find(header.cells)[it][0] for it in SETTINGS_TABLE.needed
    )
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


def _is_header(row: Row) -> bool:
    return len(SETTINGS_TABLE.find(row.cells)) == len(SETTINGS_TABLE.needed)
