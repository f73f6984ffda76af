"""For shops in which neither jobs nor machines can afford to wait: times on which both agree.

Each machine on its own, and each job on its own, moves its operations as little as it can to fit
them into the horizon. What the two sides disagree on is added up and held against them in the next
round. This is the alternating direction method of multipliers (Boyd et al. 2011), here a heuristic.
A time is always the middle of an operation.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Floats, Ints, Longs
from permbees.core.compiling.jit import helper, kernel
from permbees.jobshop.engine.parameters import FIRST_PLANS
from permbees.jobshop.engine.tabu.shop import Routes, TabuShop


class Consensus(NamedTuple):
    ticks: Floats
    routes: Longs  # the operations by job
    route_starts: Longs
    lines: Longs  # the operations by machine, and then by time
    line_starts: Longs
    times: Floats  # as the jobs have them
    machine_times: Floats
    disagreement: Floats
    wishes: Floats  # working space, as are the rest
    run_sums: Floats
    run_sizes: Longs


def agreed_plans(shop: TabuShop, routes: Routes, options: Ints, horizon: float) -> Iterator[Ints]:
    """Plans in the order of the times, as the two sides draw together. It never ends."""
    consensus = _new_consensus(shop, routes, options, horizon)
    while True:
        _negotiate(consensus, horizon, FIRST_PLANS.rounds_per_plan)
        order = consensus.times.argsort(kind="stable")
        # Rounding must not put an operation that takes no time before its predecessor.
        order[shop.job_of[order].argsort(kind="stable")] = consensus.routes
        yield np.concatenate([order, options]).astype(np.int32)


def _new_consensus(shop: TabuShop, routes: Routes, options: Ints, horizon: float) -> Consensus:
    """At first each job keeps an even pace from time 0 to the horizon."""
    size, ticks, machines = len(options), shop.option_ticks[options], shop.option_machines[options]
    left, done = routes.work_left
    times = horizon * (done + 1) / (done + left + 2)
    machine_times, disagreement, wishes, run_sums = np.zeros((4, size))
    return Consensus(
        ticks.astype(np.float64),
        np.arange(size, dtype=np.int64),
        shop.job_starts.astype(np.int64),
        np.lexsort((times, machines)).astype(np.int64),
        np.cumsum([0, *np.bincount(machines)], dtype=np.int64),
        times,
        machine_times,
        disagreement,
        wishes,
        run_sums,
        np.zeros(size, np.int64),
    )


@kernel
def _negotiate(consensus: Consensus, horizon: float, rounds: int) -> None:
    times, machine_times = consensus.times, consensus.machine_times
    wishes, disagreement = consensus.wishes, consensus.disagreement
    for _ in range(rounds):
        for operation in range(len(times)):
            wishes[operation] = times[operation] + disagreement[operation]
        for machine in range(len(consensus.line_starts) - 1):
            first, end = consensus.line_starts[machine], consensus.line_starts[machine + 1]
            line = consensus.lines[first:end]
            _sort_again(line, wishes)
            _fit(consensus, line, horizon, machine_times)
        for operation in range(len(times)):
            wishes[operation] = machine_times[operation] - disagreement[operation]
        for job in range(len(consensus.route_starts) - 1):
            route = consensus.routes[consensus.route_starts[job] : consensus.route_starts[job + 1]]
            _fit(consensus, route, horizon, times)
        for operation in range(len(times)):
            gap = times[operation] - machine_times[operation]
            disagreement[operation] = FIRST_PLANS.consensus_memory * (disagreement[operation] + gap)


@helper
def _sort_again(line: Longs, keys: Floats) -> None:
    """Sort by insertion, since a round changes the order little."""
    for index in range(1, len(line)):
        operation, place = line[index], index
        while place and keys[line[place - 1]] > keys[operation]:
            line[place], place = line[place - 1], place - 1
        line[place] = operation


@helper
def _fit(consensus: Consensus, chain: Longs, horizon: float, times: Floats) -> None:
    """The times nearest to the wishes at which the chain's operations do not overlap.

    The idle time before an operation can only grow along the chain, so this is an isotonic
    regression: neighbours that break the rule are pooled into a run with one mean.
    """
    sums, sizes, runs, worked = consensus.run_sums, consensus.run_sizes, 0, 0.0
    for operation in chain:
        sums[runs] = consensus.wishes[operation] - consensus.ticks[operation] / 2 - worked
        sizes[runs], worked = 1, worked + consensus.ticks[operation]
        while runs and sums[runs - 1] * sizes[runs] > sums[runs] * sizes[runs - 1]:
            sums[runs - 1] += sums[runs]
            sizes[runs - 1] += sizes[runs]
            runs -= 1
        runs += 1
    most_idle, first, worked = horizon - worked, 0, 0.0
    for run in range(runs):
        idle = min(max(sums[run] / sizes[run], 0.0), most_idle)
        for operation in chain[first : first + sizes[run]]:
            times[operation] = idle + worked + consensus.ticks[operation] / 2
            worked += consensus.ticks[operation]
        first += sizes[run]
