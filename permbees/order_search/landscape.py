"""What a problem supplies to the search."""

import math
from abc import ABC, abstractmethod
from typing import Any, NamedTuple

import numpy as np

from permbees.core.arrays import Array, Ints, Longs
from permbees.core.search import Rank, Search
from permbees.core.team import Team
from permbees.order_search.annealing import Walker
from permbees.order_search.precedences import NO_PRECEDENCES
from permbees.order_search.tactics import SHAPES


class Breeding(NamedTuple):
    """When a population is bred, and how. The defaults were tuned on assignments and flow shops.

    *Effort* is the number of evaluations to come, divided by the number of moves that are worth a
    try. That is the number of items, times the `partners` of each.
    """

    partners: float = math.inf  # at most all other items
    least_effort: float = 600  # with less, one long annealing does better
    usual_population: int = 22
    children_stages: tuple[float, float] = (0.3, 0.7)  # where they join the way from hot to frozen


class Landscape(ABC):
    size: int
    patience: int  # evaluations without a gain that end a run with no limit
    before: Longs = NO_PRECEDENCES
    shapes: tuple[int, ...] = tuple(SHAPES)  # of the moves that it can score
    is_opaque = False  # each cost is a call of the user's, and only feasible orders may be scored
    is_slow_to_recount = False  # then a sum of changes stands for the cost until the run ends
    warm_share = 0.01  # of uphill moves that a good order can take without melting
    price = 0.0  # that a unit of violation has at first
    breeding = Breeding()
    most_threads = math.inf
    bound = -math.inf
    known_neighbours: Array | None = None  # (1 or 2, items, any): good followers, and leaders

    @abstractmethod
    def cost(self, order: Ints) -> float:
        """Counted afresh."""

    @abstractmethod
    def evaluator(self, order: Ints) -> Any:
        """Make the evaluator for a walker that stands at this order."""

    def evaluator_like(self, model: Any, order: Ints) -> Any:
        """Make an evaluator from that of another walker, which stands at the same order."""
        return self.evaluator(order)

    @abstractmethod
    def anneal(self, evaluator: Any, walker: Walker, evaluations: int) -> None:
        """Run the kernel."""

    def refine(self, evaluator: Any, walker: Walker, evaluations: int) -> None:
        """Improve a child of the population, by a method of the problem's own if it has one."""
        self.anneal(evaluator, walker, evaluations)

    def construct(self, search: Search, team: Team) -> bool:
        """Offer the search good orders by a method of the problem's own, if it has one."""
        return False

    def violation(self, order: Ints) -> float:
        """Count afresh by how much it breaks the rules that a walk may break on its way."""
        return 0.0

    def first_order(self) -> Ints:
        """Precedences are repaired afterwards, here and in a founder."""
        return np.arange(self.size, dtype=np.int32)

    def founder(self, rng: np.random.Generator) -> Ints:
        """A random order from which a member of the population is annealed."""
        return rng.permutation(self.size).astype(np.int32)

    def if_better(self, search: Search, order: Ints, cost: float) -> tuple[Ints, Rank] | None:
        """The order with its true rank, unless it cannot be the search's best.

        To be replaced where the cost that guides the walk is not the problem's own.
        """
        return (order, Rank(0, cost)) if cost < search.best_cost else None
