import json
import os
import sys
from itertools import permutations
from pathlib import Path
from typing import NamedTuple

import numpy as np

from permbees import TSP
from permbees.algorithms.registry import ALGORITHMS
from permbees.core.budget import Budget
from permbees.core.search import Search
from permbees.core.team import Team
from permbees.tsp.network.preparation import prepare

ROOT = Path(__file__).parents[1]
DATA = Path(os.environ.get("PERMBEES_TEST_DATA", ROOT.parent / "shared" / "data"))
COMMAND = [sys.executable, "-m", "permbees"]
PUBLISHED = [name for name in ALGORITHMS if name != "apiary"]
TOUR_KINDS = ["points", "grid", "symmetric", "asymmetric", "fixed", "fixed-asymmetric"]


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


def tsplib_text(points, metric="EUC_2D", extra=""):
    lines = [f"{node} {' '.join(map(str, point))}" for node, point in enumerate(points, start=1)]
    header = f"NAME: test\nTYPE: TSP\nDIMENSION: {len(points)}\nEDGE_WEIGHT_TYPE: {metric}\n"
    return f"{header}{extra}NODE_COORD_SECTION\n" + "\n".join(lines) + "\nEOF\n"


def random_tsp(kind, size, seed):
    rng = np.random.default_rng(seed)
    ring = rng.permutation(size)
    fixed = np.column_stack([ring, np.roll(ring, 1)])[: size // 3] if "fixed" in kind else ()
    if kind in ("points", "fixed"):
        return TSP.from_coordinates(rng.random((size, 2)), fixed_edges=fixed)
    if kind == "grid":  # many ties, and some shared points
        return TSP.from_coordinates(10 * rng.integers(0, 12, (size, 2)), metric="EUC_2D")
    matrix = rng.integers(1, 100, (size, size))
    return TSP.from_matrix(matrix + matrix.T * (kind == "symmetric"), fixed_edges=fixed)


def brute_force(problem):
    tours = np.array([(0, *rest) for rest in permutations(range(1, problem.size))])
    following = np.roll(tours, -1, axis=1)
    costs = problem.edge_costs(tours, following).sum(axis=1)
    for start, end in problem.fixed_edges:
        held = (tours == start) & (following == end)
        held |= (tours == end) & (following == start) & problem.symmetric
        costs[~held.any(axis=1)] = np.inf
    return costs.min()


def prepared(problem):
    return prepare(problem, Search(Budget(), seed=0), Team(1))


def encoded(problem, seed=0, **limits):
    """A problem's native encoding, and the search that it counts in."""
    search = Search(Budget(**limits), seed)
    return problem.encoding(search), search
