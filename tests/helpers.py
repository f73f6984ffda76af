import io
import json
import os
import sys
import time
import warnings
import zipfile
from functools import cache
from itertools import pairwise, permutations
from pathlib import Path
from typing import NamedTuple

import numpy as np
import openpyxl

import permbees
from permbees import TSP, JobShop, algorithms
from permbees.core.budget import Budget
from permbees.core.search import Search
from permbees.core.team import Team
from permbees.families import family_of
from permbees.tours.engine.graph.preparation import prepare

ROOT = Path(__file__).parents[1]
DATA = Path(os.environ.get("PERMBEES_TEST_DATA", ROOT.parent / "shared" / "data"))
COMMAND = [sys.executable, "-m", "permbees"]
ALGORITHMS = {kind.name: kind for kind in map(vars(algorithms).get, algorithms.__all__)}
PUBLISHED = [name for name in ALGORITHMS if name != "apiary"]
TOUR_KINDS = ["points", "grid", "symmetric", "asymmetric", "fixed", "fixed-asymmetric"]


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


def read(path, **options):
    """The problem, and its warnings as one text. They must be those that its notes hold."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        problem = permbees.load(path, **options)
    assert [str(each.message) for each in caught] == problem.notes.warnings
    return problem, "\n".join(problem.notes.warnings)


def workbook(**sheets):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(buffer)
    return buffer.getvalue()


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def with_part_changed(content, name, change):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = {each: archive.read(each) for each in archive.namelist()}
    return zipped(members | {name: change(members[name])})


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
    return prepare(problem.as_round_trip(), Search(Budget(), seed=0), Team(1))


def checked_cost(ready, order):
    """Of a tour of the prepared graph. Raises InvalidSolutionError."""
    return TSP(ready.problem, ready.problem.fixed_edges).cost(ready.cities(order))


def encoded(problem, seed=0, guided=False, **limits):
    """A problem's native or guided encoding, and the search that it counts in."""
    search, family = Search(Budget(**limits), seed), family_of(problem)
    return (family.guided_encoding if guided else family.encoding)(problem, search), search


def random_shop(seed, jobs=4, operations=3, machines=3, least=1):
    """Jobs of uneven length, which may return to a machine."""
    rng = np.random.default_rng(seed)

    def operation():
        able = rng.choice(machines, rng.integers(1, machines + 1), replace=False)
        return {machine: rng.integers(least, 10) for machine in able}

    sizes = rng.integers(1, operations + 1, jobs)
    return JobShop([[operation() for _ in range(size)] for size in sizes])


def least_makespan(shop):
    """By trying every next operation on every machine. It shares nothing with the solver."""
    jobs = [shop.alternatives[start:end] for start, end in pairwise(shop.job_starts)]

    def replaced(values, index, value):
        return (*values[:index], value, *values[index + 1 :])

    @cache
    def finish(done, job_ready, machine_ready):
        ends = []
        for job, count in enumerate(done):
            for name, duration in jobs[job][count].items() if count < len(jobs[job]) else ():
                machine = shop.machines.index(name)
                end = max(job_ready[job], machine_ready[machine]) + duration
                clocks = replaced(job_ready, job, end), replaced(machine_ready, machine, end)
                ends.append(finish(replaced(done, job, count + 1), *clocks))
        return min(ends, default=max(job_ready))

    return finish((0,) * len(jobs), (0,) * len(jobs), (0,) * len(shop.machines))


OWN_ALGORITHMS = """
import os
import time


class Guesser:
    def __init__(self, step=10, pause=0):
        self.step, self.pause = step, pause

    def run(self, encoding, search):
        time.sleep(self.pause)
        for _ in search.loop():
            encoding.sample(self.step)


class Raiser:
    def run(self, encoding, search):
        raise RuntimeError("no luck")


class Crasher:
    def run(self, encoding, search):
        os._exit(1)
"""


def results_in(folder):
    """A campaign's runs by identity, without their timings. None may be there twice."""
    runs = [json.loads(line) for line in (folder / "runs.jsonl").read_text().splitlines()]
    results = {
        (run["instance"], run["algorithm"], run["run"]): run | {"seconds": 0, "history": 0}
        for run in runs
    }
    assert len(results) == len(runs)
    return results


def wait_until(condition):
    """A process that cannot start must not hang the tests."""
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline, f"waited in vain for {condition}"
        time.sleep(0.01)
