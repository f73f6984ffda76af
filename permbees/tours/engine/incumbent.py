"""The best tour of a candidate graph so far."""

from collections.abc import Callable

from permbees.core.arrays import Ints
from permbees.tours.engine.graph.candidate_graph import CandidateGraph, tour_length


class Incumbent:
    def __init__(
        self, graph: CandidateGraph, order: Ints, on_change: Callable[[Ints], None] | None = None
    ) -> None:
        self.graph = graph
        self.order = order.copy()
        self.length = tour_length(graph, self.order)
        self._on_change = on_change
        if on_change is not None:
            on_change(self.order)

    @property
    def size(self) -> int:
        return len(self.order)

    def offer(self, order: Ints, length: int) -> None:
        """Take a copy of this tour if it is shorter."""
        if length < self.length:
            self.order, self.length = order.copy(), length
            if self._on_change is not None:
                self._on_change(self.order)
