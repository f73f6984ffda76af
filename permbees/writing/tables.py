"""Tables as CSV text that a spreadsheet opens rightly, as a folder of those, or as a workbook."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from permbees.core.errors import InputError
from permbees.core.files import check_destination, write_output
from permbees.core.wording import listed
from permbees.reading.cells.words import escaped
from permbees.writing.workbook import format_workbook

BYTE_ORDER_MARK = "\ufeff"


def format_csv(rows: Iterable[Iterable[object]], separator: str = ",") -> str:
    buffer = io.StringIO()
    # The writer quotes only the line ends that it uses itself, so it is given both.
    writer = csv.writer(buffer, delimiter=separator, lineterminator="\r\n")
    for row in rows:
        writer.writerow("" if cell is None else escaped(cell) for cell in row)
        buffer.seek(buffer.tell() - 2)
        buffer.write("\n")
        buffer.truncate()
    text = buffer.getvalue()
    return text if text.isascii() else BYTE_ORDER_MARK + text  # or Excel would not see UTF-8


def check_is_new(path: Path) -> None:
    if path.exists():
        raise InputError(f"{path}: this exists, and may hold your edits; give another name with -o")
    if path.suffix:
        check_destination(path, (".xlsx", ".csv"))


def save_tables(path: Path, tables: Mapping[str, Iterable[Sequence[Any]]]) -> None:
    check_is_new(path)
    if path.suffix.lower() == ".xlsx":
        write_output(path, format_workbook(tables))
    elif not path.suffix:
        path.mkdir(parents=True)
        for name, rows in tables.items():
            write_output(path / f"{name}.csv", format_csv(rows))
    elif len(tables) == 1:
        write_output(path, format_csv(next(iter(tables.values()))))
    else:
        cause = f"a CSV file holds one table, but there are {listed(list(tables), 10)}"
        raise InputError(f"{path}: {cause}; give an .xlsx file or a folder")
