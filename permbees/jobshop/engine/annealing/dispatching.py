"""Building a plan as a foreman would: the machine that is next free takes its most urgent work.

Urgency is the apparent tardiness cost of Vepsalainen and Morton (1987), with terms for setups, for
standing idle and for a slow machine. The weights of these terms are left to the caller to tune.
"""

import math
from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Floats, Ints, Longs
from permbees.core.compiling.jit import as_int64, helper, inlined, kernel
from permbees.core.compiling.random import RandomState, below, uniform
from permbees.core.compiling.structures import copy
from permbees.jobshop.compiled.calendars import FOR_EVER
from permbees.jobshop.compiled.shop import CompiledShop
from permbees.jobshop.timing.calendars import time_at, worked_at
from permbees.jobshop.timing.shop import FLOW_TIME, LATE_JOBS, MAKESPAN, RuledShop, preparation
from permbees.jobshop.timing.timetable import (
    Timetable,
    append,
    clear,
    cost_and_makespan,
    end_jobs,
    ready_time,
    store_plan,
)

# The slots of a weighting, which holds the weights of the terms.
SLACK, LEAD, OWN_LENGTH, WORK_LEFT, SETUP, IDLE, SLOWNESS, OVERDUE = range(8)
USUAL_WEIGHTS = np.array([0.3, 2.0, 0.5, 0.5, 1.5, 2.0, 1.0, 0.02])
# Where queues are long, saving the machines' time counts for more, and a job's own length for less.
CROWDED_WEIGHTS = np.array([0.25, 2.0, 0.05, 0.15, 3.0, 5.0, 1.5, 0.008])


class Queues(NamedTuple):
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


def new_queues(shop: RuledShop, compiled: CompiledShop) -> Queues:
    machines, options = len(shop.machine_ready), len(shop.option_ticks)
    queue_starts = np.cumsum(
        [0, *np.bincount(compiled.option_machines, minlength=machines)], dtype=np.int64
    )
    by_machine, by_option = np.zeros((2, machines), np.int64), np.zeros((3, options), np.int64)
    dues, weights, work_left, priorities = np.zeros((4, shop.size))
    return Queues(
        in_order=compiled.in_order,
        jobs=compiled.jobs,
        option_operations=compiled.option_operations,
        least_ticks=np.minimum.reduceat(
            compiled.ticks + compiled.setups, compiled.option_starts[:-1]
        ),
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
    shop: RuledShop,
    table: Timetable,
    queues: Queues,
    weighting: Floats,
    favours: Floats,
    plan: Ints,
) -> tuple[float, int]:
    """Fill the plan, and return its cost and makespan. `favours` add to each job's urgency."""
    clear(shop, table)
    look_ahead(shop, queues, weighting, favours)
    for machine in range(len(queues.moments)):
        queues.queue_ends[machine], queues.moments[machine] = queues.queue_starts[machine], FOR_EVER
    for operation in range(shop.size):
        queues.missing[operation] = (
            as_int64(shop.earlier_starts[operation + 1]) - shop.earlier_starts[operation]
        )
        if not queues.missing[operation]:
            _enqueue(shop, table, queues, weighting, operation)
    rank = 0
    while rank < shop.size:
        machine = 0
        for other in range(len(queues.moments)):
            machine = other if queues.moments[other] < queues.moments[machine] else machine
        option = _most_urgent(shop, table, queues, weighting, machine)
        if option < 0:
            continue
        operation = queues.option_operations[option]
        append(shop, table, operation, option, rank)
        _dequeue(shop, queues, operation)
        rank += 1
        queues.moments[machine] = _resumption(shop, table, machine, table.ends[operation])
        for at in range(shop.later_starts[operation], shop.later_starts[operation + 1]):
            queues.missing[shop.later[at]] -= 1
            if not queues.missing[shop.later[at]]:
                _enqueue(shop, table, queues, weighting, as_int64(shop.later[at]))
    end_jobs(shop, table)
    store_plan(shop, table, plan)
    return cost_and_makespan(shop, table)


