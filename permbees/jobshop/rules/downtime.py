"""`downtime`: a machine does no work and no setup. Work pauses, and goes on afterwards."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from permbees.core.errors import InputError
from permbees.jobshop.model.building import ShopBuilder
from permbees.jobshop.model.calendar import MAX_WEEKS, Interval
from permbees.jobshop.model.features import Features
from permbees.jobshop.model.shop import Shop
from permbees.jobshop.rules.kinds import END, START, Cell, Column, TableRule
from permbees.jobshop.rules.shifts import Shifts


class Downtime(NamedTuple):
    """A stop of one machine, or of all."""

    start: Any
    end: Any
    machine: Hashable = None


class Downtimes(TableRule[Hashable, Sequence[Interval]]):
    """By machine, with None for all."""

    title, keyword, record = "downtime", "downtime", Downtime
    table_names = "downtime downtimes maintenance breakdowns outages unavailability"
    columns = (Column("start", START, Cell.MOMENT), Column("end", END, Cell.DEADLINE))

    @classmethod
    def enter_record(cls, builder: ShopBuilder, record: Downtime) -> None:
        machine, clock = builder.machines.own(record.machine), builder.clock
        if record.end == math.inf:
            cause = "downtime that never ends leaves a machine no working time"
            raise InputError(f"{cause}; give it an end, or take the machine out of the operations")
        start = clock.time(record.start, "the downtime's start")
        end = clock.time(record.end, "the downtime's end", ends_day=True)
        if end < start:
            ends, starts = clock.spoken(end), clock.spoken(start)
            raise InputError(f"the downtime ends at {ends}, before it starts at {starts}")
        if builder.entries(Shifts) and end > MAX_WEEKS * clock.week:
            raise InputError("the downtime ends more than ten years from the beginning")
        if end > max(start, 0):
            builder.entries(cls).setdefault(machine, []).append((max(start, 0), end))

    def shape(self, shop: Shop) -> Shop:
        resources = dict(shop.resources)
        for name, resource in resources.items():
            stops = [*self.entries.get(None, ()), *self.entries.get(name, ())]
            resources[name] = resource._replace(calendar=resource.calendar.with_stops(stops))
        return replace(shop, resources=resources)

    def lower(self, shop: Shop) -> Features:
        return Features(stops=self.entries)
