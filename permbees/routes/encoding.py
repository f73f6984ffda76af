"""Routes with precedences or windows, for the published algorithms."""

import numpy as np

from permbees.core.arrays import Floats, Ints
from permbees.core.search import Search
from permbees.order_search.encoding import OrderEncoding
from permbees.routes.engine.times import measured, new_times
from permbees.routes.model.route import precedences_with_ends
from permbees.routes.problem import TSP
from permbees.tours.engine.graph.distances import new_distances


class RouteEncoding(OrderEncoding):
    """A late route scores above any that is on time, and the more the later it is (Deb 2000).

    One with a forbidden edge scores infinity.
    """

    def __init__(self, search: Search, problem: TSP) -> None:
        self._ring, self._is_duration = problem.as_round_trip(), problem.minimises_duration
        super().__init__(search, self._ring.size, self._scores, precedences_with_ends(problem))
        self._times, self._ceiling = None, 0.0
        if problem.is_timed:
            self._times = new_times(problem, new_distances(self._ring))
            self._ceiling = _ceiling(problem)

    def offer(self, solution: Ints, cost: float) -> None:
        (lateness,), (own_cost,), (length,) = self._measures(solution[None])
        if length < np.inf:
            self.search.offer(solution, own_cost, violation=lateness, tie_breaker=length)

    def _scores(self, tours: Ints) -> Floats:
        lateness, costs, lengths = self._measures(tours)
        scores = np.where(lateness > 0, self._ceiling + lateness, costs)
        return np.where(lengths < np.inf, scores, np.inf)

    def _measures(self, tours: Ints) -> tuple[Floats, Floats, Floats]:
        """The lateness, the cost and the length of each."""
        lengths = self._ring.edge_costs(tours, np.roll(tours, -1, axis=1)).sum(axis=1)
        if self._times is None:
            return np.zeros(len(tours)), lengths, lengths
        lateness, durations = measured(self._times, tours)
        return lateness, durations if self._is_duration else lengths, lengths


def _ceiling(problem: TSP) -> float:
    """No route costs more."""
    timing, stops = problem.timing, np.arange(problem.size)
    assert timing is not None
    is_duration = problem.minimises_duration
    measure = problem.travel_times if is_duration else problem.edge_costs
    if problem.matrix is None and not (is_duration and timing.given_times is not None):
        longest = 2 * measure(0, stops).max() + 2  # by way of any one stop
    else:
        ways = measure(stops[:, None], stops)
        longest = max(0.0, ways[np.isfinite(ways)].max())
    stays = timing.service.sum() + timing.earliest.max() if is_duration else 0
    return float(problem.size * longest + stays)
