"""What the rest of the package needs of a problem."""

from typing import Any, Protocol, runtime_checkable

from permbees.core.arrays import Array
from permbees.core.wording import format_cost


@runtime_checkable
class Problem(Protocol):
    name: str
    best_known: float | None

    @property
    def cost_name(self) -> str:
        """What users call the cost, such as "length"."""

    @property
    def runs_user_code(self) -> bool:
        """Whether a cost is a call of the user's own function."""

    def cost(self, solution: Any) -> float:
        """Check a solution and count its cost afresh. Raises InvalidSolutionError."""

    def standard_form(self, solution: Array) -> Any:
        """The solution as users get it, from the array that a search kept."""

    def search_form(self, solution: Any) -> Array:
        """The reverse of `standard_form`, for a user's solution. Raises InvalidSolutionError."""

    def solution_fields(self, solution: Any) -> dict[str, Any]:
        """The solution's part of a JSON result, in the user's own names."""

    def preview(self, solution: Any) -> list[tuple[str, str]]:
        """Lines of the printed summary that show the solution, or how it begins."""

    def summary(self) -> str:
        """A few words on the kind and size of the problem."""

    def fingerprint(self) -> str | None:
        """A digest of the content alone, by which the catalogue knows an instance."""


def spoken_cost(problem: Problem, cost: float) -> str:
    """Spell the cost with its unit, if the problem has a method of this name that knows one."""
    return str(getattr(problem, "spoken_cost", format_cost)(cost))
