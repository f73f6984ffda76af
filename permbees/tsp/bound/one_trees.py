"""1-trees under penalties. With any penalty on each node, the least 1-tree bounds all tours."""

from collections.abc import Callable

import numpy as np

from permbees.core.arrays import Array, Floats, Ints
from permbees.tsp.bound.full_tree import close_tree, full_tree, measure_edges
from permbees.tsp.bound.sparse_tree import Edges, new_forest, sparse_tree
from permbees.tsp.network.network import Network

FLOAT_NOISE = 1e-14


class OneTrees:
    """Each method gives a tree's value, and by how much each node's degree exceeds two."""

    def __init__(self, network: Network, tour: Ints) -> None:
        """The tour's edges keep the sparse graph connected."""
        self._network, self.size = network, len(tour)
        nodes = np.arange(self.size, dtype=np.int32)
        self._last_costs = self.costs(np.column_stack([nodes, np.full_like(nodes, nodes[-1])])[:-1])
        self.edges = Edges(np.empty((0, 2), np.int32), np.empty(0))
        near = np.column_stack(
            [nodes.repeat(network.candidates.shape[1]), network.candidates.ravel()]
        )
        self._admit(np.concatenate([near, np.column_stack([tour, np.roll(tour, 1)])]))

    def estimate(self, penalties: Floats) -> tuple[float, Floats]:
        excess = np.full(self.size, -2.0)
        cost = sparse_tree(self.edges, penalties, self._forest, excess)
        cost += close_tree(self._last_costs, penalties, excess)
        return cost + float((penalties * excess).sum()), excess

    def prove(self, penalties: Floats, must_stop: Callable[[], bool]) -> float | None:
        """A true bound. The estimates get to use its tree's edges from now on."""
        ends = full_tree(self._network, penalties, must_stop)
        if ends is None:
            return None
        self._admit(ends)
        excess = np.bincount(ends.ravel(), minlength=self.size).astype(np.float64)
        excess -= 2
        cost = np.maximum(self.costs(ends), 0).sum() + close_tree(
            self._last_costs, penalties, excess
        )
        noise = FLOAT_NOISE * (cost + np.abs(penalties).sum())
        return float(cost + (penalties * excess).sum() - noise)

    def _admit(self, ends: Array) -> None:
        ends = np.concatenate([self.edges.ends, ends]).astype(np.int64)
        low, high = np.minimum(*ends.T), np.maximum(*ends.T)
        codes = np.sort((low * self.size + high)[(low < high) & (high < self.size - 1)])
        codes = codes[np.diff(codes, prepend=-1) > 0]
        ends = np.column_stack(np.divmod(codes, self.size)).astype(np.int32)
        self.edges, self._forest = Edges(ends, self.costs(ends)), new_forest(self.size, len(ends))

    def costs(self, ends: Ints) -> Floats:
        costs = np.empty(len(ends))
        measure_edges(self._network, ends, costs)
        return costs
