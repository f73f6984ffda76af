"""One generation of edge assembly crossover.

Each queen is crossed with a drone, and her best child takes her place. The best is the one that
gains most length for the entropy that it costs the population (Nagata and Kobayashi 2013).

Threads breed different queens at once. A queen's `orders` and `places` are read by her thread
alone, and `links` and the edge counts change only afterwards, in `publish`. So the outcome does
not depend on timing.
"""

from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Flags, Ints, Longs
from permbees.core.compiling.jit import as_int64, helper, inlined, kernel
from permbees.core.compiling.random import RandomState, below
from permbees.core.compiling.structures import draw_number
from permbees.tours.engine.breeding.ab_cycles import Cycles, new_cycles, trace_cycles
from permbees.tours.engine.breeding.child import (
    CUTS,
    SEGMENTS,
    Child,
    Parent,
    clear,
    end_toward,
    join,
    loosen,
    new_child,
    node_at,
    replace_parent,
    segment_span,
)
from permbees.tours.engine.breeding.hive import MAX_CUTS, TourHive, entropy_loss
from permbees.tours.engine.breeding.subtours import (
    join_subtours,
    label_subtours,
    smallest_subtour,
    subtour_at,
)
from permbees.tours.engine.graph.candidate_graph import NONE, CandidateGraph, edge_cost
from permbees.tours.engine.parameters import TOURS

COUPLES_PER_CALL = 50
MAX_CYCLES = 4000
TINY_LOSS = 1e-9


class Mating(NamedTuple):
    """The work of one generation, which all threads share."""

    ring: Ints  # each member is a queen, and the one before is her drone
    couples: int  # fewer than the members when the budget ends
    taken: Longs  # a counter of the couples that threads have taken
    brood: int  # children of each couple
    in_blocks: bool  # whether a child takes a few AB-cycles that belong together, or only one


class Workspace(NamedTuple):
    """One thread's working space."""

    cycles: Cycles
    child: Child
    gains: Longs  # what each cycle gains before subtours are joined
    cycle_at: Ints  # a cycle through each node, or NONE
    is_taken: Flags  # the cycles in the block
    best_mates: Ints  # (2 * MAX_CUTS, 2) the best child so far, as pairs of ends


def new_workspace(size: int) -> Workspace:
    return Workspace(
        cycles=new_cycles(size),
        child=new_child(size),
        gains=np.empty(MAX_CYCLES, np.int64),
        cycle_at=np.full(size, NONE, np.int32),
        is_taken=np.zeros(MAX_CYCLES, np.bool_),
        best_mates=np.empty((2 * MAX_CUTS, 2), np.int32),
    )


@kernel
def breed(graph: CandidateGraph, hive: TourHive, space: Workspace, mating: Mating) -> int:
    """Cross some of the couples that are still waiting. Returns the number of children tried."""
    tried, child, brood, in_blocks = 0, space.child, mating.brood, mating.in_blocks
    nodes, starts = space.cycles.nodes, space.cycles.starts
    for _ in range(COUPLES_PER_CALL):
        couple = draw_number(mating.taken)
        if couple >= mating.couples:
            break
        queen, drone = mating.ring[couple], mating.ring[couple - 1]
        parent, state = Parent(hive.orders[queen], hive.places[queen]), hive.states[queen]
        wanted = MAX_CYCLES if in_blocks else min(brood, MAX_CYCLES)
        count = trace_cycles(hive.links[queen], hive.links[drone], space.cycles, state, wanted)
        for cycle in range(count):
            space.gains[cycle] = cycle_gain(graph, space.cycles, cycle)
            for index in range(starts[cycle], starts[cycle + 1]):
                space.cycle_at[nodes[index]] = cycle
        best_score, best_gain, best_ends = 0.0, 0, 0
        for turn in range(min(count, brood)):
            cycle = turn if count <= brood else below(state, count)
            gain = space.gains[cycle]
            if gain <= 0 and not in_blocks:
                continue
            apply_cycle(parent, child, space.cycles, cycle)
            if in_blocks:
                gain += _complete_block(parent, space, state, cycle, count)
            gain -= join_subtours(graph, parent, child, gain)
            if gain > 0 and child.counts[CUTS] <= MAX_CUTS:
                score = gain / max(entropy_loss(hive.edges, parent, child), TINY_LOSS)
                if score > best_score:
                    best_score, best_gain, best_ends = score, gain, _remember(space)
            clear(child)
        for index in range(starts[count]):
            space.cycle_at[nodes[index]] = NONE
        tried += max(1, min(count, brood))
        hive.changed_counts[queen] = best_ends
        if best_ends:
            hive.lengths[queen] -= best_gain
            _replace_queen(parent, space, hive.changed[queen, :best_ends])
    return tried


