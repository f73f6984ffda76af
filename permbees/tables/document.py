"""An input as text, whether it came from a file, a sheet or a data frame."""

import csv
import datetime
import io
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from permbees.core.errors import InputError
from permbees.core.notes import Notes
from permbees.core.wording import composed

MAX_CHARACTERS_OF_CELLS = 2**28


@dataclass(frozen=True)
class Document:
    """Every line is ended by a line feed alone."""

    path: Path
    text: str
    sheet: str | None = None  # its name, where the file holds several tables
    folder: Path | None = None  # if the file is one of the tables there
    separator: str | None = None  # if the kind of file fixes it
    is_of_cells: bool = False  # made from cells, so that users count its rows and not its lines
    notes: Notes = field(default_factory=Notes)

    @property
    def file_name(self) -> str:
        return self.path.name.removesuffix(".gz").removesuffix(".zip")

    @property
    def stem(self) -> str:
        return self.folder.resolve().name if self.folder else Path(self.file_name).stem

    @property
    def place(self) -> str:
        return (
            str(self.path)
            if self.sheet is None or self.folder
            else f"{self.path}, sheet {quoted(self.sheet)}"
        )

    def at(self, line: int) -> str:
        return f"{'row' if self.is_of_cells else 'line'} {line}"

    def error(self, line: int | None, cause: str) -> InputError:
        return InputError(f"{self.place}{f', {self.at(line)}' if line else ''}: {cause}")

    def warn(self, text: str) -> None:
        self.notes.warnings.append(f"{self.place}: {text}")

    def tell(self, how: str) -> None:
        """Say how it was read."""
        self.notes.read_as = how if self.sheet is None else f"{how}, in {quoted(self.sheet)}"


def from_cells(path: Path, rows: Iterable[Iterable[Any]], sheet: str | None = None) -> Document:
    """Cells of any type as CSV text, so that one reader serves every kind of table."""
    buffer = io.StringIO()
    writer, size = csv.writer(buffer, lineterminator="\n"), 0
    for row in rows:
        cells = list(map(cell_text, row))
        size += len(cells) + sum(map(len, cells))
        if size > MAX_CHARACTERS_OF_CELLS:
            raise InputError(f"{path}: more than {MAX_CHARACTERS_OF_CELLS // 2**20} MB of cells")
        writer.writerow(cells)
    return Document(path, composed(buffer.getvalue()), sheet, separator=",", is_of_cells=True)


def cell_text(value: Any) -> str:
    if isinstance(value, str):
        return value.replace("\r\n", "\n").replace("\r", "\n").replace("\0", "")
    if isinstance(value, float):
        return "" if value != value else repr(float(value)).removesuffix(".0")
    if value is None or type(value).__name__ in ("NAType", "NaTType"):  # pandas' empty cells
        return ""
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(abs(value.total_seconds())), 60)
        sign = "-" if value.days < 0 else ""
        return f"{sign}{minutes // 60}:{minutes % 60:02}" + (f":{seconds:02}" if seconds else "")
    if isinstance(value, datetime.time):
        return value.isoformat("seconds" if value.second else "minutes")
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")  # a frame cannot tell it from a date
    return str(value)


def quoted(text: str) -> str:
    """A piece of a file, short and printable enough for a one-line message."""
    text = text.strip()
    return repr(text if len(text) <= 40 else text[:37] + "...")
