"""How much of each day a schedule keeps each resource busy."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from typing import NamedTuple

from permbees.jobshop.model.calendar import Interval
from permbees.jobshop.model.crews import SETUP, WORK
from permbees.jobshop.model.schedule import Schedule, tidy

MAX_DAYS = 4000  # a longer plan has its load only as a whole


class Load(NamedTuple):
    resource: Hashable
    day: int | None  # from 0; None for the whole plan, as where times have no unit
    work: float
    setup: float
    held: float  # between a setup and its work
    available: float


def loads(schedule: Schedule) -> Iterator[Load]:
    """Yield each resource's load for each day on which it can work, up to the plan's last."""
    shop, clock = schedule.model, schedule.model.clock
    has_days = clock.unit is not None and clock.day_of(schedule.makespan) < MAX_DAYS

    def by_day(stretches: Iterable[Interval]) -> dict[int | None, float]:
        totals: dict[int | None, float] = defaultdict(float)
        for stretch in stretches:
            for start, end in clock.by_day(*stretch) if has_days else [stretch]:
                totals[clock.day_of(start) if has_days else None] += end - start
        return totals

    end = schedule.makespan
    if has_days and clock.day_start(clock.day_of(end)) < end:
        end = clock.day_start(clock.day_of(end) + 1)
    for name, holds in schedule.holds.items():
        work, setup = (
            by_day(each for hold in holds for each in schedule.stretches(hold, phase))
            for phase in (WORK, SETUP)
        )
        hours, idle = shop.calendar(name), filter(None, map(schedule.idle_span, holds))
        held = by_day(each for span in idle for each in hours.stretches(*span))
        available = by_day(hours.stretches(0, end))
        for day in sorted({*available, *work}, key=lambda day: day or 0):
            yield Load(name, day, *(tidy(each[day]) for each in (work, setup, held, available)))
