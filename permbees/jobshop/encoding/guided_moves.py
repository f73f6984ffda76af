"""Drawing a swap, an insertion, a reversal or a 3-opt move on a schedule.

An operation is *critical* if it lies on a longest path, and only a move of such a one can shorten
the schedule. A *block* is a run of operations on one machine, each of which waits for the one
before. A move is a few relocations on the disjunctive graph, with a log by which to undo them.
"""

from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Longs
from permbees.core.compiling.jit import as_int64, helper, inlined
from permbees.core.compiling.random import RandomState, below, uniform
from permbees.encodings.moves import INSERT, REVERSE, SWAP, THREE_OPT
from permbees.jobshop.engine.tabu.graph import Graph, may_reach, plain_move
from permbees.jobshop.engine.tabu.shop import TabuShop

REASSIGNING_SHARE = 0.6  # of the moves of an operation that has a choice of machines
MACHINES_COMPARED = 2
LONGEST_RUN = 4  # of the operations that one move relocates
MAX_DRAWS = 10
TICK_WEIGHT = 5  # of an operation's own time on a machine, beside that machine's load
TO_EDGE_SHARE = 0.6  # only a move that changes the edge of a block can shorten the path at once
NONE = -1

OPERATION, OPTION, SLOT = range(3)  # the columns of a log


class TrialPlan(NamedTuple):
    made: Longs  # (LONGEST_RUN, 3) where each relocation took its operation
    undoing: Longs  # (LONGEST_RUN, 3) and where it came from
    state: Longs  # the number of relocations, and the makespan after them


def new_trial() -> TrialPlan:
    made, undoing = np.zeros((2, LONGEST_RUN, 3), np.int64)
    return TrialPlan(made, undoing, np.zeros(2, np.int64))


@helper
def list_critical(graph: Graph, makespan: int, critical: Longs) -> int:
    count = 0
    for operation in range(len(critical)):
        critical[count] = operation
        count += graph.ends[operation] + graph.tails[operation] - graph.ticks[operation] == makespan
    return count


@helper
def make_guided(
    shop: TabuShop,
    graph: Graph,
    operations: Longs,
    makespan: int,
    kind: int,
    radius: float,
    trial: TrialPlan,
    state: RandomState,
) -> int:
    """Move one of these, and return the new makespan. `radius` is the share of a block to span."""
    if not 0 <= kind <= THREE_OPT:
        kind = below(state, 3)
    trial.state[0], trial.state[1] = 0, makespan
    for _ in range(MAX_DRAWS):
        operation = operations[below(state, len(operations))]
        has_choice = shop.option_starts[operation + 1] - shop.option_starts[operation] > 1
        if has_choice and uniform(state) < REASSIGNING_SHARE:
            _reassign(shop, graph, operation, kind, trial, state)
        else:
            _reorder(shop, graph, operation, kind, radius, trial, state)
        if trial.state[0]:
            break
    return as_int64(trial.state[1])


@helper
def undo(shop: TabuShop, graph: Graph, trial: TrialPlan) -> None:
    for index in range(trial.state[0] - 1, -1, -1):
        back = trial.undoing[index]
        plain_move(shop, graph, back[OPERATION], back[OPTION], back[SLOT])


@helper
def _reorder(
    shop: TabuShop,
    graph: Graph,
    operation: int,
    kind: int,
    radius: float,
    trial: TrialPlan,
    state: RandomState,
) -> None:
    """Rearrange the span from the operation to another of its block."""
    own, way = graph.slots[operation], 1 - 2 * below(state, 2)
    room = _rest_of_block(graph, operation, way)
    if room == 0:
        way, room = -way, _rest_of_block(graph, operation, -way)
    if room == 0:
        return
    share = max(radius, 0.0) if radius < 1 else 1.0
    span = room
    if uniform(state) >= TO_EDGE_SHARE:
        span = min(room, 1 + as_int64(uniform(state) * (share * room + 1)))
    if kind == REVERSE:
        for far in range(min(span, LONGEST_RUN), 0, -1):
            _shift(shop, graph, own, own + way * far, trial)
    elif kind == THREE_OPT:
        for _ in range(1 + below(state, min(span, LONGEST_RUN))):
            _shift(shop, graph, own, own + way * span, trial)
    else:
        _shift(shop, graph, own, own + way * span, trial)
        if kind == SWAP and span > 1 and trial.state[0]:
            _shift(shop, graph, own + way * (span - 1), own, trial)


