"""The arrays that the kernels work on. A *board* is one thread's set of them.

Routes are lists of linked nodes. The first nodes are the places, of which the last is nowhere and
ends the open routes. Then each route has a node at which it starts and one at which it ends.
The first routes stay empty, one for each kind of vehicle, so a new route is priced like any gap.
"""

from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Array, Flags, Floats, Indices, Ints
from permbees.core.compiling.random import RandomState
from permbees.tours.engine.graph.distances import Distances

# In place of a route: left out, on its way back in, or none of this board's business.
ABSENT, OUT, FOREIGN = -1, -2, -3
NONE = -1


def _record(whole: str = "", real: str = "", flags: str = "", index: str = "") -> np.dtype[np.void]:
    """An index has no sign, so it needs no test of one."""
    kinds = (real, np.float64), (whole, np.int32), (index, np.uint32), (flags, np.bool_)
    return np.dtype([(name, kind) for names, kind in kinds for name in names.split()], align=True)


# `way` is the distance to the next node. A `stamp` says in which attempt it last changed.
NODE = _record("route stamp", "way", index="previous next place number")
ROUTE = _record(
    "size stamp",
    "load capacity per_distance length duration cost",
    "is_stale is_sound has_changed",
    index="kind number",
)
# `price` is that of leaving it out, and `partner` is the other stop of a pair. In a first plan, it
# goes into the route of its `guide`, or begins one for the kind that a guide below 0 marks.
STOP = _record("partner guide place_in_list", "demand price", "is_required is_first is_shipped")
KIND = _record(
    "start end spare group",
    "capacity earliest last_start latest max_duration max_distance fixed per_distance per_time",
)
# A node's window and service, and then what holds for its route up to it and from it on:
#   ready       the earliest time at which it can be left
#   busy        the travel and service up to then
#   last_start  the latest start from the depot that keeps the windows so far
#   limit       the latest arrival that keeps all windows from here on
#   rest        the service and travel from here on
#   finish      the earliest end of the route that the windows from here on allow
TIMES = _record(real="earliest latest service ready busy last_start limit rest finish")
# A stop's own load, and then the vehicle's: on leaving the node, and its greatest up to and after.
LOAD = _record(real="brought change aboard peak_before peak_after")
# `rank` is a node's place in its route. Among the `others`, a stop's earlier stops stand from
# `earlier` to `later`, and its later ones from there to `end`. `next_tied` makes rings of the stops
# that are tied, however indirectly. The rest is room for putting a pair in.
ORDER = _record("rank earlier later end next_tied tried", "least_detour")
# The counts of the board's lists, and the state of its plan. `change` is that of one attempt.
TALLY = _record(
    "stamp saved_nodes saved_routes out missing changed routes slots free_slot overloaded "
    "best_missing feasible",
    "change cost best_cost",
)
# What the strategy sets for each round, and the tuned numbers of `parameters.py`.
DIALS = _record(
    "most_routes neighbours longest_string routes_scanned long_route most_recalled",
    "temperature overload_price overtime_price aim urging strings blink splitting "
    "keeping crossing opening reassigning greed",
    "is_building is_guided may_reverse",
)


class Clock(NamedTuple):
    nodes: Array  # of TIMES
    table: Floats  # of travel times, or empty if they are the ways times the pace
    pace: float
    counts_duration: bool  # or else only `ready` and `limit` are kept up to date


class Cargo(NamedTuple):
    """The rules that plain deliveries lack. Loads have a column for each kind, or none at all."""

    capacities: Floats  # by the kind of vehicle
    loads: Array  # of LOAD, by the node
    barred: Flags  # by the kind of vehicle and the stop, or empty


class Ties(NamedTuple):
    """Shipments, and stops that come after others. A board with them has a clock and a cargo."""

    nodes: Array  # of ORDER
    others: Ints


class Board(NamedTuple):
    distances: Distances
    near: Indices  # each stop's neighbours: by distance, and by how well they go beside it
    keys: Array  # for each stop, by which the stops that are out may be sorted
    stops: Array
    kinds: Array
    nodes: Array
    routes: Array
    dials: Array  # of one record
    tally: Array  # of one record
    saved_nodes: Array  # as they were before the attempt in hand
    saved_routes: Array
    out: Ints  # the stops that wait to be put back
    missing: Ints  # the required stops that are left out
    changed: Ints  # the routes that differ from the best plan
    best: Ints  # the best plan: each node's next, and at a route's end its kind
    state: RandomState
    clock: Clock | None  # None compiles without a trace of times
    cargo: Cargo | None
    ties: Ties | None