@helper
def look_ahead(shop: RuledShop, queues: Queues, weighting: Floats, favours: Floats) -> None:
    """Each operation inherits its due date and weight from all that must follow it."""
    slowdown = 0.0
    for each in shop.calendars.slowdowns:
        slowdown += each / len(shop.calendars.slowdowns)
    for index in range(shop.size - 1, -1, -1):
        operation = queues.in_order[index]
        job, wait = queues.jobs[operation], shop.option_waits[shop.option_starts[operation]]
        due = float(shop.dues[job])
        weight, left = shop.weights[job] if due < FOR_EVER else 0.0, 0.0
        for at in range(shop.later_starts[operation], shop.later_starts[operation + 1]):
            later = shop.later[at]
            due, weight = min(due, queues.dues[later] - wait), max(weight, queues.weights[later])
            left = max(left, queues.work_left[later] + wait / slowdown)
        own = float(queues.least_ticks[operation])
        queues.dues[operation] = due - weighting[LEAD] * slowdown * own
        queues.weights[operation], queues.work_left[operation] = weight, left + own
        priority = favours[job] - weighting[OWN_LENGTH] * math.log(own / shop.usual_ticks + 0.05)
        if shop.objective == MAKESPAN:
            priority += weighting[WORK_LEFT] * (left + own) / shop.usual_ticks
        else:
            priority += math.log(weight + 1e-300) - weighting[WORK_LEFT] * math.log(
                (left + own) / shop.usual_ticks + 0.05
            )
        queues.priorities[operation] = priority


@inlined
def _enqueue(
    shop: RuledShop, table: Timetable, queues: Queues, weighting: Floats, operation: int
) -> None:
    """A slower machine sees the operation later, so that a quicker one may take it first."""
    ready = ready_time(shop, table, operation)
    for option in range(shop.option_starts[operation], shop.option_starts[operation + 1]):
        machine = as_int64(shop.option_machines[option])
        extra = (
            shop.option_ticks[option] + shop.option_setups[option] - queues.least_ticks[operation]
        )
        place, slowness = queues.queue_ends[machine], weighting[SLOWNESS] * extra
        queues.queues[place], queues.places[option] = option, place
        queues.arrivals[place] = ready + int(min(slowness, 1e15))
        queues.queued_dues[place] = queues.dues[operation]
        queues.queued_priorities[place] = queues.priorities[operation] - slowness / shop.usual_ticks
        queues.queue_ends[machine] += 1
        free = max(queues.arrivals[place], table.ends[table.before[shop.size + machine]])
        queues.moments[machine] = min(
            queues.moments[machine], _resumption(shop, table, machine, free)
        )


@inlined
def _dequeue(shop: RuledShop, queues: Queues, operation: int) -> None:
    """At each of its machines, the last in the queue takes its place."""
    for option in range(shop.option_starts[operation], shop.option_starts[operation + 1]):
        queues.queue_ends[shop.option_machines[option]] -= 1
        place, last = queues.places[option], queues.queue_ends[shop.option_machines[option]]
        queues.queues[place], queues.places[queues.queues[last]] = queues.queues[last], place
        queues.arrivals[place] = queues.arrivals[last]
        queues.queued_dues[place] = queues.queued_dues[last]
        queues.queued_priorities[place] = queues.queued_priorities[last]


@inlined
def _resumption(shop: RuledShop, table: Timetable, machine: int, time: int) -> int:
    """When the machine next works."""
    if not shop.has_breaks:
        return time
    hint = table.stretches[table.before[shop.size + machine]]
    worked, stretch = worked_at(shop.calendars, machine, time, hint)
    return time_at(shop.calendars, machine, worked + 1, stretch) - 1


