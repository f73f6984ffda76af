"""A shop's people and tools as arrays.

The options of a compiled shop name only machines, each with its least times, so on their own they
are an easier shop that has no needs. Each option has one or more *ways*, which are its modes.
"""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from permbees.core.arrays import Longs
from permbees.jobshop.compiled.calendars import CalendarTable
from permbees.jobshop.model.crew_search import CrewSearch
from permbees.jobshop.model.crews import SETUP, Members, Slot
from permbees.jobshop.model.shop import Shop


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
    member_starts: Longs  # (groups + 1,)
    members: Longs
    spare_crews: Longs  # (any, width): by slot, a crew that can always do the way
    has_setup_step: Longs  # by operation: 1 if any of its ways has setup needs

    # By resource.
    ready: Longs
    calendars: list[CalendarTable]

    @property
    def width(self) -> int:
        """The most slots of any way."""
        return int(self.spare_crews.shape[1])

    def slots(self, way: int) -> range:
        return range(*self.slot_starts[self.demands[way] :][:2].tolist())

    def group(self, number: int) -> Longs:
        return self.members[self.member_starts[number] : self.member_starts[number + 1]]


def staffing_fields(shop: Shop, operations: Longs, places: Longs, owners: Longs) -> dict[str, Any]:
    """Those that follow from the ways' modes, which are given by operation and place.

    `owners` are the ways' operations in the compiled shop.
    """
    number_of, search = {name: at for at, name in enumerate(shop.resources)}, CrewSearch(shop)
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
    spare_crews = np.full((len(spare_of), max(1, *map(len, demand_of))), -1, np.int64)
    for row, crew in enumerate(spare_of):
        spare_crews[row, : len(crew)] = [number_of[name] for name in crew]
    has_setters = np.array([any(it.phase & SETUP for it in demand) for demand in demand_of])
    return {
        "demands": _longs(demands),
        "spares": _longs(spares),
        "slot_starts": _starts(list(demand_of)),
        "slot_groups": _longs([group_of[slot.members] for slot in slots]),
        "slot_phases": _longs([slot.phase for slot in slots]),
        "member_starts": _starts(list(group_of)),
        "members": _longs([number_of[name] for members in group_of for name in members]),
        "spare_crews": spare_crews,
        "has_setup_step": _longs(np.bincount(owners, has_setters[demands]) > 0),
    }


def _longs(numbers: object) -> Longs:
    return np.array(numbers, np.int64)


def _starts(rows: Sequence[Sequence[Hashable]]) -> Longs:
    return _longs([0, *map(len, rows)]).cumsum()
