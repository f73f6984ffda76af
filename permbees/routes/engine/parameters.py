"""The settings of the search of routes with precedences or windows, beside those of orderings.

They were tuned by trial on the routes that docs/benchmarks.md names under "Orderings".
"""

from typing import NamedTuple


class RouteParameters(NamedTuple):
    min_stops_to_construct: int = 2000  # a shorter route is better annealed from a random one
    followers_chained: int = 16  # the likely next stops that a chain of new edges tries

    # Rebuilding, which takes some stops out and puts them back.
    rebuilding_share: float = 0.15  # of the moves that are sought
    most_removed: tuple[int, int] = (10, 25)  # on short routes and on long ones
    longest_string: int = 8  # of stops that are removed in a row
    blink: float = 0.02  # the share of gaps that are passed over, so that repairs differ

    # Beam search, for one-way costs.
    beam_share: float = 0.35  # of the budget
    first_width: int = 16
    widening: int = 3
    max_entries: int = 4_000_000  # stops times partial routes, which bounds the memory
    max_idle_beams: int = 3
    beam_neighbours: int = 14
    softness: float = 0.8  # the weights' temperature, as a share of an edge's usual reduced cost
    trust: float = 0.7  # in the estimate of what is still to come

    # Windows. These are shares of the budget, for one attempt to be on time and for all of them.
    least_attempt: float = 0.25
    giving_up: float = 0.65
    wait_weight: float = 0.2  # of a wait that an edge forces, beside lateness (Vidal et al. 2013)


ROUTES = RouteParameters()
