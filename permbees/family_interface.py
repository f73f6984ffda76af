"""What a kind of problem offers to the rest of the package."""

from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from typing import Any, ClassVar, Generic, NamedTuple, Protocol, TypeVar

from permbees.algorithms.apiary import Apiary
from permbees.core.arrays import Array
from permbees.core.errors import InputError
from permbees.core.options import option
from permbees.core.outcome import NO_COLUMNS, OwnColumns
from permbees.core.problem import Problem, spoken_cost
from permbees.core.proof import Prover
from permbees.core.search import Search
from permbees.plots.picture import Page, Picture
from permbees.reading.document import Document
from permbees.reading.formats import Format
from permbees.reading.options import ReadOptions

Own = TypeVar("Own", bound=Problem)

Engine = Callable[[Any, Apiary, Search], None]  # offers the search solutions of the problem
Writer = Callable[[Any, Any], str | bytes]  # turns the problem and a solution into a file
Rows = Iterable[Sequence[Any]]  # of which the first has the headings


class SavedSolution(NamedTuple):
    solution: Any
    is_open: bool = False  # the file says that it does not return to its start
    objective: str | None = None  # for which it was made, unless that was the default
    own_columns: OwnColumns = NO_COLUMNS
    leaves: str = ""  # when its route leaves, as the file has it


class SolutionTable(NamedTuple):
    """What a CSV file holds of a solution, as does a workbook's first sheet."""

    name: str
    rows: Rows
    keys: Iterable[Hashable]  # of each row below the headings, as `OwnColumns` has them
    separator: str = ","


class Request(NamedTuple):
    """The keywords of `solve` that change the problem, as the user gave them."""

    objective: str | None = None
    start: Hashable = None
    end: Hashable = None
    open: bool | None = None
    now: Any = None
    changes: Any = None
    freeze: Any = None

    @property
    def given(self) -> list[str]:
        return [name for name, value in self._asdict().items() if value is not None]


class NamedProblems(Protocol):
    """Problems that are made from their name alone, with no file."""

    title: str  # as `permbees list` takes it

    def names(self) -> list[str]: ...

    def make(self, name: str) -> Problem | None: ...

    def members(self, suite: str) -> list[str] | None: ...

    def rows(self) -> list[dict[str, Any]]:
        """The list as JSON."""

    def table(self) -> tuple[list[dict[str, Any]], str]:
        """The list as people read it, and a note to stand below it."""


class Family(Generic[Own]):
    """A subclass gives `problem_type` and the three methods that have no default.

    Its methods import Numba and Matplotlib late, since `--help` must not wait for them.
    """

    problem_type: type[Own]
    formats: Sequence[Format] = ()
    named: NamedProblems | None = None
    is_continuous = False  # its own encoding is of vectors, so it needs no keys
    has_local_search = False  # which the memetic encoding needs
    has_page = False
    advice_on_saving: Sequence[tuple[str, str]] = ()  # rows for a summary that shows no solution
    requests: Collection[
        str
    ] = ()  # the fields of a `Request` that `posed` takes; others are refused
    native_in_format_2: tuple[type, ...] = ()  # algorithms that such campaigns ran unguided here
    table_endings: tuple[str, ...] = ()  # of the files that hold its `table`
    # For an ending that `writers` offers to only some problems, what the others are told.
    ending_needs: ClassVar[Mapping[str, str]] = {}

    def encoding(self, problem: Own, search: Search) -> Any:
        """What the published algorithms see."""
        raise NotImplementedError

    def load_solution(self, problem: Own, document: Document) -> SavedSolution:
        """A solution in any format that the family writes. The content tells which."""
        raise NotImplementedError

    def picture(self, problem: Own, solution: Any) -> Picture:
        raise NotImplementedError

    def can_guide(self, problem: Own) -> bool:
        """Whether it has a `guided_encoding` for this problem."""
        return False

    def guided_encoding(self, problem: Own, search: Search) -> Any:
        """The same solutions as `encoding`, with moves drawn where they can help."""
        raise NotImplementedError

    def local_search(self, problem: Own, plain: Any) -> Any:
        """Return the memetic encoding's search.

        `plain` is the guided encoding, or the native one.
        """
        raise NotImplementedError

    def engine(self, problem: Own) -> Engine | None:
        """What runs `apiary` on this problem."""
        return None

    def prover(self, problem: Own) -> Prover | None:
        """Return None if a proof is out of reach, but the search may still run."""
        raise InputError(
            f"{problem.name} is no tour or job shop, so {option('prove')} cannot be used"
        )

    def writers(self, problem: Own) -> Mapping[str, Writer]:
        """Return the writers by a file's ending, beside JSON and the `table_endings`."""
        return {}

    def table(self, problem: Own, solution: Any, for_workbook: bool) -> SolutionTable:
        raise NotImplementedError

    def table_length(self, problem: Own) -> int:
        """The rows that a solution's table has below its headings."""
        return int(getattr(problem, "size", 0))

    def further_sheets(self, problem: Own, solution: Any) -> Mapping[str, Rows]:
        """Return the sheets that follow the table in a workbook."""
        return {}

    def solution(self, problem: Own, found: Array) -> Any:
        """What users get, from the array that a search kept."""
        return problem.standard_form(found)

    def draft(self, problem: Own, found: Array, cost: float) -> tuple[Any, float]:
        """The solution and its cost, without any check or explanation that would take long."""
        return self.solution(problem, found), cost

    def from_object(self, thing: object) -> Own | None:
        """The problem that an array, a graph or the like stands for."""
        return None

    def check(self, problem: Own) -> None:
        """Refuse a problem that plainly has no solution, as it stands when it is to be solved."""

    def title(self, problem: Own, cost: float) -> str:
        """Return the title of a picture."""
        spoken = f"{problem.cost_name} {spoken_cost(problem, cost)}"
        return f"{problem.name} ({problem.summary()}): {spoken}"

    def posed(self, problem: Own, request: Request, initial: Any) -> tuple[Own, Any]:
        """The problem that is asked for, and any initial solution as it fits that problem."""
        return problem, initial

    def unusual_objective(self, problem: Own) -> str | None:
        """The problem's objective, unless that is its default. A saved solution keeps it."""
        return None

    def with_dates(self, problem: Own, options: ReadOptions) -> Own:
        """The problem with the `begin` and `unit` of these, unless its reader has set them."""
        raise InputError(
            f"{problem.name} has no times, so it cannot have {option('begin')} or {option('unit')}"
        )

    def as_tables(self, problem: Own) -> Mapping[str, Rows]:
        """The problem in our plain layout, by the names of its tables. The main one is first."""
        raise InputError(f"{problem.name} cannot be written as tables")

    def checked(self, problem: Own, solution: Any) -> Any:
        """A draft or a saved solution, in a form that is quick to score. May raise its faults."""
        return solution

    def as_saved(self, problem: Own, saved: SavedSolution) -> Own:
        """The problem by which `evaluate` scores a saved solution."""
        return problem

    def remarks(self, problem: Own, solution: Any) -> list[tuple[str, str]]:
        """What `evaluate` says of a feasible solution, beside its cost."""
        return []

    def picture_of_bees(self, problem: Own, points: Sequence[Array]) -> Picture | None:
        """Where they were in each iteration, if a row of two numbers is a place."""
        return None

    def page(self, problem: Own, solution: Any) -> Page:
        """The picture for a browser."""
        raise NotImplementedError

    def advice_if_infeasible(self, problem: Own) -> str | None:
        """What a user can do when a search has found no feasible solution."""
        return None
