"""Trying a move: only what it changes is retimed, and only for as long as it can still pay.

A blocker passes its delay on, so the delay costs give a lower bound on the change in energy, which
tightens as the retiming goes on. Without breaks the bound is exact. With them it is an estimate,
which may give up on a good move. A move that is made is always timed exactly.
"""

from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Flags, Floats, Indices, Longs
from permbees.core.compiling.jit import as_int64, inlined
from permbees.jobshop.engine.annealing.delay_costs import LAST_END, DelayCosts, job_energy
from permbees.jobshop.engine.annealing.tally import PIN_DELAY, Tally, pin_change
from permbees.jobshop.timing.shop import LATE_JOBS, MAKESPAN, RuledShop
from permbees.jobshop.timing.timetable import Timetable, attach, detach, job_end, timed

# The slots of `Trial.counts`: the move's old place, the ranks that it reordered, and those retimed.
OPERATION, OPTION, PREVIOUS, FIRST_RANK, END_RANK, RETIMED = range(6)


class Trial(NamedTuple):
    """What it takes to undo a move."""

    counts: Longs
    old_order: Indices  # by rank
    retimed: Indices
    old_ends: Longs  # in the order of `retimed`
    old_worked: Longs
    delays: Floats  # by operation; zero outside a trial
    is_due: Flags  # by rank: whether the operation must be retimed


def new_trial(shop: RuledShop) -> Trial:
    nodes = shop.size + len(shop.machine_ready) + 64
    old_order, retimed = np.zeros((2, nodes), np.uint32)
    old_ends, old_worked = np.zeros((2, nodes), np.int64)
    counts = np.zeros(16, np.int64)
    delays = np.zeros(nodes)
    is_due = np.zeros(nodes, np.bool_)
    return Trial(counts, old_order, retimed, old_ends, old_worked, delays, is_due)


@inlined
def try_move(
    shop: RuledShop,
    table: Timetable,
    delay_costs: DelayCosts,
    trial: Trial,
    move: tuple[int, int, int],
    most: float,
) -> float:
    """Put an operation, with an option, after a previous one. Returns the change in energy.

    That is infinite if the move closes a cycle or must add more than `most`. Undo it then.
    """
    operation, option, previous = move
    old_previous, old_next = as_int64(table.before[operation]), as_int64(table.after[operation])
    counts = trial.counts
    counts[OPERATION] = operation
    counts[OPTION] = table.options[operation]
    counts[PREVIOUS] = old_previous
    counts[FIRST_RANK] = counts[END_RANK] = counts[RETIMED] = 0
    work = -(table.ticks[operation] + table.gaps[operation] + table.gaps[old_next])
    detach(shop, table, operation)
    following = as_int64(table.after[previous])
    work += table.gaps[old_next] - table.gaps[following]
    attach(shop, table, operation, option, previous)
    work += table.ticks[operation] + table.gaps[operation] + table.gaps[following]
    price = _price(shop, table, delay_costs.tally, operation) if shop.terms.is_active else 0.0
    if price == np.inf or not _mend_order(shop, table, trial, operation):
        return np.inf
    first = as_int64(shop.size)
    settled = as_int64(0)
    due = 0
    for each in (operation, old_next, following):
        if each < shop.size and not trial.is_due[table.ranks[each]]:
            trial.is_due[table.ranks[each]] = True
            first = min(first, as_int64(table.ranks[each]))
            settled = max(settled, as_int64(table.ranks[each]))
            due += 1
    if old_previous < shop.size:
        settled = max(settled, as_int64(table.ranks[old_previous]))
    change: float = delay_costs.work_weight * work + price
    return change + _retime(shop, table, delay_costs, trial, (first, settled, due), most - change)


@inlined
def _price(shop: RuledShop, table: Timetable, tally: Tally, operation: int) -> float:
    """The price of the change that its new place makes. It may overstate the true one."""
    terms, is_kept = shop.terms, False
    if terms.homes[operation] < 0:
        return 0.0
    if terms.homes[operation] == table.machines[operation]:
        earlier, later = table.before[operation], table.after[operation]
        while earlier < shop.size and not tally.is_kept[earlier]:
            earlier = table.before[earlier]
        while later < shop.size and not tally.is_kept[later]:
            later = table.after[later]
        rank = terms.ranks[operation]
        is_early = later < shop.size and terms.ranks[later] < rank
        if is_early and terms.is_frozen[later]:
            return np.inf
        is_kept = not is_early and (earlier >= shop.size or terms.ranks[earlier] < rank)
    if terms.is_frozen[operation] and not is_kept:
        return np.inf
    return float(terms.change_energy * (int(tally.is_kept[operation]) - int(is_kept)))


