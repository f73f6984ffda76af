"""The usual constrained designs of engineering. Each limit must be 0 or below.

Papers state them in several forms with different minima. docs/algorithms.md says which these are.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Floats
from permbees.functions.benchmarks.definition import TestFunction


class Design(NamedTuple):
    cost: Callable[[Floats], float]
    limits: Callable[[Floats], list[float]]
    bounds: Sequence[tuple[float, float]]
    best_known: float
    whole_variables: Sequence[int] = ()

    def problem(self, name: str) -> TestFunction:
        return TestFunction(
            self.cost,
            self.bounds,
            name=name,
            best_known=self.best_known,
            constraints=self.limits,
            integrality=np.isin(range(len(self.bounds)), self.whole_variables),
        )


def _beam_cost(x: Floats) -> float:
    weld, length, height, width = x
    return float(1.10471 * weld**2 * length + 0.04811 * height * width * (14 + length))


def _beam_limits(x: Floats) -> list[float]:
    weld, length, height, width = x
    radius = math.hypot(length / 2, (weld + height) / 2)
    inertia = 2 * math.sqrt(2) * weld * length * (length**2 / 12 + ((weld + height) / 2) ** 2)
    direct = 6000 / (math.sqrt(2) * weld * length)
    turning = 6000 * (14 + length / 2) * radius / inertia
    shear = math.sqrt(direct**2 + direct * turning * length / radius + turning**2)
    buckling = 4.013 * 30e6 * height * width**3 / 6 / 14**2 * (1 - height / 28 * math.sqrt(30 / 48))
    return [
        shear - 13_600,
        504_000 / (width * height**2) - 30_000,
        weld - width,
        0.10471 * weld**2 + 0.04811 * height * width * (14 + length) - 5,
        0.125 - weld,
        2.1952 / (width * height**3) - 0.25,
        6000 - buckling,
    ]


def _vessel_cost(x: Floats) -> float:
    shell, head, radius, length = x
    material = 0.6224 * shell * radius * length + 1.7781 * head * radius**2
    return float(material + shell**2 * (3.1661 * length + 19.84 * radius))


def _vessel_limits(x: Floats) -> list[float]:
    shell, head, radius, length = x
    volume = math.pi * radius**2 * (length + 4 / 3 * radius)
    return [0.0193 * radius - shell, 0.00954 * radius - head, 1_296_000 - volume]


def _stock_vessel_cost(x: Floats) -> float:
    """The two thicknesses are counted in sixteenths of an inch."""
    return _vessel_cost(x / (16, 16, 1, 1))


def _stock_vessel_limits(x: Floats) -> list[float]:
    return _vessel_limits(x / (16, 16, 1, 1))


def _spring_cost(x: Floats) -> float:
    wire, coil, turns = x
    return float((turns + 2) * coil * wire**2)


def _spring_limits(x: Floats) -> list[float]:
    wire, coil, turns = x
    stress = (4 * coil**2 - wire * coil) / (12_566 * wire**3 * (coil - wire) or 1e-30)
    return [
        1 - coil**3 * turns / (71_785 * wire**4),
        stress + 1 / (5108 * wire**2) - 1,
        1 - 140.45 * wire / (coil**2 * turns),
        (wire + coil) / 1.5 - 1,
    ]


def _reducer_cost(x: Floats) -> float:
    face, module, teeth = x[:3]
    lengths, diameters = x[3:5], x[5:]  # of the two shafts
    gears = 0.7854 * face * module**2 * (3.3333 * teeth**2 + 14.9334 * teeth - 43.0934)
    shafts = diameters**2 * (7.4777 * diameters + 0.7854 * lengths - 1.508 * face)
    return float(gears + shafts.sum())


def _reducer_limits(x: Floats) -> list[float]:
    face, module, teeth = x[:3]
    lengths, diameters, pitch = x[3:5], x[5:], module * teeth
    moments = np.sqrt((745 * lengths / pitch) ** 2 + (16.9e6, 157.5e6))
    return [
        27 / (face * module * pitch) - 1,
        397.5 / (face * pitch**2) - 1,
        *(1.93 * lengths**3 / (pitch * diameters**4) - 1),
        *(moments / (diameters**3 * (110, 85)) - 1),
        pitch / 40 - 1,
        5 * module / face - 1,
        face / (12 * module) - 1,
        *((diameters * (1.5, 1.1) + 1.9) / lengths - 1),
    ]


DESIGNS = {
    "welded-beam": Design(
        _beam_cost, _beam_limits, [(0.1, 2), (0.1, 10), (0.1, 10), (0.1, 2)], 1.7248523086
    ),
    "pressure-vessel": Design(
        _vessel_cost, _vessel_limits, [(0, 99), (0, 99), (10, 200), (10, 200)], 5885.3327736165
    ),
    "pressure-vessel-stock": Design(
        _stock_vessel_cost,
        _stock_vessel_limits,
        [(1, 99), (1, 99), (10, 200), (10, 200)],
        6059.7143350484,
        whole_variables=(0, 1),
    ),
    "spring": Design(_spring_cost, _spring_limits, [(0.05, 2), (0.25, 1.3), (2, 15)], 0.0126652328),
    "speed-reducer": Design(
        _reducer_cost,
        _reducer_limits,
        [(2.6, 3.6), (0.7, 0.8), (17, 28), (7.3, 8.3), (7.3, 8.3), (2.9, 3.9), (5, 5.5)],
        2994.4710661468,
        whole_variables=(2,),
    ),
}
