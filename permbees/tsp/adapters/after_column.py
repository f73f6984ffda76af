"""The `after` column of a table of stops, which names those that must be visited earlier."""

import re
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any, NamedTuple

from permbees.core.errors import InputError, unknown_name
from permbees.core.wording import composed
from permbees.tables.document import cell_text
from permbees.tables.names import unescaped
from permbees.tsp.adapters.columns import naming_columns, point_roles

NOTHING = ("", "-", "–", "none", "n/a")
Rows = Callable[[], Iterable[Sequence[Any]]]


class After(NamedTuple):
    column: int | None
    pairs: list[tuple[int, int]]  # of positions


def read_after(
    headings: Sequence[str], rows: Rows, labels: Sequence[Hashable], names: int | None
) -> After:
    """A column in which no cell names a stop holds something else, such as times of day.

    The stops are named as in the column `names`, in another that names them, or by their labels.
    """
    found = point_roles(headings).get("after", [])
    if not found:
        return After(None, [])
    if len(found) > 1:
        raise InputError(
            f"both {headings[found[0]]!r} and {headings[found[1]]!r} list earlier stops"
        )

    def cells(column: int) -> list[str]:
        return [_text(row[column]) if column < len(row) else "" for row in rows()]

    columns = dict.fromkeys([names, *naming_columns(headings, (), ())])
    namings = [_rows_by_name(cells(column)) for column in columns if column is not None]
    namings.append(_rows_by_name(map(_text, labels)))
    wishes = cells(found[0])
    attempts = [(naming, [_names_in(cell, naming) for cell in wishes]) for naming in namings]
    naming, lists = max(attempts, key=lambda each: _merit(*each))
    if any(lists) and not any(name in naming for each in lists for name in each):
        return After(None, [])
    pairs = []
    for stop, earlier in enumerate(lists):
        for name in earlier:
            place = f"{headings[found[0]]!r} of {labels[stop]}"
            if name not in naming:
                raise InputError(f"{place}: {unknown_name('stop', name, list(naming)[:10_000])}")
            if len(naming[name]) > 1:
                raise InputError(f"{place}: more than one stop is called {name!r}")
            pairs.append((naming[name][0], stop))
    return After(found[0], pairs)


def _text(value: Any) -> str:
    return composed(unescaped(cell_text(value)).strip())


def _rows_by_name(names: Iterable[str]) -> dict[str, list[int]]:
    rows: dict[str, list[int]] = {}
    for row, name in enumerate(names):
        rows.setdefault(name, []).append(row)
    return rows


def _names_in(cell: str, naming: dict[str, list[int]]) -> list[str]:
    """Semicolons part the names. So do commas, unless they belong to a name."""
    parts = [cell] if cell in naming else [part.strip() for part in cell.split(";")]
    names = [
        name for part in parts for name in ([part] if part in naming else re.split(r" *, *", part))
    ]
    return [name for name in names if name and (name in naming or name.casefold() not in NOTHING)]


def _merit(naming: dict[str, list[int]], lists: list[list[str]]) -> int:
    return sum(name in naming for names in lists for name in names)
