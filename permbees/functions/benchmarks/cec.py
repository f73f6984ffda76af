"""The CEC 2019 functions (Price et al. 2018), from minionpy."""

from functools import cache, partial
from typing import Any

import numpy as np

from permbees.core.arrays import Floats
from permbees.core.errors import missing_extra
from permbees.functions.benchmarks.definition import TestFunction

SUITE = "cec2019"
SIZE = 10
SHAPES = {1: (9, 8192), 2: (16, 16384), 3: (18, 4)}  # dimension and range; the rest are alike


def problem(name: str, number: int) -> TestFunction:
    dimension, reach = SHAPES.get(number, (10, 100))
    _function(number)  # fail now if the extra is missing
    bounds = [(-reach, reach)] * dimension
    return TestFunction(partial(_values, number), bounds, vectorized=True, name=name, best_known=1)


def _values(number: int, points: Floats) -> Floats:
    return np.array(_function(number)(points.tolist()))


@cache
def _function(number: int) -> Any:
    try:
        import minionpy
    except ImportError:
        raise missing_extra("CEC 2019", "cec") from None
    return minionpy.CEC2019Functions(function_number=number)
