"""Windows and lengths of service, from the cells of a table or a program's own values."""

import datetime
import math
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from permbees.core.arrays import Floats
from permbees.core.checks import check_number
from permbees.core.errors import InputError, unknown_name
from permbees.tables.dates import parse_time_of_day
from permbees.tables.document import cell_text, quoted
from permbees.tables.durations import CLOCK, SECONDS_IN, Span, span_in, unit_named
from permbees.tsp.model.timing import Timing

BLANKS = ("", "-", "–", "none", "n/a", "any", "anytime", "any time", "all day", "nan", "inf")
DATED = re.compile(r"(\d{4}-\d\d-\d\d)[ T](\d\d:\d\d(?::[\d.]+)?)")
DECIMAL_COMMA = re.compile(r"\d+,(\d\d?|\d{4,})")  # before three digits it may part thousands
LONGEST = 1e12

Fault = Callable[[int, str], InputError]  # from a stop's position and the cause


class Moment(NamedTuple):
    time: float  # in minutes if it is a time of day
    is_clock: bool
    day: str = ""


def is_blank(text: str) -> bool:
    return text.casefold() in BLANKS


def as_text(value: Any) -> str:
    return cell_text(value).strip()


def moment_in(text: str) -> Moment:
    """Raises ValueError with the cause."""
    day = ""
    if dated := DATED.fullmatch(text):
        day, text = dated.groups()
    if CLOCK.fullmatch(text):
        return Moment(span_in(text).amount / 60, True, day)
    if re.search(r"(?i)\d ?[ap]m$", text):
        return Moment(parse_time_of_day(text) / datetime.timedelta(minutes=1), True)
    if re.fullmatch(r"0\d{3}", text):
        raise ValueError(f"{quoted(text)} may be a time of day; write {text[:2]}:{text[2:]}")
    with suppress(ValueError):
        if 0 <= (number := float(_with_point(text))) < LONGEST:
            return Moment(number, False)
    raise ValueError(f"{quoted(text)} is neither a time of day, such as 08:30, nor a number from 0")


def stay_in(text: str) -> Span:
    """Raises ValueError with the cause."""
    with suppress(ValueError):
        if 0 <= (span := span_in(_with_point(text))).amount < LONGEST:
            return span
    raise ValueError(f"{quoted(text)} is no length of time, such as 5 or 5 min")


def with_windows(
    timing: Timing, earliest: Sequence[str] | None, latest: Sequence[str] | None, fault: Fault
) -> Timing:
    """A side that is None stays as it is."""
    sides = {"earliest": (earliest, 0.0), "latest": (latest, math.inf)}
    kept = [getattr(timing, side) for side, (texts, _) in sides.items() if texts is None]
    has_times = timing.begin or any((each[np.isfinite(each)] > 0).any() for each in kept)
    model = Moment(1, timing.is_clock) if has_times else None
    changes: dict[str, Any] = {}
    for side, (texts, default) in sides.items():
        if texts is None:
            continue
        changes[side] = times = np.full(len(texts), default)
        for stop, moment in _parsed(texts, moment_in, fault):
            times[stop] = moment.time
            if moment.time or moment.is_clock:  # 0 fits both kinds
                model = model or moment
                if moment.is_clock != model.is_clock:
                    cause = "times of day and plain numbers cannot be mixed"
                    raise fault(stop, f"{cause}, as {quoted(texts[stop])} is with the others")
                if moment.day and model.day not in ("", moment.day):
                    raise fault(stop, f"a route has one day, but {moment.day} is not {model.day}")
                model = model._replace(day=model.day or moment.day)
    timing = replace(timing, **changes, is_clock=model.is_clock if model else timing.is_clock)
    _check_order(timing, fault)
    return timing


def with_service(timing: Timing, texts: Sequence[str], unit: str | None, fault: Fault) -> Timing:
    """Beside cells with a unit of their own, the plain ones are minutes."""
    spans = _parsed(texts, stay_in, fault)
    unit = unit or ("minutes" if any(span.unit for _, span in spans) else None)
    service: Floats = np.zeros(len(texts))
    for stop, span in spans:
        service[stop] = span.counted_in(unit)
    return replace(timing, given_service=service, service_unit=unit)


def with_settings(timing: Timing, speed: float | None, begin: Any, unit: str | None) -> Timing:
    """Those that are None stay as they are."""
    if speed is not None:
        check_number("--speed", speed)
        if not 0 < speed < LONGEST:
            raise InputError(f"--speed must be above 0, in km/h, not {speed}")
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
        raise InputError(f"--begin: {error}") from None
    if timing.has_windows and moment.is_clock != timing.is_clock and moment.time:
        kind = "a time of day" if timing.is_clock else "a plain number"
        raise InputError(f"--begin must be {kind}, as the stops' windows are")
    is_clock = timing.is_clock if timing.has_windows else moment.is_clock
    return replace(timing, begin=moment.time, is_clock=is_clock)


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


def _with_point(text: str) -> str:
    return text.replace(",", ".") if DECIMAL_COMMA.fullmatch(text) else text
