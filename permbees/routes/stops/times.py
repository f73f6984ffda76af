"""Windows and lengths of service, from the columns of a table or a program's own values."""

import math
from collections.abc import Callable, Hashable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from permbees.core.arrays import Floats
from permbees.core.checks import check_number
from permbees.core.errors import InputError, unknown_name
from permbees.core.options import option
from permbees.core.wording import listed, quoted
from permbees.reading.cells.dates import DATE, DAY_FIRST, date_order
from permbees.reading.cells.durations import (
    SECONDS_IN,
    Span,
    heading_unit,
    in_full,
    span_in,
    unit_named,
)
from permbees.reading.cells.moments import LONGEST, Moment, moment_in, window_in
from permbees.reading.cells.words import is_given
from permbees.reading.document import cell_text
from permbees.reading.headings import words_of
from permbees.routes.model.source import Source
from permbees.routes.model.timing import Timing
from permbees.routes.stops.columns import TIME_ROLES

ANY_TIME = ("any", "anytime", "any time", "all day", "inf")

Fault = Callable[[int, str], InputError]  # from a stop's position and the cause

HOMONYMS = "start end open close ready slot"


def is_blank(text: str) -> bool:
    return not is_given(text) or text.casefold() in ANY_TIME


def as_text(value: Any) -> str:
    return cell_text(value).strip()


def stay_in(text: str) -> Span:
    """Raises ValueError with the cause."""
    with suppress(ValueError):
        if 0 <= (span := span_in(text)).amount < LONGEST:
            return span
    raise ValueError(f"{quoted(text)} is no length of time, such as 5 or 5 min")


def with_windows(
    timing: Timing,
    earliest: Sequence[str] | None,
    latest: Sequence[str] | None,
    fault: Fault,
    order: str | None = None,
) -> Timing:
    """A side that is None stays as it is. `order` is that of day and month, if the user gave it."""
    given = {"earliest": earliest, "latest": latest}
    sides = {side: texts for side, texts in given.items() if texts is not None}
    order = order or _order_in([text for texts in sides.values() for text in texts])
    moments = {
        side: _parsed(texts, partial(moment_in, order=order, ends_day=side == "latest"), fault)
        for side, texts in sides.items()
    }
    kept = [getattr(timing, side) for side in given.keys() - sides.keys()]
    has_times = timing.begin or any((each[np.isfinite(each)] > 0).any() for each in kept)
    is_clock = timing.is_clock if has_times else None
    dated = [it for each in moments.values() for _, it in each if it.day]
    first = Moment(0, True, timing.first_day if has_times else None)
    if dated and first.day is None:
        first = min(dated, key=lambda it: (it.day, it.time))
    changes: dict[str, Any] = {}
    for side, parsed in moments.items():
        changes[side] = times = np.full(len(sides[side]), math.inf if side == "latest" else 0.0)
        for stop, moment in parsed:
            times[stop] = moment.since(first)
            if moment.time or moment.is_clock:  # 0 fits both kinds
                is_clock = moment.is_clock if is_clock is None else is_clock
                if moment.is_clock != is_clock:
                    cause = "times of day and plain numbers cannot be mixed"
                    raise fault(stop, f"{cause}, as {quoted(sides[side][stop])} is with the others")
    is_clock = timing.is_clock if is_clock is None else is_clock
    timing = replace(timing, **changes, is_clock=is_clock, first_day=first.day)
    _check_order(timing, fault)
    return timing


def _order_in(texts: Sequence[str]) -> str | None:
    """If all times are on one day, it does not matter which day that is."""
    days = {found.group(1, 3, 4) for text in texts if (found := DATE.fullmatch(text))}
    return date_order(texts) or (DAY_FIRST if len(days) < 2 else None)


def with_service(timing: Timing, texts: Sequence[str], unit: str | None, fault: Fault) -> Timing:
    """Beside cells with a unit of their own, the plain ones are minutes."""
    spans = _parsed(texts, stay_in, fault)
    unit = unit or ("minutes" if any(span.unit for _, span in spans) else None)
    service: Floats = np.zeros(len(texts))
    for stop, span in spans:
        service[stop] = span.counted_in(unit)
    return replace(timing, given_service=service, service_unit=unit)


def with_settings(timing: Timing, speed: float | None, begin: Any, unit: str | None) -> Timing:
    """A setting that is None stays as it is."""
    if speed is not None:
        check_number(option("speed"), speed)
        if not 0 < speed < LONGEST:
            raise InputError(f"{option('speed')} must be above 0, in km/h, not {speed}")
        timing = replace(timing, speed=float(speed))
    if unit is not None:
        if unit_named(str(unit)) is None:
            raise unknown_name("unit", str(unit), SECONDS_IN)
        timing = replace(timing, plain_unit=unit_named(unit))
    return timing if begin is None else _with_begin(timing, begin)


