"""The published algorithms on tours and shops at equal time, and on BBOB at equal calls."""

from itertools import product
from statistics import mean
from tempfile import TemporaryDirectory
from typing import Any

import numba
import numpy as np

import permbees
from permbees.algorithms import AOOA, BA1
from permbees.algorithms.lookup.registry import ALGORITHMS
from permbees.core.arrays import Ints
from permbees.experiments.targets import ERRORS_ON_FUNCTIONS
from scripts.generators.plain import load_shuffled
from scripts.instance_sets import names
from scripts.options import CORES, Options, Parts

GUIDED_SETS = {
    "tours": names("rd400 pcb442 d493 u574 rat575 d657 u724 rat783 dsj1000"),
    "brandimarte": [f"mk{number:02}" for number in range(1, 11)],
    "hurink": [f"{it}_edata" for it in names("la21 la29 la36 abz7 ft10")]
    + [f"{it}_rdata" for it in names("la24 la28 la38 abz8 orb7")],
}
MEMETIC_SECONDS = dict.fromkeys(names("d493 pr1002 pcb3038 mk06 mk10 mk15 dpp07a"), 5)
MEMETIC_SECONDS["usa13509"] = 30
BBOB_GROUPS = (range(1, 6), range(6, 10), range(10, 15), range(15, 20), range(20, 25))


def error(
    options: Options, algorithm: Any, instance: str, seconds: float = 5, **more: Any
) -> float:
    problem, limit = load_shuffled(instance), options.seconds or seconds
    results = (
        permbees.solve(problem, algorithm, seed=seed, time_limit=limit, target="bks", **more)
        for seed in options.each_seed(3)
    )
    return mean(max(0, result.error_rate or 0) for result in results)


def print_row(*cells: str) -> None:
    print("|", " | ".join(cells), "|", flush=True)


def errors_by_run(instances: list[str], algorithm: str, runs: int, **limits: Any) -> list[float]:
    """The mean error over the instances in each round of runs, of which each core makes one."""
    problems = {name: load_shuffled(name) for name in instances}
    with TemporaryDirectory() as folder:
        records = permbees.bench(problems, algorithm, runs=runs, out=folder, **limits).records()
    return [
        mean(max(0, each["error_rate"]) for each in records if each["run"] == run)
        for run in range(1, runs + 1)
    ]


def timed_error(options: Options, algorithm: str, instances: list[str]) -> str:
    limits = {"time_limit": options.seconds or 5, "target": "bks"}
    return f"{mean(errors_by_run(instances, algorithm, options.seeds or 3, **limits)):,.1f}%"


def guided(options: Options) -> None:
    for name, instances in GUIDED_SETS.items():
        print_row(name, *(timed_error(options, each, instances) for each in ("ba1", "aooa")))


def defaults(options: Options) -> None:
    for algorithm in (each for each in ALGORITHMS if each != "apiary"):
        errors = (timed_error(options, algorithm, [it]) for it in names("kroA100 pr1002 mk10"))
        print_row(f"`{algorithm}`", *errors)


@numba.njit  # type: ignore[untyped-decorator]
def reversal(row: Ints, radius: float, rng: np.random.Generator) -> None:
    first = int(rng.integers(0, len(row)))
    last = min(len(row) - 1, first + 1 + int(rng.random() * radius * len(row)))
    while first < last:
        row[first], row[last] = row[last], row[first]
        first, last = first + 1, last - 1


def own_move(_: Options) -> None:
    """Millionths of a second for each evaluation: with the usual moves, and with a user's."""
    cases = product(names("kroA100 pr1002 X-n101-k25 mk10"), ("native", "guided"), (BA1, AOOA))
    for name, encoding, kind in cases:
        runs = (
            permbees.solve(name, kind(own_move=move), encoding=encoding, seed=1, time_limit=1)
            for move in (None, reversal)
        )
        usual, own = (1e6 * each.seconds / each.evaluations for each in runs)
        print_row(name, encoding, kind.__name__, *(f"{it:.2f}" for it in (usual, own, own / usual)))


def memetic(options: Options) -> None:
    for name, seconds in MEMETIC_SECONDS.items():
        limits = {"encoding": "memetic", "threads": CORES}
        errors = (error(options, each, name, seconds, **limits) for each in ("ba1", "aooa"))
        print_row(name, *(f"{each:.2f}%" for each in errors))


def bbob(options: Options) -> None:
    """The share of targets reached, in each group of functions and in all."""
    instances = [f"bbob:10:i{instance}" for instance in options.each_seed(3)]
    published = [name for name in ALGORITHMS if name != "apiary"]
    with TemporaryDirectory() as folder:
        report = permbees.bench(instances, published, runs=1, max_evaluations=20_000, out=folder)
        summary = report.summary  # which reads the folder
    shares: dict[str, dict[int, list[float]]] = {name: {} for name in published}
    for each in summary:
        assert each.best is not None
        assert each.best_known is not None
        reached = each.best - each.best_known <= ERRORS_ON_FUNCTIONS
        number = int(each.instance.split(":")[1].removeprefix("F"))
        shares[each.algorithm].setdefault(number, []).append(reached.mean())
    for name, own in shares.items():
        means = (np.mean([own[it] for it in group]) for group in (*BBOB_GROUPS, range(1, 25)))
        print_row(f"`{name}`", *(f"{each:.0%}" for each in means))


PARTS: Parts = {
    "defaults": defaults,
    "guided": guided,
    "own-move": own_move,
    "memetic": memetic,
    "bbob": bbob,
}
