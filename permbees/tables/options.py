"""What a user may say about a file that does not explain itself."""

import codecs
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from permbees.core.checks import check_choice
from permbees.core.errors import InputError

DATE_ORDERS = ("day-first", "month-first")
DECIMAL_MARKS = ("point", "comma")
SHORT_ROLES = {"lat": "latitude", "lon": "longitude", "lng": "longitude"}


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """None leaves a choice to be worked out from the file."""

    read_as: str | None = None
    # Headings, or numbers from 1: those of the coordinates, or one for each role that is named.
    columns: Sequence[str | int] | Mapping[str, str | int] | None = None
    header: bool | None = None
    separator: str | None = None  # one character, "tab" or "space"
    decimal: str | None = None  # "point" or "comma"
    text_encoding: str | None = None
    sheet: str | int | None = None  # a name, or a number from 1
    literal: bool = False  # -1 and 0 are numbers like any other
    begin: Any = None  # the date that is time 0
    unit: str | None = None  # of durations and costs
    dates: str | None = None  # "day-first" or "month-first"

    def __post_init__(self) -> None:
        if self.decimal is not None:
            check_choice("--decimal", self.decimal, DECIMAL_MARKS)
        if self.dates is not None:
            check_choice("--dates", self.dates, DATE_ORDERS)
        columns, separator = self.columns, self.separator
        is_listed = isinstance(columns, Collection) and not isinstance(columns, str)
        if columns is not None and not (is_listed and (self.roles or len(columns) in (2, 3))):
            forms = "two or three columns, or pairs such as job=Part"
            raise InputError(f"--columns needs {forms}, not {columns!r}")
        is_mark = isinstance(separator, str) and len(separator) == 1 and separator not in '"\r\n'
        if not is_mark and separator not in (None, "tab", "space"):
            raise InputError(f"--separator must be one character, tab or space, not {separator!r}")
        try:
            b"".decode(codecs.lookup(self.text_encoding or "utf-8").name)
        except LookupError:
            raise InputError(f"unknown --text-encoding {self.text_encoding!r}") from None

    @property
    def roles(self) -> dict[str, str | int]:
        """What `columns` gives as pairs of a role and its column."""
        given: Sequence[tuple[str, str | int]]
        if isinstance(self.columns, Mapping):
            given = list(self.columns.items())
        elif self.columns is not None and all("=" in str(each) for each in self.columns):
            parts = (str(each).partition("=") for each in self.columns)
            given = [(role, column.strip()) for role, _, column in parts]
        else:
            return {}
        plain = ((str(role).strip().lower().replace("_", " "), column) for role, column in given)
        return {SHORT_ROLES.get(role, role): column for role, column in plain}

    @property
    def axes(self) -> list[str | int]:
        """What `columns` gives with no roles."""
        return [] if self.roles or self.columns is None else list(self.columns)

    @property
    def chosen_headings(self) -> list[str]:
        chosen = (*self.axes, *self.roles.values())
        return [each for each in chosen if isinstance(each, str) and not each.isdecimal()]
