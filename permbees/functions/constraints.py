"""A function's constraints, in any form that SciPy takes, as numbers that must be 0 or below."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from permbees.core.arrays import Flags, Floats
from permbees.core.errors import InputError

EQUALITY_TOLERANCE = 1e-6  # floats hardly ever meet an equation exactly


class Constraint(NamedTuple):
    """Each number that the function gives must lie within the bounds."""

    function: Callable[[Floats], Any]
    lower: Floats
    upper: Floats


class Excess(NamedTuple):
    """One number for each side of each constraint. That of an equation must be 0, and no less."""

    amounts: Floats
    is_equation: Flags

    @property
    def breaches(self) -> Floats:
        """Return by how much each constraint is broken. NaN counts as an infinite breach."""
        beyond = np.where(self.is_equation, np.abs(self.amounts) - EQUALITY_TOLERANCE, self.amounts)
        return np.maximum(np.fmin(beyond, np.inf), 0)

    @property
    def violation(self) -> float:
        return float(self.breaches.sum()) if len(self.amounts) else 0.0


NO_EXCESS = Excess(np.empty(0), np.empty(0, np.bool_))


def as_constraints(given: Any, variables: int) -> list[Constraint]:
    is_one = isinstance(given, Mapping | str) or not isinstance(given, Iterable)
    several = [] if given is None else [given] if is_one else given
    return [_as_constraint(each, variables) for each in several]


def excess_at(constraints: Sequence[Constraint], point: Floats) -> Excess:
    if not constraints:
        return NO_EXCESS
    amounts, is_equation = [], []
    for function, lower, upper in constraints:
        values = _checked_values(function(point.copy()), lower, upper)
        lower, upper = (np.broadcast_to(side, values.shape) for side in (lower, upper))
        is_equal = lower == upper
        has_upper, has_lower = upper < np.inf, (lower > -np.inf) & ~is_equal
        amounts += [values[has_upper] - upper[has_upper], lower[has_lower] - values[has_lower]]
        is_equation += [is_equal[has_upper], is_equal[has_lower]]
    return Excess(np.concatenate(amounts), np.concatenate(is_equation))


def with_arguments(function: Callable[..., Any], arguments: Sequence[Any], point: Floats) -> Any:
    return function(point, *arguments)


def _as_constraint(given: Any, variables: int) -> Constraint:
    lower, upper = getattr(given, "lb", -np.inf), getattr(given, "ub", 0.0)
    function: Callable[[Floats], Any]
    if isinstance(given, Mapping):  # in SciPy's dictionaries, an inequality must be 0 or above
        if given.get("type") not in ("eq", "ineq") or not callable(given.get("fun")):
            raise InputError('a constraint as a dictionary needs a "type", eq or ineq, and a "fun"')
        function = partial(with_arguments, given["fun"], given.get("args", ()))
        lower, upper = 0.0, 0.0 if given["type"] == "eq" else np.inf
    elif hasattr(given, "A"):
        if given.A.shape[1] != variables:
            raise InputError(
                f"a linear constraint needs {variables} columns, not {given.A.shape[1]}"
            )
        function = given.A.dot
    elif hasattr(given, "lb"):
        function = getattr(given, "fun", np.asarray)  # SciPy's Bounds hold for the point itself
    elif callable(given):
        function = given
    else:
        kinds = "one of SciPy's, or a function that must be 0 or below"
        raise InputError(f"a constraint is {kinds}, not {type(given).__name__}")
    if np.any(getattr(given, "keep_feasible", False)):
        raise InputError("keep_feasible is not supported: the search also tries infeasible points")
    return Constraint(
        function, np.array(lower, np.float64, ndmin=1), np.array(upper, np.float64, ndmin=1)
    )


def _checked_values(returned: Any, lower: Floats, upper: Floats) -> Floats:
    values = np.asarray(returned)
    if values.dtype.kind not in "iuf":  # True would count as 1, and so as a breach
        advice = "for x[0] <= 3, return x[0] - 3"
        raise InputError(f"a constraint must return numbers, not {values.dtype}; {advice}")
    if not {len(lower), len(upper)} <= {1, values.size}:
        bounds = max(len(lower), len(upper))
        raise InputError(f"a constraint returns {values.size} numbers, but has {bounds} bounds")
    return values.astype(np.float64).ravel()
