"""Building a plan as a foreman would: the machine that is next free takes its most urgent work.

Urgency is the apparent tardiness cost of Vepsalainen and Morton (1987), with terms for setups, for
standing idle and for a slow machine. The weights of these terms are left to the caller to tune.
"""

import math
from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Floats, Ints, Longs
from permbees.core.compiling.copying import copy
from permbees.core.compiling.jit import helper, inlined, kernel, wide
from permbees.core.compiling.random import RandomState, below, uniform
from permbees.jobshop.compiled.calendars import FOR_EVER
from permbees.jobshop.compiled.shop import CompiledShop
from permbees.jobshop.engine.annealing.shop import (
    FLOW_TIME,
    LATE_JOBS,
    MAKESPAN,
    RuledShop,
    preparation,
)
from permbees.jobshop.engine.annealing.timetable import (
    Timetable,
    append,
    clear,
    cost_and_makespan,
    end_jobs,
    ready_time,
    store_plan,
)
from permbees.jobshop.engine.calendars import time_at, worked_at

# The slots of a rule.
SLACK, LEAD, OWN_LENGTH, WORK_LEFT, SETUP, IDLE, SLOWNESS, OVERDUE = range(8)
USUAL_RULE = np.array([0.3, 2.0, 0.5, 0.5, 1.5, 2.0, 1.0, 0.02])
# Where queues are long, saving the machines' time counts for more, and a job's own length for less.
CROWDED_RULE = np.array([0.25, 2.0, 0.05, 0.15, 3.0, 5.0, 1.5, 0.008])


class Board(NamedTuple):
    """What does not change from one pass to the next, and then working space."""

    in_order: Longs
    jobs: Longs
    option_operations: Longs
    least_ticks: Longs
    queue_starts: Longs  # (machines + 1,)
    queue_ends: Longs
    queues: Longs  # of options
    places: Longs  # by option: where it is in `queues`
    arrivals: Longs  # by place, so that a long queue is read quickly: when the machine sees it
    queued_dues: Floats  # by place
    queued_priorities: Floats  # by place
    moments: Longs  # by machine: when it next chooses
    missing: Longs  # by operation: its unplaced predecessors
    dues: Floats  # by operation, as are the rest
    weights: Floats
    work_left: Floats
    priorities: Floats


def new_board(shop: RuledShop, arrays: CompiledShop) -> Board:
    machines, options = len(shop.machine_ready), len(shop.option_ticks)
    queue_starts = np.cumsum(
        [0, *np.bincount(arrays.option_machines, minlength=machines)], dtype=np.int64
    )
    by_machine, by_option = np.zeros((2, machines), np.int64), np.zeros((3, options), np.int64)
    dues, weights, work_left, priorities = np.zeros((4, shop.size))
    return Board(
        in_order=arrays.in_order,
        jobs=arrays.jobs,
        option_operations=arrays.option_operations,
        least_ticks=np.minimum.reduceat(arrays.ticks + arrays.setups, arrays.option_starts[:-1]),
        queue_starts=queue_starts,
        queue_ends=by_machine[0],
        queues=by_option[0],
        places=by_option[1],
        arrivals=by_option[2],
        queued_dues=np.zeros(options),
        queued_priorities=np.zeros(options),
        moments=by_machine[1],
        missing=np.zeros(shop.size, np.int64),
        dues=dues,
        weights=weights,
        work_left=work_left,
        priorities=priorities,
    )


