"""Scoring and moving the rows of a shop with rules."""

from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Floats, Ints, Longs
from permbees.core.compiling.jit import as_int64, helper, inlined, kernel
from permbees.core.compiling.random import RandomState
from permbees.jobshop.compiled.old_plan import tie_breaker
from permbees.jobshop.compiled.shop import CompiledShop
from permbees.jobshop.engine.annealing.delay_costs import (
    DelayCosts,
    find_delay_costs,
    new_delay_costs,
    ranking,
)
from permbees.jobshop.engine.annealing.moves import Move, draw_move
from permbees.jobshop.engine.annealing.tally import Tally, take_tally
from permbees.jobshop.engine.annealing.trial import Trial, new_trial, try_move, undo
from permbees.jobshop.timing.shop import LATE_JOBS, RuledShop
from permbees.jobshop.timing.timetable import Ends, Timetable, load_plan, new_timetable, store_plan

VIOLATION_COST = 1e12

inlined(tie_breaker)  # so that kernels may call it too


class Scratch(NamedTuple):
    table: Timetable
    delay_costs: DelayCosts
    trial: Trial
    chain_of: Longs
    chain_starts: Longs
    next_of_chain: Longs
    plan: Ints
    ticks_per_unit: float


def new_scratch(shop: RuledShop, compiled: CompiledShop) -> Scratch:
    chains = (
        compiled.chain_of.astype(np.int64),
        compiled.chain_starts,
        compiled.chain_starts.copy(),
    )
    plan = np.empty(2 * shop.size, np.int32)
    return Scratch(
        new_timetable(shop),
        new_delay_costs(shop),
        new_trial(shop),
        *chains,
        plan,
        compiled.tick.per_unit,
    )


@kernel
def score_rows(shop: RuledShop, scratch: Scratch, rows: Ints, ranks: Floats) -> None:
    """Each row's cost and makespan."""
    for index in range(len(rows)):
        load_row(shop, scratch, rows[index])
        ranks[index, 0], ranks[index, 1] = _rank(shop, scratch)


@kernel
def vary_rows(shop: RuledShop, scratch: Scratch, rows: Ints, state: RandomState) -> None:
    for index in range(len(rows)):
        load_row(shop, scratch, rows[index])
        _find_delay_costs(shop, scratch, state)
        if _make(shop, scratch, _draw(shop, scratch, state), np.inf) == np.inf:
            _undo(shop, scratch)
        store_plan(shop, scratch.table, rows[index])


@kernel
def try_moves(
    shop: RuledShop,
    scratch: Scratch,
    rows: Ints,
    foragers: Longs,
    steps: int,
    ranks: Floats,
    state: RandomState,
) -> int:
    """In each round a site follows its foragers across a plateau, and then takes one step down.

    Returns how many moves beat their sites.
    """
    successes = 0
    for index in range(len(rows)):
        load_row(shop, scratch, rows[index])
        _find_delay_costs(shop, scratch, state)
        for _ in range(steps):
            cost = least = _rank(shop, scratch)[0]
            best = (as_int64(-1), as_int64(0), as_int64(0))
            for _ in range(foragers[index]):
                move = _draw(shop, scratch, state)
                is_made = (
                    _make(
                        shop, scratch, move, shop.usual_ticks * scratch.delay_costs.makespan_weight
                    )
                    < np.inf
                )
                found = _rank(shop, scratch)[0] if is_made else np.inf
                if found == cost == least:
                    _find_delay_costs(shop, scratch, state)
                    continue
                successes += found < cost
                if found < least:
                    least, best = found, move
                _undo(shop, scratch)
                if is_made and shop.terms.is_active:
                    _rank(shop, scratch)  # which has counted the changes of the move
            if least < cost:
                _make(shop, scratch, best, np.inf)
                _find_delay_costs(shop, scratch, state)
        store_plan(shop, scratch.table, rows[index])
        ranks[index, 0], ranks[index, 1] = _rank(shop, scratch)
    return successes


@helper
def load_row(shop: RuledShop, scratch: Scratch, row: Ints) -> None:
    """A chain's k-th entry means its k-th operation."""
    for chain in range(len(scratch.chain_starts)):
        scratch.next_of_chain[chain] = scratch.chain_starts[chain]
    for place in range(shop.size):
        chain = scratch.chain_of[row[place]]
        scratch.plan[place] = scratch.next_of_chain[chain]
        scratch.plan[shop.size + place] = row[shop.size + place]
        scratch.next_of_chain[chain] += 1
    load_plan(shop, scratch.table, scratch.plan)


@helper
def _rank(shop: RuledShop, scratch: Scratch) -> tuple[float, float]:
    table, tally = scratch.table, scratch.delay_costs.tally
    if shop.terms.is_active:
        take_tally(shop.terms, table.order[: shop.size], table.machines, table.ends, tally)
    return score(shop, table, tally, scratch.ticks_per_unit)


@inlined
def score(shop: RuledShop, table: Ends, tally: Tally, ticks_per_unit: float) -> tuple[float, float]:
    """The cost that an algorithm sees, which includes any violation, and the tie-breaker."""
    violation, cost, changes, makespan = ranking(shop, table, tally)
    cost = cost if shop.objective == LATE_JOBS else cost / ticks_per_unit
    if not shop.terms.is_active:
        return cost, makespan
    penalty = VIOLATION_COST * (1 + np.log1p(violation)) if violation else 0.0
    return cost + penalty, tie_breaker(changes, makespan)


# These keep the large inlined bodies to one copy in each kernel.
@helper
def _find_delay_costs(shop: RuledShop, scratch: Scratch, state: RandomState) -> None:
    find_delay_costs(shop, scratch.table, scratch.delay_costs, state)


@helper
def _draw(shop: RuledShop, scratch: Scratch, state: RandomState) -> Move:
    return draw_move(shop, scratch.table, scratch.delay_costs, state)


@helper
def _make(shop: RuledShop, scratch: Scratch, move: Move, most: float) -> float:
    return try_move(shop, scratch.table, scratch.delay_costs, scratch.trial, move, most)


@helper
def _undo(shop: RuledShop, scratch: Scratch) -> None:
    undo(shop, scratch.table, scratch.trial)
