"""`holidays`: whole days on which a machine, or every machine, does no work."""

import datetime
from collections.abc import Hashable, Iterator
from typing import Any, NamedTuple

from permbees.core.errors import InputError
from permbees.core.options import option
from permbees.jobshop.model.building import ShopBuilder
from permbees.jobshop.model.calendar import MAX_WEEKS
from permbees.jobshop.model.shop import Shop
from permbees.jobshop.rules.downtime import Downtimes
from permbees.reading.cells.dates import date_ranges
from permbees.reading.columns import Cell, Column


class Holiday(NamedTuple):
    """One or more whole days on which no work is done.

    Args:
        date: The first day.
        to: The last day, if there are several.
        machine: A machine, a resource or a group. With None, it holds for all machines.
    """

    date: Any
    to: Any = None
    machine: Hashable = None


class Holidays(Downtimes):
    title, keyword, record = "holidays", "holidays", Holiday
    table_names = "(public|bank|plant)?holidays? closures closeddays feiertage"
    columns = (
        Column(
            "date", "date day from fromdate datefrom start startdate holidaydate datum", Cell.DAYS
        ),
        Column("to", "to todate dateto until through end enddate bis", Cell.DAYS, is_needed=False),
    )

    @classmethod
    def enter_record(cls, builder: ShopBuilder, record: Any) -> None:
        machine, clock = builder.machine(record.machine), builder.clock
        if clock.begin is None:
            raise InputError(
                f"holidays are dates, so say which date is time 0 with {option('begin')}"
            )
        text = str(record.date) if record.to is None else f"{record.date} to {record.to}"
        for first, last in date_ranges(text, clock.date_order):
            start = clock.time(first, "a holiday")
            end = clock.time(last, "a holiday", ends_day=True)
            if end > 0 and start < MAX_WEEKS * clock.week:
                stop = max(start, 0), min(end, MAX_WEEKS * clock.week)
                builder.entries(cls).setdefault(machine, []).append(stop)

    def records(self, shop: Shop) -> Iterator[Holiday]:
        for machine, stops in self.entries.items():
            for start, end in (
                [shop.clock.outward(time).date() for time in each] for each in stops
            ):
                yield Holiday(start, end - datetime.timedelta(days=1), machine)
