"""A fleet's solution as one order of its stops, with plain moves or with guided ones."""

from collections import Counter

import numpy as np

from permbees.core.arrays import Floats, Ints, Longs
from permbees.core.compiling.jit import kernel
from permbees.core.compiling.random import RandomState, below, uniform
from permbees.core.encoding import Move
from permbees.core.errors import InputError
from permbees.core.search import Search
from permbees.encodings.moves import SWAP_ENDS, TURN_SPAN, make
from permbees.encodings.permutation import PermutationEncoding
from permbees.routes.fleets.encoding.split import Cuts, is_plain, split_tours
from permbees.routes.fleets.engine.network import Network
from permbees.routes.fleets.engine.workers import NO_PLAN, Worker
from permbees.routes.fleets.problem import Fleet

MAX_CUTS = 50_000_000  # vehicles times stops, where their number can bind
NEIGHBOURS = 8


def check_has_split(fleet: Fleet) -> None:
    model, counts = fleet.model, Counter(fleet.model.kinds.values())
    is_limited = min(counts.values()) < len(model.stops)
    obstacles = {
        "no stops": not len(model.stops),
        "shipments": len(model.shipments),
        "stops that come after others": len(model.route.before),
        "optional stops": np.isfinite(model.prizes[model.stops]).any(),
        "unlike vehicles in limited numbers": len(counts) > 1 and is_limited,
        "so many stops and vehicles": is_limited and len(model.kinds) * fleet.size > MAX_CUTS,
        f"the objective {model.objective}": model.objective in ("vehicles", "longest"),
    }
    if rule := next((rule for rule, is_there in obstacles.items() if is_there), None):
        cause = f"with {rule}, one order of the stops cannot be cut into the best routes"
        raise InputError(f"{fleet.name}: {cause}, so only apiary solves this fleet")


class GiantTourEncoding(PermutationEncoding):
    """Item i is the network's stop i. One that no route can take costs more than any plan."""

    def __init__(self, search: Search, fleet: Fleet) -> None:
        check_has_split(fleet)
        super().__init__(search, len(fleet.model.stops))
        with search.overtime():
            self.network = network = Network(fleet.model, search)
        self.worker = Worker(network)
        self.worker.rank(NO_PLAN)  # which gives the empty routes their depots' times
        layers, ends = 1 + network.counts[0] * (network.counts[0] < self.items), self.items + 1
        cargo = self.worker.board.cargo
        self._cuts = Cuts(
            np.zeros((layers, ends)),
            np.zeros((layers, ends), np.int32),
            np.zeros((layers, ends), np.int32),
            np.zeros((3, ends)),
            np.zeros(ends, np.int32),
            np.zeros((2, 0 if cargo is None else cargo.loads.shape[1])),
            np.zeros(2 * ends, np.int32),
        )
        self._batch = max(1, self._batch // (1 if is_plain(self.worker.board) else 10 * layers))
        self.initial = None if search.initial is None else self.from_problem(search.initial)

    def score(self, solutions: Ints) -> Floats:
        return self._split(solutions)[0]

    def plan(self, solution: Ints) -> Ints:
        return self._cuts.plan[: self._split(solution[None])[1]].copy()

    def row(self, plan: Ints) -> Ints:
        """The stops that it leaves out come last."""
        stops = self.network.stops
        served = plan[plan >= 0]
        order = (
            served if len(served) == len(stops) else np.append(served, np.setdiff1d(stops, served))
        )
        return np.searchsorted(stops, order).astype(np.int32)

    def offer(self, solution: Ints, cost: float) -> None:
        plan = self.plan(solution)
        self.search.offer_ranked(self.network.for_problem(plan), self.worker.rank(plan))

    def for_problem(self, solution: Ints) -> Ints:
        return self.network.for_problem(self.plan(solution))

    def from_problem(self, solution: Ints) -> Ints:
        return self.row(self.network.from_problem(solution))

    def _split(self, rows: Ints) -> tuple[Floats, int]:
        board, costs, tour = self.worker.board, np.empty(len(rows)), np.empty(self.items, np.int32)
        board.kinds["spare"] = self.network.counts
        rows = np.ascontiguousarray(rows, np.int32)
        return costs, split_tours(board, self._cuts, self.network.stops, rows, tour, costs)


class GuidedGiantTourEncoding(GiantTourEncoding):
    """Each move brings a stop beside one of its near neighbours."""

    def __init__(self, search: Search, fleet: Fleet) -> None:
        super().__init__(search, fleet)
        stops = self.network.stops
        near = np.searchsorted(stops, self.network.near[1, stops, :NEIGHBOURS])
        self._near = np.ascontiguousarray(near, np.int32)

    def _vary(self, solutions: Ints, radii: Floats, moves: Longs) -> None:
        if self.items > 1:
            _bring_together(solutions, self._near, radii, moves, self._state)


SWAP, INSERT, REVERSE, THREE_OPT = map(int, (Move.SWAP, Move.INSERT, Move.REVERSE, Move.THREE_OPT))
LONGEST_BLOCK = 4  # of the stops that a 3-opt move carries along


@kernel
def _bring_together(
    rows: Ints, near: Ints, radii: Floats, moves: Longs, state: RandomState
) -> None:
    """The radius is the share of the neighbours that may be drawn, but those are at least three."""
    size, width = near.shape
    for row in range(len(rows)):
        order, move = rows[row], moves[row]
        move = move if 0 <= move <= THREE_OPT else below(state, 3)
        reach = min(width, max(3, int(width * min(1.0, max(0.0, radii[row])) + 0.5)))
        own, other = below(state, size), 0
        neighbour = near[order[own], below(state, reach)]
        while order[other] != neighbour:
            other += 1
        first, last = min(own, other), max(own, other)
        # One of the two stays, and the span between them and up to the other is changed.
        stays_first = uniform(state) < 0.5
        start, length = first + stays_first, last - first
        block = 1 + below(state, min(length, LONGEST_BLOCK)) if move == THREE_OPT else 1
        if move == SWAP:
            make(order, (SWAP_ENDS, start, length, 0))
            continue
        make(order, (TURN_SPAN, start, length, 0))
        if move != REVERSE:
            make(order, (TURN_SPAN, start + block * stays_first, length - block, 0))
