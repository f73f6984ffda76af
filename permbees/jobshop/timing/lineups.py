"""From a plan with people and tools to a lineup, and from that to a plan or to tasks."""

from collections.abc import Hashable

import numpy as np

from permbees.core.arrays import Array, Ints, Longs
from permbees.core.compiling.jit import as_int64, helper, inlined, kernel
from permbees.core.compiling.structures import copy
from permbees.jobshop.compiled.shop import CompiledShop
from permbees.jobshop.model.crews import SETUP, WORK, Crew
from permbees.jobshop.model.shop import Shop
from permbees.jobshop.model.task import Task
from permbees.jobshop.timing.placing import hold, place, shared_span
from permbees.jobshop.timing.shop import RuledShop, new_ruled_shop
from permbees.jobshop.timing.staff import (
    NEVER,
    OWN,
    SOONEST,
    SPARE,
    Lineup,
    Staff,
    new_lineup,
    new_staff,
)
from permbees.jobshop.timing.timetable import end_jobs


@kernel
def load_lineup(shop: RuledShop, staff: Staff, lineup: Lineup, plan: Ints) -> None:
    """Any crews that the plan has are kept."""
    size, width = shop.size, lineup.crews.shape[1]
    is_whole = len(plan) > 2 * size
    for operation in range(size):
        set_option(shop, lineup, operation, as_int64(plan[size + operation]))
        if is_whole:
            lineup.ways[operation] = plan[2 * size + operation]
            copy(plan[3 * size + operation * width :][:width], lineup.crews[operation])
    if is_whole:
        for rank, step in enumerate(plan[(3 + width) * size :]):
            lineup.steps[rank], lineup.ranks[step] = step, rank
    if not (is_whole and _take_all(shop, staff, lineup)):
        _line_up(shop, staff, lineup, plan[:size])
        _take_all(shop, staff, lineup)
    end_jobs(shop, lineup)


@helper
def _line_up(shop: RuledShop, staff: Staff, lineup: Lineup, order: Ints) -> None:
    """An operation that comes too soon draws its predecessors in."""
    unplaced = len(lineup.steps)
    rank = as_int64(0)
    stack = lineup.stack
    for operation in range(shop.size):
        lineup.ranks[operation] = unplaced
    for entry in order:
        stack[0], depth = entry, 1 if lineup.ranks[entry] == unplaced else 0
        while depth:
            operation, before = as_int64(stack[depth - 1]), depth
            for at in range(shop.earlier_starts[operation], shop.earlier_starts[operation + 1]):
                if depth == before and lineup.ranks[shop.earlier[at]] == unplaced:
                    stack[depth], depth = shop.earlier[at], depth + 1
            if depth == before:
                rank, depth = append_steps(shop, staff, lineup, operation, rank), depth - 1


@inlined
def set_option(shop: RuledShop, lineup: Lineup, operation: int, option: int) -> None:
    lineup.options[operation], lineup.machines[operation] = option, shop.option_machines[option]
    lineup.ways[operation], lineup.pickings[operation] = -1, SOONEST


@helper
def append_steps(shop: RuledShop, staff: Staff, lineup: Lineup, operation: int, rank: int) -> int:
    """Its setup comes just before its work. Returns the next rank."""
    if staff.has_setup_step[operation]:
        lineup.steps[rank], lineup.ranks[shop.size + operation] = shop.size + operation, rank
        rank += 1
    lineup.steps[rank], lineup.ranks[operation] = operation, rank
    return rank + 1


@helper
def place_somehow(shop: RuledShop, staff: Staff, lineup: Lineup, step: int, bearable: int) -> bool:
    """With the spare crew if no other is found. Only a lock can make that fail."""
    operation = step % shop.size
    is_first = step >= shop.size or not staff.has_setup_step[step]
    if _placed(shop, staff, lineup, step, bearable):
        return True
    if not is_first:
        return False
    way = lineup.ways[operation] = staff.way_starts[lineup.options[operation]]
    copy(staff.spare_crews[staff.way_spares[way]], lineup.crews[operation])
    lineup.pickings[operation] = SPARE
    return _placed(shop, staff, lineup, step, bearable)


@helper
def _placed(shop: RuledShop, staff: Staff, lineup: Lineup, step: int, bearable: int) -> bool:
    return place(shop, staff, lineup, step, bearable)


