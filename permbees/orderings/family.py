"""What orderings offer to the rest of the package."""

from collections.abc import Iterable, Mapping
from typing import Any

from permbees.core.arrays import Floats, tidy_number
from permbees.core.search import Search
from permbees.family_interface import (
    Engine,
    Family,
    Own,
    Request,
    Rows,
    SavedSolution,
    SolutionTable,
    Writer,
)
from permbees.orderings.assignment import QuadraticAssignment
from permbees.orderings.files import flow_shops, qaplib, schedules, solutions
from permbees.orderings.flow_shop import FlowShop
from permbees.orderings.problem import Permutation
from permbees.plots.picture import Page, Picture
from permbees.reading.cells.durations import heading_unit
from permbees.reading.document import Document
from permbees.reading.grids import MACHINE


class LandscapeFamily(Family[Own]):
    """Its engine and its local search are those of `order_search`."""

    has_local_search = True

    def landscape(self, problem: Own, search: Search) -> Any:
        raise NotImplementedError

    def engine(self, problem: Own) -> Engine:
        from permbees.order_search.apiary import run

        return lambda problem, settings, search: run(
            self.landscape(problem, search), settings, search
        )

    def local_search(self, problem: Own, plain: Any) -> Any:
        from permbees.order_search.encoding import OrderAnnealing

        return OrderAnnealing(plain, self.landscape(problem, plain.search))


class Orderings(LandscapeFamily[Permutation]):
    problem_type = Permutation
    table_endings = (".csv",)

    def encoding(self, problem: Permutation, search: Search) -> Any:
        from permbees.orderings.encoding import own_cost_encoding

        return own_cost_encoding(problem, search)

    def landscape(self, problem: Permutation, search: Search) -> Any:
        from permbees.orderings.engine.own_cost import OwnCost

        return OwnCost(problem, search)

    def table(self, problem: Permutation, solution: Any, for_workbook: bool) -> SolutionTable:
        return solutions.order_table(problem, solution)

    def load_solution(self, problem: Permutation, document: Document) -> SavedSolution:
        return solutions.parse_order(document, problem)

    def picture(self, problem: Permutation, solution: Any) -> Picture:
        from permbees.orderings.plot import draw_order

        return Picture(lambda axes: draw_order(axes, solution, problem.labels))


class FlowShops(LandscapeFamily[FlowShop]):
    problem_type = FlowShop
    requests = ("objective",)
    formats = flow_shops.FORMATS
    has_page = True
    table_endings = (".csv", ".xlsx")

    def encoding(self, problem: FlowShop, search: Search) -> Any:
        from permbees.orderings.encoding import flow_shop_encoding

        return flow_shop_encoding(problem, search)

    def landscape(self, problem: FlowShop, search: Search) -> Any:
        from permbees.orderings.engine.flow_line import FlowLine

        return FlowLine(problem)

    def table(self, problem: FlowShop, solution: Any, for_workbook: bool) -> SolutionTable:
        return schedules.schedule_table(problem, solution)

    def table_length(self, problem: FlowShop) -> int:
        return problem.times.size

    def unusual_objective(self, problem: FlowShop) -> str | None:
        return None if problem.objective == "makespan" else problem.objective

    def load_solution(self, problem: FlowShop, document: Document) -> SavedSolution:
        return schedules.parse_job_order(document, problem)

    def picture(self, problem: FlowShop, solution: Any) -> Picture:
        from permbees.orderings import as_job_shop

        return as_job_shop.picture(problem, problem.search_form(solution))

    def page(self, problem: FlowShop, solution: Any) -> Page:
        from permbees.orderings import as_job_shop

        return as_job_shop.page(problem, problem.search_form(solution))

    def as_tables(self, problem: FlowShop) -> Mapping[str, Rows]:
        unit = f" ({problem.unit})" if problem.unit else ""
        names = [f"M{each}" if isinstance(each, int) else str(each) for each in problem.machines]
        headings = [name if heading_unit(name) else name + unit for name in names]
        tables = {"times": _grid("job", problem.labels, headings, problem.times)}
        if not all(map(MACHINE.fullmatch, headings)):
            tables["settings"] = [["setting", "value"], ["read as", "flow-shop"]]
        return tables

    def posed(self, problem: FlowShop, request: Request, initial: Any) -> tuple[FlowShop, Any]:
        return problem.with_objective(request.objective) if request.objective else problem, initial


class Assignments(LandscapeFamily[QuadraticAssignment]):
    problem_type = QuadraticAssignment
    formats = qaplib.FORMATS
    table_endings = (".csv",)

    def encoding(self, problem: QuadraticAssignment, search: Search) -> Any:
        from permbees.orderings.encoding import assignment_encoding

        return assignment_encoding(problem, search)

    def landscape(self, problem: QuadraticAssignment, search: Search) -> Any:
        from permbees.orderings.engine.large_placement import LargePlacement
        from permbees.orderings.engine.placement import MAX_FACILITIES_WITH_CHARGES, Placement

        kind = Placement if problem.size <= MAX_FACILITIES_WITH_CHARGES else LargePlacement
        return kind(problem)

    def writers(self, problem: QuadraticAssignment) -> Mapping[str, Writer]:
        return {".sln": qaplib.format_sln}

    def table(
        self, problem: QuadraticAssignment, solution: Any, for_workbook: bool
    ) -> SolutionTable:
        return qaplib.locations_table(problem, solution)

    def load_solution(self, problem: QuadraticAssignment, document: Document) -> SavedSolution:
        return qaplib.parse_assignment(document, problem)

    def picture(self, problem: QuadraticAssignment, solution: Any) -> Picture:
        from permbees.orderings.plot import draw_layout

        return Picture(lambda axes: draw_layout(axes, problem, problem.search_form(solution)))

    def as_tables(self, problem: QuadraticAssignment) -> Mapping[str, Rows]:
        return {
            "flows": _grid("", problem.facilities, problem.facilities, problem.flows),
            "distances": _grid("", problem.labels, problem.labels, problem.distances),
        }


def _grid(corner: str, rows: Iterable[Any], columns: Iterable[Any], numbers: Floats) -> Rows:
    yield [corner, *columns]
    yield from ([name, *map(tidy_number, row)] for name, row in zip(rows, numbers, strict=True))
