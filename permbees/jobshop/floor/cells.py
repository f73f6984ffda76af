"""Cells that a workbook and a page each spell in their own way."""

from typing import Any, NamedTuple

Table = list[list[Any]]  # of which the first row has the headings


class Moment(NamedTuple):
    time: float


class Deadline(NamedTuple):
    """A due date, or the end of downtime. It is shown as it was given."""

    time: float


class Length(NamedTuple):
    time: float


def without_empty_columns(table: Table) -> Table:
    columns = [it for it in zip(*table, strict=True) if any(map(_is_filled, it[1:]))]
    return [list(row) for row in zip(*columns, strict=True)]


def _is_filled(cell: Any) -> bool:
    return cell is not None and cell != ""