@inlined
def _retime(
    shop: RuledShop,
    table: Timetable,
    delay_costs: DelayCosts,
    trial: Trial,
    ranks: tuple[int, int, int],
    most: float,
) -> float:
    """`ranks` are the first that is due, the last with a new blocker, and how many are due."""
    rank, settled, due = ranks
    count, change, bound, is_bounded = 0, 0.0, 0.0, False
    latest = (
        delay_costs.counts[LAST_END]
        + most
        + shop.terms.pin_energy * delay_costs.tally.counts[PIN_DELAY]
    )
    while due:
        while not trial.is_due[rank]:
            rank += 1
        if rank > settled and not is_bounded:
            for index in range(count):
                bound += _passed_on(delay_costs, trial, as_int64(trial.retimed[index]))
            is_bounded = True
        if is_bounded and change + bound > most:
            break
        operation, trial.is_due[rank], due = as_int64(table.order[rank]), False, due - 1
        old_end, old_worked = table.ends[operation], table.worked[operation]
        end, worked = timed(shop, table, operation)
        trial.retimed[count] = operation
        trial.old_ends[count] = old_end
        trial.old_worked[count] = old_worked
        count += 1
        if end != old_end or operation == trial.counts[OPERATION]:
            table.ends[operation], table.worked[operation] = end, worked
            trial.delays[operation] = _delay(
                shop, table, trial, operation, end - old_end, worked - old_worked
            )
            # The moved operation and its old predecessor have new tails, which are not known.
            is_beside = operation == trial.counts[OPERATION] or operation == trial.counts[PREVIOUS]
            has_tail = shop.objective == MAKESPAN and rank >= settled and not is_beside
            if has_tail and end + delay_costs.tails[operation] > latest:
                change = np.inf
                break
            if len(shop.terms.pinned):
                change += pin_change(shop.terms, operation, end, old_end)
            due += _pass_on(shop, table, trial, operation)
            job = shop.ended_jobs[operation]
            if job >= 0:
                change -= job_energy(shop, job, table.job_ends[job])
                table.job_ends[job] = job_end(shop, table, job)
                change += job_energy(shop, job, table.job_ends[job])
        if is_bounded:
            bound += _passed_on(delay_costs, trial, operation)
    trial.counts[RETIMED] = count
    for index in range(count):
        trial.delays[trial.retimed[index]] = 0
    if due or change == np.inf:
        while due:
            due -= trial.is_due[rank]
            trial.is_due[rank], rank = False, rank + 1
        return np.inf
    makespan = 0
    for end in table.job_ends:
        makespan = max(makespan, end)
    return float(change + delay_costs.makespan_weight * (makespan - delay_costs.counts[LAST_END]))


@inlined
def _delay(
    shop: RuledShop, table: Timetable, trial: Trial, operation: int, by_clock: int, by_work: int
) -> float:
    """By the clock, a minute's delay may seem a whole night, so it is judged by working time."""
    has_moved = (
        operation == trial.counts[OPERATION] and table.options[operation] != trial.counts[OPTION]
    )
    delay = float(by_clock)
    if shop.has_breaks and not has_moved:
        delay = by_work * shop.calendars.slowdowns[table.machines[operation]]
    # A job that is late anyway costs next to nothing more.
    return min(delay, 0.0) if shop.objective == LATE_JOBS else delay


@inlined
def _passed_on(delay_costs: DelayCosts, trial: Trial, operation: int) -> float:
    """The energy of the delay that an operation hands on, less that of the delay that it got."""
    total = delay_costs.totals[operation]
    handed = (total - delay_costs.own[operation]) * trial.delays[operation]
    return float(handed - total * trial.delays[delay_costs.blockers[operation]])


@inlined
def _pass_on(shop: RuledShop, table: Timetable, trial: Trial, operation: int) -> int:
    """Make its successors due, and return how many were not."""
    added, following = 0, table.after[operation]
    if following < shop.size:
        added += not trial.is_due[table.ranks[following]]
        trial.is_due[table.ranks[following]] = True
    for at in range(shop.later_starts[operation], shop.later_starts[operation + 1]):
        rank = table.ranks[shop.later[at]]
        added += not trial.is_due[rank]
        trial.is_due[rank] = True
    return added


@inlined
def undo(shop: RuledShop, table: Timetable, trial: Trial) -> None:
    counts = trial.counts
    detach(shop, table, counts[OPERATION])
    attach(shop, table, counts[OPERATION], counts[OPTION], counts[PREVIOUS])
    for rank in range(counts[FIRST_RANK], counts[END_RANK]):
        table.order[rank] = trial.old_order[rank]
        table.ranks[table.order[rank]] = rank
    for index in range(counts[RETIMED] - 1, -1, -1):
        operation = trial.retimed[index]
        table.ends[operation] = trial.old_ends[index]
        table.worked[operation] = trial.old_worked[index]
        if shop.ended_jobs[operation] >= 0:
            table.job_ends[shop.ended_jobs[operation]] = job_end(
                shop, table, shop.ended_jobs[operation]
            )


@inlined
def _mend_order(shop: RuledShop, table: Timetable, trial: Trial, operation: int) -> bool:
    """Returns whether there is an order at all."""
    rank = as_int64(table.ranks[operation])
    previous = table.before[operation]
    following = table.after[operation]
    if previous < shop.size and table.ranks[previous] > rank:
        links = (shop.earlier_starts, shop.earlier, table.before)
        return _carry(table, trial, links, rank, as_int64(table.ranks[previous]), as_int64(1))
    if following < shop.size and table.ranks[following] < rank:
        links = (shop.later_starts, shop.later, table.after)
        return _carry(table, trial, links, rank, as_int64(table.ranks[following]), as_int64(-1))
    return True


@inlined
def _carry(
    table: Timetable,
    trial: Trial,
    links: tuple[Indices, Indices, Indices],
    start: int,
    to: int,
    step: int,
) -> bool:
    """Take the operation at rank `start` past rank `to`, with all that are chained to it."""
    starts, by_job, by_machine = links
    trial.counts[FIRST_RANK], trial.counts[END_RANK] = min(start, to), max(start, to) + 1
    count, free, is_chained = 0, start, False
    for rank in range(start, to + step, step):
        operation = trial.old_order[rank] = table.order[rank]
        is_chained = rank == start or table.is_marked[by_machine[operation]]
        for at in range(starts[operation], starts[operation + 1]):
            is_chained |= table.is_marked[by_job[at]]
        if is_chained:
            table.is_marked[operation], table.stack[count] = True, operation
            count += 1
        else:
            table.order[free], table.ranks[operation] = operation, free
            free += step
    for operation in table.stack[:count]:
        table.order[free], table.ranks[operation] = operation, free
        table.is_marked[operation] = False
        free += step
    return not is_chained
