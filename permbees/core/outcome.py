"""What a run has found. `Result` adds what needs the families: saving and plotting."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from types import MappingProxyType
from typing import Any

from permbees.core.errors import InputError
from permbees.core.notes import notes_of
from permbees.core.problem import Problem
from permbees.core.search import Snapshot
from permbees.core.trace import Trace

FORMAT_VERSION = 1
STOP_REASONS = {
    "time_limit": "the time limit",
    "max_evaluations": "the evaluation limit",
    "max_iterations": "the iteration limit",
    "target": "the target was met",
    "optimal": "no better solution exists",
    "stalled": "no more progress",
    "default_limit": "the most work of a run with no limit, while it still made progress",
    "unchanged": "no change is allowed, so nothing is left to try",
    "finished": "the search came to its end",
    "on_progress": "on_progress asked for it",
    "error": "an error was raised",
    "interrupted": "interrupted",
    "proof_failed": "the proof could not be finished",
}
CUT_SHORT = ("interrupted", "on_progress", "error")

# What a user has added to a saved table: by heading, and then by what each row is about.
OwnColumns = Mapping[str, Mapping[Hashable, str]]
NO_COLUMNS: OwnColumns = MappingProxyType({})


def check_format_version(
    saved: Mapping[str, Any], place: object, newest: int = FORMAT_VERSION
) -> None:
    version = saved.get("format_version", 1)
    if version not in range(1, newest + 1):
        raise InputError(f"{place}: format version {version!r} needs a newer permbees")


class RoundedCost(float):
    """A best-known cost that was published with two decimals. All that round to it equal it."""

    SLACK = 0.005


def _is_same(cost: float, best_known: float) -> bool:
    is_rounded = isinstance(best_known, RoundedCost)
    return abs(cost - best_known) <= RoundedCost.SLACK if is_rounded else cost == best_known


def error_rate(cost: float, best_known: float | None) -> float | None:
    """How far a cost lies above the best known, in percent. Undefined when that is 0."""
    if not best_known:
        return None
    return 0.0 if _is_same(cost, best_known) else 100 * (cost - best_known) / abs(best_known)


def standing(cost: float, best_known: float | None, is_proven: bool) -> str | None:
    """How a cost compares with what is published. None if it is worse, or nothing is known."""
    if best_known is None:
        return None
    if not _is_same(cost, best_known):
        return "better than the best known" if cost < best_known else None
    return "the proven optimum" if is_proven else "the best known"


@dataclass(frozen=True, eq=False)
class Outcome:
    """The facts of a run. `Result` describes them."""

    problem: Problem = field(repr=False)
    algorithm: str
    seed: int
    solution: Any = field(repr=False)
    cost: float
    best_known: float | None
    lower_bound: float | None
    evaluations: int
    iterations: int
    seconds: float
    stop_reason: str
    history: list[Snapshot] = field(repr=False)
    encoding: str | None = None  # None for `apiary`
    best_known_is_optimal: bool = False  # others have proven it so
    violation: float = 0  # by how much it breaks the rules, if nothing that keeps them was found
    doubts: tuple[str, ...] = ()  # warnings about this solution
    settings: Mapping[str, Any] = field(default_factory=dict)  # the algorithm's
    own_columns: OwnColumns = field(default_factory=dict, repr=False)  # of the `initial` file
    run_warnings: tuple[str, ...] = ()  # about the search, and not about its solution
    trace: Trace | None = field(default=None, repr=False)

    @property
    def is_feasible(self) -> bool:
        """Whether the solution keeps every rule."""
        return not self.violation

    @property
    def x(self) -> Any:
        """The solution, as SciPy calls it."""
        return self.solution

    @property
    def fun(self) -> float:
        """The cost, as SciPy calls it."""
        return self.cost

    @property
    def success(self) -> bool:
        """Whether the solution keeps all rules, and the run was not cut short."""
        return self.is_feasible and self.stop_reason not in CUT_SHORT

    @property
    def message(self) -> str:
        """Why the run stopped, and any rule that its solution breaks."""
        reason = f"Stopped: {STOP_REASONS.get(self.stop_reason, self.stop_reason)}"
        return reason if self.is_feasible else "; ".join([reason, *self.doubts])

    @property
    def nfev(self) -> int:
        """The evaluations, as SciPy calls them."""
        return self.evaluations

    @property
    def nit(self) -> int:
        """The iterations, as SciPy calls them."""
        return self.iterations

    @property
    def error_rate(self) -> float | None:
        """How far the cost lies above the best known, in percent, or None."""
        return error_rate(self.cost, self.best_known) if self.is_feasible else None

    @property
    def is_optimal(self) -> bool:
        """Whether the lower bound proves that no solution is better."""
        return self.is_feasible and self.lower_bound is not None and self.cost <= self.lower_bound

    @property
    def standing(self) -> str | None:
        """Words such as "the proven optimum" if the cost reaches the best known, or else None."""
        best_known = self.best_known if self.is_feasible else None
        return standing(self.cost, best_known, self.best_known_is_optimal)

    @property
    def labels(self) -> list[Any]:
        """A tour or an order in the problem's own numbers or names."""
        fields = self.problem.solution_fields(self.solution)
        if "tour" not in fields and "order" not in fields:
            raise AttributeError("only a tour or an order has labels")
        return list(fields["tour" if "tour" in fields else "order"])

    @property
    def warnings(self) -> list[str]:
        """The doubts about the input, the run and the solution, as sentences."""
        return [*notes_of(self.problem).warnings, *self.run_warnings, *self.doubts]

    def to_dict(self) -> dict[str, Any]:
        """Return the object that the command's `--json` prints."""
        notes = notes_of(self.problem)
        return {
            "format_version": FORMAT_VERSION,
            "instance": self.problem.name,
            "algorithm": self.algorithm,
            "encoding": self.encoding,
            "settings": dict(self.settings),
            "seed": self.seed,
            "cost": self.cost,
            **({} if self.is_feasible else {"violation": self.violation}),
            "best_known": self.best_known,
            "error_rate": self.error_rate,
            "standing": self.standing,
            "lower_bound": self.lower_bound,
            "evaluations": self.evaluations,
            "iterations": self.iterations,
            "seconds": round(self.seconds, 6),
            "stop_reason": self.stop_reason,
            "read_as": notes.read_as or None,
            "carried": list(notes.carried),
            "unused": list(notes.unused),
            "warnings": self.warnings,
            **self.problem.solution_fields(self.solution),
        }
