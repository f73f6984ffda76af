"""What the published algorithms see of this family's problems."""

from functools import partial

import numpy as np

from permbees.core.arrays import Floats, Ints
from permbees.core.search import Search
from permbees.encodings.base import score_one_by_one
from permbees.order_search.encoding import OrderEncoding
from permbees.orderings.assignment import QuadraticAssignment
from permbees.orderings.engine.flow_line import score_orders
from permbees.orderings.engine.placement import score_assignments
from permbees.orderings.flow_shop import FlowShop
from permbees.orderings.problem import Permutation


def own_cost_encoding(problem: Permutation, search: Search) -> OrderEncoding:
    score = partial(score_one_by_one, problem.unchecked_cost, search=search)
    encoding = OrderEncoding(search, problem.size, score, problem.before)
    encoding.patience = min(encoding.patience, 30_000)  # the cost runs at Python's speed
    return encoding


def flow_shop_encoding(shop: FlowShop, search: Search) -> OrderEncoding:
    def score(orders: Ints) -> Floats:
        costs, clocks = np.empty(len(orders)), np.empty(len(shop.machines))
        score_orders(shop.times, shop.objective == "makespan", orders, clocks, costs)
        return costs

    return OrderEncoding(search, shop.size, score, work=shop.times.size)


def assignment_encoding(problem: QuadraticAssignment, search: Search) -> OrderEncoding:
    def score(orders: Ints) -> Floats:
        costs = np.empty(len(orders))
        score_assignments(problem.flows, problem.distances, orders, costs)
        return costs

    return OrderEncoding(search, problem.size, score, work=problem.flows.size)
