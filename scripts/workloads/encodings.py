"""The published algorithms on tours and shops at equal time, and on BBOB at equal calls."""

from statistics import mean
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

import permbees
from permbees.algorithms.lookup.registry import ALGORITHMS
from permbees.experiments.targets import ERRORS_ON_FUNCTIONS
from scripts.generators.plain import load_shuffled
from scripts.instance_sets import names
from scripts.options import CORES, Options, Parts

TOURS, SHOPS = names("kroA100 d198 d493 pr1002"), names("mk01 mk04 mk06 mk07 mk10")
MEMETIC_SECONDS = dict.fromkeys(names("d493 pr1002 pcb3038 mk06 mk10 mk15 dpp07a"), 5)
MEMETIC_SECONDS["usa13509"] = 30
BBOB_GROUPS = (range(1, 6), range(6, 10), range(10, 15), range(15, 20), range(20, 25))


class Climber:
    """One site, which sends out one forager at a time."""

    def run(self, encoding: permbees.Encoding, search: permbees.Search) -> None:
        site = encoding.sample(1)
        for _ in search.loop():
            encoding.climb(site, permbees.Move.MUTATE, 1)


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


def guided(options: Options) -> None:
    for instances in (TOURS, SHOPS):
        errors = (
            mean(error(options, algorithm, name, encoding="guided") for name in instances)
            for algorithm in ("ba1", "aooa")
        )
        print_row(", ".join(instances), *(f"{each:.1f}%" for each in errors))


def defaults(options: Options) -> None:
    for algorithm in ALGORITHMS:
        errors = (error(options, algorithm, name) for name in names("kroA100 pr1002 mk10"))
        print_row(f"`{algorithm}`", *(f"{each:,.1f}%" for each in errors))


def memetic(options: Options) -> None:
    """A climber uses only one thread, so the populations are also held to one."""
    entrants = [("ba1", CORES), ("aooa", CORES), ("ba1", 1), ("aooa", 1), (Climber(), 1)]
    for name, seconds in MEMETIC_SECONDS.items():
        errors = (
            error(options, algorithm, name, seconds, encoding="memetic", threads=threads)
            for algorithm, threads in entrants
        )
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


PARTS: Parts = {"defaults": defaults, "guided": guided, "memetic": memetic, "bbob": bbob}
