"""`shifts`: the weekly hours in which a machine works, and overtime on given dates."""

import datetime
from collections.abc import Hashable, Iterator
from dataclasses import replace
from itertools import pairwise
from operator import add, itemgetter
from typing import Any, NamedTuple

from permbees.core.checks import check_number
from permbees.core.errors import InputError
from permbees.core.options import option
from permbees.core.wording import listed
from permbees.jobshop.model.building import ShopBuilder
from permbees.jobshop.model.calendar import MAX_WEEKS, Interval, merged
from permbees.jobshop.model.clock import Clock
from permbees.jobshop.model.features import Features
from permbees.jobshop.model.needs import Need, Needs
from permbees.jobshop.model.shop import Shop
from permbees.jobshop.rules.kinds import END, START, TableRule
from permbees.reading.cells.dates import (
    WEEKDAYS,
    at_midnight,
    date_ranges,
    has_dates,
    parse_days,
    parse_time_of_day,
)
from permbees.reading.cells.durations import SECONDS_IN
from permbees.reading.columns import Cell, Column

DAY, WEEK = SECONDS_IN["days"], SECONDS_IN["weeks"]


class Shift(NamedTuple):
    """Hours in which a machine or a person works.

    Args:
        days: The days of each week, such as "Mon-Fri". A date or a range of dates makes it
            overtime, which adds to the weekly hours.
        start: The time of day at which it begins, such as "06:00".
        end: The time of day at which it ends, which may be after midnight.
        machine: A machine, a resource or a group. With None, it holds for all machines that have no
            shift of their own.
        date: Another place for the dates of overtime.
        count: How many of the group work it, if not all.
    """

    days: Any
    start: Any
    end: Any
    machine: Hashable = None
    date: Any = None
    count: int | None = None  # type: ignore[assignment]


class Hours(NamedTuple):
    weekly: list[Interval]  # in the week that begins at time 0
    dated: list[Interval]


NO_HOURS = Hours([], [])


class Shifts(TableRule[Hashable, Hours]):
    """Entries go by machine.

    One that has only dated hours works in those, and then stops for good.
    """

    title, keyword, record = "shifts", "shifts", Shift
    table_names = "shifts shift workinghours calendar"
    columns = (
        Column("days", "days day weekday weekdays dayofweek", Cell.DAYS, is_needed=False),
        Column("start", f"{START} shiftstart", Cell.TEXT),
        Column("end", f"{END} shiftend", Cell.TEXT),
        Column("date", "date dates shiftdate datum", Cell.DAYS, is_needed=False),
        Column("count", "count headcount anzahl", Cell.NUMBER, is_needed=False),
    )

    @classmethod
    def enter_record(cls, builder: ShopBuilder, record: Shift) -> None:
        clock, machine = builder.clock, builder.machine(record.machine)
        if clock.begin is None:
            raise InputError(
                f"shifts are weekly, so say which date is time 0 with {option('begin')}"
            )
        if record.days is None and record.date is None:
            raise InputError("a shift needs its days, such as Mon-Fri, or a date")
        start, end = (parse_time_of_day(str(each)).total_seconds() for each in record[1:3])
        length = (end - start) % DAY
        if not length and start % DAY == 0:
            length = DAY
        days, dates = record.days, record.date
        if dates is None and has_dates(str(days)):
            days, dates = None, days
        weekdays = parse_days("daily" if days is None else str(days))
        if not weekdays or not length:
            whose = "the machines" if machine is None else f"machine {machine}"
            advice = "a whole day is from 00:00 to 24:00"
            raise InputError(f"this shift gives {whose} no working time; {advice}")
        key = machine, _checked_count(builder, machine, record.count)
        hours = builder.entries(cls).setdefault(key, Hours([], []))
        if dates is None:
            hours.weekly.extend(_weekly(clock, weekdays, start, length))
        else:
            hours.dated.extend(_dated(clock, _days_in(clock, str(dates), weekdays), start, length))

    @classmethod
    def settled(cls, builder: ShopBuilder, entries: dict[Any, Any]) -> dict[Hashable, Hours]:
        """`entries` are by a name and the count of its members that the hours are for."""
        by_member: dict[tuple[Hashable, Hashable], Hours] = {}  # by the row's name, and a member
        for (name, count), hours in entries.items():
            for member in [None] if name is None else builder.roster.members(name)[:count]:
                earlier = by_member.get((name, member), NO_HOURS)
                by_member[name, member] = Hours(*map(add, earlier, hours))
        found = {}
        has_weeks = any(each.weekly for each in entries.values())
        for machine in builder.shop.resources:
            names = builder.names_for(machine)
            rows = [by_member.get((name, machine), NO_HOURS) for name in names]
            for_all = by_member.get((None, None)) if builder.is_machine(machine) else None
            for_all = for_all or NO_HOURS
            weekly = next((each.weekly for each in rows if each.weekly), for_all.weekly)
            dated = [hours for each in rows for hours in each.dated]
            if weekly or dated or not has_weeks:
                dated += for_all.dated
            if weekly or dated:
                found[machine] = Hours(weekly, list(merged(dated)))
            elif any(each.weekly for (name, _), each in entries.items() if name in names):
                never = builder.clock.never  # the counts have left it out
                found[machine] = Hours([], [(never, never)])
        return found

    def shape(self, shop: Shop) -> Shop:
        resources = dict(shop.resources)
        for name, hours in self.entries.items():
            calendar = resources[name].with_stops(_gaps(hours, shop.clock))
            if hours.weekly:
                calendar = calendar.with_shifts(hours.weekly, shop.clock.week)
                calendar = calendar.with_overtime(hours.dated)
            resources[name] = calendar
        return replace(shop, resources=resources)

    def lower(self, shop: Shop) -> Features:
        entries = self.entries.items()
        return Features(
            shifts={name: hours.weekly for name, hours in entries if hours.weekly},
            overtime={name: hours.dated for name, hours in entries if all(hours)},
            stops={name: _gaps(hours, shop.clock) for name, hours in entries if not hours.weekly},
        )

    def records(self, shop: Shop) -> Iterator[Shift]:
        """Days with the same hours share a row, and so do machines if all have the same."""
        first, *others = (self.entries.get(name) for name in shop.resources)
        are_alike = len(shop.machines) > len(others) and all(each == first for each in others)
        for machine, hours in ({None: first} if first and are_alike else self.entries).items():
            days: dict[tuple[str, str], list[str]] = {}
            for start, end in hours.weekly:
                day, times = _spelt(shop.clock, start, end)
                days.setdefault(times, []).append(WEEKDAYS[day.weekday()][:3].title())
            yield from (Shift(";".join(own), *times, machine) for times, own in days.items())
            if _is_absent(hours):
                raise InputError(f"a table cannot state that {machine} has no shift at all")
            for start, end in (part for each in hours.dated for part in shop.clock.by_day(*each)):
                day, times = _spelt(shop.clock, start, end)
                yield Shift(None, *times, machine, day)

    def doubts(self, shop: Shop) -> list[str]:
        found = []
        if always := [name for name in shop.machines if name not in self.entries]:
            found.append(
                f"no shift is given for {listed(always)}, which can therefore work at any time"
            )
        if absent := [name for name, hours in self.entries.items() if _is_absent(hours)]:
            found.append(f"the counts of the shifts give no hours to {listed(absent)}")
        if shop.has_needs and (idle := list(self._unstaffed_overtime(shop))):
            start, names = (
                min(idle, key=itemgetter(0))[0],
                list(dict.fromkeys(it for _, it in idle)),
            )
            cause = (
                f"the overtime of {listed(names)} gains nothing, as on {shop.clock.rough(start)}"
            )
            found.append(
                f"{cause}, since the people who are needed are off; give them overtime too"
            )
        return found

    def _unstaffed_overtime(self, shop: Shop) -> Iterator[tuple[float, Hashable]]:
        """Yield the start and the machine of any overtime in which nothing can be done."""
        demands: dict[Hashable, set[Needs]] = {}
        for mode in (mode for operation in shop.operations for mode in operation.modes):
            demands.setdefault(mode.machine, set()).add(mode.needs)

        def is_met(need: Need, span: Interval) -> bool:
            return sum(shop.calendar(it).between(*span) > 0 for it in need.members) >= need.count

        for machine, own in demands.items():
            weekly = replace(shop.calendar(machine), overtime=(), stops=())
            for hours in shop.calendar(machine).overtime:
                for span in weekly.breaks(*hours):
                    if not any(all(is_met(need, span) for need in needs) for needs in own):
                        yield span[0], machine


