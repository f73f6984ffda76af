"""A function and its bounds, as SciPy's optimisers take them."""

from collections.abc import Callable
from typing import Any

from numpy.typing import ArrayLike

from permbees.core.arrays import Floats
from permbees.core.result import Result
from permbees.families import Function
from permbees.solving import solve


def minimize(
    objective: Callable[[Floats], Any],
    bounds: ArrayLike,
    algorithm: Any = None,
    *,
    vectorized: bool = False,
    **options: Any,
) -> Result:
    """Minimise a function within a (lower, upper) pair of bounds for each variable.

    A `vectorized` objective takes an array with a point in each row. Other options are `solve`'s.
    """
    return solve(Function(objective, bounds, vectorized=vectorized), algorithm, **options)
