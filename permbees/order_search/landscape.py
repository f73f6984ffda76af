"""What a problem supplies to the search."""

import math
from abc import ABC, abstractmethod
from typing import Any

from permbees.core.arrays import Array, Ints, Longs
from permbees.core.search import Search
from permbees.core.team import Team
from permbees.order_search.annealing import Walker
from permbees.order_search.precedences import NO_PRECEDENCES
from permbees.order_search.tactics import SHAPES


class Landscape(ABC):
    size: int
    patience: int  # evaluations without a gain that end a run with no limit
    before: Longs = NO_PRECEDENCES
    shapes: tuple[int, ...] = tuple(SHAPES)  # of the moves that it can score
    is_opaque = False  # each cost is a call of the user's, and only feasible orders may be scored
    is_slow_to_recount = False  # then a sum of changes stands for the cost until the run ends
    warm_share = 0.01  # of uphill moves that a good order can take without melting
    most_threads = math.inf
    bound = -math.inf
    known_neighbours: Array | None = None  # (1 or 2, items, any): good followers, and leaders

    @abstractmethod
    def cost(self, order: Ints) -> float:
        """Counted afresh."""

    @abstractmethod
    def evaluator(self, order: Ints) -> Any:
        """For a walker that stands at this order."""

    def evaluator_like(self, model: Any, order: Ints) -> Any:
        """As `evaluator`, given that of another walker which stands at the same order."""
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

    def is_allowed(self, order: Ints) -> bool:
        """False if its cost holds a penalty, so that it may guide a search but not end one."""
        return True
