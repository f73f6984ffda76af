"""A route's moment in a cell: a number, a time of day or a date. Two of them make a window."""

import datetime
import re
from contextlib import suppress
from typing import NamedTuple

from permbees.core.wording import quoted
from permbees.reading.cells.dates import (
    DAY_FIRST,
    TIME,
    at_midnight,
    is_date,
    parse_date,
    parse_time_of_day,
    without_zone,
)
from permbees.reading.cells.durations import CLOCK, minutes_in
from permbees.reading.cells.numbers import number_in

LONGEST = 1e12
MINUTE, DAY = datetime.timedelta(minutes=1), 24 * 60
DASH = re.compile(r"\s*+(?:[-–—]|\.\.|\bto\b|\bbis\b)\s*+")
BRACKETED = re.compile(r"[(\[]\s*+([^,;]++)[,;]\s*+([^,;)\]]++)[)\]]")
ONE_SIDED = re.compile(r"(?i)(after|from)\s++(\S++(?: [ap]m)?)|(before|by|until)\s++(.++)")
DATED_SIDES = re.compile(r"(?<=\d)\s++(?:[-–—]|to|bis)\s++|(?<=[\dZ])/(?=\d{4}-)")


class Moment(NamedTuple):
    time: float  # in minutes if it is a time of day
    is_clock: bool
    day: datetime.date | None = None
    zone: int | None = None  # the minutes ahead of UTC

    def since(self, first: "Moment") -> float:
        """Its time by the clock of the route's first day."""
        days = (self.day - first.day).days if self.day and first.day else 0
        ahead = 0 if self.zone is None or first.zone is None else self.zone - first.zone
        return self.time + DAY * days - ahead


def moment_in(text: str, order: str | None = DAY_FIRST, ends_day: bool = False) -> Moment:
    """With `ends_day`, a date with no time means the end of that day. Raises ValueError."""
    if is_date(text):
        text, zone = without_zone(text)
        date = parse_date(text, order)
        time, day = at_midnight(date), at_midnight(date).date()
        minutes = (time - at_midnight(day)) / MINUTE if time is date else DAY * ends_day
        return Moment(minutes, True, day, zone)
    if CLOCK.fullmatch(text):
        return Moment(minutes_in(text), True)
    if not text.isdecimal() and TIME.fullmatch(text):
        return Moment(parse_time_of_day(text) / MINUTE, True)
    if re.fullmatch(r"0\d{3}", text):
        raise ValueError(f"{quoted(text)} may be a time of day; write {text[:2]}:{text[2:]}")
    with suppress(ValueError):
        if 0 <= (number := number_in(text)) < LONGEST:
            return Moment(number, False)
    raise ValueError(f"{quoted(text)} is neither a time of day, such as 08:30, nor a number from 0")


def window_in(text: str) -> tuple[str, str]:
    """Return its two ends, of which one may be empty. Raises ValueError."""
    if one_sided := ONE_SIDED.fullmatch(text):
        ends = [one_sided[2] or "", one_sided[4] or ""]
    elif bracketed := BRACKETED.fullmatch(text):
        ends = [end.strip() for end in bracketed.groups()]
    elif len(halves := DATED_SIDES.split(text)) == 2 and is_date(halves[0]):
        ends = halves
    else:
        ends = DASH.split(re.sub(r"(?i)\A(from|between)\s++", "", text).replace(" and ", "-"))
    if len(ends) != 2:
        raise ValueError(f"{quoted(text)} is not one window, such as 08:00-10:00")
    if ends[0].isdecimal() and (mark := re.search(r"(?i) ?(h|uhr)$", ends[1])):  # as in 8-12 Uhr
        ends[0] += mark[0]
    for end in filter(None, ends):
        moment_in(end)
    return ends[0], ends[1]
