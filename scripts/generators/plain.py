"""Seeded random instances, for the benchmarks and the examples."""

import math
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from permbees import TSP, load
from permbees.core.arrays import Array

SIDE = 10_000_000
MAP_SIDE = 30_000  # fast-tsp takes no distance above 65,535

Jobs = list[list[dict[int, int]]]


def random_jobs(jobs: int, operations: int, machines: int, choices: int, seed: int) -> Jobs:
    """Each operation has up to `choices` machines, on which it takes about equally long."""
    rng = np.random.default_rng(seed)

    def operation() -> dict[int, int]:
        able = 1 + rng.choice(machines, rng.integers(1, choices + 1), replace=False)
        durations = np.rint(rng.integers(5, 40) * rng.uniform(1, 1.6, len(able)))
        return dict(zip(able.tolist(), durations.astype(int).tolist(), strict=True))

    return [[operation() for _ in range(operations)] for _ in range(jobs)]


def classic_jobs(jobs: int, machines: int, seed: int) -> Jobs:
    """Each job visits every machine once."""
    rng = np.random.default_rng(seed)
    routes = (1 + rng.permutation(machines) for _ in range(jobs))
    return [
        [{machine: time} for machine, time in zip(route.tolist(), times.tolist(), strict=True)]
        for route, times in zip(routes, rng.integers(1, 100, (jobs, machines)), strict=True)
    ]


def gapless_jobs(machines: int, operations: int, seed: int, slack: float = 0.0) -> Jobs:
    """A schedule of 600,000 with no idle time, cut into operations that are strung into long jobs.

    With `slack`, each operation is then shortened by up to that share.
    """
    rng, horizon, pieces = np.random.default_rng(seed), 600_000, []
    for machine in range(1, machines + 1):
        cuts = 1 + rng.choice(horizon - 1, operations // machines - 1, replace=False)
        pieces += [(*span, machine) for span in pairwise([0, *sorted(cuts.tolist()), horizon])]
    jobs: Jobs = []
    ends = np.full(len(pieces), horizon + 1)
    for start, end, machine in sorted(pieces):
        waits = start - ends[: len(jobs) + 1]
        job = int(np.where(waits > 0, waits, horizon).argmin()) if (waits > 0).any() else len(jobs)
        if job == len(jobs):
            jobs.append([])
        jobs[job].append({machine: math.ceil((end - start) * (1 - slack * rng.random()))})
        ends[job] = end
    return jobs


def fjs_text(jobs: Jobs) -> str:
    lines = [[len(jobs), max(machine for job in jobs for each in job for machine in each)]]
    for job in jobs:
        lines.append([len(job)])
        for each in job:
            lines[-1] += [len(each), *(number for pair in each.items() for number in pair)]
    return "".join(" ".join(map(str, line)) + "\n" for line in lines)


def uniform_cities_text(size: int, seed: int) -> str:
    return _cities_text(np.random.default_rng(seed).integers(0, SIDE, (size, 2)))


def clustered_cities_text(size: int, clusters: int, spread: float, side: int = MAP_SIDE) -> str:
    """Clusters of many sizes. The spread is a share of the map's side."""
    rng = np.random.default_rng(size)
    centres, widths = rng.random((clusters, 2)), spread * rng.lognormal(0, 0.7, (clusters, 1))
    own = rng.integers(clusters, size=size)
    return _cities_text(side * (centres[own] + widths[own] * rng.normal(size=(size, 2))))


def grid_cities_text(size: int, side: int, with_repeats: bool) -> str:
    cells = np.random.default_rng(size).choice(side**2, size, replace=with_repeats)
    return _cities_text(100 * np.column_stack(np.divmod(cells, side)))


def street_cities_text(size: int, streets: int) -> str:
    """Close together along straight lines."""
    rng = np.random.default_rng(size)
    starts, ways = rng.random((streets, 2)), rng.normal(0, 0.15, (streets, 2))
    own = rng.integers(streets, size=size)
    return _cities_text(MAP_SIDE * (starts[own] + rng.random((size, 1)) * ways[own]))


def _cities_text(points: Array) -> str:
    header = f"TYPE: TSP\nDIMENSION: {len(points)}\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n"
    rows = enumerate(points.astype(int).tolist(), start=1)
    return header + "".join(f"{node} {x} {y}\n" for node, (x, y) in rows)


TEXTS: dict[str, Callable[[], str]] = {
    "shop10000": lambda: fjs_text(random_jobs(200, 50, 40, choices=5, seed=1)),
    "shop1000000": lambda: fjs_text(random_jobs(10_000, 100, 200, choices=5, seed=1)),
    "classic1000000": lambda: fjs_text(classic_jobs(1000, 1000, seed=1)),
    "gapless20000": lambda: fjs_text(gapless_jobs(100, 20_000, seed=1)),
    "loose20000": lambda: fjs_text(gapless_jobs(100, 20_000, seed=2, slack=0.3)),
    "clusters2000": lambda: clustered_cities_text(2000, 20, 0.02),
    "islands3000": lambda: clustered_cities_text(3000, 60, 0.0015),
    "grid2500": lambda: grid_cities_text(2500, 60, with_repeats=False),
    "repeats3000": lambda: grid_cities_text(3000, 45, with_repeats=True),
    "streets2500": lambda: street_cities_text(2500, 40),
    "clusters25000": lambda: clustered_cities_text(25_000, 150, 0.008, side=SIDE),
    "clusters50000": lambda: clustered_cities_text(50_000, 500, 0.004, side=SIDE),
    "uniform1000000": lambda: uniform_cities_text(1_000_000, seed=1),
}


def as_argument(instance: str, folder: Path) -> str:
    """A file in the folder for a generated instance or a shuffled tour. Any other name stays."""
    if instance in TEXTS:
        (folder / instance).write_text(TEXTS[instance]())
        return str(folder / instance)
    tour = load_shuffled(instance)
    if not isinstance(tour, TSP) or tour.has_order_rules or len(tour.fixed_edges):
        return instance
    if tour.matrix is None:
        assert tour.coordinates is not None
        assert tour.metric is not None
        rule = {"EUC": "EUC_2D", "CEIL": "CEIL_2D"}.get(tour.metric.name, tour.metric.name)
        lines = [f"EDGE_WEIGHT_TYPE: {rule}", "NODE_COORD_SECTION"]
        lines += [f"{node} {x} {y}" for node, (x, y) in enumerate(tour.coordinates.tolist(), 1)]
    else:
        lines = ["EDGE_WEIGHT_TYPE: EXPLICIT", "EDGE_WEIGHT_FORMAT: FULL_MATRIX"]
        lines += ["EDGE_WEIGHT_SECTION", *(" ".join(map(str, row)) for row in tour.matrix.tolist())]
    header = [f"TYPE: {'TSP' if tour.symmetric else 'ATSP'}", f"DIMENSION: {tour.size}"]
    (folder / "shuffled").write_text("\n".join([*header, *lines, "EOF"]))
    return str(folder / "shuffled")


def load_shuffled(instance: str) -> Any:
    """A tour's cities come in a random order, since some files list them along the best tour."""
    problem = load(instance)
    if not isinstance(problem, TSP) or problem.has_order_rules:
        return problem
    order = np.random.default_rng(1).permutation(problem.size)
    fixed = order.argsort()[problem.fixed_edges]
    places = replace(
        problem.places,
        coordinates=None if problem.coordinates is None else problem.coordinates[order],
        matrix=None if problem.matrix is None else problem.matrix[np.ix_(order, order)],
        drawn=None,
    )
    return replace(problem, places=places, fixed_edges=fixed)
