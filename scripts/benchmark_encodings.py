"""The published algorithms on tours and shops, at equal time."""

import sys
from statistics import mean

from generated import load_shuffled
from workloads import names

import permbees
from permbees.algorithms.lookup.registry import ALGORITHMS

TOURS, SHOPS = names("kroA100 d198 d493 pr1002"), names("mk01 mk04 mk06 mk07 mk10")
SECONDS, SEEDS = 5, range(1, 4)


def error(algorithm: str, instance: str, encoding: str | None = None) -> float:
    results = (
        permbees.solve(
            load_shuffled(instance),
            algorithm,
            encoding=encoding,
            seed=seed,
            time_limit=SECONDS,
            target="bks",
        )
        for seed in SEEDS
    )
    return mean(max(0, result.error_rate or 0) for result in results)


def guided() -> None:
    for algorithm in ("ba1", "aooa"):
        for instances in (TOURS, SHOPS):
            errors = {name: error(algorithm, name, "guided") for name in instances}
            each = ", ".join(f"{name} {value:.1f}" for name, value in errors.items())
            print(f"{algorithm}: {mean(errors.values()):.2f}% ({each})", flush=True)


def every_algorithm() -> None:
    for algorithm in ALGORITHMS:
        cells = [f"{error(algorithm, name):,.1f}%" for name in names("kroA100 pr1002 mk10")]
        print("|", " | ".join([f"`{algorithm}`", *cells]), "|", flush=True)


if __name__ == "__main__":
    {"guided": guided, "all": every_algorithm}[sys.argv[1]]()
