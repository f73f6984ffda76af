"""The columns of a table of stops that hold its windows and lengths of service."""

from collections.abc import Hashable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from permbees.core.errors import InputError
from permbees.core.options import option
from permbees.core.wording import listed
from permbees.reading.cells.durations import heading_unit, in_full
from permbees.reading.cells.moments import moment_in, window_in
from permbees.reading.headings import words_of
from permbees.routes.model.source import Source
from permbees.routes.model.timing import Timing
from permbees.routes.stops.columns import TIME_ROLES
from permbees.routes.stops.times import Fault, is_blank, with_service, with_windows

HOMONYMS = "start end open close ready slot"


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
