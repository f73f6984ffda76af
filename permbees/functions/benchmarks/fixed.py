"""Test functions with a set number of variables. Each takes an array with a point in each row."""

import numpy as np
from numpy import cos, exp, pi, sin, sqrt

from permbees.core.arrays import Array
from permbees.functions.benchmarks.definition import define


@define((-4.5, 4.5), (3, 0.5))
def beale(points: Array) -> Array:
    x, y = points.T
    return (1.5 - x + x * y) ** 2 + (2.25 - x + x * y**2) ** 2 + (2.625 - x + x * y**3) ** 2


@define((-2 * pi, 2 * pi), (4.70104312, 3.15293851))
def bird(points: Array) -> Array:
    x, y = points.T
    return (x - y) ** 2 + sin(x) * exp((1 - cos(y)) ** 2) + cos(y) * exp((1 - sin(x)) ** 2)


@define((-100, 100), (0, 0))
def bohachevsky_1(points: Array) -> Array:
    x, y = points.T
    return x**2 + 2 * y**2 + 0.3 * (1 - cos(3 * pi * x)) + 0.4 * (1 - cos(4 * pi * y))


@define((-100, 100), (0, 0))
def bohachevsky_2(points: Array) -> Array:
    x, y = points.T
    return x**2 + 2 * y**2 - 0.3 * cos(3 * pi * x) * cos(4 * pi * y) + 0.3


@define((-100, 100), (0, 0))
def bohachevsky_3(points: Array) -> Array:
    x, y = points.T
    return x**2 + 2 * y**2 - 0.3 * cos(3 * pi * x + 4 * pi * y) + 0.3


@define((-10, 10), (1, 3))
def booth(points: Array) -> Array:
    x, y = points.T
    return (x + 2 * y - 7) ** 2 + (2 * x + y - 5) ** 2


@define((-5, 10), (pi, 2.275))
def branin(points: Array) -> Array:
    x, y = points.T
    valley = y - 5.1 / (4 * pi**2) * x**2 + 5 / pi * x - 6
    return valley**2 + 10 * (1 - 1 / (8 * pi)) * cos(x) + 10


@define((-10, 10), (9.64616767, 9.64616767), confined=True)
def carrom_table(points: Array) -> Array:
    x, y = points.T
    return -((cos(x) * cos(y) * exp(np.abs(1 - np.hypot(x, y) / pi))) ** 2) / 30


@define((-10, 10), (1.34940661, 1.34940661))
def cross_in_tray(points: Array) -> Array:
    x, y = points.T
    return -0.0001 * (np.abs(sin(x) * sin(y) * exp(np.abs(100 - np.hypot(x, y) / pi))) + 1) ** 0.1


@define((-100, 100), (pi, pi))
def easom(points: Array) -> Array:
    x, y = points.T
    return -cos(x) * cos(y) * exp(-((x - pi) ** 2) - (y - pi) ** 2)


@define((-1, 1), (0.46732003, 0.46732003), confined=True)
def giunta(points: Array) -> Array:
    angles = 16 / 15 * points - 1
    return 0.6 + (sin(angles) + sin(angles) ** 2 + sin(4 * angles) / 50).sum(axis=1)


@define((-2, 2), (0, -1))
def goldstein_price(points: Array) -> Array:
    x, y = points.T
    first = (x + y + 1) ** 2 * (19 - 14 * x + 3 * x**2 - 14 * y + 6 * x * y + 3 * y**2)
    second = (2 * x - 3 * y) ** 2 * (18 - 32 * x + 12 * x**2 + 48 * y - 36 * x * y + 27 * y**2)
    return (1 + first) * (30 + second)


@define((-1.2, 1.2), (1, 1))
def leon(points: Array) -> Array:
    x, y = points.T
    return 100 * (y - x**3) ** 2 + (1 - x) ** 2


@define((0, 10), (5, 5))
def martin_gaddy(points: Array) -> Array:
    x, y = points.T
    return (x - y) ** 2 + ((x + y - 10) / 3) ** 2


@define((-10, 10), (0, 0))
def matyas(points: Array) -> Array:
    x, y = points.T
    return 0.26 * (x**2 + y**2) - 0.48 * x * y


@define([(-1.5, 4), (-3, 4)], (0.5 - pi / 3, -0.5 - pi / 3), confined=True)
def mccormick(points: Array) -> Array:
    x, y = points.T
    return sin(x + y) + (x - y) ** 2 - 1.5 * x + 2.5 * y + 1


@define((-100, 100), (0, 0))
def schaffer(points: Array) -> Array:
    squared = (points**2).sum(axis=1)
    return 0.5 + (sin(sqrt(squared)) ** 2 - 0.5) / (1 + 0.001 * squared) ** 2


@define((-100, 100), (0, 0))
def schaffer_2(points: Array) -> Array:
    x, y = points.T
    return 0.5 + (sin(x**2 - y**2) ** 2 - 0.5) / (1 + 0.001 * (x**2 + y**2)) ** 2


@define((-10, 10), (-0.80032110, -1.42512843))
def shubert(points: Array) -> Array:
    ranks = np.arange(1, 6)
    return (ranks * cos((ranks + 1) * points[..., None] + ranks)).sum(axis=2).prod(axis=1)


@define((-5, 5), (0.08984201, -0.71265640))
def six_hump_camel(points: Array) -> Array:
    x, y = points.T
    return 4 * x**2 - 2.1 * x**4 + x**6 / 3 + x * y - 4 * y**2 + 4 * y**4


@define((-5, 5), (0, 0))
def three_hump_camel(points: Array) -> Array:
    x, y = points.T
    return 2 * x**2 - 1.05 * x**4 + x**6 / 6 + x * y + y**2


@define((-10, 10), (1, 1, 1, 1))
def wood(points: Array) -> Array:
    a, b, c, d = points.T
    valleys = 100 * (b - a**2) ** 2 + (1 - a) ** 2 + 90 * (d - c**2) ** 2 + (1 - c) ** 2
    return valleys + 10.1 * ((b - 1) ** 2 + (d - 1) ** 2) + 19.8 * (b - 1) * (d - 1)


@define((-1, 5), (-0.02989599, 0))
def zettl(points: Array) -> Array:
    x, y = points.T
    return x / 4 + (x**2 - 2 * x + y**2) ** 2
