"""A text file as rows of cells, however a spreadsheet or a person has saved it."""

import csv
import re
from collections import Counter, deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from itertools import dropwhile, islice
from typing import NamedTuple

from permbees.core.errors import InputError
from permbees.reading.cells.durations import UNITS, is_time
from permbees.reading.cells.numbers import is_number
from permbees.reading.cells.words import is_given, is_sum
from permbees.reading.document import Document
from permbees.reading.options import ReadOptions, folded

SPACE = " "  # stands for any run of white space
SEPARATORS = ("\t", ";", "|", ",", SPACE)
MAX_TITLE_ROWS = 10
HEAD_ROWS = 100
HEAD_CELLS = 50_000
LONGEST_LINE = 1_000_000

LINE = re.compile(r"[^\n]*+\n?")
DECLARED_SEPARATOR = re.compile(r'\A"?sep=(.)"?$', re.IGNORECASE | re.MULTILINE)
CLOSING = re.compile(r"\n[^\S\n]*+EOF[\s,;]*+\Z")
HEADING_MARK = re.compile(r"\A\s*+#\s++(?=\D*+\Z)")  # or the # would count as a column
WORD = re.compile(r'"((?:[^"]|"")*+)"(?!\S)|(\S+)')

OTHER_UNITS = (
    "pcs? pieces units qty stk date text hh:mm(:ss)? mm:ss kg m[3³] km(/h)? [$€£] deg(rees)? °"
)
UNIT = re.compile("|".join([*UNITS, *OTHER_UNITS.split()]), re.I)


class Row(NamedTuple):
    line: int
    cells: list[str]  # trimmed, and with no empty ones at the end

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def numbers(self) -> int:
        return sum(map(is_number, self.cells))


def _amounts(row: Row) -> int:
    """How many cells hold a number, or a time such as 0:34:00 or 34 min."""
    return sum(is_number(cell) or is_time(cell) for cell in row.cells)


