"""The columns of a table of stops that hold its windows and lengths of service."""

import re
from collections.abc import Callable, Collection, Hashable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

from permbees.core.errors import InputError
from permbees.core.wording import listed
from permbees.tables.chosen_columns import overruled
from permbees.tables.document import quoted
from permbees.tables.durations import CLOCK, heading_unit, in_full
from permbees.tables.headings import roles
from permbees.tsp.adapters import time_values
from permbees.tsp.adapters.columns import TIME_FILLERS, Source, time_roles
from permbees.tsp.adapters.time_values import Fault, as_text, is_blank, moment_in, stay_in
from permbees.tsp.model.timing import Timing

DASH = re.compile(r"\s*+(?:[-–—]|\.\.|\bto\b|\bbis\b)\s*+")
BRACKETED = re.compile(r"[(\[]\s*+([^,;]++)[,;]\s*+([^,;)\]]++)[)\]]")
ONE_SIDED = re.compile(r"(?i)(after|from)\s++(\S++(?: [ap]m)?)|(before|by|until)\s++(.++)")
VAGUE_HEADINGS = {"earliest": "from von", "latest": "to till bis"}


class TimeColumns(NamedTuple):
    roles: dict[int, str]
    timing: Timing | None


def read_time_columns(
    source: Source,
    labels: Sequence[Hashable],
    chosen: Mapping[str, int],
    ignored: Collection[int] = (),
) -> TimeColumns:
    """A column in which no cell is a time holds something else, such as the kind of service."""
    headings, cells = source.headings, dict[int, list[str]]()
    found: dict[str, int] = {}
    for role, columns in overruled(
        _clock_roles(source) | time_roles(headings), dict(chosen)
    ).items():
        for at in (at for at in columns if role in PARSERS and at not in ignored):
            cells[at] = [as_text(row[at]) if at < len(row) else "" for row in source.rows()]
            is_chosen = role in chosen
            if not is_chosen and not any(_is_read(PARSERS[role], cell) for cell in cells[at]):
                continue
            if found.setdefault(role, at) != at:
                both = f"{headings[found[role]]!r} and {headings[at]!r}"
                raise InputError(f"both {both} could be the {role}; name one in --ignore")
    if not found:
        return TimeColumns({}, None)
    if "window" in found and (other := found.get("earliest", found.get("latest"))) is not None:
        both = f"{headings[found['window']]!r} and {headings[other]!r}"
        raise InputError(f"both {both} give the window; name one in --ignore")

    def fault(stop: int, cause: str) -> InputError:
        return source.error(stop, f"{labels[stop]}: {cause}")

    sides = [cells[found[side]] if side in found else None for side in ("earliest", "latest")]
    if "window" in found:
        sides = [*_split_windows(cells[found["window"]], fault)]
    timing = time_values.with_windows(Timing.blank(len(labels)), sides[0], sides[1], fault)
    if "service" in found:
        heading = headings[found["service"]]
        texts = [in_full(cell, heading) for cell in cells[found["service"]]]
        timing = time_values.with_service(timing, texts, heading_unit(heading), fault)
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


def _clock_roles(source: Source) -> dict[str, list[int]]:
    """A heading such as "From" may mean a place, so it counts only above times of day."""

    def has_clock_times(column: int) -> bool:
        texts = (as_text(row[column]) for row in source.rows() if column < len(row))
        return all(is_blank(text) or CLOCK.match(text) for text in texts)

    found = roles(source.headings, VAGUE_HEADINGS, TIME_FILLERS)
    return {role: list(filter(has_clock_times, columns)) for role, columns in found.items()}


def _window_in(text: str) -> tuple[str, str]:
    """Its two ends, of which one may be empty. Raises ValueError."""
    if one_sided := ONE_SIDED.fullmatch(text):
        ends = [one_sided[2] or "", one_sided[4] or ""]
    elif bracketed := BRACKETED.fullmatch(text):
        ends = [end.strip() for end in bracketed.groups()]
    else:
        ends = DASH.split(re.sub(r"(?i)\A(from|between)\s++", "", text).replace(" and ", "-"))
    if len(ends) != 2:
        raise ValueError(f"{quoted(text)} is not one window, such as 08:00-10:00")
    for end in filter(None, ends):
        moment_in(end)
    return ends[0], ends[1]


PARSERS: dict[str, Callable[[str], Any]] = {
    "earliest": moment_in,
    "latest": moment_in,
    "window": _window_in,
    "service": stay_in,
}


def _is_read(parse: Callable[[str], Any], cell: str) -> bool:
    with suppress(ValueError):
        return not is_blank(cell) and bool(parse(cell))
    return False


def _split_windows(cells: Sequence[str], fault: Fault) -> tuple[list[str], list[str]]:
    ends = []
    for stop, cell in enumerate(cells):
        try:
            ends.append(("", "") if is_blank(cell) else _window_in(cell))
        except ValueError as error:
            raise fault(stop, str(error)) from None
    return [opens for opens, _ in ends], [closes for _, closes in ends]
