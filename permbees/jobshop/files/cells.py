"""The lengths of time, the moments and the numbers in the columns of a planner's tables."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from permbees.core.options import option
from permbees.core.wording import quoted
from permbees.jobshop.files.columns import OPERATIONS, SIDE_TABLE
from permbees.reading.account import account_for, leave_out_rows
from permbees.reading.cells.dates import is_asap, is_date
from permbees.reading.cells.durations import CLOCK, Span, heading_unit, in_full, unit_named
from permbees.reading.cells.numbers import is_number
from permbees.reading.cells.words import BLANKS, is_sum
from permbees.reading.table import Row, Table
from permbees.reading.values import read_numbers, read_spans


@dataclass(frozen=True)
class Sheet:
    """A table whose columns have their roles. An empty cell, or a missing column, gives None."""

    table: Table
    headings: list[str]
    columns: dict[str, int]
    rows: list[Row]
    # For each order that has become several jobs, their names.
    parts: Mapping[str, list[str]] = field(default_factory=dict)
    derived: tuple[str, ...] = ()  # the roles whose columns the user did not write

    @property
    def given(self) -> dict[str, int]:
        return {role: at for role, at in self.columns.items() if role not in self.derived}

    def other_columns(self) -> dict[int, list[str]]:
        """The cells with content of each column that has no role, and is not ignored."""
        taken = {*self.columns.values(), *self.table.ignored}
        others = (at for at in range(len(self.headings)) if at not in taken)
        return {at: [row.cell(at) for row in self.rows if row.cell(at)] for at in others}

    def cells(self, column: int) -> list[str]:
        return [cells[column] if column < len(cells) else "" for _, cells in self.rows]

    def texts(self, role: str) -> list[str | None]:
        if (column := self.columns.get(role)) is None:
            return [None] * len(self.rows)
        heading = self.headings[column]
        cells: Iterable[str] = self.cells(column)
        if ":" in heading:
            cells = (in_full(cell, heading) for cell in cells)
        return [None if cell in BLANKS else cell for cell in cells]

    def with_column(self, role: str, cells: Sequence[str]) -> "Sheet":
        """Add a column that follows from the others."""
        width = len(self.headings)
        rows = [
            Row(row.line, [*map(row.cell, range(width)), cell])
            for row, cell in zip(self.rows, cells, strict=True)
        ]
        columns, derived = self.columns | {role: width}, (*self.derived, role)
        headings = [*self.headings, role]
        return replace(self, headings=headings, columns=columns, rows=rows, derived=derived)

    def require(self, *roles: str) -> None:
        for role in (each for each in roles if each in self.columns):
            if "" in (cells := self.cells(self.columns[role])):
                raise self.table.error(self.rows[cells.index("")], f"the {role} is missing")

    def numbers(self, role: str) -> list[float | None]:
        texts = self.texts(role)
        cells = [Row(row.line, [text]) for row, text in zip(self.rows, texts, strict=True) if text]
        numbers = iter(read_numbers(self.table, lambda: iter(cells))[0].tolist() if cells else ())
        return [next(numbers) if text else None for text in texts]

    def units(self, role: str) -> list[str | None]:
        """Each row has the unit of the `unit` column, or else that of the role's heading."""
        usual = heading_unit(self.headings[self.columns[role]]) if role in self.columns else None
        units = []
        for row, word in zip(self.rows, self.texts("unit"), strict=True):
            if word and not unit_named(word):
                raise self.table.error(
                    row, f"{quoted(word)} is no unit of time, such as minutes or hours"
                )
            own = unit_named(word or "")
            units.append(own or usual if role in ("duration", "time per piece") else usual or own)
        return units

    def spans(self, role: str) -> list[Span | None]:
        if role not in self.columns:
            return [None] * len(self.rows)
        cells = list(zip(self.rows, self.texts(role), self.units(role), strict=True))
        return _spread(
            cells, read_spans(self.table, [(row, text, unit) for row, text, unit in cells if text])
        )

    def moments(self, role: str, unit: str | None) -> list[Any]:
        """Each is the text of a date, or a number in this unit."""
        texts = self.texts(role)
        if all(map(is_date, filter(None, texts))):
            return texts
        own = heading_unit(self.headings[self.columns[role]]) if role in self.columns else None
        plain = [
            (row, None if not text or is_date(text) or is_asap(text) else text, own)
            for row, text in zip(self.rows, texts, strict=True)
        ]
        for row, text, _ in plain:
            if text and ":" in text:
                raise self.table.error(
                    row, f"{quoted(text)} needs its date, as in 2027-03-01 08:00"
                )
        spans = _spread(
            plain,
            read_spans(
                self.table, [(row, text, own) for row, text, _ in plain if text], endless=True
            ),
        )
        return [
            text if span is None else self.length(row, span, unit)
            for row, text, span in zip(self.rows, texts, spans, strict=True)
        ]

    def length(self, row: Row, span: Span, unit: str | None) -> float:
        if span.unit and span.amount and unit is None:
            cause = (
                f"this time is in {span.unit}, "
                f"but the durations have no unit; give {option('unit')}"
            )
            raise self.table.error(row, cause)
        return span.counted_in(unit)


def read_sheet(
    table: Table,
    header: Row | None,
    headings: list[str],
    columns: dict[str, int],
    owner: str = "job",
) -> Sheet:
    """A row of units below the headings is applied, and a row of totals is left out.

    In routings, the column with the role of the job has the `owner` product.
    """
    roles, top = {at: role for role, at in reversed(columns.items())}, header or table.head[0]
    roles = {at: owner if role == "job" else role for at, role in roles.items()}
    known = OPERATIONS if "job" in columns else SIDE_TABLE
    account_for(table, headings, roles, top, known, has_header=header is not None)
    if header and (with_units := table.with_units(header)) is not header:
        headings = with_units.cells
    rows = list(table.body(header, len(headings))) if table.head_below(header) else []
    if rows and _is_total(rows[-1], columns):
        leave_out_rows(table, [rows.pop()], "the total in ")
    return Sheet(table, headings, columns, rows)


def _is_total(row: Row, columns: dict[str, int]) -> bool:
    """A job may well be called Total, but then its row has more names than that."""
    texts = [
        cell for cell in row.cells if cell and not is_number(cell) and not CLOCK.fullmatch(cell)
    ]
    return (
        len(texts) == 1
        and is_sum(texts[0])
        and not row.cell(columns.get("machine", len(row.cells))).isdecimal()
    )


def _spread(cells: Sequence[tuple[Row, str | None, Any]], spans: list[Span]) -> list[Span | None]:
    waiting = iter(spans)
    return [next(waiting) if text else None for _, text, _ in cells]
