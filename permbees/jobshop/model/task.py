"""A row of a schedule, and how a user's row becomes one."""

import math
import re
from collections.abc import Hashable, Iterable, Mapping
from typing import Any, NamedTuple

from permbees.core.errors import InputError
from permbees.jobshop.model.clock import Clock
from permbees.jobshop.model.crews import Crew, Handover, Members

NUMBERS = (int, float)


class Record(NamedTuple):
    """What a row says of an operation's progress: first the planner's part, and then the plan's."""

    actual_start: Any = None
    actual_end: Any = None
    remaining: Any = None  # a length of time, or a text such as 30%
    restart: Any = None
    pin: Any = None
    status: str | None = None  # done or running, when the plan was made
    family: Hashable = None
    work: Any = None  # the working time that the row stands for, if that is not the usual time
    setup_done: Any = None  # when the plan was made
    previous_family: Hashable = None  # on its machine, of work that the shop no longer has
    earlier_part: str | None = None  # where and when it ran before a restart


NO_CREW, NO_RECORD = Crew(), Record()
PLANNERS_FIELDS = Record._fields[:5]
MOMENTS = ("start", "end", "setup_start", "setup_end", "actual_start", "actual_end")


class Part(NamedTuple):
    """A stretch of a task's setup or work, with those who do it."""

    start: float
    end: float
    resources: Members


class Task(NamedTuple):
    """One operation, placed on a machine and in time.

    Args:
        job: The name of its job.
        operation: Its own name.
        machine: The machine that does it.
        start: When its work starts, after any setup, counted from the shop's time 0.
        end: When its work ends.
    """

    job: Hashable
    operation: Hashable
    machine: Hashable
    start: float
    end: float

    @property
    def crew(self) -> Crew:
        return NO_CREW

    @property
    def resources(self) -> list[Hashable]:
        """The people and tools with which its work begins."""
        return list(self.crew.resources)

    @property
    def setup_resources(self) -> list[Hashable]:
        return list(self.crew.setup_resources)

    @property
    def setup_start(self) -> Any:
        """When its setup starts. It is None unless it has one, and the shop has setup needs."""
        return self.crew.setup_start

    @property
    def setup_end(self) -> Any:
        return self.crew.setup_end

    @property
    def handovers(self) -> list[Handover]:
        """A named tuple for each time `at` which other `resources` go on with its setup or work."""
        return list(self.crew.handovers)

    @property
    def work_parts(self) -> list[Part]:
        later = [each for each in self.crew.handovers if each.at > self.start]
        return _parts(self.start, self.end, self.crew.resources, later)

    @property
    def setup_parts(self) -> list[Part]:
        """The parts of its setup. There are none unless somebody does it."""
        crew = self.crew
        if crew.setup_start is None or crew.setup_end is None or not crew.setup_resources:
            return []
        earlier = [each for each in crew.handovers if each.at <= self.start]
        return _parts(crew.setup_start, crew.setup_end, crew.setup_resources, earlier)

    @property
    def record(self) -> Record:
        return NO_RECORD

    def with_crew(self, crew: Crew) -> "Task":
        return _full_task(self, crew, self.record)

    def with_record(self, record: Record) -> "Task":
        return _full_task(self, self.crew, record)

    def retimed(self, convert: Any) -> "Task":
        """Return the task with each of its moments converted, as to a date."""
        task = Task(*self[:3], convert(self.start), convert(self.end))
        if type(self) is Task:
            return task
        times = [None if it is None else convert(it) for it in (*self.crew[2:4], *self.record[:2])]
        handovers = tuple(Handover(convert(at), names) for at, names in self.crew.handovers)
        crew = Crew(*self.crew[:2], times[0], times[1], handovers)
        return _full_task(task, crew, Record._make([*times[2:], *self.record[2:]]))


def _parts(start: float, end: float, first: Members, handovers: list[Handover]) -> list[Part]:
    times = [start, *(each.at for each in handovers), end]
    return list(map(Part, times, times[1:], [first, *(each.resources for each in handovers)]))


class _FullTask(Task):
    """Still a tuple of five, as programs that unpack a task rely on."""

    _crew: Crew
    _record: Record

    @property
    def crew(self) -> Crew:
        return self._crew

    @property
    def record(self) -> Record:
        return self._record

    def _replace(self, **changes: Any) -> Any:
        return _full_task(Task(*self)._replace(**changes), self.crew, self.record)

    def _asdict(self) -> dict[str, Any]:
        more = {name: getattr(self, name) for name in Crew._fields} | self.record._asdict()
        return super()._asdict() | {name: it for name, it in more.items() if it not in (None, [])}

    def __repr__(self) -> str:
        fields = ", ".join(f"{name}={value!r}" for name, value in self._asdict().items())
        return f"Task({fields})"


def _full_task(fields: Task, crew: Crew, record: Record) -> Task:
    if crew == NO_CREW and record == NO_RECORD:
        return Task(*fields)
    task = tuple.__new__(_FullTask, fields)
    task._crew, task._record = crew, record
    return task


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
    times = (*task[3:], *task.crew[2:4], *task.record[:2])
    names = ("start", "end", "setup_start", "setup_end", "actual start", "actual end")
    sides = (
        name
        for name, time in zip(names, times, strict=True)
        if time is not None or name in names[:2]
    )
    return task.retimed(
        lambda time: clock.time(time, f"the {next(sides, 'handover')} of {operation_name(task)}")
    )


def _has_plain_times(task: Task) -> bool:
    times = (*task.crew[2:4], *task.record[:2], *(at for at, _ in task.crew.handovers))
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
    if len(row) == len(Task._fields):
        return NO_CREW
    work, setup, start, end, handovers = (_given(row, field) for field in Crew._fields)
    if (start is None) != (end is None):
        raise InputError(f"a row needs both setup_start and setup_end, or neither: {row!r:.80}")
    entries = handovers.split(" | ") if isinstance(handovers, str) else handovers or ()
    return Crew(_names(work), _names(setup), start, end, tuple(map(_handover, entries)))


def _names(cell: Any) -> Members:
    """They come in a list, or in a text with semicolons."""
    return tuple(map(str.strip, cell.split(";")) if isinstance(cell, str) else cell or ())


def _handover(entry: Any) -> Handover:
    if isinstance(entry, Mapping):
        entry = entry["at"], entry["resources"]
    parts = re.split(r"\sto\s", entry.strip(), maxsplit=1) if isinstance(entry, str) else entry
    if len(parts) != 2:
        raise InputError(f"a handover is written as 2027-03-01 14:00 to Ash, not {entry!r:.60}")
    return Handover(parts[0], _names(parts[1]))


def spelt_handovers(handovers: Iterable[Handover]) -> str:
    """Spell them as a cell has them."""
    return " | ".join(f"{at} to {'; '.join(map(str, names))}" for at, names in handovers)


def operation_name(operation: tuple[Hashable, ...]) -> str:
    return f"operation {operation[1]} of job {operation[0]}"
