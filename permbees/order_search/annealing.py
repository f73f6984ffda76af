"""Simulated annealing on an order, with no scale of costs given.

The temperature follows a wanted share of accepted uphill moves. A problem supplies an *evaluator*,
which is its data, and four compiled functions:

- `cost_after(evaluator, order, move, cost)` is the cost after the move, or NaN to break off.
- `violation_after(evaluator, order, move)` is by how much it would then break the rules that a walk
  may break on its way. It is asked after the cost, and only of moves that may still be accepted.
- `follow(evaluator, order, move)` is told of a move just made.
- `seek(evaluator, walker, luck)` may look for a move whose rise is within `allowance`.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from permbees.core.arrays import Floats, Ints, Longs
from permbees.core.compiling.jit import as_int64, helper, inlined
from permbees.core.compiling.random import RandomState, below, uniform
from permbees.core.compiling.structures import copy
from permbees.order_search.links import Links
from permbees.order_search.moves import NO_MOVE, REWRITE, SWAP, Move, keeps_precedences, write_moved
from permbees.order_search.parameters import ORDERS
from permbees.order_search.tactics import (
    REWARDS,
    SEEKING,
    TRIES,
    WHEEL_SLOTS,
    Tactics,
    draw_move,
    remember,
    reweigh,
)

# The slots of `Walker.values`. The temperature falls by the share PACE at each accepted uphill move
# and rises a little at each other one, so that it rests where SHARE of them are accepted. It is
# also multiplied by COOLING at each evaluation. A walk ends at a cost of GOAL.
COST, BEST_COST, GOAL, TEMPERATURE, SHARE, PACE, COOLING = range(7)
# A unit of violation costs PRICE, which rises while the order breaks a rule, and falls otherwise.
# If even the highest price does not help, the walk is stuck, and the price starts again.
VIOLATION, BEST_VIOLATION, PRICE, USUAL_PRICE = range(7, 11)
LEAST_RISE = 11  # the slot for the least rise of an opaque cost by a move

# The slots of `Walker.counts`. The last says whether the tactics keep their weights.
DRAWS, EVALUATIONS, RISES, LEAST_RISES, IS_SETTLED = range(5)


class Walker(NamedTuple):
    """One chain of moves. All its state is here, so slicing a run does not change it."""

    order: Ints
    places: Ints
    best_order: Ints
    moved: Ints  # working space
    values: Floats
    counts: Longs
    tactics: Tactics
    links: Links
    checks_first: bool  # whether only feasible orders may be scored
    state: RandomState


@inlined
def anneal(
    seek: Callable[[Any, Walker, float], Move],
    cost_after: Callable[[Any, Ints, Move, float], float],
    violation_after: Callable[[Any, Ints, Move], float],
    follow: Callable[[Any, Ints, Move], None],
    evaluator: Any,
    walker: Walker,
    evaluations: int,
) -> None:
    order, values, counts, state = walker.order, walker.values, walker.counts, walker.state
    tactics, records = walker.tactics, walker.tactics.records
    last = counts[EVALUATIONS] + evaluations
    has_links, is_at_best = walker.links.items.size > 0, False
    cooling = 1 - values[PACE]
    warming = cooling ** -(values[SHARE] / (1 - values[SHARE]))
    while counts[EVALUATIONS] < last and not is_at_goal(values):
        counts[DRAWS] += 1
        if counts[DRAWS] % ORDERS.draws_per_weighing == 0:
            if not counts[IS_SETTLED]:
                reweigh(tactics)
            _reprice(values)
        tactic, luck = as_int64(tactics.wheel[below(state, WHEEL_SLOTS)]), uniform(state)
        move = seek(evaluator, walker, luck) if tactic == SEEKING else (NO_MOVE, 0, 0, 0)
        if move[0] == NO_MOVE:
            move = draw_move(tactic, tactics.memory, order, walker.places, state)
        if move[0] == NO_MOVE or (
            has_links and walker.checks_first and not is_feasible(walker, move)
        ):
            records[TRIES, tactic] += 0.05 if walker.checks_first else 0.5
            continue
        cost = cost_after(evaluator, order, move, values[COST])
        if math.isnan(cost):
            break
        counts[EVALUATIONS] += 1
        records[TRIES, tactic] += 1
        change = cost - values[COST] if cost != values[COST] else 0.0
        if 0 < change < np.inf and not values[TEMPERATURE]:
            values[TEMPERATURE] = change * values[SHARE]
        if walker.checks_first and 1e-9 * abs(cost) < change < np.inf:
            _count_rise(values, counts, change)
        temperature = values[TEMPERATURE] = values[TEMPERATURE] * values[COOLING]
        if change > 0 and (change > 20 * temperature or change > allowance(walker, luck)):
            values[TEMPERATURE] = min(temperature * (warming if change < np.inf else 1), 1e300)
            relief = values[PRICE] * values[VIOLATION]
            if not relief or change - relief > allowance(walker, luck):
                continue
        if has_links and not walker.checks_first and not is_feasible(walker, move):
            continue
        violation = violation_after(evaluator, order, move)
        is_worse = (violation, change) > (values[VIOLATION], 0.0)
        if violation or values[VIOLATION]:
            change += values[PRICE] * (violation - values[VIOLATION])
            if change > allowance(walker, luck):
                continue
        shift = abs(change) / (temperature + 1e-300)
        records[REWARDS, tactic] += ORDERS.least_reward + min(shift, ORDERS.max_reward)
        if change > 0:
            values[TEMPERATURE] = temperature * cooling
        if is_worse and is_at_best:
            copy(order, walker.best_order)
            is_at_best = False
        remember(tactics, order, move, state)
        make(walker, move)
        follow(evaluator, order, move)
        values[COST], values[VIOLATION] = cost, violation
        if (violation, cost) < (values[BEST_VIOLATION], values[BEST_COST]):
            values[BEST_COST], values[BEST_VIOLATION], is_at_best = cost, violation, True
    if is_at_best:
        copy(order, walker.best_order)


@inlined
def is_at_goal(values: Floats) -> bool:
    return bool(values[BEST_COST] <= values[GOAL] and not values[BEST_VIOLATION])


@inlined
def _count_rise(values: Floats, counts: Longs, rise: float) -> None:
    if not counts[RISES] or rise < 0.999 * values[LEAST_RISE]:
        values[LEAST_RISE], counts[LEAST_RISES] = rise, 0
    counts[RISES] += 1
    counts[LEAST_RISES] += rise < 1.001 * values[LEAST_RISE]


@inlined
def _reprice(values: Floats) -> None:
    price = (
        values[PRICE] * ORDERS.price_step
        if values[VIOLATION]
        else values[PRICE] / ORDERS.price_step
    )
    usual = values[USUAL_PRICE]
    values[PRICE] = (
        usual if price > usual * ORDERS.price_range else max(price, usual / ORDERS.price_range)
    )


@inlined
def allowance(walker: Walker, luck: float) -> float:
    """The greatest uphill move that is accepted, for a luck drawn from [0, 1)."""
    return float(-walker.values[TEMPERATURE] * math.log(1 - luck))


@inlined
def is_feasible(walker: Walker, move: Move) -> bool:
    return move[0] == REWRITE or keeps_precedences(walker.links, walker.order, walker.places, move)


@helper
def make(walker: Walker, move: Move) -> None:
    (kind, first, _, end), order, places = move, walker.order, walker.places
    if kind == SWAP:
        order[first], order[end - 1] = order[end - 1], order[first]
        places[order[first]], places[order[end - 1]] = first, end - 1
        return
    if kind != REWRITE:
        write_moved(order, move, walker.moved)
    for place in range(first, end):
        order[place], places[walker.moved[place]] = walker.moved[place], place


@inlined
def seek_nothing(evaluator: Any, walker: Walker, luck: float) -> Move:
    """This serves an evaluator that can only score the moves that are drawn."""
    return NO_MOVE, 0, 0, 0


@inlined
def never_violated(evaluator: Any, order: Ints, move: Move) -> float:
    """This serves a problem with no rule that a walk may break."""
    return 0.0


@inlined
def follow_nothing(evaluator: Any, order: Ints, move: Move) -> None:
    """This serves an evaluator that keeps no state."""
