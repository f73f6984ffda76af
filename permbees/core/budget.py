"""The limits of a run."""

from dataclasses import dataclass, replace

from permbees.core.checks import check_number, check_positive, check_whole


@dataclass(frozen=True)
class Budget:
    """The run stops at whichever limit comes first. With none, it stops when it stalls."""

    time_limit: float | None = None
    max_evaluations: int | None = None
    max_iterations: int | None = None
    target: float | None = None

    def __post_init__(self) -> None:
        if self.time_limit is not None:
            check_positive("the time limit", self.time_limit)
        if self.max_evaluations is not None:
            check_whole("the evaluation limit", self.max_evaluations, 1)
        if self.max_iterations is not None:
            check_whole("the iteration limit", self.max_iterations, 1)
        if self.target is not None:
            check_number("the target", self.target)

    def less(self, evaluations: int) -> "Budget":
        limit = self.max_evaluations
        return self if limit is None else replace(self, max_evaluations=limit - evaluations)

    @property
    def limits_work(self) -> bool:
        return self.max_evaluations is not None or self.max_iterations is not None

    @property
    def is_open_ended(self) -> bool:
        """A target may never be met, so it does not count as an end."""
        return self.time_limit is None and not self.limits_work