class Table:
    """Rows are parsed afresh on each pass, since cells take many times the memory of their text.

    `is_header` knows the headers that the caller could use. Finding one settles the separator.
    """

    def __init__(
        self, document: Document, options: ReadOptions, is_header: Callable[[Row], bool]
    ) -> None:
        self.document, self.options = document, options
        self.cell_range = options.cell_range
        self.was_read = False  # beyond its head
        declared = DECLARED_SEPARATOR.search(document.text, 0, 10)
        self._first_line = 2 if declared else 1
        given = document.separator or options.separator or (declared[1] if declared else None)
        if given is None:
            self.separator = max(SEPARATORS, key=lambda each: self._merit(each, is_header))
        else:
            self.separator = {"tab": "\t", "space": SPACE}.get(given, given)

    @cached_property
    def head(self) -> list[Row]:
        head = self._head(self.separator)
        if not head:
            raise self.document.error(None, "there is no data")
        return head

    def rows(self, after: Row | None = None) -> Iterator[Row]:
        """The rows that are not empty, from the start or below a given one."""
        return self.rows_from(after.line + 1 if after else 0)

    def rows_from(self, line: int, with_ignored: bool = False) -> Iterator[Row]:
        self.was_read = True
        rows = (self._rows_in_range if with_ignored else self._rows)(self.separator)
        return dropwhile(lambda row: row.line < line, rows)

    def remarks(self) -> list[Row]:
        """The lines that begin with # and are no data."""
        found: list[Row] = []
        if "#" in self.document.text:
            deque(self._all_rows(self.separator, found), maxlen=0)
        return [row for row in found if not self.cell_range or row.line in self.cell_range.lines]

    @cached_property
    def ignored(self) -> dict[int, str]:
        """The columns that `--ignore` names, with their headings. Readers find them empty."""
        return self._ignored(self.separator)

    @property
    def is_masked(self) -> bool:
        return bool(self.cell_range or self.ignored or self.document.dropped_lines)

    @property
    def is_bare(self) -> bool:
        """Whether only white space separates the cells, as in a file of numbers."""
        return self.separator in (SPACE, "\t") and not self.is_masked

    @property
    def ends_in_total(self) -> bool:
        """This is judged by the text, since a pass over the rows of a large table is slow."""
        text = self.document.text
        start = text.rfind("\n", 0, len(text.rstrip())) + 1
        return is_sum(text[start : start + 40].partition(self.separator)[0].strip('" '))

    def drop(self, row: Row) -> None:
        """Later passes do not see it."""
        self.document = replace(
            self.document, dropped_lines=self.document.dropped_lines | {row.line}
        )

    def with_units(self, header: Row) -> Row:
        """The headings, with any row of units below them in brackets. That row is dropped."""
        row = next(iter(self.head_below(header)), header)
        words = {at: cell.strip("()[] ") for at, cell in enumerate(row.cells) if is_given(cell)}
        # Single letters may as well be names, such as job D on machine M.
        is_plain = len(words) < len(header.cells) or min(map(len, words.values())) > 1
        if row is header or not (is_plain and all(map(UNIT.fullmatch, words.values()))):
            return header
        self.drop(row)
        self.head.remove(row)
        self.document.notes.read_as += f"; units from {self.document.at(row.line)}"
        cells = (f"{it} ({words[at]})" if at in words else it for at, it in enumerate(header.cells))
        return Row(header.line, list(cells))

    def body(self, header: Row | None, width: int) -> Iterator[Row]:
        """The rows below the headings. One with too many cells may have a stray separator."""
        is_empty = True
        for row in self.rows(after=header):
            if len(row.cells) > width:
                raise self.error(row, f"there are {len(row.cells)} cells, but {width} columns")
            is_empty = False
            yield row
        if is_empty:
            raise self.document.error(None, "there are no rows below the headings")

    def head_below(self, header: Row | None) -> list[Row]:
        return [row for row in self.head if header is None or row.line > header.line]

    def error(self, row: Row, cause: str) -> InputError:
        return self.document.error(row.line, cause)

    @contextmanager
    def at(self, row: Row) -> Iterator[None]:
        """Give any fault its place."""
        try:
            yield
        except InputError as error:
            raise self.error(row, str(error)) from None

    def lines(self) -> Iterator[str]:
        text = self.document.text
        closing = CLOSING.search(text, max(0, len(text) - 100))
        lines = LINE.finditer(text, 0, closing.start() + 1 if closing else len(text))
        for number, line in enumerate(lines, start=1):
            if line.end() - line.start() > LONGEST_LINE:
                raise self.document.error(number, f"longer than {LONGEST_LINE:,} characters")
            yield line[0]

    def _rows(self, separator: str) -> Iterator[Row]:
        rows, ignored = self._rows_in_range(separator), self._ignored(separator)
        if not ignored:
            return rows
        return _with_content(
            Row(line, ["" if at in ignored else cell for at, cell in enumerate(cells)])
            for line, cells in rows
        )

    def _rows_in_range(self, separator: str) -> Iterator[Row]:
        rows = self._all_rows(separator, [])
        if dropped := self.document.dropped_lines:
            rows = (row for row in rows if row.line not in dropped)
        if self.cell_range is None:
            return rows
        lines, columns = self.cell_range
        return _with_content(
            Row(line, cells[columns.start : columns.stop]) for line, cells in rows if line in lines
        )

    def _ignored(self, separator: str) -> dict[int, str]:
        names = set(map(folded, self.options.ignored))
        top = list(islice(self._rows_in_range(separator), MAX_TITLE_ROWS)) if names else []
        filled = [sum(map(bool, cells)) for _, cells in top]
        # The headings are in the first full row at the latest. Below it, such a name is data.
        last = next((at for at, count in enumerate(filled) if count >= max(2, max(filled) - 1)), 0)
        matches = (
            {at: cell for at, cell in enumerate(cells) if folded(cell) in names}
            for _, cells in top[: last + 1]
        )
        numbered = (re.fullmatch(r"column (\d{1,6})", name) for name in names)
        by_number = {int(found[1]) - 1: found[0] for found in numbered if found}
        return by_number | next(filter(None, matches), {})

    def _all_rows(self, separator: str, remarks: list[Row]) -> Iterator[Row]:
        rows = self._split_lines(separator, remarks)
        return _without_remarks(rows, remarks) if "#" in self.document.text else rows

    def _split_lines(self, separator: str, remarks: list[Row]) -> Iterator[Row]:
        lines = islice(self.lines(), self._first_line - 1, None)
        if separator == SPACE:
            for number, line in enumerate(lines, start=self._first_line):
                if cells := _words(HEADING_MARK.sub("#", line)):
                    yield from _unless_remark(Row(number, cells), remarks)
            return
        reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
        number, is_of_cells, width = self._first_line, self.document.is_of_cells, 0
        try:
            for written in reader:
                cells = list(map(str.strip, written))
                while cells and not cells[-1]:
                    cells.pop()
                if cells and not cells[0].startswith("#"):
                    width = len(written) if len(cells) > 1 else width
                    yield Row(number, cells)
                elif len(cells) > 1 and (len(written) == width or (width and is_of_cells)):
                    yield Row(number, cells)  # as wide as the table above it, so it is data
                elif cells:
                    yield from _unless_remark(Row(number, cells), remarks)
                number = number + 1 if is_of_cells else reader.line_num + self._first_line
        except csv.Error:
            cause = "a cell is too long, or a quote is not closed"
            raise self.document.error(number, cause) from None

    def _head(self, separator: str) -> list[Row]:
        head, cells = [], 0
        for row in islice(self._rows(separator), HEAD_ROWS):
            head.append(row)
            cells += len(row.cells)
            if cells > HEAD_CELLS and len(head) >= 5:
                break
        return head

    def _merit(self, separator: str, is_header: Callable[[Row], bool]) -> tuple[bool, int, float]:
        """A known header counts most, then a mark that is rare in text, then the numbers found."""
        try:
            head = self._head(separator)
        except InputError:
            return False, -1, 0.0
        amounts = {row.line: _amounts(row) for row in head if len(row.cells) > 1}
        split = [row for row in head if amounts.get(row.line)]
        if not split:
            is_even = separator not in (",", SPACE) and all(len(row.cells) > 1 for row in head)
            return separator != SPACE and any(map(is_header, head)), is_even and bool(head), 0.0
        alike = Counter(len(row.cells) for row in split).most_common(1)[0][1]
        punctuated = sum(any(cell.endswith((",", ";")) for cell in row.cells) for row in split)
        is_usable = separator != SPACE or (alike >= 0.8 * len(split) > punctuated)
        is_rare = separator not in (",", SPACE) and 2 * len(split) >= len(head) - 3
        share = sum(amounts[row.line] / len(row.cells) for row in split) / len(head)
        whole = (row for row in head if not any(it.startswith((",", ";")) for it in row.cells))
        return is_usable and any(map(is_header, whole)), is_rare, share


