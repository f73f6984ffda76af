"""`permbees example`"""

import re
from pathlib import Path
from typing import Annotated, Any

import typer

from permbees.catalogue.storage import example_folders
from permbees.cli.help import Group, option
from permbees.core.errors import unknown_name
from permbees.core.files import check_destination, write_output
from permbees.reading.cells.dates import is_date, parse_date, parse_time_of_day
from permbees.reading.options import ReadOptions
from permbees.reading.sources.opening import read_documents
from permbees.reading.table import Table
from permbees.writing.tables import check_is_new
from permbees.writing.workbook import format_workbook

FIRST_SHEETS = ("orders", "routings", "operations", "stops", "vehicles")


def command(
    name: Annotated[str, typer.Argument(metavar="NAME", help="Which example.")] = "joinery",
    out: Annotated[
        Path | None,
        option(Group.OUTPUT, "FILE", "An .xlsx file, or a folder for CSV.", "--output", "-o"),
    ] = None,
) -> None:
    """Write out an example workbook for you to edit."""
    folders = {folder.name: folder for folder in example_folders()}
    if name not in folders:
        raise unknown_name("example", name, folders)
    out = out or Path(f"{name}.xlsx")
    check_is_new(out)
    documents = read_documents(folders[name])
    documents.sort(key=lambda each: (*FIRST_SHEETS, each.sheet).index(each.sheet))
    if out.suffix:
        check_destination(out, (".xlsx",))
        tables = {
            str(each.sheet): Table(each, ReadOptions(separator=","), bool) for each in documents
        }
        sheets = {
            title: [[*map(_typed, row.cells)] for row in table.rows()]
            for title, table in tables.items()
        }
        write_output(out, format_workbook(sheets))
    else:
        out.mkdir(parents=True)
        for document in documents:
            write_output(out / document.path.name, document.text)
    print(f"Wrote {out}. To plan it: permbees solve {out} -o plan.xlsx --plot plan.png")


def _typed(cell: str) -> Any:
    if re.fullmatch(r"[0-9]+(\.[0-9]+)?", cell):
        return float(cell)
    if re.fullmatch(r"\d\d:\d\d", cell):
        return parse_time_of_day(cell)
    return parse_date(cell) if cell[:1].isdecimal() and is_date(cell) else cell
