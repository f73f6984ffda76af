"""What tours offer to the rest of the package."""

import logging
from collections.abc import Hashable, Mapping
from typing import Any, ClassVar

from permbees.algorithms.apiary import Apiary
from permbees.algorithms.ba1 import BA1
from permbees.core.errors import InputError
from permbees.core.proof import Prover
from permbees.core.search import Search
from permbees.family_interface import Engine, Family, Rows, SavedSolution, Writer
from permbees.plots.picture import Page, Picture
from permbees.tables.document import Document
from permbees.tsp.exact.few_cities import MAX_CITIES, best_tour
from permbees.tsp.files import formats, objects, plain_tables, solutions
from permbees.tsp.problem import TSP

log = logging.getLogger("permbees")

MAX_CITIES_TO_PROVE = 5000


class Tours(Family[TSP]):
    problem_type = TSP
    formats = formats.FORMATS
    has_page = True
    native_by_default = (BA1,)
    ending_needs: ClassVar = {".geojson": "GeoJSON needs stops with latitude and longitude"}

    def encoding(self, problem: TSP, search: Search) -> Any:
        from permbees.tsp.encoding.native import TourEncoding, ordered_encoding

        if len(problem.before):
            return ordered_encoding(search, problem)
        return TourEncoding(search, problem.as_round_trip())

    def can_guide(self, problem: TSP) -> bool:
        return not len(problem.before)

    def guided_encoding(self, problem: TSP, search: Search) -> Any:
        from permbees.tsp.encoding.guided import GuidedTourEncoding

        return GuidedTourEncoding(search, problem.as_round_trip())

    def load_solution(self, problem: TSP, document: Document) -> SavedSolution:
        return solutions.parse_solution(document, problem)

    def picture(self, problem: TSP, solution: Any) -> Picture:
        from permbees.tsp.plot import draw_tour

        return Picture(lambda axes: draw_tour(axes, problem, problem.standard_form(solution)))

    def page_needs_plotly(self, problem: TSP) -> bool:
        return True

    def page(self, problem: TSP, solution: Any) -> Page:
        from permbees.tsp.plot import tour_page

        return tour_page(problem, problem.standard_form(solution))

    def engine(self, problem: TSP) -> Engine:
        if problem.size <= MAX_CITIES:
            return _solve_exactly
        if len(problem.before):
            from permbees.tsp.engine import ordered_stops

            return ordered_stops.run
        from permbees.tsp.engine import apiary

        return apiary.run

    def prover(self, problem: TSP) -> Prover | None:
        if len(problem.before) and problem.size > MAX_CITIES:
            raise InputError(f"--prove cannot state precedences on more than {MAX_CITIES} stops")
        if problem.size > MAX_CITIES_TO_PROVE:
            log.warning("No proof is tried above %s cities.", f"{MAX_CITIES_TO_PROVE:,}")
            return None
        return Prover("permbees.tsp.exact.proof", 0.1 + problem.size**2 / 50_000)

    def writers(self, problem: TSP) -> Mapping[str, Writer]:
        return solutions.writers(problem)

    def as_tables(self, problem: TSP) -> Mapping[str, Rows]:
        return plain_tables.tour_tables(problem)

    def from_object(self, thing: object) -> TSP | None:
        return objects.problem_from(thing)

    def with_ends(self, problem: TSP, start: Hashable, end: Hashable, is_open: bool) -> TSP:
        return problem.route(start, end, is_open)

    def advice_if_infeasible(self, problem: TSP) -> str | None:
        if problem.predecessors is not None:
            return None
        return "to pass cities twice, use TSP.from_graph with shortest_paths=True"


def _solve_exactly(problem: TSP, _: Apiary, search: Search) -> None:
    if (tour := best_tour(problem)) is not None:
        search.offer(tour, problem.as_round_trip().length(tour))
        search.lower_bound = search.best_cost
        search.stop("optimal")
