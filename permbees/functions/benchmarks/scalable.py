"""Test functions of any dimension. Each takes an array with a point in each row."""

import numpy as np
from numpy import cos, exp, pi, sin, sqrt

from permbees.core.arrays import Array, Floats
from permbees.functions.benchmarks.definition import define


def _ranks(x: Array) -> Array:
    return np.arange(1, x.shape[1] + 1)


def _penalty(x: Array, edge: float) -> Array:
    return 100 * (np.maximum(np.abs(x) - edge, 0) ** 4).sum(axis=1)


@define((-100, 100))
def sphere(x: Array) -> Array:
    return (x**2).sum(axis=1)


@define((-10, 10), dimension=10)
def sum_squares(x: Array) -> Array:
    return (_ranks(x) * x**2).sum(axis=1)


@define((-100, 100))
def schwefel_1_2(x: Array) -> Array:
    return (x.cumsum(axis=1) ** 2).sum(axis=1)


@define((-100, 100))
def schwefel_2_21(x: Array) -> Array:
    return np.abs(x).max(axis=1)


@define((-10, 10))
def schwefel_2_22(x: Array) -> Array:
    with np.errstate(over="ignore"):
        return np.abs(x).sum(axis=1) + np.abs(x).prod(axis=1)


@define((-500, 500), minimiser=420.968746359982, confined=True)
def schwefel(x: Array) -> Array:
    return -(x * sin(sqrt(np.abs(x)))).sum(axis=1)


@define((-30, 30), minimiser=1, fewest=2)
def rosenbrock(x: Array) -> Array:
    return (100 * (x[:, 1:] - x[:, :-1] ** 2) ** 2 + (x[:, :-1] - 1) ** 2).sum(axis=1)


@define((-100, 100), minimiser=-0.5)
def step(x: Array) -> Array:
    """The step function has no floor here, as in both the BA1 and the AOOA paper."""
    return ((x + 0.5) ** 2).sum(axis=1)


@define((-1.28, 1.28))
def noisy_quartic(x: Array) -> Array:
    """The noise is a hash of the point, so that a run can be repeated and its cost recounted."""
    bits = (np.ascontiguousarray(x + 0.0).view(np.uint64) * _ranks(x).astype(np.uint64)).sum(axis=1)
    for _ in range(3):
        bits = (bits ^ (bits >> np.uint64(31))) * np.uint64(0xBF58476D1CE4E5B9)
    return (_ranks(x) * x**4).sum(axis=1) + bits / 2.0**64


@define((-5.12, 5.12))
def rastrigin(x: Array) -> Array:
    """10 - 10 cos(2 pi x) as a sine of a small angle, which is quicker and does not cancel."""
    return (x**2 + 20 * sin(pi * (x - np.rint(x))) ** 2).sum(axis=1)


@define((-32, 32))
def ackley(x: Array) -> Array:
    spread, ripple = sqrt((x**2).mean(axis=1)), cos(2 * pi * x).mean(axis=1)
    return (20 - 20 * exp(-0.2 * spread)) + (np.e - exp(ripple))


@define((-600, 600))
def griewank(x: Array) -> Array:
    return (x**2).sum(axis=1) / 4000 - cos(x / sqrt(_ranks(x))).prod(axis=1) + 1


@define((-600, 600), minimiser=100)
def griewank_at_100(x: Array) -> Array:
    return griewank(x - 100)


@define((-50, 50), minimiser=-1)
def penalized_1(x: Array) -> Array:
    y = 1 + (x + 1) / 4
    chain = ((y[:, :-1] - 1) ** 2 * (1 + 10 * sin(pi * y[:, 1:]) ** 2)).sum(axis=1)
    ends = 10 * sin(pi * y[:, 0]) ** 2 + (y[:, -1] - 1) ** 2
    return pi / x.shape[1] * (chain + ends) + _penalty(x, 10)


@define((-10, 10), minimiser=1, dimension=2)
def levi(x: Array) -> Array:
    chain = ((x[:, :-1] - 1) ** 2 * (1 + sin(3 * pi * x[:, 1:]) ** 2)).sum(axis=1)
    last = (x[:, -1] - 1) ** 2 * (1 + sin(2 * pi * x[:, -1]) ** 2)
    return sin(3 * pi * x[:, 0]) ** 2 + chain + last


@define((-50, 50), minimiser=1)
def penalized_2(x: Array) -> Array:
    return 0.1 * levi(x) + _penalty(x, 5)


@define((-10, 10))
def alpine(x: Array) -> Array:
    return np.abs(x * sin(x) + 0.1 * x).sum(axis=1)


@define((-10, 10), minimiser=lambda dimension: 2 ** (0.5 ** np.arange(dimension) - 1))
def dixon_price(x: Array) -> Array:
    return (x[:, 0] - 1) ** 2 + (_ranks(x)[1:] * (2 * x[:, 1:] ** 2 - x[:, :-1]) ** 2).sum(axis=1)


@define((-5, 10), dimension=10)
def zakharov(x: Array) -> Array:
    weighted = (0.5 * _ranks(x) * x).sum(axis=1)
    return sphere(x) + weighted**2 + weighted**4


def _michalewicz_terms(x: Array) -> Array:
    return -sin(x) * sin(_ranks(x) * x**2 / pi) ** 20


def _michalewicz_minimiser(dimension: int) -> Floats:
    """The terms are independent. Each is least in one of the two valleys beside pi / 2."""
    ranks = np.arange(1, dimension + 1)
    valleys = np.maximum(0, np.floor(ranks / 4 - 0.5)) + np.array([[0], [1]])
    trials, width = np.minimum(pi * sqrt((valleys + 0.5) / ranks), pi), 0.3 / ranks
    for _ in range(12):
        best = trials[_michalewicz_terms(trials).argmin(axis=0), ranks - 1]
        trials, width = best + np.linspace(-1, 1, 21)[:, None] * width, width / 8
    return np.asarray(best)


@define((0, pi), minimiser=_michalewicz_minimiser, dimension=10, confined=True)
def michalewicz(x: Array) -> Array:
    return _michalewicz_terms(x).sum(axis=1)
