"""A cost and a makespan that no schedule can beat."""

import math
from bisect import bisect_left
from collections.abc import Iterator

import numpy as np

from permbees.core.arrays import Array, Flags, Floats, Longs
from permbees.core.compiling.jit import as_int64, kernel
from permbees.core.compiling.structures import pop, push
from permbees.core.search import Search
from permbees.jobshop.compiled.calendars import FOR_EVER
from permbees.jobshop.compiled.shop import CompiledShop
from permbees.jobshop.compiled.staffing import Staffing
from permbees.jobshop.model.crews import SETUP, WORK
from permbees.jobshop.timing.calendars import time_at, unbroken_start, worked_at
from permbees.jobshop.timing.shop import RuledShop, new_ruled_shop

MAX_ROUNDS = 300
MAX_OPERATIONS_GROUPED = 50_000
MAX_OPTIONS_READ = 15_000_000

MAX_GROUPS = 300


def ruled_bounds(compiled: CompiledShop, search: Search) -> tuple[float, int]:
    """The cost, if no job ever waited for a machine; and the makespan, in ticks."""
    heads, ends, _ = times = np.full((3, compiled.size), FOR_EVER, np.int64)
    shop = new_ruled_shop(compiled.without_needs())
    earliest_times(shop, compiled.in_order, compiled.least_setups, times)
    tails = least_paths(compiled, compiled.least_ticks)[1]
    job_ends = compiled.past_ends.copy()
    if not len(compiled.numbers):
        return compiled.cost(job_ends), int(job_ends.max())
    np.maximum.at(job_ends, compiled.jobs, ends)
    paths = heads, tails
    makespan = max(int(job_ends.max()), lower_bound(compiled, search, paths))
    if compiled.staffing and len(compiled.staffing.members):
        makespan = max([makespan, *group_bounds(compiled, *paths)])
    is_makespan = compiled.objective.is_makespan
    return compiled.tick.time(makespan) if is_makespan else compiled.cost(job_ends), makespan


@kernel
def earliest_times(shop: RuledShop, order: Longs, setups: Longs, times: Longs) -> None:
    """Lower each operation's start, end and arrival at the next to those of its soonest machine."""
    starts, ends, arrivals, calendars = times[0], times[1], times[2], shop.calendars
    for operation in order:
        ready = shop.releases[operation]
        for at in range(shop.earlier_starts[operation], shop.earlier_starts[operation + 1]):
            ready = max(ready, arrivals[shop.earlier[at]])
        for option in range(shop.option_starts[operation], shop.option_starts[operation + 1]):
            machine, ticks = as_int64(shop.option_machines[option]), shop.option_ticks[option]
            free = shop.machine_ready[machine]
            prepared, stretch = worked_at(calendars, machine, free, as_int64(0))
            worked, stretch = worked_at(calendars, machine, ready, stretch)
            worked = max(worked, prepared + setups[option])
            if shop.is_unbroken[operation]:
                worked = unbroken_start(calendars, machine, worked, ticks, stretch)
            end = max(time_at(calendars, machine, worked + ticks, stretch), ready, free)
            start = time_at(calendars, machine, worked + 1, stretch) - 1 if ticks else end
            starts[operation] = min(starts[operation], start)
            ends[operation] = min(ends[operation], end)
            arrivals[operation] = min(arrivals[operation], end + shop.option_waits[option])


def lower_bound(
    compiled: CompiledShop, search: Search, paths: tuple[Longs, Longs] | None = None
) -> int:
    """Return the most ticks that the longest job, any one machine, or all machines together need.

    `paths` are the least times before and after each operation, where rules add to its job's.
    """
    firsts = compiled.option_starts[:-1]
    least = compiled.least_ticks
    totals = np.concatenate([[0], least.cumsum()])
    heads = totals[:-1] - totals[compiled.chain_starts[compiled.chain_of]]
    tails = totals[compiled.chain_starts[compiled.chain_of + 1]] - totals[1:]
    heads, tails = paths or (heads, tails)
    bound = int((heads + least + tails).max())

    bound_ones = np.flatnonzero(np.diff(compiled.option_starts) == 1)
    machines = compiled.option_machines[firsts[bound_ones]]
    order = np.lexsort((heads[bound_ones], machines))
    work = np.array([machines[order], *(each[bound_ones[order]] for each in (heads, least, tails))])
    bound = max(bound, one_machine_bound(work, np.empty((2, len(order)), np.int64)))
    bound = max([bound, *_like_machines_bounds(compiled, heads, tails)])
    return max(
        bound, weigh_machines(compiled, _idle_times(compiled, heads, tails, bound), search)[0]
    )


