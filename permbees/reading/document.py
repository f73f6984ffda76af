"""An input as text, whether it came from a file, a sheet or a data frame."""

import csv
import datetime
import io
import re
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from permbees.core.errors import InputError
from permbees.core.notes import Notes
from permbees.core.wording import composed, quoted

MAX_CHARACTERS_OF_CELLS = 2**28
MIDNIGHT = "\ufdd0"  # no text has this character
TIME_OF_DAY = re.compile(r"\d-\d\d[ T](?!00:00(?!:\d*[1-9]))\d\d:\d\d")


class PlacedError(InputError):
    """A fault in a document, and perhaps in one of its lines."""

    place = ""
    line: int | None = None


@dataclass(frozen=True)
class Document:
    """Every line is ended by a line feed alone."""

    path: Path
    text: str
    sheet: str | None = None  # its name, where the file holds several tables
    folder: Path | None = None  # if the file is one of the tables there
    separator: str | None = None  # if the kind of file fixes it
    is_of_cells: bool = False  # made from cells, so that users count its rows and not its lines
    title: str | None = None  # of the problem, if that is not the file's name
    unit: str | None = None  # of its numbers, in the answer of a routing server
    places: Sequence[Sequence[float]] | None = None  # longitudes and latitudes that came with it
    index: Sequence[Hashable] | None = None  # the labels of a data frame's rows
    notes: Notes = field(default_factory=Notes)
    # What a JSON object has beside its tables. A reader takes out those that it uses.
    fields: dict[str, Any] = field(default_factory=dict)
    # By line, and by column from 0: why a workbook's cell has no value that can be used.
    bad_cells: Mapping[tuple[int, int], str] = field(default_factory=dict)
    # Lines with known faults are skipped, so that further faults can be found.
    dropped_lines: frozenset[int] = frozenset()

    @property
    def file_name(self) -> str:
        return self.path.name.removesuffix(".gz").removesuffix(".zip")

    @property
    def stem(self) -> str:
        if self.title:
            return self.title
        return self.folder.resolve().name if self.folder else Path(self.file_name).stem

    @property
    def place(self) -> str:
        if self.sheet is None or self.folder:
            return str(self.path)
        return f"{self.path}, sheet {quoted(self.sheet)}"

    def at(self, line: int) -> str:
        return f"{'row' if self.is_of_cells else 'line'} {line}"

    def error(self, line: int | None, cause: str) -> PlacedError:
        error = PlacedError(f"{self.place}{f', {self.at(line)}' if line else ''}: {cause}")
        error.place, error.line = self.place, line
        return error

    def leave_out(self, what: str) -> None:
        """Report something that plays no part in the problem."""
        self.notes.unused.append(self.within(what))

    def within(self, what: str) -> str:
        return what if self.sheet is None else f"{what} in {quoted(self.sheet)}"

    def warn(self, text: str) -> None:
        self.notes.warnings.append(f"{self.place}: {text}")

    def tell(self, how: str) -> None:
        """Say how it was read, before any details that are known already."""
        own = how if self.sheet is None else f"{how}, in {quoted(self.sheet)}"
        earlier = self.notes.read_as
        self.notes.read_as = own + earlier if earlier.startswith(";") else own


def from_cells(path: Path, rows: Iterable[Iterable[Any]], sheet: str | None = None) -> Document:
    """Cells of any type as CSV text, so that one reader serves every kind of table.

    A datetime at midnight may stand for a whole day. It does unless the table has other times.
    """
    buffer = io.StringIO()
    writer, size = csv.writer(buffer, lineterminator="\n"), 0
    for row in rows:
        cells = list(map(cell_text, row))
        size += len(cells) + sum(map(len, cells))
        if size > MAX_CHARACTERS_OF_CELLS:
            raise InputError(f"{path}: more than {MAX_CHARACTERS_OF_CELLS // 2**20} MB of cells")
        writer.writerow(cells)
    text = buffer.getvalue()
    if MIDNIGHT in text:
        text = text.replace(MIDNIGHT, " 00:00:00" if TIME_OF_DAY.search(text) else "")
    return Document(path, composed(text), sheet, separator=",", is_of_cells=True)


def cell_text(value: Any) -> str:
    if isinstance(value, str):
        return value.replace("\r\n", "\n").replace("\r", "\n").replace("\0", "")
    if isinstance(value, float):
        return "" if value != value else repr(float(value)).removesuffix(".0")
    if value is None or type(value).__name__ in ("NAType", "NaTType"):  # pandas' empty cells
        return ""
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(abs(value.total_seconds()), 6), 60)
        sign, fine = "-" if value.days < 0 else "", f"{seconds:09.6f}".rstrip("0").rstrip(".")
        return f"{sign}{minutes // 60:.0f}:{minutes % 60:02.0f}:{fine}"
    if isinstance(value, datetime.time):
        return value.isoformat("auto" if value.second or value.microsecond else "minutes")
    if isinstance(value, datetime.datetime):
        text = value.isoformat(" ")
        return text[:10] + MIDNIGHT if text.endswith(" 00:00:00") else text
    return str(value)


def cell_name(line: int, column: int) -> str:
    """Name it as a spreadsheet does, such as C7."""
    letters, column = "", column + 1
    while column:
        column, letter = divmod(column - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"{letters}{line}"
