"""Usual dispatching rules in plain Python, as baselines for due dates and for the makespan.

The machine that can start soonest takes the best of the operations that it could start then.
"""

import heapq
import math
from collections import defaultdict
from collections.abc import Callable

import numpy as np

from permbees import JobShop
from permbees.core.compiling.jit import as_int64, kernel
from permbees.jobshop.compiled.shop import CompiledShop
from permbees.jobshop.timing.lineups import append_steps, place_somehow, set_option
from permbees.jobshop.timing.placing import hold
from permbees.jobshop.timing.shop import RuledShop, new_ruled_shop
from permbees.jobshop.timing.staff import Lineup, Staff, new_lineup, new_staff

# Of the job's weight, its due date, its slack, the time on the machine with any setup, and the
# mean such time. The highest goes first.
Rule = Callable[[float, float, float, float, float], float]
RULES: dict[str, Rule] = {
    "EDD": lambda weight, due, slack, time, mean: -due,
    "WSPT": lambda weight, due, slack, time, mean: weight / time,
    "ATC": lambda weight, due, slack, time, mean: (
        math.log(weight / time) - max(0, slack) / (4 * mean)
    ),
}


def _work_left_and_followers(compiled: CompiledShop) -> tuple[list[int], list[list[int]]]:
    least = compiled.least_ticks
    left = [least[at:][compiled.jobs[at:] == job].sum() for at, job in enumerate(compiled.jobs)]
    followers: list[list[int]] = [[] for _ in least]
    for later, each in enumerate(compiled.predecessors):
        for earlier in each:
            followers[earlier].append(later)
    return left, followers


def _cost_with_people(shop: JobShop, rule: Rule) -> float:
    """Work can start once its machine and one of each group that it needs are there and free."""
    compiled, staffing = shop.compiled, shop.compiled.staffing
    assert staffing
    (left, followers), mean = _work_left_and_followers(compiled), compiled.least_ticks.mean()
    ruled, staff = new_ruled_shop(compiled.without_needs()), new_staff(compiled)
    lineup, (order, options) = new_lineup(compiled, staff), np.zeros((2, shop.size), np.int32)
    lineup.state[:] = staff.first_state
    free, families = np.split(lineup.state, [len(staffing.ready)])
    missing, placed, now = [len(each) for each in compiled.predecessors], 0, 0
    ready = {at: compiled.earliest_starts[at] for at, count in enumerate(missing) if not count}
    groups = [staffing.group(at).tolist() for at in range(len(staffing.member_starts) - 1)]
    needs = [staffing.slot_groups[staffing.slots(way)].tolist() for way in staffing.way_starts[:-1]]
    while ready:
        resumptions = [
            hours.place(max(now, int(since)), 0, 0, 1)[0]
            for hours, since in zip(staffing.calendars, free, strict=True)
        ]
        is_there = [any(resumptions[each] == now for each in group) for group in groups]
        choices = []
        for operation in (each for each, time in ready.items() if time <= now):
            for option in compiled.options_of(operation):
                machine, job = compiled.option_machines[option], compiled.jobs[operation]
                if resumptions[machine] == now and all(is_there[each] for each in needs[option]):
                    family = max(families[machine], -1 - families[machine])
                    change = compiled.changeover(machine, family, compiled.families[operation])
                    time = compiled.ticks[option] + compiled.setups[option] + change
                    due = compiled.dues[job]
                    urgency = rule(
                        compiled.weights[job], due, due - now - left[operation], time, mean
                    )
                    choices.append((urgency, -time, operation, option))
        if not choices:
            now = int(min(time for time in (*resumptions, *ready.values()) if time > now))
            continue
        *_, operation, option = max(choices)
        order[placed], options[operation], placed = operation, option, placed + 1
        _take(ruled, staff, lineup, operation, option)
        del ready[operation]
        for later in followers[operation]:
            missing[later] -= 1
            if not missing[later]:
                arrivals = (
                    lineup.ends[at] + lineup.waits[at] for at in compiled.predecessors[later]
                )
                ready[later] = max(compiled.earliest_starts[later], *arrivals)
    return shop.standard_form(np.append(order, options)).cost


@kernel
def _take(shop: RuledShop, staff: Staff, lineup: Lineup, operation: int, option: int) -> None:
    """With the crew that ends it soonest."""
    set_option(shop, lineup, operation, option)
    for step in lineup.steps[: append_steps(shop, staff, lineup, operation, as_int64(0))]:
        place_somehow(shop, staff, lineup, as_int64(step), as_int64(-1))
        hold(shop, staff, lineup, as_int64(step))


