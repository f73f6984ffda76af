"""The threads of a search, each with its board, and the parts of a plan that they take."""

from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Array, Flags, Floats, Ints, Longs
from permbees.core.search import Rank
from permbees.routes.fleets.engine.annealing import anneal
from permbees.routes.fleets.engine.network import Network
from permbees.routes.fleets.engine.records import DIALS, NONE

NO_PLAN = np.empty(0, np.int32)


class Task(NamedTuple):
    """Some routes, all the stops that may go into them, and the vehicles that they may use."""

    plan: Ints
    members: Ints
    counts: Longs  # by kind
    most_routes: int
    prices: Floats  # of leaving each stop out. The task raises those of its own missing stops.


class Progress(NamedTuple):
    attempts: int
    feasible: int  # the attempts after which no vehicle was overloaded
    plan: Ints
    best: Ints | None  # of the plans that keep all rules


class Worker:
    def __init__(self, network: Network) -> None:
        self._network, self.board = network, network.new_board()
        self._plans = np.zeros((2, len(self.board.nodes)), np.int32)

    def work(self, task: Task, dials: Array, attempts: int, ends: Flags) -> Progress:
        board, (current, best) = self.board, self._plans
        board.dials[:] = dials
        board.dials["most_routes"] = task.most_routes
        board.kinds["spare"], board.stops["price"] = task.counts, task.prices
        done, length, best_length = anneal(
            board, task.plan, task.members, attempts, ends, current, best
        )
        if dials["urging"][0]:
            task.prices[task.members] = board.stops["price"][task.members]
        found = None if best_length == NONE else best[:best_length].copy()
        return Progress(done, int(board.tally["feasible"][0]), current[:length].copy(), found)

    def rank(self, plan: Ints) -> Rank:
        """Rank the plan by the model's objective. The board then holds it."""
        network = self._network
        task = Task(plan, network.stops, network.counts, 0, network.records["price"])
        self.work(task, np.zeros(1, DIALS), 0, np.ones(1, np.bool_))
        tally, objective = self.board.tally[0], network.model.objective
        routes = self.board.routes[: tally["slots"]]
        cost = length = float(tally["cost"])
        if objective == "duration":
            cost -= routes["per_distance"] @ routes["length"]
        elif objective != "length":
            cost = float(tally["routes"] if objective == "vehicles" else routes["duration"].max())
        return Rank(int(tally["missing"]), float(f"{cost:.13g}"), length)


def parts_of(network: Network, task: Task, count: int, rng: np.random.Generator) -> list[Task]:
    """Tasks that share no route, stop or vehicle. Routes are parted by a random line."""
    plan, members = task.plan, task.members
    marks = np.flatnonzero(plan < 0)
    if count == 1 or len(marks) < 2:
        return [task]
    one, other = rng.choice(members, 2, replace=False)
    sides = np.zeros(len(network.records))
    sides[members] = network.ways(one, members) - network.ways(other, members)
    sizes = np.diff(marks, append=len(plan)) - 1
    keys = np.add.reduceat(np.where(plan < 0, 0, sides[np.maximum(plan, 0)]), marks) / sizes
    order, share = keys.argsort(), count // 2 / count
    cut = np.clip(
        np.abs(sizes[order].cumsum() - share * sizes.sum()).argmin() + 1, 1, len(marks) - 1
    )
    is_first = np.zeros(len(marks), np.bool_)
    is_first[order[:cut]] = True
    entries = is_first.repeat(sizes + 1)
    is_member = sides < keys[order[cut - 1 : cut + 1]].mean()  # for the stops that are left out
    is_member[plan[plan >= 0]] = entries[plan >= 0]

    kinds, used = len(task.counts), ~plan[marks]
    spare = rng.binomial(task.counts - np.bincount(used, minlength=kinds), share)
    counts = np.bincount(used[is_first], minlength=kinds) + spare
    most = int(cut + rng.binomial(task.most_routes - len(marks), share))
    first = Task(plan[entries], members[is_member[members]], counts, most, task.prices)
    second = Task(
        plan[~entries],
        members[~is_member[members]],
        task.counts - counts,
        task.most_routes - most,
        task.prices,
    )
    halves = (first, count // 2), (second, count - count // 2)
    return [part for half, own in halves for part in parts_of(network, half, own, rng)]
