"""What fleets offer to the rest of the package."""

import copy
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from permbees.core.checks import check_choice
from permbees.core.errors import InputError
from permbees.core.options import option
from permbees.core.search import Search
from permbees.core.wording import counted
from permbees.family_interface import (
    Engine,
    Family,
    Request,
    Rows,
    SavedSolution,
    SolutionTable,
    Writer,
)
from permbees.plots.picture import Page, Picture
from permbees.reading.document import Document
from permbees.reading.options import ReadOptions
from permbees.routes.fleets.files import formats, route_tables, solutions
from permbees.routes.fleets.files.plain_tables import fleet_tables
from permbees.routes.fleets.given_values import positions
from permbees.routes.fleets.model import descriptions
from permbees.routes.fleets.model.fleet import FLEET_OBJECTIVES
from permbees.routes.fleets.model.mending import mended
from permbees.routes.fleets.model.vehicles import OPEN
from permbees.routes.fleets.problem import Fleet
from permbees.routes.model import travel
from permbees.routes.model.timing import Timing
from permbees.routes.stops.times import with_settings


class Fleets(Family[Fleet]):
    problem_type = Fleet
    formats = formats.FORMATS
    requests = ("objective", "start", "end", "open")
    has_local_search = has_page = True
    table_endings = (".csv", ".xlsx")

    def encoding(self, problem: Fleet, search: Search) -> Any:
        from permbees.routes.fleets.encoding.giant_tour import GiantTourEncoding

        return GiantTourEncoding(search, problem)

    def can_guide(self, problem: Fleet) -> bool:
        return True

    def guided_encoding(self, problem: Fleet, search: Search) -> Any:
        from permbees.routes.fleets.encoding.giant_tour import GuidedGiantTourEncoding

        return GuidedGiantTourEncoding(search, problem)

    def local_search(self, problem: Fleet, plain: Any) -> Any:
        from permbees.routes.fleets.encoding.memetic import ShortAnnealing

        return ShortAnnealing(plain)

    def engine(self, problem: Fleet) -> Engine:
        from permbees.routes.fleets.engine import strategy

        return strategy.run

    def load_solution(self, problem: Fleet, document: Document) -> SavedSolution:
        return solutions.parse_routes(document, problem)

    def writers(self, problem: Fleet) -> Mapping[str, Writer]:
        return solutions.writers(problem)

    def table(self, problem: Fleet, solution: Any, for_workbook: bool) -> SolutionTable:
        return route_tables.saved_table(problem, solution, for_workbook)

    def further_sheets(self, problem: Fleet, solution: Any) -> Mapping[str, Rows]:
        return route_tables.further_sheets(problem, solution)

    def as_tables(self, problem: Fleet) -> Mapping[str, Rows]:
        return fleet_tables(problem)

    def page(self, problem: Fleet, solution: Any) -> Page:
        from permbees.routes.fleets.page import fleet_page

        return fleet_page(problem, solution)

    def picture(self, problem: Fleet, solution: Any) -> Picture:
        from permbees.routes.fleets.picture import draw_routes

        return Picture(lambda axes: draw_routes(axes, problem, solution))

    def title(self, problem: Fleet, cost: float) -> str:
        cost_text = descriptions.rough_cost(problem.model, cost)
        return f"{problem.name} ({counted(len(problem.model.stops), 'stop')}): {cost_text}"

    def remarks(self, problem: Fleet, solution: Any) -> list[tuple[str, str]]:
        return problem.preview(solution)

    def unusual_objective(self, problem: Fleet) -> str | None:
        return None if problem.model.objective == "length" else problem.model.objective

    def posed(self, problem: Fleet, request: Request, initial: Any) -> tuple[Fleet, Any]:
        if (objective := request.objective) is not None:
            check_choice("a fleet's objective", objective, FLEET_OBJECTIVES)
            is_same = objective == problem.model.objective
            problem = copy.copy(problem) if is_same else problem.changed(objective=objective)
            problem.chosen_objective = objective
        if request._replace(objective=None).given:
            problem = _with_ends(problem, request)
        if isinstance(initial, Mapping):
            problem.model.check_times()
            initial = mended(problem.model, initial)
        return problem, initial

    def with_dates(self, problem: Fleet, options: ReadOptions) -> Fleet:
        route = problem.model.route
        timing = route.given_timing or Timing.blank(route.size)
        route = travel.timed(route, with_settings(timing, None, options.begin, options.unit))
        return problem.changed(route=route)

    def check(self, problem: Fleet) -> None:
        problem.model.check_times()


def _with_ends(fleet: Fleet, request: Request) -> Fleet:
    """They hold for all vehicles. A depot that was only assumed becomes a stop again."""
    model, ends = (
        fleet.model,
        {"start": request.start, "end": OPEN if request.open else request.end},
    )
    if request.open and request.end is not None:
        raise InputError(f"a fleet's routes cannot have both {option('end')} and {option('open')}")
    changes: dict[str, Any] = {side: label for side, label in ends.items() if label is not None}
    named = [it for it in changes.values() if it != OPEN]
    is_freed = model.is_depot_assumed and "start" in changes
    depots = [*model.depots[is_freed:], *positions(model.route, "the depot", named).tolist()]
    return fleet.changed(
        vehicles=tuple(replace(each, **changes) for each in model.vehicles),
        depots=tuple(dict.fromkeys(depots)),
        is_depot_assumed=model.is_depot_assumed and not is_freed,
    )
