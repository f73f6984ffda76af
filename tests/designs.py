"""The usual constrained designs, each with its bounds, its constraints and its best-known value."""

import math


def beam_limits(x):
    weld, length, height, width = x
    radius = math.hypot(length / 2, (weld + height) / 2)
    inertia = 2 * math.sqrt(2) * weld * length * (length**2 / 12 + ((weld + height) / 2) ** 2)
    direct, turning = (
        6000 / (math.sqrt(2) * weld * length),
        6000 * (14 + length / 2) * radius / inertia,
    )
    shear = math.sqrt(direct**2 + direct * turning * length / radius + turning**2)
    buckling = 4.013 * 30e6 * height * width**3 / 6 / 14**2 * (1 - height / 28 * math.sqrt(30 / 48))
    return [
        shear - 13_600,
        504_000 / (width * height**2) - 30_000,
        weld - width,
        0.125 - weld,
        2.1952 / (width * height**3) - 0.25,
        6000 - buckling,
    ]


def vessel_cost(x):
    shell, head, radius, length = x
    material = 0.6224 * shell * radius * length + 1.7781 * head * radius**2
    return material + shell**2 * (3.1661 * length + 19.84 * radius)


def vessel_limits(x):
    shell, head, radius, length = x
    volume = math.pi * radius**2 * (length + 4 / 3 * radius)
    return [0.0193 * radius - shell, 0.00954 * radius - head, 1_296_000 - volume]


def in_sixteenths(x):
    return [x[0] / 16, x[1] / 16, *x[2:]]


def spring_limits(x):
    wire, coil, turns = x
    stress = (4 * coil**2 - wire * coil) / (12_566 * wire**3 * (coil - wire) or 1e-30)
    return [
        1 - coil**3 * turns / (71_785 * wire**4),
        stress + 1 / (5108 * wire**2) - 1,
        1 - 140.45 * wire / (coil**2 * turns),
        (wire + coil) / 1.5 - 1,
    ]


DESIGNS = {
    "welded beam": {
        "objective": lambda x: 1.10471 * x[0] ** 2 * x[1] + 0.04811 * x[2] * x[3] * (14 + x[1]),
        "bounds": [(0.1, 2), (0.1, 10), (0.1, 10), (0.1, 2)],
        "constraints": beam_limits,
        "bks": 1.724852,
    },
    "pressure vessel": {
        "objective": vessel_cost,
        "bounds": [(0, 99), (0, 99), (10, 200), (10, 200)],
        "constraints": vessel_limits,
        "bks": 5885.3328,
    },
    "pressure vessel of stock plates": {
        "objective": lambda x: vessel_cost(in_sixteenths(x)),
        "bounds": [(1, 99), (1, 99), (10, 200), (10, 200)],
        "constraints": lambda x: vessel_limits(in_sixteenths(x)),
        "integrality": [True, True, False, False],
        "bks": 6059.7143,
    },
    "spring": {
        "objective": lambda x: (x[2] + 2) * x[1] * x[0] ** 2,
        "bounds": [(0.05, 2), (0.25, 1.3), (2, 15)],
        "constraints": spring_limits,
        "bks": 0.01266523,
    },
}
