"""The loads in a table of stops, and which of the vehicles' capacities holds for each."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from permbees.core.errors import InputError
from permbees.core.options import option
from permbees.core.wording import listed, quoted
from permbees.reading.cells.numbers import number_in
from permbees.reading.cells.words import is_given
from permbees.reading.columns import choose, or_ignore
from permbees.reading.headings import words_of
from permbees.routes.stops.columns import LOAD_UNITS, LOAD_WORDS


class Measure(NamedTuple):
    """What a heading says of its numbers."""

    heading: str
    kind: str  # such as "weight", or a number that ends the heading, or empty
    unit: float | None  # in the first unit of that kind

    def per(self, other: "Measure") -> float:
        """What turns its numbers into the other's unit."""
        return self.unit / other.unit if self.unit and other.unit else 1.0


def measure_in(heading: str) -> Measure:
    words = words_of(heading)
    for kind, units in LOAD_UNITS.items():
        for names, size in units.items():
            if set(words) & set(names.split()):
                return Measure(heading, kind, size)
    joined = "".join(words)
    kinds = (kind for kind, own in LOAD_WORDS.items() if any(it in joined for it in own.split()))
    return Measure(heading, next(kinds, joined[-1:] if joined[-1:].isdecimal() else ""), None)


def matches(measure: Measure, others: Sequence[Measure], is_alone: bool) -> list[Measure]:
    """Return the measures of its kind.

    Failing those, one that is alone in naming no kind fits any.
    """
    same = [other for other in others if other.kind == measure.kind]
    if same or not is_alone:
        return same
    return [it for it in others if not (it.kind and measure.kind)]


def amount_in(cell: str, measure: Measure, mark: str | None) -> float:
    """A cell may have its own unit, such as 12 kg. An empty one is NaN. Raises InputError."""
    if not is_given(cell):
        return np.nan
    number, _, unit = cell.strip("[]").rpartition(" ")
    own = measure_in(unit)
    if not (number and own.unit):
        return number_in(cell.strip("[]"), mark)
    if measure.kind not in ("", own.kind):
        raise InputError(f"{quoted(cell)} is no {measure.kind}")
    return number_in(number, mark) * own.unit / (measure.unit or 1)


def paired(
    loads: Sequence[Measure], capacities: Sequence[Measure], is_doubtful: bool
) -> dict[str, Measure]:
    """The load of each capacity that has one, by the capacity's heading.

    With no loads, a capacity binds nothing, unless it `is_doubtful` whether there are none.
    """
    pairs = {}
    for capacity in capacities:
        found = matches(capacity, loads, is_alone=len(capacities) == 1)
        if len(found) > 1:
            both = listed([repr(it.heading) for it in found], last="or")
            cause = f"{capacity.heading!r} could be for {both}"
            raise InputError(f"{cause}; give both a unit, or name the others in {option('ignore')}")
        if found:
            pairs[capacity.heading] = found[0]
    idle = [it for it in loads if it not in pairs.values()]
    unpaired = [it for it in capacities if it.heading not in pairs]
    if unpaired and (loads or is_doubtful) and (not pairs or any(not it.kind for it in idle)):
        names = [it.heading for it in unpaired]
        cause = f"no load of the stops goes with {listed([*map(repr, names)])}"
        advice = f"name its column with {choose('demand')}" + ", or give both one unit" * bool(
            loads
        )
        raise InputError(f"{cause}; {advice}; or {or_ignore(*names)}")
    return pairs
