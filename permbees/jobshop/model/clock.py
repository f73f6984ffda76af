"""How a shop's plain times stand to dates."""

import datetime
import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

from permbees.core.arrays import tidy_number
from permbees.core.checks import check_number
from permbees.core.errors import InputError
from permbees.core.options import option
from permbees.core.wording import format_cost, listed
from permbees.jobshop.model.calendar import MAX_WEEKS
from permbees.reading.cells.dates import at_midnight, is_date, parse_date
from permbees.reading.cells.durations import SECONDS_IN, spoken_length, unit_named

LATEST_TIME = 1e100
NEVER = 2999  # the first year that no plan means


class DayEnd(float):
    """A time that was given as a date alone, and means the end of that day."""


@dataclass(frozen=True)
class Clock:
    """With no `begin`, times are plain numbers. It is the shop's wall clock, with no zones."""

    begin: datetime.datetime | None = None  # time 0
    unit: str | None = None
    date_order: str | None = None  # of dates such as 03/04/2027

    @classmethod
    def of(cls, begin: Any, unit: str | None, date_order: str | None = None) -> Self:
        if unit is not None and not unit_named(str(unit)):
            raise InputError(
                f"{option('unit')} must be {listed([*SECONDS_IN], last='or')}, not {unit!r}"
            )
        if begin is not None and unit is None:
            raise InputError(
                f"with dates, durations need a unit; give one, such as {option('unit', 'minutes')}"
            )
        start = None if begin is None else at_midnight(_as_date(begin, date_order))
        return cls(start, unit and unit_named(unit), date_order)

    def length(self, value: Any, what: str) -> float:
        """A number, or a timedelta."""
        if isinstance(value, datetime.timedelta):
            if self.unit is None:
                raise InputError(f"{what} is a timedelta, so the shop needs a unit")
            value = tidy_number(value.total_seconds() / SECONDS_IN[self.unit])
        check_number(what, value, 0, LATEST_TIME)
        return tidy_number(value)

    def time(self, value: Any, what: str, ends_day: bool = False) -> float:
        """A number, or a date. With `ends_day`, a date with no time means the end of that day."""
        if not isinstance(value, datetime.date) and not (isinstance(value, str) and is_date(value)):
            check_number(what, value, -LATEST_TIME, LATEST_TIME)
            return tidy_number(value)
        if self.begin is None or self.unit is None:
            raise InputError(
                f"{what} is a date, so say which date is time 0 with {option('begin')}"
            )
        date = _as_date(value, self.date_order)
        seconds = (at_midnight(date) - self.begin).total_seconds()
        if ends_day and not isinstance(date, datetime.datetime):
            return DayEnd((seconds + SECONDS_IN["days"]) / SECONDS_IN[self.unit])
        return tidy_number(seconds / SECONDS_IN[self.unit])

    def is_never(self, value: Any) -> bool:
        """Whether it is a date such as 9999-12-31, which is how exports say "never"."""
        is_dated = isinstance(value, datetime.date) or (isinstance(value, str) and is_date(value))
        return is_dated and _as_date(value, self.date_order).year >= NEVER

    def outward(self, time: float) -> Any:
        """A time as users get it: a datetime, to the millisecond, where there are dates."""
        if self.begin is None or self.unit is None:
            return time
        try:
            since = datetime.timedelta(milliseconds=round(1000 * time * SECONDS_IN[self.unit]))
            return self.begin + since
        except OverflowError:
            raise InputError(
                f"{time:g} {self.unit} from the beginning is beyond any date"
            ) from None

    def as_given(self, deadline: float) -> Any:
        """Convert it as `outward` does, but one given as a date alone is that date again."""
        if self.begin and isinstance(deadline, DayEnd):
            return (self.outward(deadline) - datetime.timedelta(hours=12)).date()
        return self.outward(deadline)

    def text(self, time: float) -> Any:
        """ISO text where there are dates, and else the number."""
        return time if self.begin is None else self.outward(time).isoformat()

    def cell(self, time: float) -> Any:
        """Spell it for a table that is read again, where a bare date could mean the day's end."""
        return time if self.begin is None else str(self.as_given(time))

    def spoken(self, time: float) -> str:
        if self.begin is None:
            return format_cost(time)
        return f"{self.outward(time):%a %Y-%m-%d %H:%M:%S}".removesuffix(":00")

    def rough(self, time: float) -> str:
        """Spell it to the minute, unless the unit is finer."""
        if self.begin is None or self.unit == "seconds":
            return self.spoken(time)
        return f"{self.outward(time) + datetime.timedelta(seconds=30):%a %Y-%m-%d %H:%M}"

    def spoken_length(self, length: float) -> str:
        return spoken_length(length, self.unit)

    def rough_length(self, length: float, parts: int = 2) -> str:
        return spoken_length(length, self.unit, parts)

    def by_day(self, start: float, end: float) -> Iterator[tuple[float, float]]:
        """The parts of a stretch between its midnights. With no dates, a day begins at time 0."""
        while start < end:
            midnight = self.day_start(self.day_of(start) + 1)
            yield start, min(end, midnight)
            start = midnight

    def day_of(self, time: float) -> int:
        """Days count from 0."""
        return math.floor((time - self.day_start(0)) * 7 / self.week + 1e-9)

    def day_start(self, day: int) -> float:
        return (day * SECONDS_IN["days"] - self._seconds_into_day) / SECONDS_IN[self.unit or ""]

    @cached_property
    def _seconds_into_day(self) -> float:
        return (self.begin - at_midnight(self.begin.date())).total_seconds() if self.begin else 0

    @cached_property
    def week(self) -> float:
        """The length of a week in the unit, which there must be."""
        return tidy_number(SECONDS_IN["weeks"] / SECONDS_IN[self.unit or ""])

    @property
    def never(self) -> float:
        """The end of a stop that has none. A search may put work there, which breaks a rule."""
        return MAX_WEEKS * self.week

    @property
    def resolution(self) -> float:
        """The most by which a time may change when it is written as a date."""
        return 0.001 / SECONDS_IN[self.unit] if self.begin and self.unit else 0


def _as_date(value: Any, order: str | None) -> datetime.date:
    date = value if isinstance(value, datetime.date) else parse_date(str(value), order)
    if getattr(date, "tzinfo", None) is not None:
        raise InputError(f"{date} has a time zone; give the shop's own clock time")
    return date.to_pydatetime() if hasattr(date, "to_pydatetime") else date