@helper
def _take_all(shop: RuledShop, staff: Staff, lineup: Lineup) -> bool:
    """An operation is bound to a given crew only where it would not keep that of itself."""
    copy(staff.first_state, lineup.state)
    given = lineup.picks[lineup.crews.shape[1] :][: lineup.crews.shape[1]]
    for entry in lineup.steps:
        step, operation = as_int64(entry), entry % shop.size
        way = lineup.ways[operation]
        copy(lineup.crews[operation], given)
        if not place_somehow(shop, staff, lineup, step, as_int64(-1)):
            return False
        is_same = way == lineup.ways[operation]
        for slot in range(len(given)):
            is_same &= given[slot] < 0 or given[slot] == lineup.crews[operation, slot]
        if way >= 0 and not is_same:
            soonest = lineup.ends[operation], lineup.setup_ends[operation]
            lineup.ways[operation] = way
            copy(given, lineup.crews[operation])
            place_somehow(shop, staff, lineup, step, as_int64(NEVER - 1))
            is_slower = (lineup.ends[operation], lineup.setup_ends[operation]) > soonest
            if is_slower and lineup.pickings[operation] == SOONEST:
                lineup.pickings[operation] = OWN
        hold(shop, staff, lineup, step)
    return True


@kernel
def store_lineup(shop: RuledShop, lineup: Lineup, plan: Ints) -> None:
    """Write the order and the options, and also the crews and steps if the plan has room."""
    size, width, count = shop.size, lineup.crews.shape[1], 0
    for step in lineup.steps:
        if step < size:
            plan[count], plan[size + step] = step, lineup.options[step]
            count += 1
    if len(plan) > 2 * size:
        for operation in range(size):
            plan[2 * size + operation] = lineup.ways[operation]
            for slot in range(width):
                plan[3 * size + operation * width + slot] = lineup.crews[operation, slot]
        for rank, step in enumerate(lineup.steps):
            plan[(3 + width) * size + rank] = step


def staffed_tasks(shop: Shop, compiled: CompiledShop, plan: Array) -> list[Task]:
    """Each step is taken as soon as all that it holds is free and at work."""
    annealed, staff = new_ruled_shop(compiled.without_needs()), new_staff(compiled)
    lineup, setup_starts = new_lineup(compiled, staff), np.zeros(compiled.size, np.int64)
    load_lineup(annealed, staff, lineup, plan.astype(np.int32))
    find_setup_starts(annealed, staff, lineup, setup_starts)
    names, times = list(shop.resources), compiled.tick.times
    workers, setters = (_members(staff, lineup, phase, names) for phase in (WORK, SETUP))
    setups = zip(lineup.gaps.tolist(), times(setup_starts), times(lineup.setup_ends), strict=True)
    crews = [
        Crew(working, setting, start, end) if gap and setting else Crew(working)
        for working, setting, (gap, start, end) in zip(workers, setters, setups, strict=True)
    ]
    spans = zip(times(lineup.starts), times(lineup.ends), strict=True)
    rows = zip(compiled.numbers.tolist(), lineup.machines.tolist(), spans, crews, strict=True)
    tasks = [
        Task(*shop.name_of(at), names[on], *span).with_crew(crew) for at, on, span, crew in rows
    ]
    return [*shop.started.values(), *tasks]


def _members(
    staff: Staff, lineup: Lineup, phase: int, names: list[Hashable]
) -> list[tuple[Hashable, ...]]:
    """For each operation, those whom it holds in this phase, in the order of the resources."""
    demands = staff.way_demands[lineup.ways].astype(np.int64)
    slots = staff.slot_starts[demands][:, None] + np.arange(lineup.crews.shape[1])
    phases = np.append(staff.slot_phases, np.uint32(0)).take(slots, mode="clip")
    is_held = (slots < staff.slot_starts[demands + 1][:, None]) & (phases & phase > 0)
    rows = np.sort(np.where(is_held, lineup.crews, -1)).tolist()
    return [tuple([names[member] for member in row if member >= 0]) for row in rows]


@kernel
def find_setup_starts(shop: RuledShop, staff: Staff, lineup: Lineup, starts: Longs) -> None:
    """A lineup keeps only the ends, so its steps are gone through once more."""
    copy(staff.first_state, lineup.state)
    for entry in lineup.steps:
        step, operation = as_int64(entry), as_int64(entry) - shop.size
        if operation >= 0 and lineup.gaps[operation]:
            demand = staff.way_demands[lineup.ways[operation]]
            first = as_int64(staff.slot_starts[demand])
            lineup.team[0], count = lineup.machines[operation], 1
            for slot in range(first, staff.slot_starts[demand + 1]):
                if staff.slot_phases[slot] & SETUP:
                    lineup.team[count], count = lineup.crews[operation, slot - first], count + 1
            team, start, gap = lineup.team[:count], as_int64(0), lineup.gaps[operation]
            for member in team:
                start = max(start, lineup.state[member])
            if staff.has_breaks:
                start = shared_span(
                    staff.calendars, lineup.windows, team, start, gap, False, as_int64(NEVER)
                )[0]
            starts[operation] = start
        hold(shop, staff, lineup, step)
