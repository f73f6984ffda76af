"""What a user may say about a file that does not explain itself."""

import codecs
from collections.abc import Sequence
from dataclasses import dataclass

from permbees.core.checks import check_choice
from permbees.core.errors import InputError


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """None leaves a choice to be worked out from the file."""

    read_as: str | None = None
    columns: Sequence[str | int] | None = None  # of the coordinates: names, or numbers from 1
    header: bool | None = None
    separator: str | None = None  # one character, "tab" or "space"
    decimal: str | None = None  # "point" or "comma"
    text_encoding: str | None = None

    def __post_init__(self) -> None:
        if self.decimal is not None:
            check_choice("--decimal", self.decimal, ("point", "comma"))
        columns, separator = self.columns, self.separator
        if columns is not None and (isinstance(columns, str) or len(columns) not in (2, 3)):
            raise InputError(f"--columns needs two or three columns, not {columns!r}")
        is_mark = isinstance(separator, str) and len(separator) == 1 and separator not in '"\r\n'
        if not is_mark and separator not in (None, "tab", "space"):
            raise InputError(f"--separator must be one character, tab or space, not {separator!r}")
        try:
            b"".decode(codecs.lookup(self.text_encoding or "utf-8").name)
        except LookupError:
            raise InputError(f"unknown --text-encoding {self.text_encoding!r}") from None
