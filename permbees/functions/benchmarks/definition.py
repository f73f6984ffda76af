"""What is known of a test function, and the problem that it makes."""

import zlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from permbees.core.arrays import Array, Floats
from permbees.core.errors import InputError
from permbees.functions.problem import Function

Formula = Callable[[Array], Array]

MAX_VARIABLES, MAX_ROTATED_VARIABLES = 100_000, 2000
DEFINITIONS: dict[str, "Definition"] = {}


class TestFunction(Function):
    __test__ = False  # despite its name, pytest must not collect it
    runs_user_code = False
    minimiser: Floats | None = None


@dataclass(frozen=True)
class Definition:
    formula: Formula
    bounds: Any  # one pair for all variables, or a pair for each
    minimiser: Any  # one number for all variables, a tuple, or a function of the dimension
    dimension: int
    fewest: int
    confined: bool  # it falls below its minimum outside its bounds

    @property
    def is_scalable(self) -> bool:
        return not isinstance(self.minimiser, tuple)

    def problem(
        self, name: str, dimension: int | None = None, shifted: bool = False, rotated: bool = False
    ) -> TestFunction:
        dimension = self._checked_dimension(name, dimension)
        bounds = np.zeros((dimension, 2)) + self.bounds
        given = self.minimiser(dimension) if callable(self.minimiser) else self.minimiser
        minimiser, formula = np.zeros(dimension) + given, self.formula
        minimum = round(float(formula(minimiser[None])[0]), 12) + 0.0
        # The same for every run and release: NumPy keeps RandomState's numbers fixed.
        rng = np.random.RandomState(zlib.crc32(formula.__name__.encode()))
        elsewhere = bounds[:, 0] + rng.uniform(0.1, 0.9, dimension) * np.diff(bounds)[:, 0]
        moved, mirrors = elsewhere if shifted else minimiser, bounds if self.confined else None
        if rotated:
            rotation = _random_rotation(name, dimension, rng)
            formula = partial(_rotated, formula, rotation, moved, minimiser, mirrors)
        elif shifted:
            formula = partial(_shifted, formula, moved, minimiser, mirrors)
        problem = TestFunction(formula, bounds, vectorized=True, name=name, best_known=minimum)
        problem.minimiser = moved
        return problem

    def _checked_dimension(self, name: str, dimension: int | None) -> int:
        if dimension is None or dimension == self.dimension:
            return self.dimension
        if not self.is_scalable:
            raise InputError(f"{name}: this function has {self.dimension} variables")
        if not self.fewest <= dimension <= MAX_VARIABLES:
            raise InputError(f"{name}: the dimension must be {self.fewest} to {MAX_VARIABLES:,}")
        return dimension


def _shifted(
    formula: Formula, moved: Floats, minimiser: Floats, mirrors: Floats | None, x: Array
) -> Array:
    """A confined function is mirrored at its old bounds, so that its minimum stays the least."""
    x = x - moved + minimiser
    if mirrors is not None:
        lower, upper = mirrors.T
        x = np.where(x < lower, 2 * lower - x, np.where(x > upper, 2 * upper - x, x))
    return formula(x)


def _random_rotation(name: str, dimension: int, rng: np.random.RandomState) -> Floats:
    if dimension > MAX_ROTATED_VARIABLES:
        raise InputError(f"{name}: at most {MAX_ROTATED_VARIABLES:,} variables can be rotated")
    while True:
        axes, triangle = np.linalg.qr(rng.standard_normal((dimension, dimension)))
        if dimension == 1 or np.abs(axes).max() < 0.95:  # or it would hardly turn some axis
            return np.asarray(axes * np.sign(triangle.diagonal()))


def _rotated(
    formula: Formula,
    rotation: Floats,
    moved: Floats,
    minimiser: Floats,
    mirrors: Floats | None,
    x: Array,
) -> Array:
    """About the minimum. A corner may land several boxes away, so the mirrors repeat."""
    # A matrix product would round differently in batches of different sizes.
    x = np.einsum("pj,ij->pi", np.ascontiguousarray(x - moved), rotation) + minimiser
    if mirrors is not None:
        lower, upper = mirrors.T
        folded = upper - np.abs((x - lower) % (2 * (upper - lower)) - (upper - lower))
        x = np.where((lower <= x) & (x <= upper), x, folded)
    return formula(x)


def define(
    bounds: Any, minimiser: Any = 0, dimension: int = 30, fewest: int = 1, confined: bool = False
) -> Callable[[Formula], Formula]:
    def register(formula: Formula) -> Formula:
        size = len(minimiser) if isinstance(minimiser, tuple) else dimension
        definition = Definition(formula, bounds, minimiser, size, fewest, confined)
        DEFINITIONS[formula.__name__.replace("_", "-")] = definition
        return formula

    return register
