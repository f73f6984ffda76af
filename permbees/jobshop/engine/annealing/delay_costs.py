"""What the search minimises, and which operations hold it up.

The *energy* is the cost made smooth: a little of the makespan and of the machines' total work is
added, and a late job counts less the nearer it is to its due date. An operation's *blocker* is the
one that it has to wait for. Its *delay cost* is the energy that each tick of its delay would add,
which is the sum of the weights of the late jobs that it holds up through a row of blockers.
"""

from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Floats, Indices, Longs
from permbees.core.compiling.jit import as_int64, inlined
from permbees.core.compiling.random import RandomState, below
from permbees.jobshop.engine.annealing.tally import (
    CHANGES,
    DELAY,
    Tally,
    new_tally,
    take_tally,
    violation,
)
from permbees.jobshop.engine.parameters import ANNEAL
from permbees.jobshop.timing.shop import LATE_JOBS, MAKESPAN, RuledShop
from permbees.jobshop.timing.timetable import Ends, Timetable, cost_and_makespan

CRITICAL, LAST_END = range(2)  # the slots of `DelayCosts.counts`


class DelayCosts(NamedTuple):
    blockers: Indices  # the operation that binds each, or none
    totals: Floats
    own: Floats  # the part of the total that comes from the end of the operation's own job
    tails: Longs  # the longest path after each, breaks aside. Only for the makespan
    critical: Indices  # those with a delay cost that a move could help
    counts: Longs
    makespan_weight: float
    work_weight: float
    tally: Tally


def new_delay_costs(shop: RuledShop, nodes: int = 0) -> DelayCosts:
    machines = len(shop.machine_ready)
    nodes = nodes or shop.size + machines + 9
    blockers, critical = np.zeros((2, nodes), np.uint32)
    totals, own = np.zeros((2, nodes))
    tails, counts = np.zeros(nodes, np.int64), np.zeros(8, np.int64)
    least_weight = float(min(shop.weights[shop.weights > 0], default=1))
    weight = 1.0 if shop.objective == MAKESPAN else ANNEAL.tie_weight * least_weight
    work = ANNEAL.work_weight * weight / machines
    if shop.terms.is_active and not shop.terms.price:
        work = 0  # or it would outweigh the slight price of a change
    tally = new_tally(shop.terms)
    return DelayCosts(blockers, totals, own, tails, critical, counts, weight, float(work), tally)


@inlined
def job_energy(shop: RuledShop, job: int, end: int) -> float:
    lateness = float(max(0, end - shop.dues[job]))
    if shop.objective == LATE_JOBS and lateness > 0:
        scale = 4 * shop.usual_ticks
        lateness = scale * (1 + lateness / (lateness + scale))
    return float(shop.weights[job] * lateness)


@inlined
def find_delay_costs(
    shop: RuledShop, table: Timetable, delay_costs: DelayCosts, state: RandomState
) -> None:
    charge_late_jobs(shop, table, delay_costs, state)
    if shop.terms.is_active:
        take_tally(
            shop.terms, table.order[: shop.size], table.machines, table.ends, delay_costs.tally
        )
        charge_missed_pins(shop, table.ends, delay_costs)
    totals, count = delay_costs.totals, 0
    for rank in range(shop.size - 1, -1, -1):
        operation = as_int64(table.order[rank])
        if shop.objective == MAKESPAN:
            delay_costs.tails[operation] = _tail(shop, table, delay_costs, operation)
        if totals[operation] > 0:
            blocker = delay_costs.blockers[operation] = _blocker(shop, table, operation)
            totals[blocker] += totals[operation]
            has_choice = shop.option_starts[operation + 1] - shop.option_starts[operation] > 1
            if has_choice or (blocker == table.before[operation] and blocker < shop.size):
                delay_costs.critical[count] = operation
                count += 1
    delay_costs.counts[CRITICAL] = count


@inlined
def charge_late_jobs(
    shop: RuledShop, table: Ends, delay_costs: DelayCosts, state: RandomState
) -> None:
    """Each late job charges its last operation, and so does one of those that end last."""
    for operation in range(shop.size):
        delay_costs.totals[operation] = 0
    makespan, latest, ties = 0, -1, 0
    for job in range(len(shop.dues)):
        end, is_charged = table.job_ends[job], False
        if end > makespan:
            makespan, latest, ties = end, -1, 0
        for at in range(shop.last_starts[job], shop.last_starts[job + 1]):
            last = as_int64(shop.lasts[at])
            delay_costs.own[last] = 0
            if table.ends[last] == end > shop.dues[job] and not is_charged:
                rate, is_charged = job_energy(shop, job, end) / (end - shop.dues[job]), True
                delay_costs.totals[last] = delay_costs.own[last] = rate
            if table.ends[last] == makespan:
                ties += 1
                latest = last if ties == 1 or below(state, ties) == 0 else latest
    if latest >= 0:
        delay_costs.totals[latest] += delay_costs.makespan_weight
    delay_costs.counts[LAST_END] = makespan


@inlined
def charge_missed_pins(shop: RuledShop, times: Longs, delay_costs: DelayCosts) -> None:
    for operation in shop.terms.pinned:
        energy = shop.terms.pin_energy if times[operation] > shop.terms.pins[operation] else 0.0
        own = delay_costs.own[operation] if shop.ended_jobs[operation] >= 0 else 0.0
        delay_costs.own[operation] = own + energy
        delay_costs.totals[operation] += energy


@inlined
def ranking(shop: RuledShop, table: Ends, tally: Tally) -> tuple[float, float, float, float]:
    """The violation, the cost with the price of the changes, those changes, and the lag."""
    cost, makespan = cost_and_makespan(shop, table)
    changes, lag = float(tally.counts[CHANGES]), float(makespan + tally.counts[DELAY])
    return violation(tally), cost + shop.terms.price * changes, changes, lag


@inlined
def is_new_best(rank: tuple[float, float, float, float], best: Floats) -> bool:
    """A rank that beats the `best` takes its place."""
    if rank >= (best[0], best[1], best[2], best[3]):
        return False
    best[0], best[1], best[2], best[3] = rank
    return True


@inlined
def _blocker(shop: RuledShop, table: Timetable, operation: int) -> int:
    previous = as_int64(table.before[operation])
    prepared = table.worked[previous] + table.gaps[operation]
    if prepared + table.ticks[operation] == table.worked[operation] and previous < shop.size:
        return previous
    blocker, ready = shop.size + len(shop.machine_ready), shop.releases[operation]
    for at in range(shop.earlier_starts[operation], shop.earlier_starts[operation + 1]):
        earlier = as_int64(shop.earlier[at])
        if table.ends[earlier] + table.waits[earlier] >= ready:
            blocker, ready = earlier, table.ends[earlier] + table.waits[earlier]
    if shop.is_unbroken[operation] and table.ends[previous] >= ready and previous < shop.size:
        return previous  # it missed the stretch in which that one ends
    is_held_by_head = prepared + table.ticks[operation] == table.worked[operation]
    return shop.size + len(shop.machine_ready) if is_held_by_head else blocker


@inlined
def _tail(shop: RuledShop, table: Timetable, delay_costs: DelayCosts, operation: int) -> int:
    following = table.after[operation]  # a head has no ticks, gap or tail
    tail: int = table.gaps[following] + table.ticks[following] + delay_costs.tails[following]
    for at in range(shop.later_starts[operation], shop.later_starts[operation + 1]):
        later = shop.later[at]
        tail = max(tail, table.waits[operation] + table.ticks[later] + delay_costs.tails[later])
    return tail