@inlined
def _rest_of_block(graph: Graph, operation: int, way: int) -> int:
    """How many operations of its block lie beyond it in this direction."""
    none, count = len(graph.ends) - 1, 0
    while True:
        other = as_int64(graph.after[operation] if way > 0 else graph.before[operation])
        lengths = graph.tails if way > 0 else graph.ends
        if other == none or lengths[other] != lengths[operation] - graph.ticks[operation]:
            return count
        operation, count = other, count + 1


@helper
def _shift(shop: TabuShop, graph: Graph, own: int, slot: int, trial: TrialPlan) -> None:
    """Move the operation at one slot of a machine to another, unless that may close a cycle."""
    operation, far = as_int64(graph.lines[own]), as_int64(graph.lines[slot])
    if slot > own:
        is_safe = not may_reach(graph, as_int64(shop.job_after[operation]), far)
    else:
        is_safe = not may_reach(graph, far, as_int64(shop.job_before[operation]))
    if is_safe:
        _relocate(shop, graph, operation, as_int64(graph.options[operation]), slot, trial)


@helper
def _reassign(
    shop: TabuShop, graph: Graph, operation: int, kind: int, trial: TrialPlan, state: RandomState
) -> None:
    """Move it to another machine. In a swap or 3-opt move, an operation there makes way."""
    home = shop.option_machines[graph.options[operation]]
    _insert(shop, graph, operation, _other_option(shop, graph, operation, state), trial, state)
    if kind in (INSERT, REVERSE) or not trial.state[0]:
        return
    other = as_int64(graph.after[operation] if below(state, 2) else graph.before[operation])
    if other == len(shop.job_of) or shop.option_starts[other + 1] - shop.option_starts[other] < 2:
        return
    option = _other_option(shop, graph, other, state)
    for each in range(shop.option_starts[other], shop.option_starts[other + 1]):
        if kind == SWAP and shop.option_machines[each] == home:
            option = as_int64(each)
    _insert(shop, graph, other, option, trial, state)


@inlined
def _other_option(shop: TabuShop, graph: Graph, operation: int, state: RandomState) -> int:
    """Draw a few machines, and take the one that is quick at the operation and has little to do."""
    first = as_int64(shop.option_starts[operation])
    end = as_int64(shop.option_starts[operation + 1])
    best, least = NONE, 0
    for _ in range(MACHINES_COMPARED):
        option = first + below(state, end - first - 1)
        option += option >= graph.options[operation]
        burden = graph.loads[shop.option_machines[option]] + TICK_WEIGHT * shop.option_ticks[option]
        if best == NONE or burden < least:
            best, least = option, burden
    return best


@helper
def _insert(
    shop: TabuShop, graph: Graph, operation: int, option: int, trial: TrialPlan, state: RandomState
) -> None:
    """Put it on another machine, at a random slot within the time that its job leaves it."""
    none, machine = len(shop.job_of), shop.option_machines[option]
    previous, following = as_int64(shop.job_before[operation]), as_int64(shop.job_after[operation])
    start, end = as_int64(shop.line_starts[machine]), graph.line_ends[machine]
    first = last = start
    for index in range(start, end):
        first += graph.ends[graph.lines[index]] <= graph.ends[previous]
        last += graph.tails[graph.lines[index]] > graph.tails[following]
    slot = first + below(state, max(0, last - first) + 1)
    before = as_int64(graph.lines[slot - 1]) if slot > start else none
    after = as_int64(graph.lines[slot]) if slot < end else none
    if not (may_reach(graph, following, before) or may_reach(graph, after, previous)):
        _relocate(shop, graph, operation, option, slot, trial)


@helper
def _relocate(
    shop: TabuShop, graph: Graph, operation: int, option: int, slot: int, trial: TrialPlan
) -> None:
    made, back = trial.made[trial.state[0]], trial.undoing[trial.state[0]]
    made[OPERATION], made[OPTION], made[SLOT] = operation, option, slot
    back[OPERATION], back[OPTION] = operation, graph.options[operation]
    back[SLOT] = graph.slots[operation]
    trial.state[0] += 1
    trial.state[1] = plain_move(shop, graph, operation, option, slot)
