"""Which columns of a table hold the coordinates, and whether anything shows that they do."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from permbees.core.errors import InputError
from permbees.core.options import option
from permbees.places.columns import named_axes
from permbees.reading.cells.words import counts_up
from permbees.reading.columns import chosen_columns, column_of
from permbees.reading.table import SPACE, Table
from permbees.routes.stops.columns import (
    RULE_ROLES,
    STOPS,
    may_be_axes,
    naming_columns,
    time_columns,
)
from permbees.routes.stops.layout import Layout

ROLES = ("x", "y", "z", "latitude", "longitude", "name", *RULE_ROLES)


class Axes(NamedTuple):
    columns: list[int]
    on_globe: bool
    is_guess: bool = False
    parts: Sequence[int] = ()  # further columns, as with the minutes and seconds of degrees


def find_axes(table: Table, layout: Layout) -> Axes:
    on_globe = {"lat-lon": True, "points": False}.get(table.options.read_as or "")
    if chosen := _chosen_axes(table, layout, on_globe):
        return chosen
    try:
        if known := named_axes(layout.headings, on_globe):
            return Axes(*known)
    except InputError as error:
        raise table.error(layout.top, f"{error}; {_advice()}") from None
    numeric = _numeric_columns(table, layout)
    if len(numeric) < 2:
        raise table.error(layout.sample[0], "expected two coordinates or more in each row")
    if len(numeric) > (2 if layout.headings else 3):
        raise table.error(layout.top, f"{len(numeric)} columns hold numbers; {_advice()}")
    return Axes(numeric, bool(on_globe), is_guess=True)


def are_bare_points(table: Table, layout: Layout) -> bool:
    """With no heading that names a coordinate, the shape and the other words must show it."""
    first, sample = layout.sample[0], layout.sample
    begins_with_counts = len(first.cells) != layout.width and "".join(first.cells).isdecimal()
    is_ragged = 3 * sum(len(row.cells) != layout.width for row in sample) > len(sample)
    is_ragged = is_ragged or any(row.numbers > layout.width + 2 for row in sample)
    if begins_with_counts or len(layout.counts) > 1 or (is_ragged and table.separator == SPACE):
        return False
    axes = _numeric_columns(table, layout)
    if not 2 <= len(axes) <= (2 if layout.headings else 3):
        return False
    columns = [[row.cell(axis) for row in sample] for axis in axes]
    is_whole = all(cell.isdecimal() for column in columns for cell in column)
    if is_whole and _could_be_operations(layout, columns):
        return False
    if (
        layout.headings
        and is_whole
        and any(map(counts_up, columns))
        and not any(map(str.isdecimal, layout.headings))
    ):
        return False  # it numbers the rows
    # Weights and prices have decimals too, but hardly so many.
    are_measured = all(any(re.search(r"[.,]\d{4}", cell) for cell in it) for it in columns)
    return not layout.headings or may_be_axes(layout.headings, axes, are_measured)


def _could_be_operations(layout: Layout, columns: list[list[str]]) -> bool:
    """Jobs and machines recur, as names or as small numbers, and the durations stand last."""
    rows = len(layout.sample)
    texts = (at for at in range(layout.width) if at not in layout.numeric_columns)
    named = [len({row.cell(at) for row in layout.sample}) for at in texts]
    if rows < 4 or any(count > 0.7 * rows for count in named):
        return False
    *ids, last = ({int(cell[:18]) for cell in column} for column in columns)
    counted = [each for each in ids if min(each) <= 1 and max(each) <= len(each) <= 0.7 * rows]
    has_two_kinds = len(counted) + sum(count > 1 for count in named) >= 2
    return has_two_kinds and bool(named or (min(last) > 0 and max(last) > max(map(max, ids))))


def _chosen_axes(table: Table, layout: Layout, on_globe: bool | None) -> Axes | None:
    where = (table, layout.top, layout.headings, layout.width)
    given = {
        role: at for role, at in chosen_columns(*where).items() if role not in ("name", *RULE_ROLES)
    }
    if given.keys() == {"latitude", "longitude"}:
        return Axes([given["latitude"], given["longitude"]], on_globe=True)
    if given.keys() in ({"x", "y"}, {"x", "y", "z"}):
        return Axes(
            [given[axis] for axis in ("yx" if on_globe else "xyz") if axis in given], bool(on_globe)
        )
    if given:
        raise InputError(f"{option('columns')} needs x and y, or latitude and longitude")
    if not (chosen := [column_of(*where, column) for column in table.options.axes]):
        return None
    known = named_axes([layout.headings[column] for column in chosen if layout.headings], on_globe)
    if known and len(known[0]) == len(chosen):
        return Axes([chosen[place] for place in known[0]], known[1])
    return Axes(chosen, bool(on_globe), is_guess=on_globe is None)


def _numeric_columns(table: Table, layout: Layout) -> list[int]:
    """The columns of numbers, except those that name, number or time the stops."""
    found, numeric = STOPS.find(layout.headings), layout.numeric_columns
    for role in ("latitude", "longitude", "x", "y"):
        if role in found:
            heading = layout.headings[found[role][0]]
            raise table.error(layout.top, f"the column {heading!r} has no partner; {_advice()}")
    naming = naming_columns(layout.headings, (), ())
    timed = time_columns(layout.headings)
    numeric = [column for column in numeric if column not in (*naming, *timed)]
    if len(numeric) in (3, 4):
        firsts = [row.cell(numeric[0]) for row in layout.sample]
        steps = np.diff([int(cell[:18]) if cell.isdecimal() else np.nan for cell in firsts])
        if len(steps) > 1 and (steps == 1).all():
            return numeric[1:]
        if len(steps) > 3 and (steps > 0).all() and table.options.read_as != "points":
            cause = (
                f"column {numeric[0] + 1} may be a coordinate or the stops' numbers; {_advice()}"
            )
            raise table.error(layout.sample[0], cause)
    return numeric


def _advice() -> str:
    return f"name the coordinates with {option('columns')}"