def _checked_count(builder: ShopBuilder, group: Hashable, count: Any) -> int | None:
    if count is None:
        return None
    if group is None:
        raise InputError("a shift with a count needs the name of the group that is counted")
    what, most = f"the count of {group} in a shift", len(builder.roster.members(group))
    check_number(what, count, 0, most)
    if count % 1:
        raise InputError(f"{what} must be a whole number, not {count}")
    return int(count)


def _is_absent(hours: Hours) -> bool:
    return not hours.weekly and all(start == end for start, end in hours.dated)


def _weekly(clock: Clock, weekdays: list[int], start: float, length: float) -> Iterator[Interval]:
    """`start` and `length` are in seconds."""
    begin, unit = clock.outward(0), SECONDS_IN[clock.unit or ""]
    into_week = begin.weekday() * DAY + (begin - at_midnight(begin.date())).total_seconds()
    for first in ((day * DAY + start - into_week) % WEEK for day in weekdays):
        parts = [(first, min(WEEK, first + length)), (0, first + length - WEEK)]
        yield from ((opens / unit, closes / unit) for opens, closes in parts if opens < closes)


def _days_in(clock: Clock, dates: str, weekdays: list[int]) -> list[datetime.date]:
    days: list[datetime.date] = []
    for first, last in date_ranges(dates, clock.date_order):
        if clock.time(last, "a shift") > MAX_WEEKS * clock.week:
            raise InputError("the shift's dates go on for more than ten years from the beginning")
        days += map(datetime.date.fromordinal, range(first.toordinal(), last.toordinal() + 1))
    if not (days := [day for day in days if day.weekday() in weekdays]):
        raise InputError(f"{dates} is on none of the days that this row names")
    return days


def _dated(
    clock: Clock, days: list[datetime.date], start: float, length: float
) -> Iterator[Interval]:
    unit = SECONDS_IN[clock.unit or ""]
    for day in days:
        opens = (at_midnight(day) - clock.outward(0)).total_seconds() + start
        if opens + length > 0:
            yield max(0, opens) / unit, (opens + length) / unit


def _gaps(hours: Hours, clock: Clock) -> list[Interval]:
    """The times between and after dated hours, if there are no weekly ones."""
    spans = [] if hours.weekly else [(0, 0), *hours.dated, (clock.never, clock.never)]
    return [(earlier[1], later[0]) for earlier, later in pairwise(spans) if earlier[1] < later[0]]


def _spelt(clock: Clock, start: float, end: float) -> tuple[datetime.date, tuple[str, str]]:
    opens, closes = (f"{clock.outward(each):%H:%M:%S}".removesuffix(":00") for each in (start, end))
    return clock.outward(start).date(), (opens, closes)
