"""What one trivial rule costs the search: the error beside that on the plain shop, at equal time.

    python scripts/benchmark_small_rules.py [SHOP...] [--seeds N] [--rules NAME...]

Each rule moves the optimum by at most 1, and errors are against the plain shop's best-known value.
Run nothing else meanwhile.
"""

import argparse
from collections.abc import Callable
from statistics import mean
from typing import Any

from planner_shops import jobs_of

import permbees
from permbees import Changeover, Downtime, JobShop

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


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shops", nargs="*", metavar="|".join(SHOPS))
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--rules", nargs="+", choices=list(RULES), default=list(RULES))
    arguments = parser.parse_args()
    for name in arguments.shops or SHOPS:
        plain, (seconds, threads) = permbees.load(name), SHOPS[name]
        assert isinstance(plain, JobShop)
        jobs, best_known = jobs_of(plain), plain.best_known
        shops = [
            JobShop(jobs, best_known=best_known, **RULES[each](plain)) for each in arguments.rules
        ]
        turns = [  # the rules take turns, so that a slow minute of the machine hits them alike
            [
                permbees.solve(shop, time_limit=seconds, threads=threads, seed=seed + 1)
                for shop in shops
            ]
            for seed in range(arguments.seeds)
        ]
        cells = [
            f"{rule} {mean(run.error_rate or 0 for run in runs):.2f}%"
            for rule, *runs in zip(arguments.rules, *turns, strict=True)
        ]
        print(f"{name:<22}", "  ".join(cells), flush=True)


if __name__ == "__main__":
    main()