def dispatched_cost(shop: JobShop, rule: Rule) -> float:
    compiled = shop.compiled
    if compiled.staffing:
        return _cost_with_people(shop, rule)
    least, (left, followers) = compiled.least_ticks, _work_left_and_followers(compiled)
    missing = [len(each) for each in compiled.predecessors]
    ready = compiled.earliest_starts.tolist()
    free, family = compiled.machine_ready.tolist(), compiled.machine_families.tolist()
    queues: list[dict[int, int]] = [{} for _ in free]
    order, options, mean = [], [0] * compiled.size, float(least.mean())

    def own_options(operation: int) -> range:
        return range(*compiled.option_starts[operation : operation + 2])

    def enqueue(operation: int) -> None:
        for option in own_options(operation):
            queues[compiled.option_machines[option]][operation] = option

    def moment(machine: int) -> float:
        if not queues[machine]:
            return math.inf
        soonest = min(ready[operation] for operation in queues[machine])
        return compiled.calendars[machine].place(soonest, free[machine], 0, 1)[0]

    def gap(machine: int, operation: int) -> int:
        change = compiled.changeover(machine, family[machine], compiled.families[operation])
        return int(compiled.setups[queues[machine][operation]]) + change

    def urgency(machine: int, now: float, operation: int) -> float:
        job, time = compiled.jobs[operation], compiled.ticks[queues[machine][operation]]
        slack = compiled.dues[job] - now - left[operation]
        return rule(
            compiled.weights[job], compiled.dues[job], slack, time + gap(machine, operation), mean
        )

    for operation in np.flatnonzero(np.equal(missing, 0)).tolist():
        enqueue(operation)
    for _ in least:
        now, machine = min((moment(machine), machine) for machine in range(len(free)))
        waiting = [each for each in queues[machine] if ready[each] <= now]
        operation = max((urgency(machine, now, each), each) for each in waiting)[1]
        option = options[operation] = queues[machine][operation]
        times = (
            ready[operation],
            free[machine],
            gap(machine, operation),
            int(compiled.ticks[option]),
        )
        free[machine] = compiled.calendars[machine].place(*times)[1]
        family[machine] = compiled.families[operation]
        order.append(operation)
        for other in own_options(operation):
            del queues[compiled.option_machines[other]][operation]
        for later in followers[operation]:
            ready[later] = max(ready[later], free[machine] + int(compiled.lags[option]))
            missing[later] -= 1
            if not missing[later]:
                enqueue(later)
    return shop.standard_form(np.array(order + options)).cost


# Of an operation's least time, its job's work left and done, its job's operations left, and the
# time at which it is ready. The highest goes first.
MAKESPAN_RULES: dict[str, Rule] = {
    "MWKR": lambda time, left, done, steps, ready: left,
    "MOPNR": lambda time, left, done, steps, ready: steps,
    "FDD/MWKR": lambda time, left, done, steps, ready: left / (done + time + 1),
    "FIFO": lambda time, left, done, steps, ready: -ready,
    "SPT": lambda time, left, done, steps, ready: -time,
    "LPT": lambda time, left, done, steps, ready: time,
}


def dispatched_makespan(jobs: list[list[dict[int, int]]], rule: Rule) -> int:
    """A ready operation joins the queue of the machine whose work would then end soonest."""
    totals = [sum(min(each.values()) for each in job) for job in jobs]
    done, steps = [0] * len(jobs), [0] * len(jobs)
    queues: dict[int, list[tuple[float, int]]] = defaultdict(list)
    booked: dict[int, int] = defaultdict(int)
    events, busy, now = [(0, job, -1) for job in range(len(jobs))], set[int](), 0
    while events:
        now, woken = events[0][0], set[int]()
        while events and events[0][0] == now:
            _, job, machine = heapq.heappop(events)
            busy.discard(machine)
            woken.add(machine)
            if left := len(jobs[job]) - steps[job]:
                times = jobs[job][steps[job]]
                end, machine = min((max(now, booked[at]) + times[at], at) for at in times)
                booked[machine], least = end, min(times.values())
                urgency = rule(least, totals[job] - done[job], done[job], left, now)
                heapq.heappush(queues[machine], (-urgency, job))
                woken.add(machine)
        for machine in (each for each in woken - busy if queues[each]):
            job = heapq.heappop(queues[machine])[1]
            times = jobs[job][steps[job]]
            done[job], steps[job] = done[job] + min(times.values()), steps[job] + 1
            heapq.heappush(events, (now + times[machine], job, machine))
            busy.add(machine)
    return now
