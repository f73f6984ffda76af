"""1-trees under penalties. With any penalty on each node, the least 1-tree bounds all tours."""

import numpy as np

from permbees.core.arrays import Array, Floats, Ints
from permbees.tours.engine.bound.full_tree import close_tree, measure_edges
from permbees.tours.engine.bound.sparse_tree import Edges, new_forest, sparse_tree
from permbees.tours.engine.graph.candidate_graph import CandidateGraph

FLOAT_NOISE = 1e-14


class OneTrees:
    def __init__(self, graph: CandidateGraph, tour: Ints) -> None:
        """The tour's edges keep the sparse graph connected."""
        self._graph, self.size = graph, len(tour)
        nodes = np.arange(self.size, dtype=np.int32)
        self._last_costs = self.costs(np.column_stack([nodes, np.full_like(nodes, nodes[-1])])[:-1])
        self.edges = Edges(np.empty((0, 2), np.int32), np.empty(0))
        candidates = graph.candidates
        near = np.column_stack([nodes.repeat(candidates.shape[1]), candidates.ravel()])
        self.admit(np.concatenate([near, np.column_stack([tour, np.roll(tour, 1)])]))

    def estimate(self, penalties: Floats) -> tuple[float, Floats]:
        """The value in the sparse graph, and by how much each node's degree exceeds two."""
        excess = np.full(self.size, -2.0)
        cost = sparse_tree(self.edges, penalties, self._forest, excess)
        cost += close_tree(self._last_costs, penalties, excess)
        return cost + float((penalties * excess).sum()), excess

    def value(self, ends: Ints, penalties: Floats) -> float:
        """Of the 1-tree that closes this spanning tree, less what floats could have added."""
        excess = np.bincount(ends.ravel(), minlength=self.size).astype(np.float64)
        excess -= 2
        cost = np.maximum(self.costs(ends), 0).sum()
        cost += close_tree(self._last_costs, penalties, excess)
        noise = FLOAT_NOISE * (cost + np.abs(penalties).sum())
        return float(cost + (penalties * excess).sum() - noise)

    def admit(self, ends: Array) -> None:
        """Add edges to the sparse graph."""
        ends = np.concatenate([self.edges.ends, ends]).astype(np.int64)
        low, high = np.minimum(*ends.T), np.maximum(*ends.T)
        codes = np.sort((low * self.size + high)[(low < high) & (high < self.size - 1)])
        codes = codes[np.diff(codes, prepend=-1) > 0]
        ends = np.column_stack(np.divmod(codes, self.size)).astype(np.int32)
        self.edges, self._forest = Edges(ends, self.costs(ends)), new_forest(self.size, len(ends))

    def costs(self, ends: Ints) -> Floats:
        costs = np.empty(len(ends))
        measure_edges(self._graph, ends, costs)
        return costs
