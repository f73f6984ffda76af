"""`apiary` on tours: from the problem to a candidate graph, a bound and a first tour, and back."""

from permbees.algorithms.apiary import Apiary
from permbees.core.arrays import Ints
from permbees.core.compiling.ahead import compile_ahead
from permbees.core.search import Search
from permbees.core.team import Team
from permbees.tours.engine.bound.ascent import HeldKarp
from permbees.tours.engine.graph.candidate_graph import Incumbent, tour_length
from permbees.tours.engine.graph.preparation import prepare
from permbees.tours.engine.kernel_groups import kernel_groups
from permbees.tours.engine.local_search.workers import greedy_tour
from permbees.tours.engine.strategy import first_descent, improve
from permbees.tours.round_trip import RoundTrip, any_tour

MAX_CITIES_WITH_A_BOUND = 10_000


def run(problem: RoundTrip, settings: Apiary, search: Search) -> None:
    """Offer ever better tours to the search. Raises SearchOver when the budget ends."""
    has_bound = problem.size - problem.has_hub <= MAX_CITIES_WITH_A_BOUND
    groups = ["breeding", "local search", "points" if problem.matrix is None else "matrix"]
    if has_bound:
        groups.append("bound")
    compile_ahead(kernel_groups, [*groups, "founding", "hive"], search.threads)
    if has_bound:  # in case there is no time for a better one
        cheapest_edge = 0 if problem.matrix is None else float(problem.matrix.min())
        search.lower_bound = problem.size * cheapest_edge
    plain = any_tour(problem.size, problem.fixed_edges, problem.symmetric)
    search.offer(plain, problem.length(plain))
    with Team(search.threads) as team:
        with first_descent(problem.size * (1 if problem.symmetric else 2), search):
            prepared = prepare(problem, search, team)
            greedy = greedy_tour(prepared.graph, search)
            search.check_time()
        graph, bound = prepared.graph, None

        def offer(order: Ints) -> None:
            tour = prepared.cities(order)
            search.offer(tour, problem.length(tour))
            if bound is not None and prepared.length_scale.proves(bound, search.best_cost):
                search.stop("optimal")

        incumbent = Incumbent(graph, greedy, offer)
        if search.initial is not None:
            order = prepared.nodes(search.initial)
            incumbent.offer(order, tour_length(graph, order))
        if has_bound:
            bound = _lower_bound(incumbent, search, team)
            search.lower_bound = max(
                search.lower_bound or 0, prepared.length_scale.true_bound(bound)
            )
            offer(incumbent.order)
        if incumbent.size <= 3:  # so many cities share a point that only one tour is left
            search.stop("optimal" if search.best_cost == 0 else "stalled")
        improve(incumbent, settings, search, team, has_points=problem.coordinates is not None)


def _lower_bound(incumbent: Incumbent, search: Search, team: Team) -> float:
    """A lower bound on the candidate graph's tours. Finding it also improves the candidates."""
    if incumbent.size <= 3:
        return incumbent.length
    held_karp = HeldKarp(incumbent.graph, incumbent.order, search)
    held_karp.ascend()
    held_karp.lend_candidates(team)
    return held_karp.bound
