"""Seeded random instances, for the benchmarks and the examples."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

SIDE = 10_000_000

Jobs = list[list[dict[int, int]]]


def random_jobs(jobs: int, operations: int, machines: int, choices: int, seed: int) -> Jobs:
    """Each operation has up to `choices` machines, on which it takes about equally long."""
    rng = np.random.default_rng(seed)

    def operation() -> dict[int, int]:
        able = 1 + rng.choice(machines, rng.integers(1, choices + 1), replace=False)
        durations = np.rint(rng.integers(5, 40) * rng.uniform(1, 1.6, len(able)))
        return dict(zip(able.tolist(), durations.astype(int).tolist(), strict=True))

    return [[operation() for _ in range(operations)] for _ in range(jobs)]


def fjs_text(jobs: Jobs) -> str:
    lines = [[len(jobs), max(machine for job in jobs for each in job for machine in each)]]
    for job in jobs:
        lines.append([len(job)])
        for each in job:
            lines[-1] += [len(each), *(number for pair in each.items() for number in pair)]
    return "".join(" ".join(map(str, line)) + "\n" for line in lines)


def uniform_cities_text(size: int, seed: int) -> str:
    points = np.random.default_rng(seed).integers(0, SIDE, (size, 2)).tolist()
    header = f"TYPE: TSP\nDIMENSION: {size}\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n"
    return header + "".join(f"{node} {x} {y}\n" for node, (x, y) in enumerate(points, start=1))


TEXTS: dict[str, Callable[[], str]] = {
    "shop10000": lambda: fjs_text(random_jobs(200, 50, 40, choices=5, seed=1)),
    "uniform1000000": lambda: uniform_cities_text(1_000_000, seed=1),
}


def as_argument(instance: str, folder: Path) -> str:
    """A generated instance's file, written to the folder. Any other name stays as it is."""
    if instance not in TEXTS:
        return instance
    (folder / instance).write_text(TEXTS[instance]())
    return str(folder / instance)
