"""From a plan with people and tools to its tasks, with who does which part."""

from collections.abc import Hashable, Iterator
from itertools import groupby
from operator import itemgetter

import numpy as np

from permbees.core.arrays import Array
from permbees.jobshop.compiled.shop import CompiledShop
from permbees.jobshop.model.crews import SETUP, WORK, Crew, Handover, Members
from permbees.jobshop.model.shop import Shop
from permbees.jobshop.model.task import Task
from permbees.jobshop.timing.lineups import hold_all, load_lineup
from permbees.jobshop.timing.shop import RuledShop, new_ruled_shop
from permbees.jobshop.timing.staff import (
    Lineup,
    Staff,
    new_lineup,
    new_staff,
)


def staffed_tasks(shop: Shop, compiled: CompiledShop, plan: Array) -> list[Task]:
    """Each step is taken as soon as all that it holds is free and at work."""
    ruled, staff = new_ruled_shop(compiled.without_needs()), new_staff(compiled)
    lineup = new_lineup(compiled, staff)
    load_lineup(ruled, staff, lineup, plan.astype(np.int32))
    names, times = list(shop.resources), compiled.tick.times
    workers, setters = (_members(staff, lineup, phase, names) for phase in (WORK, SETUP))
    setups = zip(
        lineup.gaps.tolist(), *map(times, (lineup.setup_starts, lineup.setup_ends)), strict=True
    )
    crews = [
        Crew(working, setting, start, end) if gap and setting else Crew(working)
        for working, setting, (gap, start, end) in zip(workers, setters, setups, strict=True)
    ]
    for operation, own in groupby(_handovers(ruled, staff, lineup), key=itemgetter(0)):
        teams = _teams(staff, lineup, operation, list(own), names)
        timed = [(compiled.tick.time(at), phase, team) for at, phase, team in teams]
        crews[operation] = _in_turns(crews[operation], timed)
    spans = zip(times(lineup.starts), times(lineup.ends), strict=True)
    rows = zip(compiled.numbers.tolist(), lineup.machines.tolist(), spans, crews, strict=True)
    tasks = [
        Task(*shop.name_of(at), names[on], *span).with_crew(crew) for at, on, span, crew in rows
    ]
    return [*shop.started.values(), *tasks]


def _members(
    staff: Staff, lineup: Lineup, phase: int, names: list[Hashable]
) -> list[tuple[Hashable, ...]]:
    """List those whom each operation holds in this phase, in the order of the resources."""
    demands = staff.way_demands[lineup.ways].astype(np.int64)
    slots = staff.slot_starts[demands][:, None] + np.arange(lineup.crews.shape[1])
    phases = np.append(staff.slot_phases, np.uint32(0)).take(slots, mode="clip")
    is_held = (slots < staff.slot_starts[demands + 1][:, None]) & (phases & phase > 0)
    rows = np.sort(np.where(is_held, lineup.crews, -1)).tolist()
    return [tuple([names[member] for member in row if member >= 0]) for row in rows]


def _handovers(shop: RuledShop, staff: Staff, lineup: Lineup) -> list[list[int]]:
    """List each one's operation, time, slot and taker, in order. A lineup does not keep them."""
    hold_all(shop, staff, lineup)
    if not (count := lineup.handovers[0, 0]):
        return []
    lineup = lineup._replace(handovers=np.zeros((count + 2, 4), np.int64))
    hold_all(shop, staff, lineup)
    return sorted(lineup.handovers[1:-1].tolist())


def _teams(
    staff: Staff, lineup: Lineup, operation: int, handovers: list[list[int]], names: list[Hashable]
) -> Iterator[tuple[int, int, Members]]:
    """The time, the phase and the members of each team that begins a phase or takes it over."""
    demand = staff.way_demands[lineup.ways[operation]]
    slots = range(*staff.slot_starts[demand : demand + 2].tolist())
    holders = dict(zip(slots, lineup.crews[operation].tolist(), strict=False))
    start, times = int(lineup.starts[operation]), {time for _, time, *_ in handovers}
    has_setters = lineup.gaps[operation] and (staff.slot_phases[slots] & SETUP).any()
    for time in sorted(
        {*times, start, *([int(lineup.setup_starts[operation])] if has_setters else ())}
    ):
        holders |= {slot: taker for _, at, slot, taker in handovers if at == time}
        phase = SETUP if time < start else WORK
        members = sorted(it for slot, it in holders.items() if staff.slot_phases[slot] & phase)
        yield time, phase, tuple(names[member] for member in members)


def _in_turns(crew: Crew, teams: list[tuple[float, int, Members]]) -> Crew:
    setups, works = (
        [Handover(at, it) for at, own, it in teams if own == phase] for phase in (SETUP, WORK)
    )
    return crew._replace(
        resources=works[0].resources,
        setup_resources=setups[0].resources if setups else (),
        handovers=(*setups[1:], *works[1:]),
    )