@inlined
def _complete_block(
    parent: Parent, space: Workspace, state: RandomState, first: int, count: int
) -> int:
    """Add cycles that lead out of the child's smallest subtour, and return their gain.

    Late in a run, what the drone does better often takes several cycles to copy, each of which
    would break the tour on its own.
    """
    child, cycles = space.child, space.cycles
    for cycle in range(count):
        space.is_taken[cycle] = cycle == first
    gain = 0
    for _ in range(1 + below(state, TOURS.max_partners)):
        subtours = label_subtours(child)
        if subtours == 1:
            break
        chosen = _partner(parent, space, state, smallest_subtour(child, subtours), count)
        if chosen == NONE:
            break
        space.is_taken[chosen] = True
        apply_cycle(parent, child, cycles, chosen)
        gain += space.gains[chosen]
    return gain


@inlined
def _partner(parent: Parent, space: Workspace, state: RandomState, subtour: int, count: int) -> int:
    """A random cycle that leads out of the subtour. A small subtour's own nodes show where."""
    child, size, chosen, seen = space.child, len(parent.order), NONE, 0
    if child.subtour_sizes[subtour] > count:
        first = below(state, count)
        for turn in range(first, first + count):
            cycle = turn - count if turn >= count else turn
            if _leads_out(parent, space, cycle, subtour):
                return cycle
        return NONE
    for segment in range(child.counts[SEGMENTS]):
        start, length = segment_span(child, segment)
        for place in range(start, start + length * (child.subtour[segment] == subtour)):
            cycle = as_int64(space.cycle_at[parent.order[place - size * (place >= size)]])
            if cycle != NONE and _leads_out(parent, space, cycle, subtour):
                seen += 1
                chosen = cycle if below(state, seen) == 0 else chosen
    return chosen


@helper
def _leads_out(parent: Parent, space: Workspace, cycle: int, subtour: int) -> bool:
    cycles, inside = space.cycles, 0
    start, end = cycles.starts[cycle], cycles.starts[cycle + 1]
    for index in range(start, start if space.is_taken[cycle] else end, 2):
        inside += subtour_at(space.child, as_int64(parent.place[cycles.nodes[index]])) == subtour
        if 0 < 2 * inside <= index - start:
            return True
    return False


@inlined
def cycle_gain(graph: CandidateGraph, cycles: Cycles, cycle: int) -> int:
    nodes = cycles.nodes[cycles.starts[cycle] : cycles.starts[cycle + 1]]
    gain, previous = 0, as_int64(nodes[-1])
    for index in range(0, len(nodes), 2):
        first, second = as_int64(nodes[index]), as_int64(nodes[index + 1])
        gain += edge_cost(graph.costs, first, second) - edge_cost(graph.costs, previous, first)
        previous = second
    return gain


@helper
def apply_cycle(parent: Parent, child: Child, cycles: Cycles, cycle: int) -> None:
    """Swap the cycle's A-edges, which are the parent's, for its B-edges."""
    nodes = cycles.nodes[cycles.starts[cycle] : cycles.starts[cycle + 1]]
    previous = end_toward(parent, as_int64(nodes[-1]), as_int64(nodes[-2]))
    loosen(child, previous)
    for index in range(0, len(nodes), 2):
        end = end_toward(parent, as_int64(nodes[index]), as_int64(nodes[index + 1]))
        loosen(child, end)
        join(child, previous, end)
        previous = end ^ 1


@inlined
def _remember(space: Workspace) -> int:
    child, count = space.child, 0
    for place in child.cuts[: child.counts[CUTS]]:
        for end in (2 * place, 2 * place + 1):
            space.best_mates[count, 0], space.best_mates[count, 1] = end, child.mate[end]
            count += 1
    return count


@inlined
def _replace_queen(parent: Parent, space: Workspace, changed: Ints) -> None:
    """Put the remembered child in the queen's place, and list the nodes that it touches."""
    for index in range(len(changed)):
        end = as_int64(space.best_mates[index, 0])
        loosen(space.child, end)
        space.child.mate[end] = space.best_mates[index, 1]
        changed[index] = node_at(parent, end)
    replace_parent(parent, space.child)
