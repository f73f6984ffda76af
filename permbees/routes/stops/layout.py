"""Where the data of a table of points begins: below any title, count and headings."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from permbees.core.options import option
from permbees.places.columns import has_axes
from permbees.reading.cells.numbers import is_number
from permbees.reading.columns import chosen_header
from permbees.reading.table import MAX_TITLE_ROWS, SPACE, Row, Table
from permbees.routes.stops.columns import STOPS


@dataclass(frozen=True)
class Layout:
    header: Row | None
    counts: list[Row]  # lone numbers above the data, which must be the number of rows
    sample: list[Row]  # the first rows of data
    joins_names: bool  # in plain text, the words before the numbers are one name

    @cached_property
    def headings(self) -> list[str]:
        if self.header is None:
            return []
        # R writes no heading above its row names.
        is_short = all(len(row.cells) == len(self.header.cells) + 1 for row in self.sample)
        has_row_names = is_short and not any(is_number(row.cells[0]) for row in self.sample)
        return ["", *self.header.cells] if has_row_names else self.header.cells

    @cached_property
    def top(self) -> Row:
        return self.header or self.sample[0]

    @cached_property
    def width(self) -> int:
        if self.header is not None:
            return len(self.headings)
        return _usual_width(self.sample)

    @cached_property
    def numeric_columns(self) -> list[int]:
        return _numeric_columns(self.sample, self.width)

    def rows(self, table: Table, with_ignored: bool = False) -> Iterator[Row]:
        rows = table.rows_from(self.sample[0].line, with_ignored)
        return map(_with_name_joined, rows) if self.joins_names else rows

    def check_count(self, table: Table, rows: int) -> None:
        if self.counts and (count := self.counts[0]).cells[0] != str(rows):
            cause = f"{count.cells[0]} stands alone, but is not the number of rows, {rows}"
            raise table.error(count, cause)


def is_point_header(row: Row) -> bool:
    return has_axes(row.cells)


def find_layout(table: Table) -> Layout | None:
    """Return None if no row could be a point."""
    header = _known_header(table)
    header = table.with_units(header) if header and is_point_header(header) else header
    below = table.head_below(header)
    begins_with_words = not any(is_number(row.cells[0]) for row in below[-3:])
    joins_names = table.separator == SPACE and begins_with_words
    if joins_names:
        below = [_with_name_joined(row) for row in below]
    sample = below if header else below[_first_data_row(below) :]
    if not sample and header:
        raise table.document.error(None, "there are no rows below the headings")
    if not sample:
        return None

    above = [row for row in table.head if row.line < (header or sample[0]).line]
    if header and any(_is_like(row, sample[0]) for row in above):
        raise table.error(header, "there are rows of data above these headings")
    if header is None and table.options.header is None:
        header = _guessed_header(table, above, sample)
    counts = [row for row in above if len(row.cells) == 1 and row.numbers]
    return Layout(header, counts, sample, joins_names)


def _known_header(table: Table) -> Row | None:
    """The row that names the coordinates, or else the one that `--header` must mean."""
    if table.options.header is False:
        return None
    header = chosen_header(table) or next(filter(is_point_header, table.head), None)
    if header is None:  # known headings are never dropped so that the numbers fit another shape
        rows = (row for row in table.head[:MAX_TITLE_ROWS] if not row.numbers)
        header = next((row for row in rows if _has_known_headings(row)), None)
    if header is None and table.options.header:
        return next((row for row in table.head if len(row.cells) > 1), table.head[0])
    return header


def _has_known_headings(row: Row) -> bool:
    found = STOPS.find(row.cells)
    return len({at for columns in found.values() for at in columns}) >= 2


def _guessed_header(table: Table, above: list[Row], sample: list[Row]) -> Row | None:
    if above and 1 < len(above[-1].cells) == len(sample[0].cells):
        return above[-1]
    _check_first_row(table, sample)
    return None


def _first_data_row(rows: list[Row]) -> int:
    """A row with any number where the data has them is data, so that a bad one is not lost."""
    data = [row for row in rows if row.numbers >= 2]
    if not data:
        return len(rows)
    width = _usual_width(data[::-1])  # in a tie, the first rows may be titles
    numeric = _numeric_columns(data, width)

    def is_data(row: Row) -> bool:
        is_numbered_heading = not row.cells[0] and row.cells[1:] in (["0", "1"], ["0", "1", "2"])
        is_title = len(row.cells) != width and 0 in numeric and not is_number(row.cells[0])
        has_number = any(is_number(row.cell(column)) for column in numeric)
        return len(row.cells) > 1 and has_number and not is_title and not is_numbered_heading

    return next((index for index, row in enumerate(rows) if is_data(row)), len(rows))


def _check_first_row(table: Table, sample: list[Row]) -> None:
    """pandas heads unnamed columns 0, 1, and some programs begin with the table's shape."""
    first = sample[0].cells
    has_decimals = all(not cell.isdecimal() for row in sample[1:] for cell in row.cells)
    is_numbering = first in (["0", "1"], ["0", "1", "2"]) and len(sample) > 2 and has_decimals
    is_shape = first[1:] == [str(len(sample[-1].cells))] and len(sample) > 5
    if is_numbering or (is_shape and first[0] == str(sum(1 for _ in table.rows(sample[0])))):
        cause = (
            "this may be a point or the headings; "
            f"say which with {option('header', True)} or {option('header', False)}"
        )
        raise table.error(sample[0], cause)


def _is_like(row: Row, data: Row) -> bool:
    return row.numbers >= 2 and list(map(is_number, row.cells)) == list(map(is_number, data.cells))


def _usual_width(rows: list[Row]) -> int:
    """In a tie, the earliest wins."""
    return Counter(len(row.cells) for row in rows).most_common(1)[0][0]


def _numeric_columns(rows: list[Row], width: int) -> list[int]:
    counts = [sum(is_number(row.cell(column)) for row in rows) for column in range(width)]
    return [column for column in range(width) if 2 * counts[column] >= len(rows)]


def _with_name_joined(row: Row) -> Row:
    words = next((at for at, cell in enumerate(row.cells) if is_number(cell)), 0)
    return Row(row.line, [" ".join(row.cells[:words]), *row.cells[words:]]) if words else row
