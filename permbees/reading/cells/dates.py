"""Dates, times of day and days of the week, as planners write them."""

import datetime
import re
from collections.abc import Iterable
from contextlib import suppress

from permbees.core.errors import InputError
from permbees.core.options import option
from permbees.core.wording import quoted
from permbees.reading.options import DATE_ORDERS

DAY_FIRST, MONTH_FIRST = DATE_ORDERS
ASAP = "asap"
WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec"
DAY_GROUPS = {
    "daily": "mon-sun",
    "all": "mon-sun",
    "every day": "mon-sun",
    "weekdays": "mon-fri",
    "weekend": "sat-sun",
    "weekends": "sat-sun",
}

DATE = re.compile(
    r"(\d{1,4}|[a-z]{3,9})([-/. ])(\d{1,2}|[a-z]{3,9}),?\2(\d{1,4})(?:[ T,]++(.++))?", re.I | re.A
)
RANGE_MARK = re.compile(
    r"\s(?:to|until|bis|-)\s|\s?(?:\.\.|[–—])\s?|(?<=-\d\d)[-/](?=\d{4}-)|(?<=[./]\d{4})-"
)
# Such as 8, 08:30:15, 9.30am, 8h30 or 14 Uhr.
TIME = re.compile(
    r"(\d{1,2})(?:(?::|\s?h\s?|\.(?=\d\d\s?[ahup]))(\d\d)(?::(\d\d(?:\.\d++)?))?)?"
    r"\s?(?:([ap])\.?m\.?|h|hrs|uhr)?",
    re.I | re.A,
)
ZONE = re.compile(r"(?<=\d) ?(?:Z|UTC|([+-])(\d\d)(?::?(\d\d))?)$")


def is_asap(value: object) -> bool:
    return isinstance(value, str) and value.replace(".", "").strip().casefold() in (ASAP, "sofort")


def is_date(text: str) -> bool:
    if _is_written_by_us(text):
        return True
    found = DATE.fullmatch(text)
    return found is not None and (found[2] not in ". " or 4 in (len(found[1]), len(found[4])))


def _is_written_by_us(text: str) -> bool:
    """We write 2027-03-01 08:00:00.

    A saved plan has thousands of these, so they go a quicker way.
    """
    return text[4::3] in ("-- ::", "--T::")


def date_order(texts: Iterable[str]) -> str | None:
    """Whether the day or the month comes first, if any date shows it, as 25/03/2027 does."""
    for text in texts:
        found = None if _is_written_by_us(text) else DATE.fullmatch(text)
        if found and len(found[1]) <= 2 and found[1].isdecimal() and found[3].isdecimal():
            has_points = found[2] == "."  # such dates are always written with the day first
            if int(found[1]) > 12 or (has_points and int(found[3]) <= 12):
                return DAY_FIRST
            if int(found[3]) > 12:
                return MONTH_FIRST
    return None


def parse_date(text: str, order: str | None = None) -> datetime.date:
    """A datetime if the text has a time of day, and else a date."""
    if _is_written_by_us(text):
        with suppress(ValueError):
            if (time_given := datetime.datetime.fromisoformat(text)).tzinfo is None:
                return time_given
    if not (found := DATE.fullmatch(text.strip())):
        raise InputError(f"{quoted(text)} is no date, such as 2027-03-01 08:00")
    first, _, second, third, time = found.groups()
    if time and ZONE.search(time):
        raise InputError(f"{quoted(text)} has a time zone; give the shop's own clock time")
    if len(first) == 4 and first.isdecimal():
        year, month, day = first, second, third
    elif first.isalpha() or (order == MONTH_FIRST and second.isdecimal()):
        month, day, year = first, second, third
    elif second.isalpha() or order == DAY_FIRST or int(first) == int(second):
        day, month, year = first, second, third
    elif own := date_order([text.strip()]):
        return parse_date(text, own)
    else:
        advice = f"say which with {option('dates', DAY_FIRST)} or {option('dates', MONTH_FIRST)}"
        raise InputError(f"{quoted(text)} may have the day or the month first; {advice}")
    with suppress(ValueError, OverflowError):
        number = int(month) if month.isdecimal() else MONTHS.split().index(month[:3].lower()) + 1
        century = 2000 if len(year) <= 2 else 0
        date = datetime.date(century + int(year), number, int(day))
        return at_midnight(date) + parse_time_of_day(time) if time else date
    raise InputError(f"there is no date {quoted(text)}" + (f", read {order}" if order else ""))


def without_zone(text: str) -> tuple[str, int | None]:
    """A date and time, and the minutes by which its zone is ahead of UTC, if it names one."""
    found = DATE.fullmatch(text)
    if not (found and found[5] and (zone := ZONE.search(found[5]))):
        return text, None
    minutes = 60 * int(zone[2] or 0) + int(zone[3] or 0)
    return text.removesuffix(zone[0]), -minutes if zone[1] == "-" else minutes


def has_dates(text: str) -> bool:
    return is_date(RANGE_MARK.split(text.partition(";")[0].strip())[0])


def date_ranges(text: str, order: str | None) -> list[tuple[datetime.date, datetime.date]]:
    """The first and last day of each, as in "2027-03-06; 2027-04-01 to 2027-04-09"."""
    ranges = []
    for part in filter(None, map(str.strip, text.split(";"))):
        ends = RANGE_MARK.split(part, maxsplit=1)
        times = [at_midnight(parse_date(each, order or date_order(ends))) for each in ends]
        if any(each.time() != datetime.time() for each in times):
            raise InputError(f"{quoted(part)} has a time of day, but only whole days fit here")
        if times[-1] < times[0]:
            raise InputError(f"{quoted(part)} ends before it begins")
        ranges.append((times[0].date(), times[-1].date()))
    return ranges


def at_midnight(date: datetime.date) -> datetime.datetime:
    """A datetime stays as it is."""
    if isinstance(date, datetime.datetime):
        return date
    return datetime.datetime.combine(date, datetime.time())


def parse_time_of_day(text: str) -> datetime.timedelta:
    """Read a time from 00:00 to 24:00."""
    if found := TIME.fullmatch(text.strip()):
        hours, minutes, seconds = (float(part or 0) for part in found.groups()[:3])
        if found[4] and 1 <= hours <= 12:
            hours = hours % 12 + 12 * (found[4].lower() == "p")
        time = datetime.timedelta(hours=hours, minutes=minutes, seconds=seconds)
        if max(minutes, seconds) < 60 and time <= datetime.timedelta(days=1):
            return time
    raise InputError(f"{quoted(text)} is no time of day, such as 06:00")


def parse_days(text: str) -> list[int]:
    """Read days such as Mon-Fri, or Sat;Sun. Monday is 0."""
    spelt = DAY_GROUPS.get(text.strip().lower(), text.lower())
    days: list[int] = []
    for part in re.findall(r"[^\s,;/&+]++", re.sub(r"\s*+[-–—]\s*+| to ", "-", spelt)):
        ends = [_weekday(name, text) for name in part.split("-")]
        days += [(ends[0] + step) % 7 for step in range((ends[-1] - ends[0]) % 7 + 1)]
    return sorted(set(days))


def _weekday(name: str, text: str) -> int:
    for number, day in enumerate(WEEKDAYS):
        if len(name) >= 2 and day.startswith(name.rstrip(".")):
            return number
    raise InputError(f"{quoted(text)} names no days of the week, such as Mon-Fri")
