"""Guided moves on schedules, for foragers, for climbers, and as unscored neighbours."""

from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Flags, Floats, Ints, Longs
from permbees.core.compiling.jit import as_int64, helper, kernel
from permbees.core.compiling.random import RandomState, uniform
from permbees.encodings.base import OWN
from permbees.encodings.slices import end_of_site
from permbees.jobshop.encoding.guided_moves import (
    OPERATION,
    OPTION,
    SLOT,
    TrialPlan,
    list_critical,
    make_guided,
    new_trial,
    undo,
)
from permbees.jobshop.engine.tabu.graph import Graph, load_plan, new_graph, plain_move, store_plan
from permbees.jobshop.engine.tabu.shop import TabuShop

# Only a critical operation's move can gain, but the others must first make room for it. Their moves
# mostly keep the makespan, so a site drifts across its plateau where it would else be stuck.
DRIFTING_SHARE = 0.5


class ForagingSpace(NamedTuple):
    graph: Graph
    trial: TrialPlan
    best: TrialPlan
    operations: Longs  # all of them
    critical: Longs  # (operations,)
    next_of_job: Longs  # (jobs,)
    plan: Ints  # (2 × operations,)


def new_workspace(shop: TabuShop) -> ForagingSpace:
    size, jobs = len(shop.job_of), len(shop.job_starts) - 1
    lists = (np.empty(size, np.int64), np.empty(jobs, np.int64), np.empty(2 * size, np.int32))
    return ForagingSpace(new_graph(shop), new_trial(), new_trial(), np.arange(size), *lists)


@kernel
def try_moves(
    shop: TabuShop,
    plans: Ints,
    makespans: Floats,
    ticks_per_unit: float,
    owners: Longs,
    radii: Floats,
    moves: Longs,
    steps: int,
    space: ForagingSpace,
    state: RandomState,
    improved: Flags,
    successes: Longs,
) -> bool:
    """In each of `steps` rounds, each site tries its foragers' moves and makes the best.

    A site's foragers must stand together in `owners`. Returns whether the sites were plans.
    """
    first = 0
    while first < len(owners):
        site, end = owners[first], end_of_site(owners, first)
        makespan = before = _load(shop, space, plans[site])
        if makespan < 0:
            return False
        count = list_critical(space.graph, makespan, space.critical)
        for _ in range(steps):
            makespan, count = _make_best(
                shop, space, count, makespan, radii[first:end], moves[first:end], successes, state
            )
        store_plan(space.graph, plans[site])
        makespans[site] = makespan / ticks_per_unit
        improved[site] |= makespan < before
        first = end
    return True


@helper
def _make_best(
    shop: TabuShop,
    space: ForagingSpace,
    count: int,
    makespan: int,
    radii: Floats,
    moves: Longs,
    successes: Longs,
    state: RandomState,
) -> tuple[int, int]:
    """Returns the makespan afterwards, and the count of critical operations.

    Until a forager finds a shorter schedule, the site follows each one that finds an equal one:
    at one step a round, it would never cross a plateau. Of the shortest, the least load is best.
    """
    graph, trial, best = space.graph, space.trial, space.best
    shortest, least_load = makespan, 0.0
    for forager in range(len(moves)):
        movable = space.operations if uniform(state) < DRIFTING_SHARE else space.critical[:count]
        found = make_guided(
            shop, graph, movable, makespan, moves[forager], radii[forager], trial, state
        )
        successes[moves[forager] & OWN] += found < makespan
        if found < makespan and len(moves) == 1:
            return found, list_critical(graph, found, space.critical)
        if found == makespan == shortest:
            count = list_critical(graph, makespan, space.critical)
            continue
        load = _load_on_machines(graph) if found <= shortest else 0.0
        if found < shortest or (found == shortest and load < least_load):
            shortest, least_load, best.state[0] = found, load, trial.state[0]
            for index in range(trial.state[0]):
                for column in range(3):
                    best.made[index, column] = trial.made[index, column]
        undo(shop, graph, trial)
    if shortest < makespan:
        for index in range(best.state[0]):
            made = best.made[index]
            plain_move(shop, graph, made[OPERATION], made[OPTION], made[SLOT])
        count = list_critical(graph, shortest, space.critical)
    return shortest, count


@helper
def _load_on_machines(graph: Graph) -> float:
    """The squares of the loads, whose sum is least when the work is little and evenly spread."""
    total = 0.0
    for load in graph.loads:
        total += float(load) ** 2
    return total


@kernel
def vary_plans(
    shop: TabuShop,
    plans: Ints,
    radii: Floats,
    moves: Longs,
    space: ForagingSpace,
    state: RandomState,
) -> None:
    graph = space.graph
    for row in range(len(plans)):
        makespan = _load(shop, space, plans[row])
        critical = space.critical[: list_critical(graph, makespan, space.critical)]
        make_guided(shop, graph, critical, makespan, moves[row], radii[row], space.trial, state)
        store_plan(graph, plans[row])


@kernel
def find_traits(shop: TabuShop, plans: Ints, done: Longs, latest: Longs, traits: Ints) -> None:
    """Write the operation before each one on its machine, and then each one's option."""
    size = len(shop.job_of)
    for row in range(len(plans)):
        for job in range(len(done)):
            done[job] = shop.job_starts[job]
        for machine in range(len(latest)):
            latest[machine] = size
        for entry in plans[row, :size]:
            operation = done[shop.job_of[entry]]
            done[shop.job_of[entry]] += 1
            option = traits[row, size + operation] = plans[row, size + operation]
            traits[row, operation] = latest[shop.option_machines[option]]
            latest[shop.option_machines[option]] = operation


@helper
def _load(shop: TabuShop, space: ForagingSpace, row: Ints) -> int:
    """Take on a row, whose entries only stand for their jobs. Returns -1 if it is no plan."""
    size, next_of_job = len(shop.job_of), space.next_of_job
    for job in range(len(next_of_job)):
        next_of_job[job] = shop.job_starts[job]
    for place in range(size):
        entry, option = as_int64(row[place]), as_int64(row[size + place])
        if not (
            0 <= entry < size
            and shop.option_starts[place] <= option < shop.option_starts[place + 1]
        ):
            return -1
        job = shop.job_of[entry]
        if next_of_job[job] == shop.job_starts[job + 1]:
            return -1
        space.plan[place], space.plan[size + place] = next_of_job[job], option
        next_of_job[job] += 1
    return load_plan(shop, space.graph, None, space.plan)
