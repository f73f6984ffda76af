"""What fleets offer to the rest of the package."""

import copy
from collections.abc import Mapping
from typing import Any

from permbees.core.checks import check_choice
from permbees.core.search import Search
from permbees.family_interface import Engine, Family, Request, SavedSolution, Writer
from permbees.plots.picture import Picture
from permbees.reading.document import Document
from permbees.reading.options import ReadOptions
from permbees.routes.fleets.files import formats, solutions
from permbees.routes.fleets.model import descriptions
from permbees.routes.fleets.model.fleet import FLEET_OBJECTIVES
from permbees.routes.fleets.problem import Fleet
from permbees.routes.model import travel
from permbees.routes.model.timing import Timing
from permbees.routes.stops.times import with_settings


class Fleets(Family[Fleet]):
    problem_type = Fleet
    formats = tuple(each._replace(complete=formats.with_options) for each in formats.FORMATS)
    requests = ("objective",)
    has_local_search = True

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
        return {".sol": solutions.format_sol}

    def picture(self, problem: Fleet, solution: Any) -> Picture:
        from permbees.routes.fleets.picture import draw_routes

        return Picture(lambda axes: draw_routes(axes, problem, solution))

    def title(self, problem: Fleet, cost: float) -> str:
        cost_text = descriptions.rough_cost(problem.model, cost)
        return f"{problem.name} ({problem.summary()}): {cost_text}"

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
        return problem, initial

    def with_dates(self, problem: Fleet, options: ReadOptions) -> Fleet:
        route = problem.model.route
        timing = route.given_timing or Timing.blank(route.size)
        route = travel.timed(route, with_settings(timing, None, options.begin, options.unit))
        return problem.changed(route=route)

    def check(self, problem: Fleet) -> None:
        problem.model.check_times()
