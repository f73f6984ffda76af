"""A shop's people and tools as arrays.

The options of a compiled shop name only machines, each with its least times, so on their own they
are an easier shop that has no needs. Each option has one or more *ways*, which are its modes.
"""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from permbees.core.arrays import Longs
from permbees.jobshop.compiled.calendars import CalendarTable
from permbees.jobshop.model.crew_search import CrewSearch
from permbees.jobshop.model.crews import SETUP, WORK, Members, Slot, pass_freely, picks_of
from permbees.jobshop.model.holds import keepers_of
from permbees.jobshop.model.shop import Shop
from permbees.jobshop.model.task import Part, Task

STAYS, PASSES, PASSES_FREELY = range(3)
RELIEFS_PER_SLOT = 3  # enough for three shifts and a weekend


@dataclass(frozen=True, eq=False)
class Staffing:
    """Resources are numbered as in the model, so the machines keep their numbers."""

    way_starts: Longs  # (options + 1,); the quickest way of an option comes first

    # By way.
    modes: Longs
    ticks: Longs
    setups: Longs
    lags: Longs
    demands: Longs  # a *demand* is a row of slots
    spares: Longs  # its row in `spare_crews`

    slot_starts: Longs  # (demands + 1,)
    slot_groups: Longs
    slot_phases: Longs
    slot_passes: Longs  # 1 if it may pass to another member, and their hours differ
    member_starts: Longs  # (groups + 1,)
    members: Longs
    spare_crews: Longs  # (any, width): by slot, a crew that can always do the way
    # A row of a crew goes on with so many places for the *reliefs* of its setup, who may take over,
    # and then with as many for those of its work.
    reliefs: int
    passings: Longs  # by demand: STAYS, PASSES or PASSES_FREELY
    has_setup_step: Longs  # by operation: 1 if any of its ways has setup needs

    # By resource.
    ready: Longs
    bookings: Longs  # a row with the start and end of each part of running work that it takes over
    calendars: list[CalendarTable]

    @property
    def width(self) -> int:
        """The length of a crew's row."""
        return int(self.spare_crews.shape[1])

    def slots(self, way: int) -> range:
        return range(*self.slot_starts[self.demands[way] :][:2].tolist())

    def group(self, number: int) -> Longs:
        return self.members[self.member_starts[number] : self.member_starts[number + 1]]


def way_and_crew(
    shop: Shop, staffing: Staffing, number: int, option: int, task: Task, modes: Sequence[int]
) -> tuple[int, list[int]]:
    """The option's way that has one of these modes, and the task's crew as a row. Else -1."""
    ways = range(*staffing.way_starts[option : option + 2].tolist())
    way = next((at for at in ways if staffing.modes[at] in modes), -1)
    if way < 0:
        return way, [-1] * staffing.width
    slots = shop.operations[number].modes[staffing.modes[way]].slots
    picks = picks_of(slots, task.machine, task.crew) or ()
    row = _padded(shop, picks, staffing.width - 2 * staffing.reliefs)
    if staffing.reliefs:
        setups, works = task.setup_parts, task.work_parts
        starters = [*(keepers_of(task, slots) or ()), *_newly_needed(slots, picks, bool(setups))]
        may_pass = staffing.passings[staffing.demands[way]]
        for parts, first in ((setups, task.setup_resources), (works, starters)):
            row += _padded(shop, _reliefs(parts, first) if may_pass else (), staffing.reliefs)
    return way, row


def _newly_needed(slots: Sequence[Slot], picks: Members, has_setup: bool) -> Iterator[Hashable]:
    for slot, pick in zip(slots, picks, strict=False):
        if slot.phase == WORK or not has_setup:
            yield pick


def _reliefs(parts: Sequence[Part], starters: Sequence[Hashable]) -> Members:
    return tuple({it: None for part in parts for it in part.resources if it not in starters})


def _padded(shop: Shop, names: Members, width: int) -> list[int]:
    return [*(shop.resource_numbers.get(name, -1) for name in names), *[-1] * width][:width]


def staffing_fields(shop: Shop, operations: Longs, places: Longs, owners: Longs) -> dict[str, Any]:
    """Return the fields that follow from the ways' modes, which are given by operation and place.

    `owners` are the ways' operations in the compiled shop.
    """
    number_of, search = shop.resource_numbers, CrewSearch(shop)
    crews_of = {at: search.for_each_mode(at) for at in np.unique(operations).tolist()}
    by_needs: dict[tuple[int, int], int] = {}  # there may be a million ways, but few differ
    demand_of: dict[tuple[Slot, ...], int] = {}
    spare_of: dict[Members, int] = {}
    demands, spares = [], []
    for operation, place in zip(operations.tolist(), places.tolist(), strict=True):
        mode = shop.operations[operation].modes[place]
        if (key := (id(mode.needs), id(mode.setup_needs))) not in by_needs:
            by_needs[key] = demand_of.setdefault(mode.slots, len(demand_of))
        demands.append(by_needs[key])
        spares.append(spare_of.setdefault(crews_of[operation][place] or (), len(spare_of)))
    slots = [slot for demand in demand_of for slot in demand]
    group_of = {members: at for at, members in enumerate(dict.fromkeys(it.members for it in slots))}
    passes = {it: it.may_pass and len({*map(shop.calendar, it.members)}) > 1 for it in set(slots)}
    passing = [sum(passes[slot] for slot in demand) for demand in demand_of]
    reliefs = RELIEFS_PER_SLOT * max(passing)
    width = max(1, *map(len, demand_of)) + 2 * reliefs
    spare_crews = np.full((len(spare_of), width), -1, np.int64)
    for row, crew in enumerate(spare_of):
        spare_crews[row, : len(crew)] = [number_of[name] for name in crew]
    has_setters = np.array([any(it.phase & SETUP for it in demand) for demand in demand_of])
    return {
        "demands": _longs(demands),
        "spares": _longs(spares),
        "slot_starts": _starts(list(demand_of)),
        "slot_groups": _longs([group_of[slot.members] for slot in slots]),
        "slot_phases": _longs([slot.phase for slot in slots]),
        "slot_passes": _longs([passes[slot] for slot in slots]),
        "reliefs": reliefs,
        "passings": _longs(
            [count and 1 + pass_freely(it) for count, it in zip(passing, demand_of, strict=True)]
        ),
        "member_starts": _starts(list(group_of)),
        "members": _longs([number_of[name] for members in group_of for name in members]),
        "spare_crews": spare_crews,
        "has_setup_step": _longs(np.bincount(owners, has_setters[demands]) > 0),
    }


def _longs(numbers: object) -> Longs:
    return np.array(numbers, np.int64)


def _starts(rows: Sequence[Sequence[Hashable]]) -> Longs:
    return _longs([0, *map(len, rows)]).cumsum()