@kernel
def dispatch(
    shop: RuledShop, table: Timetable, board: Board, rule: Floats, favours: Floats, plan: Ints
) -> tuple[float, int]:
    """Fill the plan, and return its cost and makespan. `favours` add to each job's urgency."""
    clear(shop, table)
    _look_ahead(shop, board, rule, favours)
    for machine in range(len(board.moments)):
        board.queue_ends[machine], board.moments[machine] = board.queue_starts[machine], FOR_EVER
    for operation in range(shop.size):
        board.missing[operation] = (
            wide(shop.earlier_starts[operation + 1]) - shop.earlier_starts[operation]
        )
        if not board.missing[operation]:
            _enqueue(shop, table, board, rule, operation)
    rank = 0
    while rank < shop.size:
        machine = 0
        for other in range(len(board.moments)):
            machine = other if board.moments[other] < board.moments[machine] else machine
        option = _most_urgent(shop, table, board, rule, machine)
        if option < 0:
            continue
        operation = board.option_operations[option]
        append(shop, table, operation, option, rank)
        _dequeue(shop, board, operation)
        rank += 1
        board.moments[machine] = _resumption(shop, table, machine, table.ends[operation])
        for at in range(shop.later_starts[operation], shop.later_starts[operation + 1]):
            board.missing[shop.later[at]] -= 1
            if not board.missing[shop.later[at]]:
                _enqueue(shop, table, board, rule, wide(shop.later[at]))
    end_jobs(shop, table)
    store_plan(shop, table, plan)
    return cost_and_makespan(shop, table)


@helper
def _look_ahead(shop: RuledShop, board: Board, rule: Floats, favours: Floats) -> None:
    """Each operation inherits its due date and weight from all that must follow it."""
    stretch = 0.0
    for each in shop.calendars.stretches:
        stretch += each / len(shop.calendars.stretches)
    for index in range(shop.size - 1, -1, -1):
        operation = board.in_order[index]
        job, wait = board.jobs[operation], shop.option_waits[shop.option_starts[operation]]
        due = float(shop.dues[job])
        weight, left = shop.weights[job] if due < FOR_EVER else 0.0, 0.0
        for at in range(shop.later_starts[operation], shop.later_starts[operation + 1]):
            later = shop.later[at]
            due, weight = min(due, board.dues[later] - wait), max(weight, board.weights[later])
            left = max(left, board.work_left[later] + wait / stretch)
        own = float(board.least_ticks[operation])
        board.dues[operation] = due - rule[LEAD] * stretch * own
        board.weights[operation], board.work_left[operation] = weight, left + own
        priority = favours[job] - rule[OWN_LENGTH] * math.log(own / shop.usual_ticks + 0.05)
        if shop.objective == MAKESPAN:
            priority += rule[WORK_LEFT] * (left + own) / shop.usual_ticks
        else:
            priority += math.log(weight + 1e-300) - rule[WORK_LEFT] * math.log(
                (left + own) / shop.usual_ticks + 0.05
            )
        board.priorities[operation] = priority


@inlined
def _enqueue(shop: RuledShop, table: Timetable, board: Board, rule: Floats, operation: int) -> None:
    """A slower machine sees the operation later, so that a quicker one may take it first."""
    ready = ready_time(shop, table, operation)
    for option in range(shop.option_starts[operation], shop.option_starts[operation + 1]):
        machine = wide(shop.option_machines[option])
        extra = (
            shop.option_ticks[option] + shop.option_setups[option] - board.least_ticks[operation]
        )
        place, slowness = board.queue_ends[machine], rule[SLOWNESS] * extra
        board.queues[place], board.places[option] = option, place
        board.arrivals[place] = ready + int(min(slowness, 1e15))
        board.queued_dues[place] = board.dues[operation]
        board.queued_priorities[place] = board.priorities[operation] - slowness / shop.usual_ticks
        board.queue_ends[machine] += 1
        free = max(board.arrivals[place], table.ends[table.before[shop.size + machine]])
        board.moments[machine] = min(
            board.moments[machine], _resumption(shop, table, machine, free)
        )


@inlined
def _dequeue(shop: RuledShop, board: Board, operation: int) -> None:
    """At each of its machines, the last in the queue takes its place."""
    for option in range(shop.option_starts[operation], shop.option_starts[operation + 1]):
        board.queue_ends[shop.option_machines[option]] -= 1
        place, last = board.places[option], board.queue_ends[shop.option_machines[option]]
        board.queues[place], board.places[board.queues[last]] = board.queues[last], place
        board.arrivals[place] = board.arrivals[last]
        board.queued_dues[place] = board.queued_dues[last]
        board.queued_priorities[place] = board.queued_priorities[last]