def _with_begin(timing: Timing, begin: Any) -> Timing:
    try:
        moment = moment_in(as_text(begin))
    except ValueError as error:
        raise InputError(f"{option('begin')}: {error}") from None
    if timing.has_windows and moment.is_clock != timing.is_clock and moment.time:
        kind = "a time of day" if timing.is_clock else "a plain number"
        raise InputError(f"{option('begin')} must be {kind}, as the stops' windows are")
    is_clock = timing.is_clock if timing.has_windows else moment.is_clock
    time = moment.since(Moment(0, True, timing.first_day))
    if time < 0:  # the route's clock then counts from the day on which it leaves
        earliest = np.where(timing.earliest > 0, timing.earliest + moment.time - time, 0)
        timing = replace(timing, earliest=earliest, latest=timing.latest + moment.time - time)
        timing, time = replace(timing, first_day=moment.day), moment.time
    return replace(timing, begin=time, is_clock=is_clock)


def _parsed(texts: Sequence[str], parse: Callable[[str], Any], fault: Fault) -> list[Any]:
    """Pairs of a stop and its value, for the cells that are not blank."""
    values = []
    for stop, text in enumerate(texts):
        try:
            if not is_blank(text):
                values.append((stop, parse(text)))
        except ValueError as error:
            raise fault(stop, str(error)) from None
    return values


def _check_order(timing: Timing, fault: Fault) -> None:
    if (is_backward := timing.latest < timing.earliest).any():
        stop = int(is_backward.argmax())
        opens, closes = timing.written(timing.earliest[stop]), timing.written(timing.latest[stop])
        advice = "; write 26:00 for 02:00 on the next day" if timing.is_clock else ""
        raise fault(stop, f"its window closes at {closes}, before it opens at {opens}{advice}")


class TimeColumns(NamedTuple):
    roles: dict[int, str]
    timing: Timing | None


def read_time_columns(
    source: Source,
    labels: Sequence[Hashable],
    candidates: Mapping[str, list[int]],
    order: str | None,
) -> TimeColumns:
    """`order` is that of day and month, if the user gave it."""
    headings, cells = source.headings, dict[int, list[str]]()
    found: dict[str, int] = {}
    for role in TIME_ROLES:
        for at in candidates.get(role, ()):
            cells[at] = source.column(at)
            if _holds_times(role, headings[at], cells[at]) and found.setdefault(role, at) != at:
                both = f"{headings[found[role]]!r} and {headings[at]!r}"
                raise InputError(f"both {both} could be the {role}; name one in {option('ignore')}")
    if not found:
        return TimeColumns({}, None)
    if "window" in found and (other := found.get("earliest", found.get("latest"))) is not None:
        both = f"{headings[found['window']]!r} and {headings[other]!r}"
        raise InputError(f"both {both} give the window; name one in {option('ignore')}")

    def fault(stop: int, cause: str) -> InputError:
        return source.error(stop, f"{labels[stop]}: {cause}")

    sides = [cells[found[side]] if side in found else None for side in ("earliest", "latest")]
    if "window" in found:
        sides = [*_split_windows(cells[found["window"]], fault)]
    timing = with_windows(Timing.blank(len(labels)), sides[0], sides[1], fault, order)
    if "service" in found:
        heading = headings[found["service"]]
        texts = [in_full(cell, heading) for cell in cells[found["service"]]]
        timing = with_service(timing, texts, heading_unit(heading), fault)
    units = {heading_unit(headings[at]) for role, at in found.items() if role != "service"} - {None}
    if len(units) > 1:
        raise InputError(f"the windows are given in both {listed(sorted(map(str, units)))}")
    timing = replace(
        timing,
        window_unit=next(iter(units), None),
        place_of=source.place_of,
        headings=tuple(headings[at] for at in sorted(found.values())),
    )
    return TimeColumns({at: role for role, at in found.items()}, timing)


def are_times_of_day(cells: Sequence[str]) -> bool:
    """A heading such as "From" may mean a place, so it counts only above these."""
    given = [cell for cell in cells if not is_blank(cell)]
    with suppress(ValueError):
        return bool(given) and all(moment_in(cell).is_clock for cell in given)
    return False


def _holds_times(role: str, heading: str, cells: Sequence[str]) -> bool:
    """Words under some headings are something else, such as the kind of service.

    Whatever else cannot be read is a rule all the same, and is refused with its row.
    """
    given = [cell for cell in cells if not is_blank(cell)]
    may_be_other = role == "service" or set(words_of(heading)) <= set(HOMONYMS.split())
    is_other = may_be_other and not any(cell[0].isdigit() or cell[0] in "[(" for cell in given)
    return bool(given) and not is_other


def _split_windows(cells: Sequence[str], fault: Fault) -> tuple[list[str], list[str]]:
    ends = []
    for stop, cell in enumerate(cells):
        try:
            ends.append(("", "") if is_blank(cell) else window_in(cell))
        except ValueError as error:
            raise fault(stop, str(error)) from None
    return [opens for opens, _ in ends], [closes for _, closes in ends]
