"""What tours offer to the rest of the package."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any, ClassVar

from permbees.algorithms.apiary import Apiary
from permbees.algorithms.ba1 import BA1
from permbees.core.checks import check_choice
from permbees.core.errors import InputError
from permbees.core.notes import Notes
from permbees.core.options import option
from permbees.core.proof import Prover
from permbees.core.search import Search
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
from permbees.routes.exact import best_route
from permbees.routes.files import formats, objects, plain_tables, route_tables, solutions
from permbees.routes.fleets.files import tables
from permbees.routes.model import descriptions, travel
from permbees.routes.model.timetable import check_reach
from permbees.routes.model.timing import ROUTE_OBJECTIVES, Timing
from permbees.routes.problem import TSP
from permbees.routes.stops.times import with_settings
from permbees.tours.exact.few_cities import MAX_CITIES

MAX_CITIES_TO_PROVE = 5000
ROUNDED_TIME = 0.01  # a saved time of day may be off by half a second


class Tours(Family[TSP]):
    problem_type = TSP
    formats = tuple(each._replace(complete=tables.completed) for each in formats.FORMATS)
    requests = ("objective", "start", "end", "open")
    has_page = has_local_search = True
    native_in_format_2 = (BA1,)
    table_endings = (".csv", ".xlsx")
    ending_needs: ClassVar = {
        f".{kind.lower()}": f"{kind} needs stops with latitude and longitude"
        for kind in ("GeoJSON", "GPX", "KML")
    }

    def encoding(self, problem: TSP, search: Search) -> Any:
        from permbees.routes.encoding import RouteEncoding
        from permbees.tours.encoding.native import TourEncoding

        if problem.has_order_rules:
            return RouteEncoding(search, problem)
        return TourEncoding(search, problem.as_round_trip())

    def can_guide(self, problem: TSP) -> bool:
        return not problem.has_order_rules

    def guided_encoding(self, problem: TSP, search: Search) -> Any:
        from permbees.tours.encoding.guided import GuidedTourEncoding

        return GuidedTourEncoding(search, problem.as_round_trip())

    def local_search(self, problem: TSP, plain: Any) -> Any:
        from permbees.order_search.encoding import OrderAnnealing
        from permbees.routes.engine.strategy import landscape_of
        from permbees.tours.encoding.memetic import TourSearch

        if problem.has_order_rules:
            return OrderAnnealing(plain, landscape_of(problem, plain.search))
        return TourSearch(plain, problem.as_round_trip())

    def load_solution(self, problem: TSP, document: Document) -> SavedSolution:
        return solutions.parse_solution(document, problem)

    def picture(self, problem: TSP, solution: Any) -> Picture:
        from permbees.routes.plot.picture import draw_tour

        return Picture(lambda axes: draw_tour(axes, problem, problem.standard_form(solution)))

    def page(self, problem: TSP, solution: Any) -> Page:
        from permbees.routes.plot.page import tour_page

        return tour_page(problem, problem.standard_form(solution))

    def engine(self, problem: TSP) -> Engine:
        if problem.size <= MAX_CITIES and not problem.is_timed:
            return _solve_exactly
        if problem.has_order_rules:
            from permbees.routes.engine import strategy

            return strategy.run
        from permbees.tours.engine import apiary

        return lambda route, settings, search: apiary.run(route.as_round_trip(), settings, search)

    def prover(self, problem: TSP) -> Prover | None:
        if problem.has_order_rules and problem.size > MAX_CITIES:
            rules = "precedences"
            if problem.timing is not None and problem.timing.binds:
                rules = "time windows" if problem.timing.has_deadlines else "a duration"
            raise InputError(
                f"{option('prove')} cannot handle {rules} on more than {MAX_CITIES} stops"
            )
        if problem.size <= MAX_CITIES:
            return Prover("permbees.routes.exact", 0.1)
        if problem.size > MAX_CITIES_TO_PROVE:
            return None
        return Prover("permbees.tours.exact.proof", 0.1 + problem.size**2 / 50_000)

    def writers(self, problem: TSP) -> Mapping[str, Writer]:
        return solutions.writers(problem)

    def table(self, problem: TSP, solution: Any, for_workbook: bool) -> SolutionTable:
        return route_tables.saved_table(problem, solution, for_workbook)

    def unusual_objective(self, problem: TSP) -> str | None:
        return descriptions.unusual_objective(problem)

    def as_tables(self, problem: TSP) -> Mapping[str, Rows]:
        return plain_tables.tour_tables(problem)

    def from_object(self, thing: object) -> TSP | None:
        return objects.problem_from(thing)

    def posed(self, problem: TSP, request: Request, initial: Any) -> tuple[TSP, Any]:
        if request.objective is not None:
            problem = _with_objective(problem, request.objective)
        if request._replace(objective=None).given:
            problem = problem.route(request.start, request.end, bool(request.open))
        return problem, initial

    def with_dates(self, problem: TSP, options: ReadOptions) -> TSP:
        if problem.given_timing and not problem.timing:  # `check` names what is missing
            return problem
        timing = problem.timing or Timing.blank(problem.size)
        route = travel.timed(problem, with_settings(timing, None, options.begin, options.unit))
        travel.check_pace(route)
        if doubts := [each for each in travel.doubts(route) if each not in travel.doubts(problem)]:
            route.notes.warnings += doubts
            Notes(warnings=doubts).raise_warnings()
        is_same = route.fingerprint() == problem.fingerprint()
        return replace(route, best_known=problem.best_known) if is_same else route

    def check(self, problem: TSP) -> None:
        travel.check_windows_can_hold(problem)
        if problem.timing is not None and problem.timing.has_deadlines:
            check_reach(problem)

    def title(self, problem: TSP, cost: float) -> str:
        summary = descriptions.summary(problem, as_stops=True)
        return f"{problem.name} ({summary}): {descriptions.rough_cost(problem, cost)}"

    def as_saved(self, problem: TSP, saved: SavedSolution) -> TSP:
        """A route that says that it leaves sooner than it need takes so much longer."""
        timing = problem.timing
        if timing is None or timing.begin is not None or not problem.minimises_duration:
            return problem
        with suppress(InputError):
            fixed = with_settings(timing, None, saved.leaves, None)
            latest = problem.timetable(saved.solution).arrivals[0]
            if (
                timing.leaving_time(problem.first_stop)
                <= (fixed.begin or 0)
                < latest - ROUNDED_TIME
            ):
                return travel.timed(problem, fixed)
        return problem

    def remarks(self, problem: TSP, solution: Any) -> list[tuple[str, str]]:
        return (
            descriptions.time_lines(problem, problem.timetable(solution)) if problem.timing else []
        )

    def advice_if_infeasible(self, problem: TSP) -> str | None:
        if problem.places.predecessors is not None:
            return None
        return "to pass cities twice, use TSP.from_graph with shortest_paths=True"


def _with_objective(problem: TSP, objective: str) -> TSP:
    check_choice("a route's objective", objective, ROUTE_OBJECTIVES)
    problem = replace(problem, chosen_objective=objective)
    if problem.timing is None and objective == "length":
        return problem
    timing = problem.given_timing or Timing.blank(problem.size)
    route = travel.timed(problem, replace(timing, objective=objective))
    travel.check_pace(route)
    return problem if objective == timing.objective else route


def _solve_exactly(problem: TSP, _: Apiary, search: Search) -> None:
    if (tour := best_route(problem)) is not None:
        search.offer(tour, problem.as_round_trip().length(tour))
        search.lower_bound = search.best_cost
        search.stop("optimal")
