"""Which columns of a user's table, a file or a data frame, hold the coordinates and the names."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from permbees.core.arrays import Floats
from permbees.core.errors import InputError
from permbees.tables.headings import roles

HEADINGS = {
    "x": "x xcoord xpos posx easting",
    "y": "y ycoord ypos posy northing",
    "z": "z zcoord zpos posz",
    "latitude": "lat latitude latitud latitudine breite breitengrad",
    "longitude": "lon lng long longitude longitud longitudine länge laenge längengrad",
    "name": "name label stop city town place location site customer address ort stadt nom nombre",
    "id": "id no nr number index node point code",
}
FILLERS = (
    "coord coords coordinate pos position deg degrees dd decimal gps geo wgs84 in m km mm "
    "name id stop city site customer location point"
)


class Source(NamedTuple):
    """The user's own table, kept so that its rows can be handed back in visiting order."""

    headings: list[str]
    rows: Callable[[], Iterable[Sequence[Any]]]
    label_column: int | None  # None if no column holds the labels as they are
    separator: str = ","
    decimal_mark: str = "."


def point_roles(headings: Sequence[str]) -> dict[str, list[int]]:
    return roles(headings, HEADINGS, FILLERS)


def has_axes(headings: Sequence[str]) -> bool:
    found = point_roles(headings).keys()
    return {"x", "y"} <= found or {"latitude", "longitude"} <= found


def named_axes(headings: Sequence[str], on_globe: bool | None) -> tuple[list[int], bool] | None:
    """The coordinates' columns, and whether they are latitude and longitude."""
    found = point_roles(headings)
    has_plane, has_globe = {"x", "y"} <= found.keys(), {"latitude", "longitude"} <= found.keys()
    if has_plane and has_globe and on_globe is None:
        raise InputError("there are both x and y, and latitude and longitude")
    if not (has_plane or has_globe):
        return None
    if has_globe and not (has_plane and on_globe is False):
        axes = ["latitude", "longitude"]
    else:  # on a map, y is the latitude
        axes = ["y", "x"] if on_globe else [axis for axis in "xyz" if axis in found]
    for axis in axes:
        if len(found[axis]) > 1:
            first, second = (headings[column] for column in found[axis][:2])
            raise InputError(f"both {first!r} and {second!r} could be the {axis}")
    return [found[axis][0] for axis in axes], has_globe if on_globe is None else on_globe


def naming_columns(
    headings: Sequence[str], others: Sequence[int], axes: Sequence[int]
) -> list[int]:
    """The columns that could name the stops, the likeliest first."""
    found = point_roles(headings)
    named = sorted(found.get("name", []), key=lambda column: "name" not in headings[column].lower())
    columns = dict.fromkeys([*named, *found.get("id", []), *others])
    return [column for column in columns if column not in axes]


def distinct(names: Sequence[Hashable]) -> list[Hashable]:
    """A name that recurs gets a count, and a missing one the number of its row."""
    taken, counts, labels = set(names), Counter[Hashable](), []
    for row, name in enumerate(names, start=1):
        counts[name] += 1
        label = name
        if name == "" or counts[name] > 1:
            label = f"row {row}" if name == "" else f"{name} ({counts[name]})"
            while label in taken:
                label = f"{label}'"
            taken.add(label)
        labels.append(label)
    return labels


def is_matrix(numbers: Floats) -> bool | None:
    """Whether bare numbers are costs, and not points. None if they could well be either."""
    size, width = numbers.shape
    if size != width or size > 3:
        return bool(size == width)
    if size == 1:
        return True
    diagonal, rest = numbers.diagonal(), numbers[~np.eye(size, dtype=bool)]
    is_blank = (diagonal == 0) | ~np.isfinite(diagonal)
    is_large = (diagonal == diagonal[0]) & (diagonal > np.nan_to_num(rest).max())
    if not np.isfinite(numbers).all():
        return True
    if not (is_blank.all() or is_large.all()) or (size == 2 and not rest.all()):
        return False
    return True if size == 3 and rest.all() else None
