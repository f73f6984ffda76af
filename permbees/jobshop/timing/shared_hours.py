"""When a resource is at work, and when a team is."""

from permbees.core.arrays import Indices, Longs
from permbees.core.compiling.jit import as_int64, helper, inlined
from permbees.jobshop.compiled.calendars import FOR_EVER, LIMIT, WEEK, WEEKLY_WORK
from permbees.jobshop.timing.calendars import Calendars, time_at, worked_at
from permbees.jobshop.timing.staff import NEVER

# The columns of `Lineup.windows`. The first is when the stretch before it ends.
SINCE, OPENS, CLOSES, STRETCH = range(4)
PATIENCE = 64  # stretches without progress, after which a team's hours are taken never to meet


@inlined
def next_stretch(calendars: Calendars, windows: Longs, resource: int, time: int) -> tuple[int, int]:
    """When the resource is next at work from this time on, and until when."""
    if not windows[resource, SINCE] <= time < windows[resource, CLOSES]:
        _look_up(calendars, windows, resource, time)
    return max(time, windows[resource, OPENS]), windows[resource, CLOSES]


@helper
def _look_up(calendars: Calendars, windows: Longs, resource: int, time: int) -> None:
    worked, stretch = worked_at(calendars, resource, time, windows[resource, STRETCH])
    resumes = time_at(calendars, resource, worked + 1, stretch) - 1
    stretch, span = worked_at(calendars, resource, resumes, stretch)[1], calendars.spans[resource]
    weeks = (resumes - span[LIMIT]) // span[WEEK] + 1 if resumes >= span[LIMIT] else 0
    before, opens = calendars.worked_before[stretch], calendars.opens[stretch] + weeks * span[WEEK]
    windows[resource, SINCE] = time_at(
        calendars, resource, before + weeks * span[WEEKLY_WORK], stretch
    )
    windows[resource, OPENS], windows[resource, STRETCH] = opens, stretch
    windows[resource, CLOSES] = opens + calendars.worked_before[stretch + 1] - before


@inlined
def shared_span(
    calendars: Calendars,
    windows: Longs,
    team: Indices,
    time: int,
    ticks: int,
    is_unbroken: bool,
    patience: int,
) -> tuple[int, int]:
    """The start and the end of so much work from this time on, or NEVER."""
    start = as_int64(-1)
    left = ticks
    reached = as_int64(-1)
    tries = 0
    while tries < patience:
        opens, closes = time, as_int64(FOR_EVER)
        for resource in team:
            own = next_stretch(calendars, windows, as_int64(resource), time)
            opens, closes = max(opens, own[0]), min(closes, own[1])
        time, tries = max(opens, closes), tries + 1
        if opens < closes:
            if start < 0 or (is_unbroken and opens != reached):
                start, left = opens, ticks
            else:
                tries = tries if is_unbroken else 0
            if left <= closes - opens:
                return start, opens + left
            left, reached = left - (closes - opens), closes
    return NEVER, NEVER
