"""Suites whose functions other libraries compute: BBOB from ioh, and CEC's from minionpy.

Their objects cannot be pickled, so a problem holds only numbers, and each process makes its own.
"""

from collections.abc import Sequence
from functools import lru_cache, partial
from typing import Any

import numpy as np

from permbees.core.arrays import Floats
from permbees.core.errors import InputError, missing_extra
from permbees.core.wording import listed
from permbees.functions.benchmarks.definition import TestFunction

NUMBERS: dict[str, Sequence[int]] = {
    "bbob": range(1, 25),
    "cec2017": [1, *range(3, 31)],  # the organisers withdrew F2, which is numerically unstable
    "cec2019": range(1, 11),
    "cec2022": range(1, 13),
}
USUAL_DIMENSION = 10
MAX_BBOB_DIMENSION = 640
CEC_DIMENSIONS = {"cec2017": (10, 30, 50, 100), "cec2022": (10, 20)}
CEC2019_SHAPES = {1: (9, 8192), 2: (16, 16384), 3: (18, 4)}  # dimension and range of the odd ones
CEC2022_MINIMA = (300, 400, 600, 800, 900, 1800, 2000, 2200, 2300, 2400, 2600, 2700)


def bbob_problem(name: str, number: int, dimension: int | None, instance: int) -> TestFunction:
    """Hansen et al. (2009). Each instance has its own shift, rotation and minimum."""
    dimension = USUAL_DIMENSION if dimension is None else dimension
    if not 2 <= dimension <= MAX_BBOB_DIMENSION:
        raise InputError(f"{name}: the dimension must be 2 to {MAX_BBOB_DIMENSION}")
    optimum = _bbob(number, dimension, instance).optimum
    values, bounds = partial(_bbob_values, number, dimension, instance), [(-5, 5)] * dimension
    problem = TestFunction(values, bounds, vectorized=True, name=name, best_known=optimum.y)
    problem.minimiser = np.array(optimum.x)
    return problem


def cec_problem(name: str, suite: str, number: int, dimension: int | None) -> TestFunction:
    usual, reach, minimum = USUAL_DIMENSION, 100, 100 * number
    if suite == "cec2019":
        (usual, reach), minimum = CEC2019_SHAPES.get(number, (usual, reach)), 1
    elif suite == "cec2022":
        minimum = CEC2022_MINIMA[number - 1]
    allowed = CEC_DIMENSIONS.get(suite, (usual,))
    dimension = usual if dimension is None else dimension
    if dimension not in allowed:
        choices = listed([str(each) for each in allowed], len(allowed))
        raise InputError(f"{name}: the competition fixes the dimensions at {choices}")
    _cec(suite, number, dimension)  # fail now if the extra is missing
    values, bounds = partial(_cec_values, suite, number, dimension), [(-reach, reach)] * dimension
    return TestFunction(values, bounds, vectorized=True, name=name, best_known=minimum)


def _bbob_values(number: int, dimension: int, instance: int, points: Floats) -> Floats:
    return np.array(_bbob(number, dimension, instance)(points.tolist()))


def _cec_values(suite: str, number: int, dimension: int, points: Floats) -> Floats:
    return np.array(_cec(suite, number, dimension)(points.tolist()))


@lru_cache(maxsize=64)
def _bbob(number: int, dimension: int, instance: int) -> Any:
    try:
        import ioh
    except ImportError:
        raise missing_extra("BBOB", "bbob") from None
    return ioh.get_problem(number, instance, dimension)


@lru_cache(maxsize=64)
def _cec(suite: str, number: int, dimension: int) -> Any:
    try:
        import minionpy
    except ImportError:
        raise missing_extra(f"CEC {suite.removeprefix('cec')}", "cec") from None
    if suite == "cec2019":  # its dimensions are fixed, and older releases take none
        return minionpy.CEC2019Functions(number)
    return getattr(minionpy, f"{suite.upper()}Functions")(number, dimension)
