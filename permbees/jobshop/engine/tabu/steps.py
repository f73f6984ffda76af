"""Tabu search: take the best move of a critical operation that does not undo a recent one."""

from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Indices, Ints, Longs
from permbees.core.compiling.jit import as_int64, helper, inlined, kernel
from permbees.core.compiling.random import RandomState, below, uniform
from permbees.jobshop.engine.parameters import TABU
from permbees.jobshop.engine.tabu.graph import Graph, move, ready_time, set_tails, store_plan
from permbees.jobshop.engine.tabu.neighbourhood import (
    NEVER,
    best_insertion,
    critical_path,
    shift_estimate,
    timed_critical_path,
)
from permbees.jobshop.engine.tabu.shop import TabuShop
from permbees.jobshop.engine.tabu.timing import RuleTimes

PAIRS = 2**14  # ordered pairs of operations share this many entries, by a hash

# Slots of `Tabu.counts`. Work is the sum of all durations, less what it was at the start.
STEP, MAKESPAN, BEST, BEST_STEP, BEST_WORK, WORK = range(6)


class Tabu(NamedTuple):
    options: Ints  # the step until which each option may not be taken again
    pairs: Ints  # the same for putting one operation before another
    path: Indices
    best_plan: Ints
    counts: Longs


class Choice(NamedTuple):
    score: float
    operation: int
    option: int
    slot: int


def new_tabu(shop: TabuShop) -> Tabu:
    size = len(shop.job_of)
    return Tabu(
        options=np.zeros(len(shop.option_ticks), np.int32),
        pairs=np.zeros(PAIRS, np.int32),
        path=np.empty(size, np.uint32),
        best_plan=np.empty(2 * size, np.int32),
        counts=np.zeros(16, np.int64),
    )


def restart(tabu: Tabu, plan: Ints, makespan: int) -> None:
    tabu.options[:] = tabu.pairs[:] = tabu.counts[:] = 0
    tabu.counts[MAKESPAN] = tabu.counts[BEST] = makespan
    tabu.best_plan[:] = plan


@kernel
def take_steps(
    shop: TabuShop,
    graph: Graph,
    timing: RuleTimes | None,
    tabu: Tabu,
    steps: int,
    state: RandomState,
) -> None:
    counts = tabu.counts
    for _ in range(steps):
        counts[STEP] += 1
        if timing is None:
            length = critical_path(shop, graph, counts[MAKESPAN], tabu.path, state)
        else:
            length = timed_critical_path(shop, graph, timing, counts[MAKESPAN], tabu.path, state)
        choice = _choose(shop, graph, timing, tabu, length, state)
        if choice.operation < 0:
            continue
        _forbid_undoing(graph, tabu, choice, state)
        counts[WORK] += shop.option_ticks[choice.option] - graph.ticks[choice.operation]
        counts[MAKESPAN] = move(shop, graph, timing, choice.operation, choice.option, choice.slot)
        if (counts[MAKESPAN], counts[WORK]) < (counts[BEST], counts[BEST_WORK]):
            counts[BEST], counts[BEST_WORK] = counts[MAKESPAN], counts[WORK]
            counts[BEST_STEP] = counts[STEP]
            store_plan(graph, tabu.best_plan)
            if timing is not None:
                _lower_horizon(shop, graph, timing, counts[BEST])


@helper
def _lower_horizon(shop: TabuShop, graph: Graph, timing: RuleTimes, makespan: int) -> None:
    if timing.has_breaks and makespan < timing.horizon[0]:
        timing.horizon[0] = makespan
        set_tails(shop, graph, timing, len(shop.job_of) - 1)


@inlined
def _choose(
    shop: TabuShop,
    graph: Graph,
    timing: RuleTimes | None,
    tabu: Tabu,
    length: int,
    state: RandomState,
) -> Choice:
    """Try each operation of the path on its other machines, and each block at its last."""
    best = Choice(float(NEVER), -1, -1, -1)
    first = 0  # where the block in hand begins on the path
    for index in range(length):
        operation = as_int64(tabu.path[index])
        for option in range(shop.option_starts[operation], shop.option_starts[operation + 1]):
            if option != graph.options[operation]:
                best = _try_machine(
                    shop, graph, timing, tabu, operation, as_int64(option), best, state
                )
        if index + 1 == length or tabu.path[index + 1] != graph.after[operation]:
            front, back = graph.slots[tabu.path[first]], graph.slots[operation]
            if front < shop.movable_slots:
                front_matters, back_matters = first > 0, index + 1 < length
                if timing is not None:  # the path may start late, or hold changeovers
                    head = tabu.path[first]
                    front_matters |= graph.ends[head] > graph.ticks[head] or timing.has_changeovers
                    back_matters |= timing.has_changeovers
                best = _try_block(
                    shop, graph, timing, tabu, front, back, front_matters, back_matters, best, state
                )
            first = index + 1
    return best


