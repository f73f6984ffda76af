"""A proposal for a first plan: the routes of Clarke and Wright's savings (1964).

They know only distances and one load. The other rules are kept as each stop is put in.
"""

import numpy as np

from permbees.core.arrays import Floats, Ints
from permbees.core.compiling.jit import kernel
from permbees.routes.fleets.engine.network import Network
from permbees.routes.fleets.engine.records import NONE
from permbees.routes.fleets.model.rows import count_routes

NEIGHBOURS = 40


def proposed_plan(network: Network) -> Ints:
    """The farthest routes come first, and get the largest vehicles. Some may get one too many."""
    stops = network.stops[network.records["is_required"][network.stops]]
    reach, size = network.reach, len(network.records)
    near = network.near[0, stops, :NEIGHBOURS].astype(np.int32)
    savings = reach[stops, None] + reach[near] - network.ways(stops[:, None], near)
    ranked = np.argsort(-savings.ravel())
    pairs = np.column_stack([stops.repeat(near.shape[1]), near.ravel()])[ranked]
    chains, far_ends = np.full((size, 2), NONE, np.int32), np.arange(size, dtype=np.int32)
    capacities = network.kinds["capacity"]
    loads = np.where(network.records["is_required"], network.records["demand"], np.inf)
    plan, order = np.empty(2 * len(stops), np.int32), stops[np.argsort(-reach[stops])]
    plan = plan[: chain_stops(pairs, capacities.max(), loads, far_ends, chains, order, plan)]
    largest = np.argsort(-capacities, kind="stable")
    plan[plan < 0] = ~np.resize(largest.repeat(network.counts[largest]), count_routes(plan))
    return plan


@kernel
def chain_stops(
    pairs: Ints,
    capacity: float,
    loads: Floats,
    far_ends: Ints,
    chains: Ints,
    order: Ints,
    plan: Ints,
) -> int:
    """Join each pair that ends two chains, and write the chains as `order` meets their ends."""
    for at in range(len(pairs)):
        one, other = pairs[at, 0], pairs[at, 1]
        are_ends = chains[one, 1] == NONE and chains[other, 1] == NONE and far_ends[one] != other
        load = loads[one] + loads[other]
        if are_ends and load <= capacity:
            chains[one, int(chains[one, 0] != NONE)] = other
            chains[other, int(chains[other, 0] != NONE)] = one
            first, last = far_ends[one], far_ends[other]
            far_ends[first], far_ends[last], loads[first], loads[last] = last, first, load, load
    length = 0
    for stop in order:
        if chains[stop, 1] == NONE and far_ends[stop] != NONE:
            far_ends[far_ends[stop]] = previous = plan[length] = NONE
            length += 1
            while stop != NONE:
                plan[length], length = stop, length + 1
                stop, previous = chains[stop, int(chains[stop, 0] == previous)], stop
    return length
