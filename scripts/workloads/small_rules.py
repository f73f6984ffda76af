"""What one trivial rule costs the search: the error beside that on the plain shop, at equal time.

Each rule moves the optimum by at most 1, and errors are against the plain shop's best-known value.
"""

from collections.abc import Callable
from functools import partial
from statistics import mean
from typing import Any

import permbees
from permbees import Changeover, Downtime, JobShop
from scripts.generators.planner_shops import jobs_of
from scripts.options import Options, Parts

# The seconds and the threads of a run.
SHOPS = {
    "mk10": (5, 2),
    "dpp07a": (5, 2),
    "dmu41": (5, 2),
    "ta41": (4, 1),
    "tai_100_100_1": (5, 2),
    "dct-long-100-10000-1": (5, 2),
}


def _stop(shop: JobShop, machine: Any) -> dict[str, Any]:
    middle = int(shop.best_known or 0) // 2
    return {"downtime": [Downtime(middle, middle + 1, machine)]}


RULES: dict[str, Callable[[JobShop], dict[str, Any]]] = {
    "plain": lambda shop: {},
    "release": lambda shop: {"release": {shop.jobs[0]: 1}},
    "wait": lambda shop: {"wait": {shop.operations[0]: 1}},
    "downtime": lambda shop: _stop(shop, shop.machines[0]),
    "changeover": lambda shop: {
        "family": {shop.operations[0]: "red", shop.jobs[1]: "blue"},
        "changeovers": [Changeover("red", "blue", 1)],
    },
}


def measure(name: str, options: Options) -> None:
    plain, (seconds, threads) = permbees.load(name), SHOPS[name]
    assert isinstance(plain, JobShop)
    jobs, limit = jobs_of(plain), options.seconds or seconds
    shops = [JobShop(jobs, best_known=plain.best_known, **rule(plain)) for rule in RULES.values()]
    turns = [  # the rules take turns, so that a slow minute of the machine hits them alike
        [permbees.solve(shop, time_limit=limit, threads=threads, seed=seed) for shop in shops]
        for seed in options.each_seed(3)
    ]
    cells = [
        f"{rule} {mean(run.error_rate or 0 for run in runs):.2f}%"
        for rule, *runs in zip(RULES, *turns, strict=True)
    ]
    print(f"{name:<22}", "  ".join(cells), flush=True)


PARTS: Parts = {name: partial(measure, name) for name in SHOPS}
