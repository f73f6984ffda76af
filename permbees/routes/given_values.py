"""The values that a program gives to `with_times` and `with_matrix`."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from permbees.core.arrays import Floats, Longs
from permbees.core.errors import InputError, InvalidSolutionError
from permbees.core.wording import composed, counted
from permbees.places.checks import checked_matrix
from permbees.places.conventions import frame_costs
from permbees.reading.sources.frames import is_frame
from permbees.routes.model.route import Route
from permbees.routes.model.timing import Timing
from permbees.routes.stops.times import Fault, as_text, with_service, with_windows


def timing_with(problem: Route, earliest: Any, latest: Any, service: Any, times: Any) -> Timing:
    """What is None stays as the problem has it."""
    timing = problem.given_timing or Timing.blank(problem.size)
    fault = _at(problem)
    opens, closes = _texts(problem, "earliest", earliest), _texts(problem, "latest", latest)
    timing = with_windows(timing, opens, closes, fault)
    if (stays := _texts(problem, "service", service)) is not None:
        timing = with_service(timing, stays, None, fault)
    if times is None:
        return timing
    return replace(timing, given_times=square_for(problem, times), times_unit=None, speed=None)


def square_for(problem: Route, matrix: Any) -> Floats:
    """Return the matrix in the order of the problem's stops."""
    matrix, names = frame_costs(matrix) if is_frame(matrix) else (matrix, None)
    costs = checked_matrix(matrix)
    rows = rows_of_stops([problem.labels], names, len(costs), _at(problem))
    return costs if rows is None else costs[np.ix_(rows, rows)]


def rows_of_stops(
    namings: Sequence[Sequence[Any]], names: Sequence[Hashable] | None, size: int, fault: Fault
) -> Longs | None:
    """Each stop's row in a matrix, by the naming that fits best, or None if it goes by position.

    Rows that are merely numbered from 0 or 1 are names only if the stops have those numbers too.
    """
    count = len(namings[0])
    row_of = {_spelt(name): row for row, name in enumerate(names or ())}
    if len(folded := {name.casefold(): row for name, row in row_of.items()}) == len(row_of):
        row_of = folded | row_of
    attempts = [
        [row_of.get(name, row_of.get(name.casefold(), -1)) for name in map(_spelt, naming)]
        for naming in namings
    ]
    rows = np.array(max(attempts, key=lambda each: len(set(each) - {-1})), np.int64)
    if rows.min() >= 0 and len(set(rows.tolist())) == count:
        return rows
    numberings = [[str(first + row) for row in range(size)] for first in (0, 1)]
    is_unnamed = names is None or [*map(str, names)] in numberings
    if is_unnamed and size == count and 2 * np.count_nonzero(rows >= 0) <= count:
        return None
    if is_unnamed and size == count and isinstance(namings[0], range):
        return None
    if is_unnamed and rows.max() < 0:
        cause = f"the matrix has no names, and {counted(size, 'row')} for {counted(count, 'stop')}"
        raise fault(size, f"{cause}, so it lacks this one") if size < count else InputError(cause)
    if rows.min() < 0:
        others = np.count_nonzero(rows < 0) - 1
        more = f", and {counted(int(others), 'other')}" if others else ""
        raise fault(int(rows.argmin()), f"the matrix lacks this stop{more}")
    return rows  # several stops are at one address


def _spelt(name: Any) -> str:
    return " ".join(composed(as_text(name)).split())


def _at(problem: Route) -> Fault:
    return lambda stop, cause: InputError(f"{problem.labels[stop]}: {cause}")


def _texts(problem: Route, name: str, given: Any) -> list[str] | None:
    values = values_by_stop(problem, name, given)
    return None if values is None else [as_text(value) for value in values]


def values_by_stop(problem: Route, name: str, given: Any) -> list[Any] | None:
    """Read one value for all stops, a list, or a dictionary by label, which may lack some."""
    if given is None:
        return None
    if isinstance(given, str) or not isinstance(given, Iterable):
        return [given] * problem.size
    is_by_position = hasattr(given, "iloc") and [*given.index] == [*range(problem.size)]  # type: ignore[attr-defined]
    if not hasattr(given, "items") or is_by_position:
        values = list(given)
        if len(values) != problem.size:
            cause = f"{counted(len(values), 'value')} for {counted(problem.size, 'stop')}"
            raise InputError(f"{name} has {cause}")
        return values
    labels, values = [label for label, _ in given.items()], [None] * problem.size
    try:
        for stop, (_, value) in zip(problem.positions(labels), given.items(), strict=True):
            values[stop] = value
    except InvalidSolutionError as error:
        raise InputError(f"{name}: {error}") from None
    return values
