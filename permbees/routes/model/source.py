"""The user's own table of stops, kept so that its rows can be handed back in visiting order."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import islice
from types import MappingProxyType
from typing import Any, NamedTuple

from permbees.core.errors import InputError
from permbees.core.wording import composed
from permbees.reading.cells.words import unescaped
from permbees.reading.document import Document, cell_text


class Source(NamedTuple):
    headings: list[str]
    rows: Callable[[], Iterable[Sequence[Any]]]
    label_column: int | None  # None if no column holds the labels as they are
    separator: str = ","
    decimal_mark: str = "."
    document: Document | None = None
    lines: Callable[[], Iterable[int]] | None = None  # of the document, for each stop

    roles: Mapping[int, str] = MappingProxyType({})  # of the columns that state rules
    mark_of: Callable[[str], str | None] | None = None  # the decimal mark below a heading

    def columns_of(self, role: str) -> list[int]:
        return [at for at, own in sorted(self.roles.items()) if own == role]

    def column(self, at: int) -> list[str]:
        cells = (row[at] if at < len(row) else "" for row in self.rows())
        return [composed(unescaped(cell_text(cell)).strip()) for cell in cells]

    def place_of(self, stop: int) -> str:
        return str(self.error(stop, "")).removesuffix(": ")

    def error(self, stop: int, cause: str) -> InputError:
        if self.document is None or self.lines is None:
            return InputError(f"row {stop + 1}: {cause}")
        return self.document.error(next(islice(self.lines(), stop, None)), cause)
