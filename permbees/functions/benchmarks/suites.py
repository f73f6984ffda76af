"""The papers' suites: their functions in order, with the ranges and dimensions that they use."""

from dataclasses import replace
from typing import Any

from permbees.functions.benchmarks import fixed, scalable, tabulated  # noqa: F401 (they register)
from permbees.functions.benchmarks.definition import DEFINITIONS, Definition


def _with_range(name: str, low: float, high: float, **changes: Any) -> Definition:
    return replace(DEFINITIONS[name], bounds=(low, high), **changes)


def _with_dimension(name: str, dimension: int) -> Definition:
    return replace(DEFINITIONS[name], dimension=dimension)


def _usual(names: str) -> list[Definition]:
    return [DEFINITIONS[name] for name in names.split()]


def _classic(second_range: float, foxhole_range: float) -> list[Definition]:
    return [
        DEFINITIONS["sphere"],
        _with_range("schwefel-2-22", -second_range, second_range),
        *_usual("schwefel-1-2 schwefel-2-21 rosenbrock step noisy-quartic schwefel rastrigin"),
        *_usual("ackley griewank penalized-1 penalized-2"),
        _with_range("foxholes", -foxhole_range, foxhole_range),
        *_usual("kowalik six-hump-camel"),
        _with_range("branin", -5, 5),
        DEFINITIONS["goldstein-price"],
        # The papers' range leaves out the true minimum. Within it, a corner is best.
        _with_range("hartmann-3", 1, 3, minimiser=(1, 1, 1), confined=True),
        *_usual("hartmann-6 shekel-5 shekel-7 shekel-10"),
    ]


SUITES: dict[str, list[Definition]] = {
    "classic23": _classic(100, 65),
    "classic23-aooa": _classic(10, 65.53),
    "anssa10": [
        DEFINITIONS["goldstein-price"],
        _with_dimension("schwefel", 2),
        DEFINITIONS["schaffer"],
        _with_range("rosenbrock", -1.2, 1.2, dimension=10),
        _with_range("sphere", -5.12, 5.12, dimension=10),
        _with_dimension("ackley", 10),
        _with_dimension("rastrigin", 10),
        *_usual("martin-gaddy easom"),
        _with_dimension("griewank-at-100", 10),
    ],
    "firefly10": [
        *_usual("easom goldstein-price"),
        _with_range("martin-gaddy", -20, 20),
        DEFINITIONS["schaffer"],
        _with_dimension("schwefel", 2),
        *(
            _with_dimension(name, 10)
            for name in ("ackley", "griewank-at-100", "sphere", "rastrigin")
        ),
        _with_range("rosenbrock", -50, 50, dimension=10),
    ],
    "mabc35": [
        *_usual("ackley alpine beale bird bohachevsky-1 bohachevsky-2 bohachevsky-3 booth branin"),
        *_usual("carrom-table cross-in-tray dixon-price easom giunta goldstein-price griewank"),
        *_usual("hartmann-3 hartmann-6 leon levi matyas mccormick michalewicz rastrigin"),
        _with_range("rosenbrock", -10, 10),
        *_usual("schaffer-2 schwefel-2-22"),
        _with_dimension("schwefel", 2),
        *_usual("shubert sphere sum-squares three-hump-camel wood zakharov zettl"),
    ],
}
