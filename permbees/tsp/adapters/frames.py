"""Data frames as points or costs. Any library's will do that has `columns` and `frame[name]`."""

from collections.abc import Hashable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from permbees.core.arrays import Floats
from permbees.core.checks import as_floats
from permbees.core.errors import InputError
from permbees.tsp.adapters.columns import Source, distinct, has_axes, named_axes, naming_columns


class FramePoints(NamedTuple):
    coordinates: Floats
    on_globe: bool
    labels: Sequence[Hashable] | None
    source: Source


def is_frame(thing: object) -> bool:
    return hasattr(thing, "columns") and hasattr(thing, "to_numpy")


def frame_points(frame: Any, on_globe: bool | None) -> FramePoints:
    headings, columns = [str(name) for name in frame.columns], _columns(frame)
    advice = "pass only the columns of the coordinates and the names"
    try:
        found = named_axes(headings, on_globe)
    except InputError as error:
        raise InputError(f"{error}; {advice}") from None
    texts = [index for index, column in enumerate(columns) if _is_text(column)]
    others = naming_columns(headings, texts, ())
    numeric = [index for index in range(len(columns)) if index not in others]
    is_unnamed = all(heading.isdigit() for heading in headings)
    if found is None and len(numeric) != 2 and not (is_unnamed and len(numeric) == 3):
        raise InputError(f"no columns are called x and y, or lat and lon; {advice}")
    axes, on_globe = found or (numeric, bool(on_globe))
    coordinates = as_floats([columns[axis] for axis in axes], "the coordinates").T

    index, named = _index(frame), next(iter(naming_columns(headings, texts, axes)), None)
    has_own_index = index is not None and (named is None or _is_text(index))
    names = index if has_own_index or named is None else columns[named]
    labels = None if names is None else distinct([_name(name) for name in names])
    label_column = named if not has_own_index and labels == names else None
    source = Source(headings, partial(zip, *columns), label_column)
    return FramePoints(coordinates, on_globe, labels, source)


def frame_costs(frame: Any) -> tuple[Any, Sequence[Hashable]]:
    """The columns are matched to the rows by name, where both have names."""
    labels, columns, names = list(frame.columns), _columns(frame), _index(frame)
    if columns and len(columns) == len(columns[0]) + 1:
        names, labels, columns = columns[0], labels[1:], columns[1:]
    costs = as_floats(columns, "a cost matrix").T
    if names is None or len(names) != len(labels):
        return costs, labels
    place_of = {str(label): place for place, label in enumerate(labels)}
    if place_of.keys() == set(map(str, names)) and len(place_of) == len(labels):
        return costs[:, [place_of[str(name)] for name in names]], names
    numbering = list(range(len(labels)))
    if numbering not in (names, labels):
        stranger = next((name for name in names if str(name) not in place_of), names[0])
        raise InputError(f"the row {stranger!r} does not have one column of the same name")
    return costs, labels if names == numbering else names


def holds_points(frame: Any) -> bool:
    """Whether its headings say so, or it is not square."""
    headings, (rows, width) = [str(name) for name in frame.columns], frame.shape
    if set(headings) == set(map(str, _index(frame) or ())):
        return False
    return has_axes(headings) or rows not in (width, width - 1) or rows < 3


def _columns(frame: Any) -> list[list[Any]]:
    if len(set(frame.columns)) < len(frame.columns):
        raise InputError("two columns of the data frame have the same name")
    return [list(frame[name].to_list()) for name in frame.columns]


def _index(frame: Any) -> list[Any] | None:
    return list(frame.index) if hasattr(frame, "index") else None


def _is_text(column: list[Any]) -> bool:
    return any(isinstance(value, str) for value in column)


def _name(value: Any) -> Any:
    return "" if value is None or (isinstance(value, float) and np.isnan(value)) else value