@inlined
def _try_machine(
    shop: TabuShop,
    graph: Graph,
    timing: RuleTimes | None,
    tabu: Tabu,
    operation: int,
    option: int,
    best: Choice,
    state: RandomState,
) -> Choice:
    """The better of `best` and this option. Most are ruled out before a slot is sought."""
    extra = TABU.work_weight * (shop.option_ticks[option] - graph.ticks[operation])
    least = ready_time(shop, graph, timing, operation) + graph.tails[shop.job_after[operation]]
    least = max(least, graph.loads[shop.option_machines[option]])
    if max(least + shop.option_ticks[option], tabu.counts[MAKESPAN] - 1) + extra > best.score:
        return best
    estimate, slot = best_insertion(shop, graph, timing, operation, option)
    score = _score(tabu, estimate, tabu.options[option] >= tabu.counts[STEP], state) + extra
    return Choice(score, operation, option, slot) if score < best.score else best


@inlined
def _try_block(
    shop: TabuShop,
    graph: Graph,
    timing: RuleTimes | None,
    tabu: Tabu,
    front: int,
    back: int,
    front_matters: bool,
    back_matters: bool,
    best: Choice,
    state: RandomState,
) -> Choice:
    """A path through a block shortens only if its first or its last operation changes."""
    for edge, matters in ((front, front_matters), (back, back_matters)):
        if not matters:
            continue
        for other in range(front, back + 1):
            if other != edge:
                best = _try_shift(shop, graph, timing, tabu, other, edge, best, state)
            if abs(other - edge) > 1 and front < other < back:
                best = _try_shift(shop, graph, timing, tabu, edge, other, best, state)
    return best


@inlined
def _try_shift(
    shop: TabuShop,
    graph: Graph,
    timing: RuleTimes | None,
    tabu: Tabu,
    own: int,
    slot: int,
    best: Choice,
    state: RandomState,
) -> Choice:
    operation = as_int64(graph.lines[own])
    estimate = shift_estimate(shop, graph, timing, operation, slot)
    if estimate > best.score:
        return best
    is_tabu = False
    for index in range(min(own + 1, slot), max(own, slot + 1)):
        pair = _pair(operation, as_int64(graph.lines[index]), slot < own)
        is_tabu |= tabu.pairs[pair] >= tabu.counts[STEP]
    score, option = _score(tabu, estimate, is_tabu, state), as_int64(graph.options[operation])
    return Choice(score, operation, option, slot) if score < best.score else best


@inlined
def _score(tabu: Tabu, estimate: int, is_tabu: bool, state: RandomState) -> float:
    """Lower is better, and ties fall at random. A tabu move is a last resort.

    An estimate covers only the paths through the move. Below the makespan it says little, since
    some other path is then the longest, so all such estimates count alike.
    """
    if estimate >= NEVER:
        return np.inf
    if is_tabu and estimate >= tabu.counts[BEST]:
        return NEVER * (0.5 + uniform(state) / 4)
    return float(max(estimate, tabu.counts[MAKESPAN] - 1) + uniform(state) * TABU.work_weight)


@helper
def _forbid_undoing(graph: Graph, tabu: Tabu, choice: Choice, state: RandomState) -> None:
    operation, own, now = choice.operation, graph.slots[choice.operation], tabu.counts[STEP]
    if choice.option != graph.options[operation]:
        tabu.options[graph.options[operation]] = now + _tenure(TABU.machine_tenure, state)
        return
    until = now + _tenure(TABU.order_tenure, state)
    for index in range(min(own + 1, choice.slot), max(own, choice.slot + 1)):
        tabu.pairs[_pair(operation, as_int64(graph.lines[index]), choice.slot > own)] = until


@inlined
def _tenure(span: tuple[int, int], state: RandomState) -> int:
    return span[0] + below(state, span[1] - span[0] + 1)


@inlined
def _pair(operation: int, other: int, goes_first: bool) -> int:
    first, second = (operation, other) if goes_first else (other, operation)
    return (first * 10_127 + second) & (PAIRS - 1)
