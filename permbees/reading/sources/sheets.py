"""What all kinds of workbook share: from a sheet's cells to its document."""

import datetime
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from permbees.core.errors import InputError, unknown_name
from permbees.core.options import option
from permbees.core.wording import listed
from permbees.reading.cells.durations import unit_named
from permbees.reading.document import Document, from_cells

MAX_BYTES = 2**28
MAX_ROWS, MAX_CELLS = 2**20, 20_000_000
NOT_CALCULATED = (
    "holds a formula that was never calculated; open the workbook, recalculate it "
    "(Ctrl+Alt+F9 in Excel, Ctrl+Shift+F9 in LibreOffice) and save it"
)
# Excel stores 30:00 as a time on a day after one of these, by the year in which its dates begin.
DAY_ZERO = {1900: datetime.datetime(1899, 12, 31), 1904: datetime.datetime(1904, 1, 1)}
LITERAL_PARTS = re.compile(r'"[^"]*"|\\.|\[(?!h+\]|m+\]|s+\])[^\]]*\]|am/pm')  # of a number format
NUMBER_AND_WORD = re.compile(r"(?:General\s*|[-\d#.,\s]+)([^\W\d]+)\.?")
PANDAS_FORMAT = "yyyy-mm-dd hh:mm:ss"  # pandas gives this format to whole days too


class BadCell(NamedTuple):
    """A cell that holds no usable value, whatever it shows."""

    shown: Any
    cause: str


def error_cell(text: str) -> BadCell:
    return BadCell(text, f"holds the error {text}")


@dataclass
class RawSheet:
    """Rows and columns count from 0. The lists may grow until the rows have been read."""

    name: str
    rows: Iterable[list[Any]]
    is_hidden: bool = False
    hidden_rows: list[int] = field(default_factory=list)
    total_rows: list[int] = field(default_factory=list)  # as the sheet's own tables declare them
    # By its top row, each merged cell's left, right and bottom.
    merged: dict[int, list[tuple[int, int, int]]] = field(default_factory=dict)
    doubts: list[str] = field(default_factory=list)

    def merge(self, rows: range, columns: range) -> None:
        self.merged.setdefault(rows.start, []).append((columns.start, columns.stop, rows.stop))


def check_size(path: Path, size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(f"{path}: more than {MAX_BYTES // 2**20} MB of cells; save them as CSV")


def check_no_entities(path: Path, xml: bytes) -> None:
    if b"<!DOCTYPE" in xml.replace(b"\0", b""):
        raise InputError(f"{path}: the workbook declares XML entities, which are not read")


def documents_of(path: Path, sheets: Iterable[RawSheet], most: int | None = None) -> list[Document]:
    """A document for each sheet that is not empty."""
    every = (_document(path, sheet) for sheet in sheets)
    filled = (each for each in every if each.bad_cells or re.search(r'[^\s,"]', each.text))
    documents = list(islice(filled, most))
    if not documents:
        raise InputError(f"{path}: the workbook is empty")
    return documents


def sheet_number(path: Path, names: Sequence[str], wanted: str | int) -> int:
    """Find a sheet by its name in any letter case, or by its number from 1."""
    folded = [name.strip().casefold() for name in names]
    if isinstance(wanted, str) and wanted.strip().casefold() in folded:
        return folded.index(wanted.strip().casefold())
    if str(wanted) in map(str, range(1, len(names) + 1)):
        return int(wanted) - 1
    raise InputError(f"{path}: {unknown_name('sheet', str(wanted), names)}")


def as_formatted(value: Any, number_format: str) -> Any:
    """Only its format tells a whole day from its midnight, and 24:00 from a day in 1900."""
    has_day, has_hour, has_second, is_from_pandas = _parts_shown(number_format)
    if isinstance(value, datetime.datetime):
        if not has_day and value.year in DAY_ZERO:
            return value - DAY_ZERO[value.year]
        if not has_hour:
            return value if value.time() != datetime.time() else value.date()
        return value if is_from_pandas else value.isoformat(" ")
    return value.isoformat() if isinstance(value, datetime.time) and has_second else value


@lru_cache(maxsize=256)
def _parts_shown(number_format: str) -> tuple[bool, ...]:
    parts = LITERAL_PARTS.sub("", number_format.lower())
    is_from_pandas = number_format.lower().replace("\\", "") == PANDAS_FORMAT
    return "d" in parts or "y" in parts, "h" in parts, "s" in parts, is_from_pandas


def with_shown_unit(number: float, shown: str) -> float | str:
    """A number that is shown as "2 h" keeps its unit. `shown` is its text, or its format."""
    unit = _unit_in(shown)
    return f"{number:.15g} {unit}" if unit else number


@lru_cache(maxsize=256)
def _unit_in(shown: str) -> str | None:
    found = NUMBER_AND_WORD.fullmatch(re.sub(r'["\\]|;.*', "", shown))
    return found and (None if found[1] == "m" else unit_named(found[1]))  # m may be metres


def marked_share(value: float) -> str:
    """A percentage as text: 85% is "85e-2", which reads as 0.85 and still shows its origin."""
    return f"{100 * value:.12g}e-2"


def as_percent(cell: str) -> str:
    return re.sub(r"(?<=\d)e-2$", "%", cell)


def _document(path: Path, sheet: RawSheet) -> Document:
    bad_cells: dict[tuple[int, int], str] = {}
    filled: set[int] = set()
    rows = _rows(path, sheet, bad_cells, filled)
    document = replace(from_cells(path, rows, sheet.name), bad_cells=bad_cells)
    for row in sorted(filled.intersection(sheet.total_rows)):
        document.leave_out(f"the totals in row {row + 1}")
    if sheet.is_hidden:
        document.warn(
            f"this sheet is hidden, and is read all the same; {option('ignore')} leaves it out"
        )
    if hidden := sorted(row + 1 for row in filled.intersection(sheet.hidden_rows)):
        document.warn(f"hidden rows are read like the others: {listed(hidden)}")
    for doubt in sheet.doubts:
        document.warn(doubt)
    return document


def _rows(
    path: Path, sheet: RawSheet, bad_cells: dict[tuple[int, int], str], filled: set[int]
) -> Iterator[list[Any]]:
    """A merged cell stands in each of its places, unless it is alone in the row, as a title is."""
    spans: list[tuple[int, int, int, Any]] = []
    cells = 0
    for number, row in enumerate(sheet.rows):
        spans = [span for span in spans if span[2] > number]
        spans += [
            (*span, row[span[0]]) for span in sheet.merged.get(number, ()) if span[0] < len(row)
        ]
        cells += len(row) + sum(abs(right - left) + 1 for left, right, *_ in spans)
        if number >= MAX_ROWS or cells > MAX_CELLS:
            raise InputError(f"{path}: more than {MAX_ROWS:,} rows or {MAX_CELLS:,} cells")
        if count := len(row) - row.count(None):
            filled.add(number)
        if number in sheet.total_rows:
            row, count = [], 0
        for left, right, _, value in spans if count > 1 else ():
            row += [None] * (right - len(row))
            row[left:right] = [value] * (right - left)
        if BadCell in map(type, row):
            bad = {at: cell for at, cell in enumerate(row) if isinstance(cell, BadCell)}
            bad_cells |= {(number + 1, at): cell.cause for at, cell in bad.items()}
            row = [bad[at].shown if at in bad else cell for at, cell in enumerate(row)]
        yield row
