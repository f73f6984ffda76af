"""A function to minimise within a box."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from permbees.core.arrays import Array, Flags, Floats
from permbees.core.checks import as_cost, as_floats, check_whole
from permbees.core.errors import InputError, InvalidSolutionError, raise_faults
from permbees.core.search import Rank
from permbees.core.wording import counted, listed, previewed
from permbees.functions.constraints import Constraint, as_constraints, excess_at, with_arguments

MAX_WORKERS = 1024
TWO_READINGS = (
    "these bounds would fix a variable, but may be meant as the lower and then the upper bounds; "
    "give a (lower, upper) pair for each variable, such as [(-5, 5), (-5, 5)], "
    "or to fix a variable give scipy.optimize.Bounds"
)


class Function:
    """A function of several numbers that is to be minimised within bounds.

    Args:
        objective: A function that takes a point and returns a number. NaN counts as worse than any
            number.
        bounds: A (lower, upper) pair for each variable, or SciPy's `Bounds`.
        vectorized: Whether the objective takes an array with a point in each row, and returns a
            number for each.
        name: What summaries and plots call it.
        best_known: A cost against which the error rate is measured.
        args: Further arguments, which the objective gets after the point.
        constraints: One or a list: SciPy's constraints, or functions whose numbers must all be 0 or
            below.
        integrality: For each variable, whether it must be a whole number.
        workers: How many processes call the objective, with -1 for all cores, or a function like
            `map`.
    """

    cost_name = "value"
    runs_user_code = True
    constraints: Sequence[Constraint] = ()

    def __init__(
        self,
        objective: Callable[[Floats], Any],
        bounds: ArrayLike,
        *,
        vectorized: bool = False,
        name: str | None = None,
        best_known: float | None = None,
        args: Any = (),
        constraints: Any = (),
        integrality: ArrayLike | None = None,
        workers: int | Callable[..., Any] = 1,
    ) -> None:
        if not callable(objective):
            raise InputError(f"the objective must be a function, not {type(objective).__name__}")
        self.objective, self.vectorized, self.best_known = objective, vectorized, best_known
        self.name = name or str(getattr(objective, "__name__", "function")).strip("<>")
        self.lower, self.upper = _checked_bounds(bounds)
        if not isinstance(args, tuple | list) or args:
            arguments = args if isinstance(args, tuple | list) else (args,)
            self.objective = partial(with_arguments, objective, arguments)
        self.constraints = as_constraints(constraints, len(self.lower))
        self.is_whole = _checked_integrality(integrality, self.lower, self.upper)
        self.workers = workers
        if not callable(workers) and workers != -1:
            check_whole("workers", workers, 1, MAX_WORKERS)
        if vectorized and workers != 1:
            raise InputError(
                "a vectorized objective takes all points at once, so it has no workers"
            )

    @property
    def bounds(self) -> list[tuple[float, float]]:
        return list(zip(self.lower.tolist(), self.upper.tolist(), strict=True))

    def __repr__(self) -> str:
        return f"<Function {self.name}: {self.summary()}>"

    def summary(self) -> str:
        details = [f"{self.is_whole.sum():,} of them whole"] if self.is_whole.any() else []
        if self.constraints:
            details.append(counted(len(self.constraints), "constraint"))
        return ", ".join([counted(len(self.lower), "variable"), *details])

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
        """Return the value at the point `solution`. Raises InvalidSolutionError if infeasible."""
        point = self.search_form(solution)
        raise_faults(*self._breaches(point))
        return float(self.values(point[None])[0])

    def rank(self, solution: ArrayLike) -> Rank:
        """Count as `cost` does, but measure a broken constraint instead of refusing it."""
        point = self.search_form(solution)
        return Rank(
            excess_at(self.constraints, point).violation, float(self.values(point[None])[0])
        )

    def doubts_about(self, solution: Array) -> list[str]:
        if not (breaches := self._breaches(solution)):
            return []
        return [f"no feasible point was found, so this is the nearest: {listed(breaches)}"]

    def rounded(self, points: Floats) -> Floats:
        """Give each variable that needs one the nearest whole number within its bounds."""
        if not self.is_whole.any():
            return points
        whole = np.clip(np.rint(points), np.ceil(self.lower), np.floor(self.upper)) + 0.0
        return np.where(self.is_whole, whole, points)

    def _breaches(self, point: Floats) -> list[str]:
        amounts = (excess_at([each], point).violation for each in self.constraints)
        return [f"constraint {at} is broken by {by:.6g}" for at, by in enumerate(amounts) if by]

    def search_form(self, solution: ArrayLike) -> Floats:
        point = as_floats(solution, "a point")
        if point.shape != self.lower.shape:
            raise InvalidSolutionError(f"expected {len(self.lower)} coordinates, not {point.size}")
        is_within = (self.lower <= point) & (point <= self.upper)
        if not is_within.all():
            axis = is_within.argmin()
            raise InvalidSolutionError(f"x[{axis}] = {point[axis]} is outside {self.bounds[axis]}")
        if (is_broken := self.is_whole & (point % 1 != 0)).any():
            axis = is_broken.argmax()
            raise InvalidSolutionError(f"x[{axis}] = {point[axis]} is not a whole number")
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
    if is_scipys := hasattr(bounds, "lb"):
        bounds = np.column_stack([bounds.lb, bounds.ub])
    pairs = as_floats(bounds, "bounds")
    if pairs.ndim != 2 or pairs.shape[1] != 2 or not len(pairs):
        raise InputError("bounds need a (lower, upper) pair for each variable, as in [(-5, 5)] * 3")
    may_be_turned = len(pairs) == 2 and not is_scipys and (pairs[0] < pairs[1]).all()
    if may_be_turned and (pairs[:, 0] == pairs[:, 1]).any():
        raise InputError(TWO_READINGS)
    is_sound = (np.abs(pairs) < 1e300).all(axis=1) & (pairs[:, 0] <= pairs[:, 1])
    if not is_sound.all():
        axis = is_sound.argmin()
        pair = tuple(pairs[axis].tolist())
        raise InputError(f"the bounds of variable {axis} must be finite and in order, not {pair}")
    return pairs[:, 0].copy(), pairs[:, 1].copy()


def _checked_integrality(integrality: ArrayLike | None, lower: Floats, upper: Floats) -> Flags:
    marks = np.asarray(False if integrality is None else integrality)
    if marks.shape not in ((), (1,), lower.shape) or not np.isin(marks, (0, 1)).all():
        raise InputError(f"integrality needs True or False for each of the {len(lower)} variables")
    is_whole = np.broadcast_to(marks, lower.shape).astype(np.bool_)
    if (is_empty := is_whole & (np.ceil(lower) > np.floor(upper))).any():
        raise InputError(f"the bounds of variable {is_empty.argmax()} hold no whole number")
    return is_whole
