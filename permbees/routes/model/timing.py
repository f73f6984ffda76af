"""When a route's stops may be served, and how long the ways between them take."""

import datetime
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from permbees.core.arrays import Floats, tidy_number
from permbees.core.wording import format_cost
from permbees.reading.cells.durations import SECONDS_IN, spoken_length

ROUTE_OBJECTIVES = ("length", "duration")
ROUNDING = 1e-9  # the share of a time by which two sums of it may differ


@dataclass(frozen=True, eq=False)
class Timing:
    """Numbers stay as they were given, since a later option may still change their unit.

    The properties give them in the route's own `unit`. A time of day counts from midnight.
    """

    earliest: Floats  # 0 where none is given
    latest: Floats  # infinite where none is given
    given_service: Floats
    given_times: Floats | None = None  # None if they follow from the costs
    speed: float | None = None  # in kilometres an hour
    begin: float | None = None
    objective: str = "length"
    is_clock: bool = False
    first_day: datetime.date | None = None  # from whose midnight the times count, if they had dates
    window_unit: str | None = None
    service_unit: str | None = None
    times_unit: str | None = None
    plain_unit: str | None = None  # of the numbers that have none of their own
    place_of: Callable[[int], str] | None = None  # where a stop stands in the user's table
    headings: tuple[str, ...] = ()  # of the columns that it was read from

    @classmethod
    def blank(cls, stops: int) -> "Timing":
        return cls(np.zeros(stops), np.full(stops, np.inf), np.zeros(stops))

    @cached_property
    def unit(self) -> str | None:
        if self.is_clock:
            return "minutes"
        implied = "minutes" if self.speed else self.service_unit
        return self.window_unit or self.plain_unit or self.times_unit or implied

    @cached_property
    def service(self) -> Floats:
        return self.given_service * self.scale_of(self.service_unit)

    @cached_property
    def has_deadlines(self) -> bool:
        return bool(np.isfinite(self.latest).any())

    @cached_property
    def has_windows(self) -> bool:
        return self.has_deadlines or bool(self.earliest.any())

    @property
    def binds(self) -> bool:
        """Whether the best route may differ from the shortest."""
        return self.has_deadlines or self.objective == "duration"

    def scale_of(self, unit: str | None) -> float:
        """What turns a number of this unit into the route's own."""
        unit = unit or self.plain_unit
        return SECONDS_IN[unit] / SECONDS_IN[self.unit] if unit and self.unit else 1.0

    def leaving_time(self, stop: int) -> float:
        return float(self.earliest[stop]) if self.begin is None else self.begin

    def written(self, time: float) -> float | str:
        """Spell it for a file.

        A time of day is to the second, with hours beyond 24 on a later day.
        """
        if not self.is_clock:
            return tidy_number(float(f"{time:.12g}"))
        minutes, seconds = divmod(round(60 * time), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}" + (f":{seconds:02}" if seconds else "")

    def as_cell(self, time: float) -> float | str | datetime.timedelta:
        """Return the time as a workbook's cell holds it."""
        return datetime.timedelta(seconds=round(60 * time)) if self.is_clock else self.written(time)

    def spoken(self, time: float) -> str:
        """Spell it for people. A time of day is to the minute."""
        if self.is_clock:
            return str(self.written(math.floor(time + 1e-6)))
        return format_cost(round(time, 2))

    def spoken_span(self, span: float) -> str:
        if self.unit is None:
            return format_cost(round(span, 2) or float(f"{span:.2g}"))
        seconds = span * SECONDS_IN[self.unit]
        return spoken_length(round(seconds, 0 if seconds >= 1 else 3), "seconds", parts=2)

    def as_bytes(self, pace: float) -> bytes:
        """All that decides a route's rank, for a fingerprint."""
        settings = [
            pace,
            -1 if self.begin is None else self.begin,
            ROUTE_OBJECTIVES.index(self.objective),
        ]
        times = np.empty(0) if self.given_times is None else self.given_times.ravel()
        numbers = np.concatenate([self.earliest, self.latest, self.service, settings, times])
        return numbers.astype("<f8").tobytes()
