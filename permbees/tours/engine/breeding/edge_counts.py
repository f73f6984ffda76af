"""How many tours of the population use each edge, and what a child would do to the entropy.

An edge is kept in the row of its lower node. A full row drops further edges, which then look
rare. That can only bend the choice between children, never break a tour.
"""

from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Floats, Ints
from permbees.core.compiling.jit import as_int64, helper, inlined
from permbees.tours.engine.breeding.child import CUTS, Child, Parent, node_at
from permbees.tours.engine.graph.candidate_graph import NONE

ROW_WIDTH = 24


class EdgeCounts(NamedTuple):
    rows: Ints  # (n, ROW_WIDTH, 2) the other node, or NONE from there on, and the count
    entropy: Floats  # (population + 2,) what an edge with each count adds to the entropy


def new_edge_counts(size: int, population: int) -> EdgeCounts:
    rows = np.zeros((size, ROW_WIDTH, 2), np.int32)
    rows[:, :, 0] = NONE
    shares = np.arange(1, population + 2) / population
    return EdgeCounts(rows, np.concatenate([[0.0], -shares * np.log(shares)]))


@inlined
def count_of(edges: EdgeCounts, first: int, second: int) -> int:
    node, other = min(first, second), max(first, second)
    for slot in range(ROW_WIDTH):
        if edges.rows[node, slot, 0] == other:
            return min(as_int64(edges.rows[node, slot, 1]), len(edges.entropy) - 2)
        if edges.rows[node, slot, 0] == NONE:
            break
    return 0


@helper
def add_count(edges: EdgeCounts, node: int, other: int, change: int) -> None:
    """Count an edge seen from `node`. Seen from its higher node, it is passed over."""
    if other < node:
        return
    spare = NONE
    for slot in range(ROW_WIDTH):
        if edges.rows[node, slot, 0] == other:
            edges.rows[node, slot, 1] = max(0, edges.rows[node, slot, 1] + change)
            return
        if spare == NONE and edges.rows[node, slot, 1] == 0:
            spare = slot
        if edges.rows[node, slot, 0] == NONE:
            break
    if spare != NONE and change > 0:
        edges.rows[node, spare, 0], edges.rows[node, spare, 1] = other, change


@helper
def entropy_loss(edges: EdgeCounts, parent: Parent, child: Child) -> float:
    """How far the population's edge entropy falls if the child replaces its parent."""
    loss = 0.0
    for place in child.cuts[: child.counts[CUTS]]:
        if child.mate[2 * place] == 2 * place + 1:  # cut, and joined again
            continue
        count = max(1, count_of(edges, node_at(parent, 2 * place), node_at(parent, 2 * place + 1)))
        loss += edges.entropy[count] - edges.entropy[count - 1]
        for end in (2 * place, 2 * place + 1):
            mate = as_int64(child.mate[end])
            if end < mate:
                count = count_of(edges, node_at(parent, end), node_at(parent, mate))
                loss += edges.entropy[count] - edges.entropy[count + 1]
    return loss
