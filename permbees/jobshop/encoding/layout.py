"""What the numbers in a shop's row mean, for the author of an algorithm."""

from dataclasses import dataclass
from typing import Any

from permbees.core.arrays import Array, Floats, Longs
from permbees.jobshop.compiled.plans import with_chains_in_order
from permbees.jobshop.problem import JobShop


@dataclass(frozen=True)
class RowLayout:
    """A row is an order of the operations that have not started, and then an option for each.

    An *option* is one way to do an operation, on one machine.
    """

    shop: JobShop

    @property
    def size(self) -> int:
        return self.shop.compiled.size

    @property
    def operations(self) -> list[tuple[Any, Any]]:
        """The job and the name of each."""
        return [self.shop.model.name_of(number) for number in self.shop.compiled.numbers.tolist()]

    @property
    def jobs(self) -> Longs:
        """For each operation, the number of its job."""
        return self.shop.compiled.jobs.copy()

    @property
    def machines(self) -> Longs:
        """For each option, its machine's place in `shop.machines`."""
        return self.shop.compiled.option_machines.copy()

    @property
    def durations(self) -> Floats:
        """For each option."""
        return self.shop.compiled.durations.copy()

    def options_of(self, operation: int) -> range:
        return self.shop.compiled.options_of(operation)

    def order_of(self, row: Array) -> Array:
        """The operations that its first half means: a job's entries take their turns in order."""
        return with_chains_in_order(self.shop.compiled, row[: self.size])
