"""Flow shops for the search: a move is scored from the heads and tails of the places around it."""

from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Floats, Ints, tidy_number
from permbees.core.compiling.jit import helper, inlined, kernel
from permbees.core.compiling.structures import copy
from permbees.core.search import Search
from permbees.core.team import Team
from permbees.order_search.annealing import Walker, anneal, never_violated, seek_nothing
from permbees.order_search.landscape import Landscape
from permbees.order_search.moves import Move, write_moved
from permbees.orderings.engine.beams import search_beams
from permbees.orderings.engine.greedy_line import build_orders
from permbees.orderings.engine.parameters import FLOW_SHOPS
from permbees.orderings.flow_shop import FlowShop

MAX_IDLE_WORK = 2 * 10**9  # evaluations times operations


class LineTimes(NamedTuple):
    times: Floats  # (jobs, machines)
    heads: Floats  # (jobs + 1, machines): when each machine is free before a place
    tails: Floats  # the same shape: from a place's start on each machine to the very end
    sums: Floats  # (jobs + 1): of the ends of the jobs before a place
    is_makespan: bool
    clocks: Floats  # working space
    moved: Ints


class FlowLine(Landscape):
    def __init__(self, shop: FlowShop) -> None:
        self._shop, self.size, self.bound = shop, shop.size, lower_bound(shop)
        self.patience = min(2000 + 5000 * shop.size**2, MAX_IDLE_WORK // shop.times.size + 1000)

    def cost(self, order: Ints) -> float:
        return self._shop.unchecked_cost(order)

    def evaluator(self, order: Ints) -> LineTimes:
        times, is_makespan = self._shop.times, self._shop.objective == "makespan"
        heads, tails = np.zeros((2, self.size + 1, times.shape[1]))
        space = np.zeros(times.shape[1] + 16)[:-16], np.zeros(self.size, np.int32)
        evaluator = LineTimes(times, heads, tails, np.zeros(self.size + 1), is_makespan, *space)
        _retime(evaluator, order)
        return evaluator

    def anneal(self, evaluator: LineTimes, walker: Walker, evaluations: int) -> None:
        _anneal(evaluator, walker, evaluations)

    def construct(self, search: Search, team: Team) -> bool:
        if build_orders(self._shop, FLOW_SHOPS.beam_share, search, team):
            search_beams(self._shop, self.bound, search, team)
        search.check()
        return True


def lower_bound(shop: FlowShop) -> float:
    """One machine's work, with the least that must come before and after it (Taillard 1993)."""
    times, totals = shop.times, shop.times.sum(axis=1)
    heads = times.cumsum(axis=1) - times
    tails = totals[:, None] - heads - times
    if shop.objective == "makespan":
        by_machine = heads.min(axis=0) + times.sum(axis=0) + tails.min(axis=0)
        return tidy_number(max(by_machine.max(), totals.max()))
    shortest_first = np.sort(times, axis=0).cumsum(axis=0).sum(axis=0)
    by_machine = shop.size * heads.min(axis=0) + shortest_first + tails.sum(axis=0)
    return tidy_number(max(by_machine.max(), totals.sum()))


@inlined
def _pass_through(times: Floats, free: Floats, ends: Floats) -> float:
    """One job's ends on machines that are free at these times."""
    clock = 0.0
    for machine in range(len(times)):
        clock = ends[machine] = (clock if clock > free[machine] else free[machine]) + times[machine]
    return clock


@inlined
def cost_after(evaluator: LineTimes, order: Ints, move: Move, _: float) -> float:
    first, end, clocks = move[1], move[3], evaluator.clocks
    write_moved(order, move, evaluator.moved)
    copy(evaluator.heads[first], clocks)
    total = evaluator.sums[first]
    for job in evaluator.moved[first:end]:
        total += _pass_through(evaluator.times[job], clocks, clocks)
    if evaluator.is_makespan:
        longest = 0.0
        for machine in range(len(clocks)):
            longest = max(longest, clocks[machine] + evaluator.tails[end, machine])
        return longest
    for job in order[end:]:
        total += _pass_through(evaluator.times[job], clocks, clocks)
    return float(total)


@helper
def follow(evaluator: LineTimes, order: Ints, move: Move) -> None:
    times, heads, tails = evaluator.times, evaluator.heads, evaluator.tails
    for place in range(move[1], len(order)):
        end = _pass_through(times[order[place]], heads[place], heads[place + 1])
        evaluator.sums[place + 1] = evaluator.sums[place] + end
    for place in range(move[3] - 1 if evaluator.is_makespan else -1, -1, -1):
        _pass_through(times[order[place], ::-1], tails[place + 1, ::-1], tails[place, ::-1])


@kernel
def _retime(evaluator: LineTimes, order: Ints) -> None:
    follow(evaluator, order, (0, 0, 0, len(order)))


@kernel
def _anneal(evaluator: LineTimes, walker: Walker, evaluations: int) -> None:
    anneal(seek_nothing, cost_after, never_violated, follow, evaluator, walker, evaluations)


@kernel
def score_orders(
    times: Floats, is_makespan: bool, orders: Ints, clocks: Floats, costs: Floats
) -> None:
    for row in range(len(orders)):
        clocks[:], total = 0, 0.0
        for job in orders[row]:
            total += _pass_through(times[job], clocks, clocks)
        costs[row] = clocks[-1] if is_makespan else total
