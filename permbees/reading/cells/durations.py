"""Lengths of time in a table: plain numbers, `2 h`, `1:30`, or with a unit from elsewhere."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from permbees.core.arrays import tidy_number
from permbees.core.errors import InputError
from permbees.core.wording import format_cost, quoted
from permbees.reading.cells.numbers import number_in
from permbees.reading.headings import words_in

SECONDS_IN = {"seconds": 1, "minutes": 60, "hours": 3600, "days": 86_400, "weeks": 604_800}
SPELLINGS = {
    "seconds": "s sec secs second seconds sek",
    "minutes": "m min mins minute minutes minuten minutos",
    "hours": "h hr hrs hour hours std stunden horas",
    "days": "d day days tage",
    "weeks": "w wk week weeks",
}
SYMBOLS = {"days": "d", "hours": "h", "minutes": "min", "seconds": "s"}
UNITS = {spelling: unit for unit, known in SPELLINGS.items() for spelling in known.split()}
CLOCK = re.compile(r"(\d{1,6}):([0-5]\d)(?::([0-5]\d(?:\.\d{1,9})?))?", re.ASCII)
MINUTES_AND_SECONDS = re.compile(r"(?<![a-z:])(mm?|min):(ss?|sec)\b", re.IGNORECASE)
PART = re.compile(r"([\d.,]++) ?([a-z]++)\.? ?", re.IGNORECASE | re.ASCII)


class Span(NamedTuple):
    """A length of time. With no unit, it is in that of all other plain numbers."""

    amount: float
    unit: str | None

    def counted_in(self, unit: str | None) -> float:
        amount = self.amount
        if self.unit and unit and self.unit != unit:
            amount = float(f"{amount * SECONDS_IN[self.unit] / SECONDS_IN[unit]:.15g}")
        return tidy_number(amount)


def unit_named(word: str) -> str | None:
    return UNITS.get(word.strip().casefold().rstrip("."))


def spoken_length(length: float, unit: str | None, parts: int = 4) -> str:
    """Spell it as in "2 d 3 h", rounded to so many of days, hours, minutes and seconds in a row."""
    seconds = length * SECONDS_IN.get(unit or "", 0)
    if unit is None or not 0.001 <= seconds < 1e14:
        return format_cost(length) + (f" {SYMBOLS.get(unit, unit)}" if unit else "")
    sizes = [SECONDS_IN[name] for name in SYMBOLS if SECONDS_IN[name] <= seconds]
    step: float = sizes[:parts][-1] if len(sizes) > 1 and parts < len(SYMBOLS) else 0.001
    left, words = round(round(seconds / step) * step, 3), []
    for name, symbol in SYMBOLS.items():
        amount = round(left, 3) if name == "seconds" else left // SECONDS_IN[name]
        left -= amount * SECONDS_IN[name]
        if amount:
            words.append(f"{format_cost(amount)} {symbol}")
    return " ".join(words)


def in_full(cell: str, heading: str) -> str:
    """A time such as 1:30 has hours and minutes, unless its heading says mm:ss."""
    is_short = cell.count(":") == 1 and MINUTES_AND_SECONDS.search(heading)
    if not is_short or not (found := re.fullmatch(r"(\d{1,6}):(\d\d(\.\d+)?)", cell)):
        return cell
    return f"{int(found[1]) // 60}:{int(found[1]) % 60:02}:{found[2]}"


def heading_unit(heading: str) -> str | None:
    if MINUTES_AND_SECONDS.search(heading):
        return "minutes"
    units = {UNITS[word] for word in words_in(heading) - {"m", "d", "w"} if word in UNITS}
    return units.pop() if len(units) == 1 else None


def smallest_unit(spans: Sequence[Span]) -> str | None:
    return min({span.unit for span in spans if span.unit}, key=SECONDS_IN.__getitem__, default=None)


def is_time(cell: str) -> bool:
    """Whether it plainly is a length of time, as 1:30 and 2 h are. 5 m may be a distance."""
    words = [word for _, word in PART.findall(cell)] if not PART.sub("", cell) else []
    has_units = bool(words) and words != ["m"] and all(map(unit_named, words))
    return has_units or CLOCK.fullmatch(cell) is not None


def span_in(text: str, unit: str | None = None, mark: str | None = None) -> Span:
    """Read 90, 1:30 or 1 h 30 min. `unit` holds unless it has its own; see `number_in`."""
    parts = parts_of(text.strip(), unit)
    last = parts[-1][1]
    amounts = (Span(number_in(number, mark), own).counted_in(last) for number, own in parts)
    return Span(float(sum(amounts)), last)


def minutes_in(text: str) -> float:
    """Read a length of time that has a unit."""
    return span_in(text).counted_in("seconds") / 60


def parts_of(cell: str, unit: str | None = None) -> list[tuple[str, str | None]]:
    """Numbers with their units, such as the two of `1 h 30 min`."""
    if clock := CLOCK.fullmatch(cell):
        parts = zip(clock.groups(), ("hours", "minutes", "seconds"), strict=True)
        return [(text, name) for text, name in parts if text and (float(text) or name == "minutes")]
    if cell and not PART.sub("", cell):
        named = [(text, unit_named(word)) for text, word in PART.findall(cell)]
        if not all(name for _, name in named):
            raise InputError(f"{quoted(cell)} is not a number, or a time such as 2 h")
        return named
    return [(cell, unit)]