@inlined
def _most_urgent(
    shop: RuledShop, table: Timetable, queues: Queues, weighting: Floats, machine: int
) -> int:
    """An option, or -1 if none has arrived, in which case the machine's moment moves on."""
    now, previous = queues.moments[machine], as_int64(table.before[shop.size + machine])
    scale = 1 / (shop.usual_ticks * shop.calendars.slowdowns[machine])
    early, late = slack_weights(shop, weighting)
    best, most, soonest = -1, -np.inf, FOR_EVER
    for place in range(
        np.uint64(queues.queue_starts[machine]), np.uint64(queues.queue_ends[machine])
    ):
        soonest = min(soonest, queues.arrivals[place])
        slack = min((queues.queued_dues[place] - now) * scale, 1e4)
        urgency = queues.queued_priorities[place] - slack * (early if slack > 0 else late)
        idle = queues.arrivals[place] - now
        if (
            urgency - min(weighting[SETUP], weighting[IDLE]) * max(0, idle) / shop.usual_ticks
            > most
            or best < 0
        ):
            option = queues.queues[place]
            gap = preparation(shop, previous, queues.option_operations[option], option)
            urgency -= (
                weighting[SETUP] * gap + weighting[IDLE] * max(0, idle - gap)
            ) / shop.usual_ticks
            if urgency > most or best < 0:
                best, most = option, urgency
    if soonest > now:
        queues.moments[machine] = (
            _resumption(shop, table, machine, soonest) if best >= 0 else FOR_EVER
        )
        return -1
    return best


@inlined
def slack_weights(shop: RuledShop, weighting: Floats) -> tuple[float, float]:
    """Return the weight for an operation that has time to spare, and for one that is overdue."""
    if shop.objective == MAKESPAN or shop.objective == FLOW_TIME:
        return 0.0, 0.0
    return weighting[SLACK], weighting[OVERDUE] * (-1 if shop.objective == LATE_JOBS else 1)


class Tuning(NamedTuple):
    """The best weighting and favours so far, then those on trial."""

    weightings: Floats  # (2, slots)
    favours: Floats  # (2, jobs)
    plans: Ints  # (2, 2 × operations)
    best: Floats  # its cost and makespan

    def copy(self) -> "Tuning":
        return Tuning(
            self.weightings.copy(), self.favours.copy(), self.plans.copy(), self.best.copy()
        )


def new_tuning(shop: RuledShop, weighting: Floats) -> Tuning:
    weightings, favours = np.array([weighting, weighting]), np.zeros((2, len(shop.dues)))
    return Tuning(weightings, favours, np.empty((2, 2 * shop.size), np.int32), np.full(2, np.inf))


@kernel
def tune(
    shop: RuledShop,
    table: Timetable,
    queues: Queues,
    tuning: Tuning,
    passes: int,
    weights_share: float,
    state: RandomState,
) -> None:
    """Change the weighting or some jobs' favours at random, and keep what does no harm."""
    for _ in range(passes):
        vary_tuning(tuning, weights_share, state)
        weighting, favours, plan = tuning.weightings[1], tuning.favours[1], tuning.plans[1]
        keep_if_no_worse(tuning, dispatch(shop, table, queues, weighting, favours, plan))


@helper
def vary_tuning(tuning: Tuning, weights_share: float, state: RandomState) -> None:
    """Put a random variation of the best tuning on trial. The first trial is not varied."""
    weightings, favours, _, best = tuning
    copy(weightings[0], weightings[1])
    copy(favours[0], favours[1])
    while best[0] < np.inf:
        step = (uniform(state) - 0.5) * 4 * uniform(state)
        if uniform(state) < weights_share:
            slot = below(state, weightings.shape[1])
            weightings[1, slot] = min(max(weightings[1, slot] * math.exp(step), 1e-4), 100)
        else:
            favours[1, below(state, favours.shape[1])] += 2 * step
        if uniform(state) < 0.5:
            break


@helper
def keep_if_no_worse(tuning: Tuning, outcome: tuple[float, int]) -> None:
    weightings, favours, plans, best = tuning
    if (outcome[0], float(outcome[1])) <= (best[0], best[1]):
        best[0], best[1] = outcome
        copy(weightings[1], weightings[0])
        copy(favours[1], favours[0])
        copy(plans[1], plans[0])
