"""Which searches a route with rules of order gets, and in what order."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

import numpy as np

from permbees.algorithms.apiary import Apiary
from permbees.core.errors import InvalidSolutionError
from permbees.core.search import Search
from permbees.order_search import apiary
from permbees.order_search.landscape import Landscape
from permbees.order_search.links import new_links
from permbees.order_search.workers import PhaseOver
from permbees.places.places import Places
from permbees.routes.engine.least_lateness import LeastLateness
from permbees.routes.engine.ordered_stops import OrderedStops
from permbees.routes.engine.parameters import ROUTES
from permbees.routes.engine.timed_stops import TimedStops
from permbees.routes.exact import best_timed_route
from permbees.routes.model.route import precedences_with_ends
from permbees.routes.problem import TSP
from permbees.tours.engine import apiary as tour_search
from permbees.tours.exact.few_cities import MAX_CITIES
from permbees.tours.round_trip import RoundTrip

MAX_STOPS_IN_A_MATRIX = 5000


def run(problem: TSP, settings: Apiary, search: Search) -> None:
    """Raises SearchOver when the budget ends."""
    _offer_any_route(problem, search)
    if not problem.is_timed:
        apiary.run(OrderedStops(problem, search), settings, search)
        return
    if problem.size <= MAX_CITIES and (route := best_timed_route(problem)) is not None:
        search.offer(route, problem.cost(problem.standard_form(route)))
        search.stop("optimal")
        return
    if problem.size > MAX_CITIES and (plain := _as_plain_tour(problem)) is not None:
        tour_search.run(plain, settings, search)
        return
    _run_with_windows(problem, settings, search)


def landscape_of(problem: TSP, search: Search) -> Landscape:
    """Return the landscape for a search that has only one phase."""
    if not problem.is_timed:
        return OrderedStops(problem, search)
    timed = TimedStops(problem, search)
    if problem.minimises_duration:
        timed.aim_at_duration()
    return timed


def _run_with_windows(problem: TSP, settings: Apiary, search: Search) -> None:
    """The length is the better guide to a first route that is on time, even for a duration."""
    timed, is_duration = TimedStops(problem, search), problem.minimises_duration

    def run_phase(landscape: Landscape, until: Callable[[], bool]) -> None:
        with suppress(PhaseOver):
            apiary.run(landscape, settings, search, until)
        search.check()

    def is_late() -> bool:
        return search.best_solution is not None and search.best_rank.violation > 0

    def is_attempt_over(since: float) -> bool:
        """A walk that has long made no headway against its lateness is in a trap."""
        if not is_late():
            return is_duration and search.best_solution is not None
        is_trapped = search.history[0].evaluations < search.evaluations / 2
        progress = search.planned_progress
        return progress > ROUTES.giving_up or (
            is_trapped and progress > since + ROUTES.least_attempt
        )

    while True:
        run_phase(timed, partial(is_attempt_over, search.planned_progress))
        if not is_late() or search.planned_progress > ROUTES.giving_up:
            break
        search.initial = None
    search.initial = search.best_solution
    if is_late():
        run_phase(LeastLateness(timed, search), lambda: not is_late())
    if is_duration:
        timed.aim_at_duration()
    apiary.run(timed, settings, search)


def _offer_any_route(problem: TSP, search: Search) -> None:
    """Offer a route at once, in case the time runs out while the search is prepared."""
    order = np.arange(problem.size + problem.is_open)
    if problem.timing is not None:
        order[: problem.size] = np.lexsort((problem.timing.earliest, problem.timing.latest))
    order = new_links(len(order), precedences_with_ends(problem)).repaired(order[None])[0]
    with suppress(InvalidSolutionError):  # it has a forbidden edge
        search.offer_ranked(order, problem.rank(problem.standard_form(order)))


def _as_plain_tour(problem: TSP) -> RoundTrip | None:
    """With no window, a duration is the length of a tour whose edges include the service."""
    timing = problem.timing
    assert timing is not None
    is_plain = problem.has_set_start and not (timing.has_windows or len(problem.before))
    if not is_plain or problem.size > MAX_STOPS_IN_A_MATRIX:
        return None
    stops, service = np.arange(problem.size), timing.service.copy()
    service[problem.first_stop] = 0
    ways = problem.travel_times(stops[:, None], stops) + service
    np.fill_diagonal(ways, 0)
    return problem.as_round_trip(Places(problem.labels, matrix=ways, symmetric=False))
