"""The settings of `apiary`. Its engines live with their problems."""

from dataclasses import dataclass
from typing import ClassVar

from permbees.core.checks import check_whole


@dataclass(frozen=True, kw_only=True)
class Apiary:
    """Our own: a population bred by crossover and improved by local search.

    Args:
        population: The number of solutions. With None, it follows from the budget.
        brood: The children that are tried for each pair of tours.
    """

    name: ClassVar[str] = "apiary"

    population: int | None = None
    brood: int = 30

    def __post_init__(self) -> None:
        if self.population is not None:
            check_whole("population", self.population, 2, 10_000)
        check_whole("brood", self.brood, 1, 1000)
