"""A function to minimise within a box."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from permbees.core.arrays import Array, Floats
from permbees.core.checks import as_cost, as_floats
from permbees.core.errors import InputError, InvalidSolutionError
from permbees.core.notes import Notes
from permbees.core.wording import counted, previewed

PINNED = (
    "these bounds fix a variable: they are a (lower, upper) pair for each variable, "
    "such as [(-5, 5), (-5, 5)], and not a list of lower bounds and a list of upper bounds"
)


class Function:
    """`objective` takes a vector and returns a number. NaN counts as worse than any number.

    If `vectorized`, it takes an array with a point in each row and returns a number for each.
    `bounds` has a (lower, upper) pair for each variable.
    """

    cost_name = "value"
    runs_user_code = True

    def __init__(
        self,
        objective: Callable[[Floats], Any],
        bounds: ArrayLike,
        *,
        vectorized: bool = False,
        name: str | None = None,
        best_known: float | None = None,
    ) -> None:
        if not callable(objective):
            raise InputError(f"the objective must be a function, not {type(objective).__name__}")
        self.objective, self.vectorized, self.best_known = objective, vectorized, best_known
        self.name = name or str(getattr(objective, "__name__", "function")).strip("<>")
        self.lower, self.upper = _checked_bounds(bounds)
        self.notes = Notes()
        if len(self.lower) == 2 and (self.lower == self.upper).any() and not hasattr(bounds, "lb"):
            self.notes.warnings.append(PINNED)
            self.notes.raise_warnings()

    @property
    def bounds(self) -> list[tuple[float, float]]:
        return list(zip(self.lower.tolist(), self.upper.tolist(), strict=True))

    def __repr__(self) -> str:
        return f"<Function {self.name}: {self.summary()}>"

    def summary(self) -> str:
        return counted(len(self.lower), "variable")

    def values(self, points: Floats) -> Floats:
        """The objective at each row. It gets a copy, which it may change."""
        if not self.vectorized:
            return np.array([self.value(point) for point in points])
        values = np.asarray(self.objective(points.copy()))
        is_one_for_each = values.shape in ((len(points),), (len(points), 1))
        if not is_one_for_each or values.dtype.kind not in "biuf":
            raise InputError(
                f"a vectorized objective must return one number for each of its {len(points)} "
                f"rows, not {values.dtype} in shape {values.shape}"
            )
        return np.asarray(values, np.float64).ravel()

    def cost(self, solution: ArrayLike) -> float:
        return float(self.values(self.search_form(solution)[None])[0])

    def search_form(self, solution: ArrayLike) -> Floats:
        point = as_floats(solution, "a point")
        if point.shape != self.lower.shape:
            raise InvalidSolutionError(f"expected {len(self.lower)} coordinates, not {point.size}")
        is_within = (self.lower <= point) & (point <= self.upper)
        if not is_within.all():
            axis = is_within.argmin()
            raise InvalidSolutionError(f"x[{axis}] = {point[axis]} is outside {self.bounds[axis]}")
        return point

    def standard_form(self, solution: Array) -> Floats:
        return np.array(solution, np.float64)

    def solution_fields(self, solution: Array) -> dict[str, Any]:
        return {"x": solution.tolist()}

    def preview(self, solution: Array) -> list[tuple[str, str]]:
        return [("x", previewed(solution, "{:.6g}".format, most=6))]

    def fingerprint(self) -> None:
        return None

    def value(self, point: Floats) -> float:
        """The objective at one point, if it is not `vectorized`."""
        return as_cost(self.objective(point.copy()))


def _checked_bounds(bounds: Any) -> tuple[Floats, Floats]:
    if hasattr(bounds, "lb"):  # SciPy's Bounds
        bounds = np.column_stack([bounds.lb, bounds.ub])
    pairs = as_floats(bounds, "bounds")
    if pairs.ndim != 2 or pairs.shape[1] != 2 or not len(pairs):
        raise InputError("bounds need a (lower, upper) pair for each variable, as in [(-5, 5)] * 3")
    is_sound = (np.abs(pairs) < 1e300).all(axis=1) & (pairs[:, 0] <= pairs[:, 1])
    if not is_sound.all():
        axis = is_sound.argmin()
        pair = tuple(pairs[axis].tolist())
        raise InputError(f"the bounds of variable {axis} must be finite and in order, not {pair}")
    return pairs[:, 0].copy(), pairs[:, 1].copy()
