"""`downtime`: a machine does no work and no setup. Work pauses, and goes on afterwards."""

import math
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from typing import Any, ClassVar, NamedTuple

from permbees.core.errors import InputError
from permbees.jobshop.model.building import ShopBuilder
from permbees.jobshop.model.calendar import Interval
from permbees.jobshop.model.features import Features
from permbees.jobshop.model.shop import Shop
from permbees.jobshop.rules.kinds import END, START, TableRule
from permbees.jobshop.rules.shifts import Shifts
from permbees.reading.columns import Cell, Column


class Downtime(NamedTuple):
    """A time in which a machine does no work, as after a breakdown.

    Args:
        start: When it begins.
        end: When it ends. A date alone means the end of that day.
        machine: A machine, a resource or a group. With None, it holds for all machines.
    """

    start: Any
    end: Any
    machine: Hashable = None


class Downtimes(TableRule[Hashable, Sequence[Interval]]):
    """Its entries go by machine, with None for all."""

    title, keyword = "downtime", "downtime"
    record: ClassVar[Any] = Downtime
    table_names = "downtime downtimes maintenance breakdowns outages unavailability"
    columns: ClassVar[tuple[Column, ...]] = (
        Column("start", START, Cell.MOMENT),
        Column("end", END, Cell.DEADLINE),
    )

    @classmethod
    def enter_record(cls, builder: ShopBuilder, record: Downtime) -> None:
        machine, clock = builder.machine(record.machine), builder.clock
        if record.end == math.inf:
            cause = "downtime that never ends leaves a machine no working time"
            raise InputError(f"{cause}; give it an end, or take the machine out of the operations")
        start = clock.time(record.start, "the downtime's start")
        if clock.begin and clock.is_never(record.end):
            end = max(start, clock.never)
        else:
            end = clock.time(record.end, "the downtime's end", ends_day=True)
        if end < start:
            ends, starts = clock.spoken(end), clock.spoken(start)
            raise InputError(f"the downtime ends at {ends}, before it starts at {starts}")
        if builder.entries(Shifts) and end > clock.never:
            raise InputError("the downtime ends more than ten years from the beginning")
        if end > max(start, 0):
            builder.entries(cls).setdefault(machine, []).append((max(start, 0), end))

    @classmethod
    def settled(cls, builder: ShopBuilder, entries: dict[Any, Any]) -> dict[Hashable, Any]:
        """A machine stops for its own rows, and also for its groups'."""
        stops = {
            machine: [stop for name in builder.names_for(machine) for stop in entries.get(name, ())]
            for machine in [None, *builder.shop.resources]
        }
        machines = [name for name in builder.shop.resources if builder.is_machine(name)]
        if len(machines) < len(builder.shop.resources):  # people do not stop with the machines
            for_all = stops.pop(None)
            stops |= {machine: [*for_all, *stops[machine]] for machine in machines}
        return {machine: own for machine, own in stops.items() if own}

    def shape(self, shop: Shop) -> Shop:
        resources = dict(shop.resources)
        for name, calendar in resources.items():
            stops = [*self.entries.get(None, ()), *self.entries.get(name, ())]
            resources[name] = calendar.with_stops(stops)
        return replace(shop, resources=resources)

    def records(self, shop: Shop) -> Iterator[Any]:
        for machine, stops in self.entries.items():
            yield from (
                Downtime(shop.clock.cell(start), shop.clock.cell(end), machine)
                for start, end in stops
            )

    def lower(self, shop: Shop) -> Features:
        return Features(stops=self.entries)
