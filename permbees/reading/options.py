"""What a user may say about a file that does not explain itself."""

import codecs
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Self

from permbees.core.checks import check_choice
from permbees.core.errors import InputError
from permbees.core.options import option
from permbees.core.wording import composed

DATE_ORDERS = ("day-first", "month-first")
ROUNDING_NAMES = ("nearest", "tenth", "none")
DECIMAL_MARKS = ("point", "comma")
SHORT_ROLES = {"lat": "latitude", "lon": "longitude", "lng": "longitude"}
RANGE = re.compile(
    r"\$?([A-Z]{1,3})\$?([1-9]\d{0,7}):\$?([A-Z]{1,3})\$?([1-9]\d{0,7})?", re.I | re.A
)

# One value for the main table, or pairs such as "jobs=Orders", or a dictionary of those.
ByTable = str | int | Sequence[str] | Mapping[str, str | int] | None


class CellRange(NamedTuple):
    lines: range
    columns: range  # from 0


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """None leaves a choice to be worked out from the file."""

    read_as: str | None = None
    # Headings, or numbers from 1: those of the coordinates, or one for each role that is named.
    # A role such as jobs.due is that of another table than the main one.
    columns: Sequence[str | int] | Mapping[str, str | int] | None = None
    header: bool | None = None
    separator: str | None = None  # one character, "tab" or "space"
    decimal: str | None = None  # "point" or "comma"
    text_encoding: str | None = None
    sheet: ByTable = None  # a name, or a number from 1
    range: ByTable = None  # such as B3:H9
    ignore: str | Sequence[str] | None = None  # the names of columns and sheets
    pick: str | int | None = None  # an instance of a collection: its name, or its number from 1
    literal: bool = False  # -1 and 0 are numbers like any other
    begin: Any = None  # the date that is time 0
    unit: str | None = None  # of durations and costs
    dates: str | None = None  # "day-first" or "month-first"
    # For a route: files, data frames or arrays with its costs and travel times, and its km/h.
    matrix: Any = field(default=None, compare=False)
    times: Any = field(default=None, compare=False)
    speed: float | None = None
    # For a fleet: how many vehicles it has, what each can carry, and how distances are rounded.
    vehicles: int | None = None
    capacity: Any = field(default=None, compare=False)
    rounding: str | None = None

    def __post_init__(self) -> None:
        if self.decimal is not None:
            check_choice(option("decimal"), self.decimal, DECIMAL_MARKS)
        if self.rounding is not None:
            check_choice(option("rounding"), self.rounding, ROUNDING_NAMES)
        if self.dates is not None:
            check_choice(option("dates"), self.dates, DATE_ORDERS)
        columns, separator = self.columns, self.separator
        is_listed = isinstance(columns, Collection) and not isinstance(columns, str)
        if columns is not None and not (is_listed and (self.roles or len(columns) in (2, 3))):
            forms = "two or three columns, or pairs such as job=Part"
            raise InputError(f"{option('columns')} needs {forms}, not {columns!r}")
        is_mark = isinstance(separator, str) and len(separator) == 1 and separator not in '"\r\n'
        if not is_mark and separator not in (None, "tab", "space"):
            raise InputError(
                f"{option('separator')} must be one character, tab or space, not {separator!r}"
            )
        try:
            b"".decode(codecs.lookup(self.text_encoding or "utf-8").name)
        except LookupError:
            raise InputError(f"unknown {option('text_encoding')} {self.text_encoding!r}") from None
        for each in by_table(self.range, "range").values():
            _cell_range(str(each))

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
        plain = [(str(role).strip().lower().replace("_", " "), column) for role, column in given]
        return _once_each([(SHORT_ROLES.get(role, role), at) for role, at in plain], "columns")

    @property
    def for_routes(self) -> dict[str, Any]:
        """The options for routes and fleets that are given."""
        names = ("matrix", "times", "speed", "vehicles", "capacity", "rounding")
        return {name: value for name in names if (value := getattr(self, name)) is not None}

    def refuse_route_options(self, name: str) -> None:
        """Refuse the options of routes and fleets, for a problem that is neither."""
        if self.for_routes:
            raise InputError(
                f"{name} is no tour, so it cannot have {option(next(iter(self.for_routes)))}"
            )

    @property
    def axes(self) -> list[str | int]:
        """What `columns` gives with no roles."""
        return [] if self.roles or self.columns is None else list(self.columns)

    @property
    def chosen_headings(self) -> list[str]:
        chosen = (*self.axes, *self.roles.values())
        return [each for each in chosen if isinstance(each, str) and not each.isdecimal()]

    @property
    def ignored(self) -> list[str]:
        """A text with commas may be one name or several."""
        given = [self.ignore] if isinstance(self.ignore, str | int) else self.ignore or ()
        names = (name.strip() for each in map(str, given) for name in (each, *each.split(",")))
        return [name for name in dict.fromkeys(names) if name]

    def ignores(self, name: str) -> bool:
        return folded(name) in map(folded, self.ignored)

    @property
    def cell_range(self) -> CellRange | None:
        text = by_table(self.range, "range").get(None)
        return None if text is None else _cell_range(str(text))

    def for_table(self, names: Collection[str | None]) -> Self:
        """What holds for the table that goes by these names. The main table's include None."""
        parts = ((*role.rpartition("."), column) for role, column in self.roles.items())
        columns = {role: column for table, _, role, column in parts if (table or None) in names}
        ranges = (text for table, text in by_table(self.range, "range").items() if table in names)
        own = replace(self, sheet=None, range=next(ranges, None), columns=columns or None)
        if None in names:
            return replace(own, columns=self.columns) if self.axes else own
        return replace(own, read_as=None, header=None, matrix=None, times=None)


def by_table(given: ByTable, name: str) -> dict[str | None, str | int]:
    """The main table's value is under None."""
    if isinstance(given, Mapping):
        return {str(table).strip().lower(): value for table, value in given.items()}
    pairs: list[tuple[str | None, str | int]] = []
    for each in () if given is None else [given] if isinstance(given, str | int) else given:
        if isinstance(each, str) and "=" in each:
            parts = (part.rpartition("=") for part in each.split(","))
            pairs += [(table.strip().lower() or None, value.strip()) for table, _, value in parts]
        else:
            pairs.append((None, each))
    return _once_each(pairs, name)


def _once_each(pairs: Sequence[tuple[Any, str | int]], name: str) -> dict[Any, str | int]:
    found: dict[Any, str | int] = {}
    for key, value in pairs:
        if found.setdefault(key, value) != value:
            raise InputError(
                f"{option(name)} gives both {found[key]} and {value} for {key or 'the table'}"
            )
    return found


def _cell_range(text: str) -> CellRange:
    """With no last row, as in B3:H, it goes on to the end."""
    if found := RANGE.fullmatch(text.strip()):
        left, right = (_column_number(found[group]) for group in (1, 3))
        cells = CellRange(range(int(found[2]), int(found[4] or 2**31) + 1), range(left, right + 1))
        if cells.lines and cells.columns:
            return cells
    raise InputError(f"{option('range')} must give two corners, such as B3:H9, not {text!r}")


def _column_number(letters: str) -> int:
    digits = enumerate(reversed(letters.upper()))
    return int(sum((ord(letter) - ord("A") + 1) * 26**place for place, letter in digits)) - 1


def folded(heading: str) -> str:
    """Return the form in which a heading is compared with what a user types."""
    return " ".join(composed(heading).casefold().split())
