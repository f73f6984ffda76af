"""Test functions defined by tables of constants (Dixon and Szegő 1978; Yao et al. 1999)."""

import numpy as np

from permbees.core.arrays import Array
from permbees.functions.benchmarks.definition import define

FOXHOLES = np.array([(x, y) for y in range(-32, 33, 16) for x in range(-32, 33, 16)])

KOWALIK_RATES = np.array([1957, 1947, 1735, 1600, 844, 627, 456, 342, 323, 235, 246]) / 1e4
KOWALIK_DOSES = 1 / np.array([0.25, 0.5, 1, 2, 4, 6, 8, 10, 12, 14, 16])

HARTMANN_DEPTHS = np.array([1, 1.2, 3, 3.2])
HARTMANN_3_SCALES = np.array([[3, 10, 30], [0.1, 10, 35], [3, 10, 30], [0.1, 10, 35]])
HARTMANN_3_CENTRES = 1e-4 * np.array(
    [[3689, 1170, 2673], [4699, 4387, 7470], [1091, 8732, 5547], [381.5, 5743, 8828]]
)
HARTMANN_6_SCALES = np.array(
    [
        [10, 3, 17, 3.5, 1.7, 8],
        [0.05, 10, 17, 0.1, 8, 14],
        [3, 3.5, 1.7, 10, 17, 8],
        [17, 8, 0.05, 10, 0.1, 14],
    ]
)
HARTMANN_6_CENTRES = 1e-4 * np.array(
    [
        [1312, 1696, 5569, 124, 8283, 5886],
        [2329, 4135, 8307, 3736, 1004, 9991],
        [2348, 1451, 3522, 2883, 3047, 6650],
        [4047, 8828, 8732, 5743, 1091, 381],
    ]
)

SHEKEL_WIDTHS = np.array([1, 2, 2, 4, 4, 6, 3, 7, 5, 5]) / 10
SHEKEL_CENTRES = np.array(
    [
        [4, 1, 8, 6, 3, 2, 5, 8, 6, 7],
        [4, 1, 8, 6, 7, 9, 5, 1, 2, 3.6],
        [4, 1, 8, 6, 3, 2, 3, 8, 6, 7],
        [4, 1, 8, 6, 7, 9, 3, 1, 2, 3.6],
    ]
).T


@define((-65.536, 65.536), (-31.978335, -31.978335))
def foxholes(x: Array) -> Array:
    holes = np.arange(1, 26) + ((x[:, None] - FOXHOLES) ** 6).sum(axis=2)
    return 1 / (1 / 500 + (1 / holes).sum(axis=1))


@define((-5, 5), (0.19283345, 0.19083625, 0.12311730, 0.13576599))
def kowalik(x: Array) -> Array:
    a, b, c, d = x.T[:, :, None]
    doses = KOWALIK_DOSES
    with np.errstate(divide="ignore", invalid="ignore"):
        fitted = a * (doses**2 + doses * b) / (doses**2 + doses * c + d)
    return ((KOWALIK_RATES - fitted) ** 2).sum(axis=1)


def _hartmann(x: Array, scales: Array, centres: Array) -> Array:
    exponents = (scales * (x[:, None] - centres) ** 2).sum(axis=2)
    return -(HARTMANN_DEPTHS * np.exp(-exponents)).sum(axis=1)


@define((0, 1), (0.11461434, 0.55564885, 0.85254695))
def hartmann_3(x: Array) -> Array:
    return _hartmann(x, HARTMANN_3_SCALES, HARTMANN_3_CENTRES)


@define((0, 1), (0.20168951, 0.15001069, 0.47687397, 0.27533243, 0.31165162, 0.65730053))
def hartmann_6(x: Array) -> Array:
    return _hartmann(x, HARTMANN_6_SCALES, HARTMANN_6_CENTRES)


def _shekel(x: Array, wells: int) -> Array:
    squared = ((x[:, None] - SHEKEL_CENTRES[:wells]) ** 2).sum(axis=2)
    return -(1 / (squared + SHEKEL_WIDTHS[:wells])).sum(axis=1)


@define((0, 10), (4.00003715, 4.00013328, 4.00003715, 4.00013328))
def shekel_5(x: Array) -> Array:
    return _shekel(x, 5)


@define((0, 10), (4.00057291, 4.00068937, 3.99948971, 3.99960616))
def shekel_7(x: Array) -> Array:
    return _shekel(x, 7)


@define((0, 10), (4.00074653, 4.00059293, 3.99966340, 3.99950980))
def shekel_10(x: Array) -> Array:
    return _shekel(x, 10)
