"""The settings of `apiary`. Its engines live with their problems."""

from dataclasses import dataclass
from typing import ClassVar

from permbees.core.checks import check_whole


@dataclass(frozen=True, kw_only=True)
class Apiary:
    """Our own: a population bred by crossover and improved by local search."""

    name: ClassVar[str] = "apiary"

    population: int | None = None  # None sizes it from the budget
    brood: int = 30  # children tried for each couple of tours

    def __post_init__(self) -> None:
        if self.population is not None:
            check_whole("population", self.population, 2, 10_000)
        check_whole("brood", self.brood, 1, 1000)
