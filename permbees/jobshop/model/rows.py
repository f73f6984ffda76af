"""From a user's row of a schedule to a task."""

import math
from collections.abc import Mapping
from typing import Any

from permbees.core.errors import InputError
from permbees.jobshop.model.clock import Clock
from permbees.jobshop.model.crews import Crew
from permbees.jobshop.model.shop import operation_name
from permbees.jobshop.model.task import NO_CREW, NO_RECORD, Record, Task

NUMBERS = (int, float)


def as_task(row: Any, clock: Clock) -> Task:
    """Its times may be dates, if the clock has any."""
    try:
        task: Task = row
        if not isinstance(row, tuple) and isinstance(row, Mapping):
            task = Task(*(row[key] for key in Task._fields)).with_crew(_crew(row))
            task = task.with_record(_record(row))
        elif not isinstance(row, Task):
            task = Task._make(row)
        is_bare, (start, end) = type(task) is Task, task[3:]
        hash(task if is_bare else (task, task.crew, task.record))
        are_numbers = type(start) in NUMBERS and type(end) in NUMBERS
        if are_numbers and math.isfinite(start + end) and (is_bare or _has_plain_times(task)):
            return task
    except (KeyError, TypeError, OverflowError):
        raise InputError(
            f"a row needs a job, operation, machine, start and end, not {row!r:.80}"
        ) from None
    times = (*task[3:], *task.crew[2:], *task.record[:2])
    names = ("start", "end", "setup_start", "setup_end", "actual start", "actual end")
    sides = (
        name
        for name, time in zip(names, times, strict=True)
        if time is not None or name in names[:2]
    )
    return task.retimed(
        lambda time: clock.time(time, f"the {next(sides)} of {operation_name(task)}")
    )


def _has_plain_times(task: Task) -> bool:
    times = (*task.crew[2:], *task.record[:2])
    return all(time is None or (type(time) in NUMBERS and math.isfinite(time)) for time in times)


def _given(row: Mapping[str, Any], field: str) -> Any:
    """A data frame has NaN for nothing."""
    cell = row.get(field, row.get(field.replace("_", " ")))
    return None if cell is None or str(cell) in ("", "nan", "NaT") else cell


def _record(row: Mapping[str, Any]) -> Record:
    """A status other than our own two is the planner's, and only describes."""
    if len(row) == len(Task._fields):
        return NO_RECORD
    record = Record._make(_given(row, field) for field in Record._fields)
    status = str(record.status).casefold()
    return record._replace(status=status if status in ("done", "running") else None)


def _crew(row: Mapping[str, Any]) -> Crew:
    """Names come in a list, or in a text with semicolons."""
    if len(row) == len(Task._fields):
        return NO_CREW
    cells = [_given(row, field) for field in Crew._fields]
    names = [
        tuple(each.strip() for each in cell.split(";"))
        if isinstance(cell, str)
        else tuple(cell or ())
        for cell in cells[:2]
    ]
    if (cells[2] is None) != (cells[3] is None):
        raise InputError(f"a row needs both setup_start and setup_end, or neither: {row!r:.80}")
    return Crew(*names, *cells[2:])  # type: ignore[arg-type]
