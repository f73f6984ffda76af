"""Beam search for flow shops, wider and wider. One evaluation is one node branched.

A beam that never had to drop a node has seen every order that could win, and so proves the best.
"""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Ints
from permbees.core.search import Search
from permbees.core.team import Team
from permbees.orderings.engine.beam_nodes import Children, Line, Nodes, branch, settle
from permbees.orderings.engine.parameters import FLOW_SHOPS
from permbees.orderings.flow_shop import FlowShop

IDLE_WEIGHTS = {"makespan": FLOW_SHOPS.idle_in_makespan, "flow-time": FLOW_SHOPS.idle_in_flow_time}
MAX_BYTES = 2**28  # for the nodes of all threads
WORK_PER_CALL = 10**7  # the clock is read between calls


class BeamResult(NamedTuple):
    order: Ints | None  # None if it found none below the best cost
    evaluations: int
    is_complete: bool


def search_beams(shop: FlowShop, bound: float, search: Search, team: Team) -> None:
    """Raises SearchOver when the budget ends."""
    node_bytes = 2 * (4 * shop.size + 32 * len(shop.machines) + 100)
    widest, width = MAX_BYTES // node_bytes // team.size, 1
    share = FLOW_SHOPS.beam_share
    if width * shop.size * team.size > share * search.evaluations_left:
        return
    for _ in search.loop():
        began = search.planned_progress
        weights = FLOW_SHOPS.weight_spread ** search.rng.uniform(-1, 1, team.size)
        outcomes = team.run(partial(_run_beam, shop, width, weights.tolist(), search))
        search.evaluations += sum(outcome.evaluations for outcome in outcomes)
        for order, _, is_complete in outcomes:
            if order is not None:
                search.offer(order, shop.unchecked_cost(order))
            if is_complete or search.best_cost <= bound:
                search.stop("optimal")
        by_time = (share - search.planned_progress) / (search.planned_progress - began + 1e-9)
        by_evaluations = share * search.evaluations_left / (width * shop.size * team.size)
        room = min(by_time, by_evaluations)  # how many times wider the next beam could be
        if room < 1.2 or width >= widest or (search.budget.max_iterations and width > 1000):
            break
        # The last beam takes all that is left, which is worth more than two narrower ones.
        growth = 0.9 * room if room < FLOW_SHOPS.beam_growth**2 else FLOW_SHOPS.beam_growth
        width = min(widest, math.ceil(width * growth))
    search.check()


def _run_beam(
    shop: FlowShop, width: int, weights: list[float], search: Search, thread: int
) -> BeamResult:
    return _Beam(shop, width, weights[thread], search).run()


class _Beam:
    def __init__(self, shop: FlowShop, width: int, weight: float, search: Search) -> None:
        (jobs, machines), times = shop.times.shape, shop.times
        is_small = times.sum() < 2**24 and (times == np.floor(times)).all()
        kind = np.float32 if is_small else np.float64  # the narrower is exact, and twice as quick
        by_machine, is_makespan = np.ascontiguousarray(times.T, kind), shop.objective == "makespan"
        weight *= IDLE_WEIGHTS[shop.objective]
        slack, scores = FLOW_SHOPS.slack * float(times.mean()), np.zeros((2, 3, jobs), kind)
        self._line = Line(by_machine, by_machine.sum(axis=1), is_makespan, weight, slack, scores)
        self._layers = [
            Nodes(
                np.zeros((width, jobs), np.int32),
                np.zeros(width, np.int32),
                np.zeros((width, 4, machines), kind),
                np.zeros((width, 2)),
            )
            for _ in range(2)
        ]
        self._layers[0].orders[0] = np.arange(jobs)
        room = 3 * width + 2 * jobs
        self._children = Children(np.zeros(room), np.zeros((room, 3), np.int32))
        self._width, self._search, self._is_complete = width, search, True

    def run(self) -> BeamResult:
        (nodes, heirs), count, evaluations = self._layers, 1, 0
        for settled in range(nodes.orders.shape[1]):
            evaluations += count
            count = self._branch(nodes, count, settled)
            if self._search.must_halt:
                return BeamResult(None, evaluations, False)
            if not count:
                return BeamResult(None, evaluations, self._is_complete)
            settle(self._line, nodes, self._children.choices[:count], settled, heirs)
            nodes, heirs = heirs, nodes
        best = self._children.guides[:count].argmin()  # at the end, the guide is the cost
        return BeamResult(nodes.orders[best].copy(), evaluations, self._is_complete)

    def _branch(self, nodes: Nodes, parents: int, settled: int) -> int:
        line, children, search = self._line, self._children, self._search
        parent, count, worst = 0, 0, math.inf
        while parent < parents and not search.must_halt:
            some = parent, min(parents, parent + 1 + WORK_PER_CALL // line.times.size)
            limits = float(search.best_cost), worst
            parent, count = branch(
                line, nodes, some, len(nodes.orders[0]) - settled, limits, children, count
            )
            if count > self._width and (parent < some[1] or parent == parents):
                kept = children.guides[:count].argpartition(self._width - 1)[: self._width]
                count, self._is_complete = self._width, False
                children.guides[:count] = children.guides[kept]
                children.choices[:count] = children.choices.take(kept, axis=0)
                worst = float(children.guides[count - 1])
        return count
