"""The best tour of a network so far."""

from collections.abc import Callable

from permbees.core.arrays import Ints
from permbees.tsp.network.network import Network, tour_length


class Champion:
    def __init__(
        self, network: Network, order: Ints, on_change: Callable[[Ints], None] | None = None
    ) -> None:
        self.network = network
        self.order = order.copy()
        self.length = tour_length(network, self.order)
        self._on_change = on_change
        if on_change is not None:
            on_change(self.order)

    @property
    def size(self) -> int:
        return len(self.order)

    def challenge(self, order: Ints, length: int) -> None:
        """Take a copy of this tour if it is shorter."""
        if length < self.length:
            self.order, self.length = order.copy(), length
            if self._on_change is not None:
                self._on_change(self.order)