def _like_machines_bounds(compiled: CompiledShop, heads: Longs, tails: Longs) -> Iterator[int]:
    """Yield a bound for each set of machines that many operations have as their whole choice."""
    counts, firsts = np.diff(compiled.option_starts), compiled.option_starts[:-1]
    if compiled.size > MAX_OPERATIONS_GROUPED or counts.max() == 1:
        return
    by_choice: dict[bytes, list[int]] = {}
    for operation, machines in enumerate(np.split(compiled.option_machines, firsts[1:])):
        by_choice.setdefault(machines.tobytes(), []).append(operation)
    for choice, own in by_choice.items():
        count = len(set(np.frombuffer(choice, compiled.option_machines.dtype).tolist()))
        if len(own) > count > 1:
            yield shared_work_bound(heads[own], compiled.least_ticks[own], tails[own], count)


def shared_work_bound(heads: Longs, ticks: Longs, tails: Longs, count: int) -> int:
    """Carlier's: each of those that share the work waits out another head, and another tail."""
    idle = sum(int(np.sort(each)[:count].sum()) for each in (heads, tails))
    return -(-(idle + int(ticks.sum())) // min(count, len(ticks)))


def least_paths(shop: CompiledShop, lengths: Array) -> tuple[Array, Array]:
    """The least time before each operation and after it, with these lengths and no breaks."""
    firsts = shop.option_starts[:-1]
    prepared = np.minimum.reduceat(
        shop.machine_ready[shop.option_machines] + shop.least_setups, firsts
    )
    heads, tails = np.maximum(shop.earliest_starts, prepared).tolist(), [0] * shop.size
    own, lags = lengths.tolist(), np.minimum.reduceat(shop.lags, firsts).tolist()
    arcs = shop.arcs[:, shop.in_order.argsort()[shop.arcs[1]].argsort(kind="stable")].T.tolist()
    for earlier, later in arcs:
        heads[later] = max(heads[later], heads[earlier] + own[earlier] + lags[earlier])
    for earlier, later in reversed(arcs):
        tails[earlier] = max(tails[earlier], lags[earlier] + own[later] + tails[later])
    return np.array(heads, lengths.dtype), np.array(tails, lengths.dtype)


@kernel
def one_machine_bound(work: Longs, heap: Longs) -> int:
    """Jackson's schedule of each machine, in which the longest tail may always interrupt.

    The rows of `work` are machine, head, ticks and tail, and it is sorted by the first two.
    """
    machines, heads, left, tails = work[0], work[1], work[2], work[3]
    clock, bound, waiting = 0, 0, as_int64(0)
    for index in range(len(machines)):
        push(heap[0], heap[1], as_int64(0), waiting, -tails[index], index)
        clock, waiting = max(clock, heads[index]), waiting + 1
        is_last = index + 1 == len(machines) or machines[index + 1] != machines[index]
        until = 2**62 if is_last else heads[index + 1]
        while waiting and clock < until:
            running = heap[1, 0]
            done = min(left[running], until - clock)
            clock, left[running] = clock + done, left[running] - done
            if not left[running]:
                bound = max(bound, clock + tails[pop(heap[0], heap[1], as_int64(0), waiting)])
                waiting -= 1
        clock = 0 if is_last else clock
    return bound


def _idle_times(compiled: CompiledShop, heads: Longs, tails: Longs, bound: int) -> Longs:
    """Return how long each machine must wait at the start and the end, whether used or not."""
    counts, idle = np.diff(compiled.option_starts), np.zeros(compiled.machine_count, np.int64)
    for waits in (heads, tails):
        least = np.full(len(idle), bound)
        np.minimum.at(least, compiled.option_machines, waits.repeat(counts))
        idle += least
    return np.minimum(idle, bound)


def weigh_machines(compiled: CompiledShop, idle: Longs, search: Search) -> tuple[int, Floats]:
    """Any weighted mean of the machines' loads is a bound, with each operation at its lightest.

    The weights climb toward the linear programme's by multiplicative updates. The best are
    returned with their bound, and they say how scarce each machine's time is.
    """
    options = len(compiled.ticks)
    weights = best_weights = np.full(len(idle), 1 / len(idle))
    rounds = np.clip(MAX_OPTIONS_READ // options, 1, MAX_ROUNDS) if options > compiled.size else 1
    best = 0.0
    for turn in range(rounds):
        loads = idle.astype(np.float64)
        load_lightest(
            compiled.option_starts, compiled.option_machines, compiled.ticks, weights, loads
        )
        if (bound := float(weights @ loads)) > best:
            best, best_weights = bound, weights
        if search.must_halt or not best:
            break
        weights = weights * np.exp(0.5 * 0.98**turn * np.minimum(loads / best - 1, 1))
        weights /= weights.sum()
    return math.ceil(best * (1 - 1e-9)), best_weights


@kernel
def load_lightest(
    option_starts: Longs, machines: Longs, ticks: Longs, weights: Floats, loads: Floats
) -> None:
    """Options that weigh the same share their operation."""
    for operation in range(len(option_starts) - 1):
        lightest, ties = np.inf, 0
        for option in range(option_starts[operation], option_starts[operation + 1]):
            weighted = weights[machines[option]] * ticks[option]
            ties = 1 if weighted < lightest else ties + (weighted == lightest)
            lightest = min(lightest, weighted)
        for option in range(option_starts[operation], option_starts[operation + 1]):
            if weights[machines[option]] * ticks[option] == lightest:
                loads[machines[option]] += ticks[option] / ties


def group_bounds(compiled: CompiledShop, heads: Longs, tails: Longs) -> Iterator[int]:
    """Yield bounds in ticks.

    `heads` and `tails` are the least times before and after operations.
    """
    staffing = compiled.staffing
    assert staffing
    firsts = staffing.way_starts[compiled.option_starts[:-1]]
    machines = compiled.option_machines.repeat(np.diff(staffing.way_starts))
    setups = np.maximum(
        0, staffing.setups - compiled.setups_done.repeat(np.diff(staffing.way_starts))
    )
    for is_member in _groups(staffing):
        at_work, at_setup = (
            _slots_within(staffing, is_member, phase)[staffing.demands] + is_member[machines]
            for phase in (WORK, SETUP)
        )
        loads = np.minimum.reduceat(at_work * staffing.ticks + at_setup * setups, firsts)
        if not loads.any():
            continue
        yield _time_to_work(staffing, is_member, int(loads.sum()))
        # An operation that needs two of the group counts as two operations.
        own = np.arange(compiled.size).repeat(np.minimum.reduceat(at_work, firsts))
        if len(own) >= (count := int(is_member.sum())):
            yield shared_work_bound(heads[own], compiled.least_ticks[own], tails[own], count)


def _groups(staffing: Staffing) -> Iterator[Flags]:
    """All that can be needed, and then each group, as far as there is time for them."""
    groups = [staffing.members, *map(staffing.group, range(len(staffing.member_starts) - 1))]
    for members in groups[: np.clip(MAX_OPTIONS_READ // 4 // len(staffing.ticks), 2, MAX_GROUPS)]:
        yield np.bincount(members, minlength=len(staffing.ready)) > 0


def _slots_within(staffing: Staffing, is_member: Flags, phase: int) -> Longs:
    """Count, for each demand, the slots of this phase that only members can fill."""
    is_within = np.logical_and.reduceat(is_member[staffing.members], staffing.member_starts[:-1])
    counts = np.append(0, is_within[staffing.slot_groups] & (staffing.slot_phases & phase > 0))
    return np.diff(counts.cumsum()[staffing.slot_starts])


def _time_to_work(staffing: Staffing, is_member: Flags, load: int) -> int:
    """Return the time by which the members can have worked so much between them."""
    members = [
        (staffing.calendars[at], int(staffing.ready[at])) for at in np.flatnonzero(is_member)
    ]

    def worked_by(time: int) -> int:
        return sum(
            max(0, hours.worked_at(time) - hours.worked_at(ready)) for hours, ready in members
        )

    return bisect_left(range(FOR_EVER // 2), load, key=worked_by)
