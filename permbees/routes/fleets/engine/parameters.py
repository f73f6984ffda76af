"""The settings of the search of fleets. They were tuned on every second instance of each set."""

from typing import NamedTuple


class FleetParameters(NamedTuple):
    # Taking stops out.
    mean_removed: float = 10
    longest_string: int = 10
    splitting: float = 0.5  # the share of strings that keep some stops in their middle
    keeping: float = 0.7  # the chance that such a string keeps one more
    long_route: int = 25  # of stops. It may lose several strings, and is not scanned whole
    crossing: float = 0.2  # the share of attempts in which two cut routes swap their tails
    reassigning: float = 0.1  # and in which a route gets another kind of vehicle
    most_recalled: int = 15  # of the stops near the strings that are left out
    adjacent: int = 64  # the neighbours among which strings are sought

    # Putting them back.
    neighbours: int = 10
    timed_neighbours: int = 15
    wait_weight: float = 0.2  # of a wait that a way forces, in choosing those (Vidal et al. 2013)
    routes_scanned: int = 20  # for a stop that fits beside no neighbour
    blink: float = 0.01  # the share of gaps that are passed over
    opening: float = 0.05  # the share of attempts that begin a new route at any price
    greed: float = 0.3  # and that overrate the prizes

    # Annealing. Temperatures are shares of the mean cost of a way between two stops.
    first_temperature: float = 5
    last_temperature: float = 0.05
    settling_effort: int = 100  # the attempts for each stop, at most, that come before the heat
    feasible_share: float = 0.5  # of the attempts after which no vehicle is overloaded
    most_soft_routes: int = 200  # with more, overloads are seldom all gone at once, and so barred

    # Sharing the work, first and last: how far the aim lies below the longest route, and the price
    # of time beyond it, as a multiple of that of the distance.
    aims: tuple[float, float] = (0.15, 0.003)
    overtime_prices: tuple[float, float] = (15, 2000)

    # Threads.
    least_part: int = 100  # of stops
    least_routes: int = 5  # in a part
    selections: int = 30  # how often the worse of several walks gives way to a better

    # The memetic encoding: attempts for each stop, and the first temperature.
    founder_effort: float = 30
    founder_heat: float = 3
    child_effort: float = 10
    child_heat: float = 0.5

    # Prizes are overrated by this share at first, or the heat would end routes.
    generosity: float = 1

    # Shares of the budget.
    settling_until: float = 0.02
    generous_until: float = 0.5
    urging_until: float = 0.5
    balancing_until: float = 0.8


FLEETS = FleetParameters()
