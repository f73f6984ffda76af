"""Several tables as a workbook, as a folder of CSV files, or if there is only one as a CSV file."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from permbees.core.errors import InputError
from permbees.core.files import check_destination, write_output
from permbees.core.wording import listed
from permbees.tables.csv_text import format_csv
from permbees.tables.workbooks.writing import format_workbook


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