def _words(line: str) -> list[str]:
    if '"' not in line:
        return line.split()
    return [bare or quoted.replace('""', '"') for quoted, bare in WORD.findall(line)]


def _with_content(rows: Iterator[Row]) -> Iterator[Row]:
    for row in rows:
        while row.cells and not row.cells[-1]:
            row.cells.pop()
        if row.cells:
            yield row


def _unless_remark(row: Row, remarks: list[Row]) -> Iterator[Row]:
    """A line that begins with # is a remark, unless it could be data, such as a stop named #1."""
    first = row.cells[0]
    is_data = len(row.cells) > 1 and first.split()[:1] != ["#"]
    if not first.startswith("#") or (is_data and row.numbers):
        yield row
    elif len(row.cells) > 1 and not row.numbers:
        yield _MarkedRow(row.line, [first.lstrip("# "), *row.cells[1:]])
    else:
        remarks.append(row)


class _MarkedRow(Row):
    """Words after a #, which may be headings, as NumPy writes them."""


def _without_remarks(rows: Iterator[Row], remarks: list[Row]) -> Iterator[Row]:
    """Marked words are headings only if a row of about their width comes next."""
    marked = None
    for row in rows:
        is_marked = isinstance(row, _MarkedRow)
        if marked and not is_marked and abs(len(marked.cells) - len(row.cells)) <= 1:
            yield Row(*marked)
        elif marked:
            remarks.append(marked)
        marked = row if is_marked else None
        if not is_marked:
            yield row
    if marked:
        remarks.append(marked)
