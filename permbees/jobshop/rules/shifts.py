"""`shifts`: the weekly hours in which a machine works."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from permbees.core.errors import InputError
from permbees.core.wording import listed
from permbees.jobshop.model.building import ShopBuilder
from permbees.jobshop.model.calendar import Interval
from permbees.jobshop.model.features import Features
from permbees.jobshop.model.shop import Shop
from permbees.jobshop.rules.kinds import END, START, Cell, Column, TableRule
from permbees.tables.dates import WEEKDAYS, at_midnight, parse_days, parse_time_of_day
from permbees.tables.durations import SECONDS_IN

DAY, WEEK = SECONDS_IN["days"], SECONDS_IN["weeks"]


class Shift(NamedTuple):
    """Weekly working time, such as ("Mon-Fri", "06:00", "14:00"). It may cross midnight.

    With no machine, it holds for all that have no shift of their own.
    """

    days: str
    start: Any
    end: Any
    machine: Hashable = None


class Shifts(TableRule[Hashable, Sequence[Interval]]):
    """By machine, with None for all others: the hours in the week that begins at time 0."""

    title, keyword, record = "shifts", "shifts", Shift
    table_names = "shifts shift workinghours calendar"
    columns = (
        Column("days", "days day weekday weekdays", Cell.TEXT),
        Column("start", START, Cell.TEXT),
        Column("end", END, Cell.TEXT),
    )

    @classmethod
    def enter_record(cls, builder: ShopBuilder, record: Shift) -> None:
        begin, machine = builder.clock.begin, builder.machines.own(record.machine)
        if begin is None or builder.clock.unit is None:
            raise InputError("shifts are weekly, so say which date is time 0 with --begin")
        start, end = (parse_time_of_day(str(each)).total_seconds() for each in record[1:3])
        length = (end - start) % DAY
        if not length and start % DAY == 0:
            length = DAY
        if not (days := parse_days(str(record.days))) or not length:
            whose = "the machines" if machine is None else f"machine {machine}"
            advice = "a whole day is from 00:00 to 24:00"
            raise InputError(f"this shift gives {whose} no working time; {advice}")
        into_week = begin.weekday() * DAY + (begin - at_midnight(begin.date())).total_seconds()
        hours, unit = builder.entries(cls).setdefault(machine, []), SECONDS_IN[builder.clock.unit]
        for first in ((day * DAY + start - into_week) % WEEK for day in days):
            parts = [(first, min(WEEK, first + length)), (0, first + length - WEEK)]
            hours += [(opens / unit, closes / unit) for opens, closes in parts if opens < closes]

    def shape(self, shop: Shop) -> Shop:
        resources = dict(shop.resources)
        for name, resource in resources.items():
            if hours := self.entries.get(name) or self.entries.get(None):
                calendar = resource.calendar.with_shifts(hours, shop.clock.week)
                resources[name] = resource._replace(calendar=calendar)
        return replace(shop, resources=resources)

    def records(self, shop: Shop) -> Iterator[Shift]:
        """Days with the same hours share a row."""
        for machine, hours in self.entries.items():
            days: dict[tuple[str, str], list[str]] = {}
            for start, end in ((shop.clock.outward(time) for time in each) for each in hours):
                times = tuple(f"{each:%H:%M:%S}".removesuffix(":00") for each in (start, end))
                days.setdefault((times[0], times[1]), []).append(
                    WEEKDAYS[start.weekday()][:3].title()
                )
            yield from (Shift(";".join(own), *times, machine) for times, own in days.items())

    def lower(self, shop: Shop) -> Features:
        return Features(shifts=self.entries)

    def doubts(self, shop: Shop) -> list[str]:
        always = [name for name, each in shop.resources.items() if not each.calendar.shifts]
        if not always:
            return []
        return [f"no shift is given for {listed(always)}, which can therefore work at any time"]