@inlined
def _resumption(shop: RuledShop, table: Timetable, machine: int, time: int) -> int:
    """When the machine next works."""
    if not shop.has_breaks:
        return time
    hint = table.spells[table.before[shop.size + machine]]
    worked, spell = worked_at(shop.calendars, machine, time, hint)
    return time_at(shop.calendars, machine, worked + 1, spell) - 1


@inlined
def _most_urgent(
    shop: RuledShop, table: Timetable, board: Board, rule: Floats, machine: int
) -> int:
    """An option, or -1 if none has arrived, in which case the machine's moment moves on."""
    now, previous = board.moments[machine], wide(table.before[shop.size + machine])
    scale = 1 / (shop.usual_ticks * shop.calendars.stretches[machine])
    has_dues = shop.objective != MAKESPAN and shop.objective != FLOW_TIME
    early = rule[SLACK] if has_dues else 0.0
    late = (-rule[OVERDUE] if shop.objective == LATE_JOBS else rule[OVERDUE]) if has_dues else 0.0
    best, most, soonest = -1, -np.inf, FOR_EVER
    for place in range(
        np.uint64(board.queue_starts[machine]), np.uint64(board.queue_ends[machine])
    ):
        soonest = min(soonest, board.arrivals[place])
        slack = min((board.queued_dues[place] - now) * scale, 1e4)
        urgency = board.queued_priorities[place] - slack * (early if slack > 0 else late)
        idle = board.arrivals[place] - now
        if (
            urgency - min(rule[SETUP], rule[IDLE]) * max(0, idle) / shop.usual_ticks > most
            or best < 0
        ):
            option = board.queues[place]
            gap = preparation(shop, previous, board.option_operations[option], option)
            urgency -= (rule[SETUP] * gap + rule[IDLE] * max(0, idle - gap)) / shop.usual_ticks
            if urgency > most or best < 0:
                best, most = option, urgency
    if soonest > now:
        board.moments[machine] = (
            _resumption(shop, table, machine, soonest) if best >= 0 else FOR_EVER
        )
        return -1
    return best


class Tuning(NamedTuple):
    """The best rule and favours so far, then those on trial."""

    rules: Floats  # (2, slots)
    favours: Floats  # (2, jobs)
    plans: Ints  # (2, 2 × operations)
    best: Floats  # its cost and makespan

    def copy(self) -> "Tuning":
        return Tuning(self.rules.copy(), self.favours.copy(), self.plans.copy(), self.best.copy())


def new_tuning(shop: RuledShop, rule: Floats) -> Tuning:
    rules, favours = np.array([rule, rule]), np.zeros((2, len(shop.dues)))
    return Tuning(rules, favours, np.empty((2, 2 * shop.size), np.int32), np.full(2, np.inf))


@kernel
def tune(
    shop: RuledShop,
    table: Timetable,
    board: Board,
    tuning: Tuning,
    passes: int,
    rule_share: float,
    state: RandomState,
) -> None:
    """Change the rule or some jobs' favours at random, and keep each change that does no harm."""
    rules, favours, plans, best = tuning
    for _ in range(passes):
        copy(rules[0], rules[1])
        copy(favours[0], favours[1])
        while best[0] < np.inf:
            step = (uniform(state) - 0.5) * 4 * uniform(state)
            if uniform(state) < rule_share:
                slot = below(state, rules.shape[1])
                rules[1, slot] = min(max(rules[1, slot] * math.exp(step), 1e-4), 100)
            else:
                favours[1, below(state, favours.shape[1])] += 2 * step
            if uniform(state) < 0.5:
                break
        cost, makespan = dispatch(shop, table, board, rules[1], favours[1], plans[1])
        if (cost, float(makespan)) <= (best[0], best[1]):
            best[0], best[1] = cost, makespan
            copy(rules[1], rules[0])
            copy(favours[1], favours[0])
            copy(plans[1], plans[0])
