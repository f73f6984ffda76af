"""What people mean by a half of zeros, or by -1, in a table of costs."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from permbees.core.arrays import Flags, Floats
from permbees.core.checks import as_floats
from permbees.core.errors import InputError
from permbees.reading.sources.frames import frame_columns, frame_index

MIN_CITIES = 3


def as_meant(costs: Floats, literal: bool, advice: str) -> tuple[Floats, list[str]]:
    """Costs with a zero diagonal, and NaN for a blank. `advice` says how to have them literal."""
    costs = _mirrored(costs, np.isnan(costs))
    warnings: list[str] = []
    if literal:
        return costs, warnings
    for number in (0, -1):
        if _is_one_half(costs == number) and len(costs) >= MIN_CITIES:
            costs = _mirrored(costs, costs == number)
            warnings.append(f"one half of the matrix is all {number}, so it mirrors the other")
    if _marks_with_minus_one(costs):
        costs = np.where(costs == -1, np.inf, costs)
        warnings.append("-1 is the only negative cost, so it is read as no edge")
    return costs, [f"{text}; {advice}" for text in warnings] + _free_edges(costs)


def doubts(costs: Floats) -> list[str]:
    """The same signs, where the numbers are taken as they stand."""
    found = []
    if len(costs) >= MIN_CITIES and _is_one_half(costs == 0):
        found.append("one half of the matrix is all 0, so those edges are free; if not, fill it in")
    if _marks_with_minus_one(costs):
        found.append("-1 counts as a cost; if it means no edge, write inf")
    return found


def has_ordinary_diagonal(costs: Floats) -> bool:
    """No tour uses the diagonal, so a table of costs has one filler there, or blanks."""
    diagonal = costs.diagonal()
    return len(np.unique(diagonal[np.isfinite(diagonal) & (diagonal > 0)])) > 1


def _mirrored(costs: Floats, is_empty: Flags) -> Floats:
    return np.where(is_empty, costs.T, costs) if _is_one_half(is_empty) else costs


def _is_one_half(cells: Flags) -> bool:
    """Whether they fill one side of the diagonal, and less than half of the other."""
    if cells[0, 1:].all() == cells[1:, 0].all():
        return False
    half = len(cells) * (len(cells) - 1) // 2
    fewer, more = sorted(np.count_nonzero(side) for side in (np.triu(cells, 1), np.tril(cells, -1)))
    return bool(more == half and 2 * fewer < half)


def _marks_with_minus_one(costs: Floats) -> bool:
    negative = costs[costs < 0]
    return bool(len(negative) and (negative == -1).all())


def _free_edges(costs: Floats) -> list[str]:
    """An adjacency matrix has 0 for no edge. Two stops in one place have equal rows."""
    is_free = costs == 0
    np.fill_diagonal(is_free, False)
    if 10 * np.count_nonzero(is_free) < costs.size:
        return []
    starts = np.flatnonzero(is_free.any(axis=1))
    if all(np.array_equal(costs[start], costs[is_free[start].argmax()]) for start in starts):
        return []
    return ["many edges cost 0, and are free to use; if 0 means no edge, write inf"]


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


def frame_costs(frame: Any) -> tuple[Any, Sequence[Hashable]]:
    """The columns are matched to the rows by name, where both have names."""
    labels = list(frame.columns)
    columns = frame_columns(frame)
    names = frame_index(frame)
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
