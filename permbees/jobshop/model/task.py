"""A row of a schedule."""

from collections.abc import Hashable
from typing import Any, NamedTuple, Self

from permbees.jobshop.model.crews import Crew

NO_CREW = Crew()


class Task(NamedTuple):
    """One operation, placed on a machine and in time."""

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
        """The people and tools that it holds from its start to its end."""
        return list(self.crew.resources)

    @property
    def setup_resources(self) -> list[Hashable]:
        return list(self.crew.setup_resources)

    @property
    def setup_start(self) -> Any:
        """None unless it has a setup, and the shop has setup needs."""
        return self.crew.setup_start

    @property
    def setup_end(self) -> Any:
        return self.crew.setup_end

    def with_crew(self, crew: Crew) -> "Task":
        if crew == NO_CREW:
            return Task(*self)
        task = _CrewedTask(*self)
        task._crew = crew
        return task

    def retimed(self, convert: Any) -> "Task":
        """With each of its times converted, as to a date."""
        task = Task(*self[:3], convert(self.start), convert(self.end))
        if self.crew is NO_CREW:
            return task
        start, end = (None if time is None else convert(time) for time in self.crew[2:])
        return task.with_crew(Crew(*self.crew[:2], start, end))


class _CrewedTask(Task):
    """Still a tuple of five, as programs that unpack a task rely on."""

    _crew: Crew

    @property
    def crew(self) -> Crew:
        return self._crew

    def _replace(self, **changes: Any) -> Self:
        return Task(*self)._replace(**changes).with_crew(self.crew)  # type: ignore[return-value]

    def _asdict(self) -> dict[str, Any]:
        return super()._asdict() | _crew_fields(self)

    def __repr__(self) -> str:
        fields = ", ".join(f"{name}={value!r}" for name, value in self._asdict().items())
        return f"Task({fields})"


def _crew_fields(task: Task) -> dict[str, Any]:
    """Those that it has."""
    fields = {name: getattr(task, name) for name in Crew._fields}
    return {name: value for name, value in fields.items() if value not in (None, [])}
