"""Shops with people and tools, beside CP-SAT and dispatching rules: 10 s on two cores.

A schedule that beats the catalogue is kept with the records. Needs the `peers` extra, and Linux.
"""

import math
import time
from statistics import mean
from typing import Any

import permbees
from permbees.catalogue import table
from scripts.generators.planner_shops import factory, two_shifts
from scripts.options import CORES, Options, Parts, peak_megabytes
from scripts.peers.cp_sat import cp_sat_costs
from scripts.peers.dispatching_rules import RULES, dispatched_cost
from scripts.records import keep_if_record

SECONDS = 10
# CP-SAT gets only these of the workers: three small ones, and three of middling size.
WITH_PEER = "fattahi20 hurinksdata61 brandimartemk7 hurinkrdata38 dppaulli9 behnke42"


def solved(shop: Any, seed: int = 1) -> permbees.Result:
    return permbees.solve(shop, time_limit=SECONDS, threads=CORES, seed=seed)


def peer_error(shop: Any) -> str:
    costs = cp_sat_costs(shop, SECONDS)
    return "  ".join(f"{name} {cost / shop.best_known - 1:.2%}" for name, cost in costs.items())


def workers(options: Options) -> None:
    errors = []
    for entry in table.select("workers"):
        started, shop = time.perf_counter(), permbees.load(entry.name)
        reading, result = time.perf_counter() - started, solved(shop)
        keep_if_record(entry.name, result)
        errors.append(result.cost / (shop.best_known or 1) - 1)
        is_compared = (
            options.with_peers and entry.name.removesuffix("_workers") in WITH_PEER.split()
        )
        peer = peer_error(shop) if is_compared else ""
        print(f"  {entry.name} {errors[-1]:.2%}, read in {reading:.1f} s  {peer}", flush=True)
    print(f"workers: mean {mean(errors):.2%}, worst {max(errors):.2%}")


def factories(options: Options) -> None:
    for size, seed in ((500, 2), (500, 3), (5000, 2), (5000, 3)):
        shop = factory(size, seed, people=0.7)
        cost, megabytes = (solved(shop).cost, peak_megabytes())
        rule = (
            min(dispatched_cost(shop, each) for each in RULES.values())
            if options.with_peers
            else math.nan
        )
        print(f"  {shop.name}: {cost:g}, {1 - cost / rule:.0%} below the best rule; {megabytes} MB")


def handover(options: Options) -> None:
    """Two shifts, with handovers and with `no`."""
    for size in (600, 6000):
        shop = two_shifts(size, 2)
        without = two_shifts(size, 2, handover=dict.fromkeys(shop.jobs, False))
        for title, each in (("handover", shop), ("no", without)):
            costs = [solved(each, seed).cost for seed in options.each_seed(5)]
            print(
                f"  {size}, {title}: {mean(costs):.0f}, from {min(costs)} to {max(costs)}",
                flush=True,
            )


PARTS: Parts = {each.__name__: each for each in (workers, factories, handover)}
