"""The loop that all variants of the Bees Algorithm share. A variant replaces some of its parts."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, ClassVar

import numpy as np

from permbees.core.arrays import Array, Flags, Floats, Longs
from permbees.core.checks import check_choice
from permbees.core.encoding import Bees, Encoding, Move, Moves, VectorEncoding
from permbees.core.errors import InputError
from permbees.core.search import Search

DRAWS_PER_BLOCK = 20_000


@dataclass
class Colony:
    """The flower patches of one run, and the bees that work them."""

    encoding: Encoding
    search: Search
    sites: Bees  # the centre of each patch
    recruits: Longs  # how many foragers go to the patch of each rank
    first_size: float = 1.0
    scouts: int = 0  # bees that search at random in each iteration
    patience: float = np.inf  # failures in a row after which a patch is abandoned
    reaches: Iterator[Floats] | None = None  # each forager's share of its patch's size
    memory: dict[str, Array] = field(default_factory=dict)  # where each kind of bee last was

    def __post_init__(self) -> None:
        self.recruits = np.asarray(self.recruits)
        if len(self.recruits) > len(self.sites):
            raise InputError(f"there are recruits for {len(self.recruits)} sites, but fewer sites")
        self.on_vectors = isinstance(self.encoding, VectorEncoding)
        self.sizes = np.full(len(self.sites), self.first_size)
        self.failures = np.zeros(len(self.sites), np.int64)
        self.ranks = np.repeat(np.arange(len(self.recruits)), self.recruits)  # of each forager

    def described(self) -> tuple[Bees, dict[str, Any]]:
        return self.sites, {"patch cost": self.sites.costs, "patch size": self.sizes}

    def resettle(self, patches: Array, sites: Bees) -> None:
        self.sites[patches] = sites
        self.sizes[patches], self.failures[patches] = self.first_size, 0


class BeesLoop(ABC):
    """A variant gives `found`, and replaces any other step of `iterate`."""

    move_on_orders: ClassVar[Move] = Move.SCATTER
    coordinates: str = "one"  # how many a forager changes on vectors: "one" or "all"

    def __post_init__(self) -> None:
        check_choice("coordinates", self.coordinates, ("one", "all"))

    def run(self, encoding: Encoding, search: Search) -> None:
        colony = self.found(encoding, search)
        search.watch(colony.described)
        for _ in search.loop():
            self.iterate(colony)

    def iterate(self, colony: Colony) -> None:
        owners = colony.sites.costs.argsort()[colony.ranks]  # the waggle dance
        improved = self.forage(colony, owners)
        colony.failures += 1
        colony.failures[improved] = 0
        factors = self.resizing(colony)
        np.multiply(colony.sizes, factors, out=colony.sizes, where=~improved)
        self.abandon(colony)
        if colony.scouts:
            self.replace_worst(colony, self.scout(colony, colony.scouts))

    @abstractmethod
    def found(self, encoding: Encoding, search: Search) -> Colony:
        """The first sites, and how many bees work them."""

    def forage(self, colony: Colony, owners: Longs) -> Flags:
        """Local search. Returns which patches improved."""
        radii = colony.sizes[owners]
        if colony.reaches is not None:
            radii *= next(colony.reaches)
        return colony.encoding.forage(colony.sites, owners, radii, self.move(colony))

    def move(self, colony: Colony) -> Moves:
        if not colony.on_vectors:
            return self.move_on_orders
        return Move.MUTATE if self.coordinates == "one" else Move.SCATTER

    def resizing(self, colony: Colony) -> float | Floats:
        """The factor on the size of a patch that has just failed to improve."""
        return 1.0

    def abandon(self, colony: Colony) -> None:
        """The search remembers the best solution, so no site is lost by this."""
        spent = (colony.failures >= colony.patience).nonzero()[0]
        if len(spent):
            colony.resettle(spent, self.scout(colony, len(spent)))

    def scout(self, colony: Colony, count: int) -> Bees:
        """Global search."""
        return colony.encoding.sample(count)

    def replace_worst(self, colony: Colony, finds: Bees) -> None:
        """The best of sites and finds together are the next iteration's sites."""
        if finds.costs.min() < colony.sites.costs.max():
            finds = finds.best(len(colony.sites))
            worst = colony.sites.costs.argsort()[::-1][: len(finds)]
            wins = finds.costs < colony.sites.costs[worst]
            colony.resettle(worst[wins], finds[wins])


def triangular_reaches(rng: np.random.Generator, recruits: Longs) -> Iterator[Floats]:
    """Suluova and Pham (2024), Eq. 11 and 12: the better its patch, the nearer a forager stays."""
    peaks = np.repeat(np.linspace(0, 1, len(recruits)), recruits)
    while True:
        yield from rng.triangular(0, peaks, 1, (DRAWS_PER_BLOCK // len(peaks) + 1, len(peaks)))


def within_the_range(colony: Colony, factors: Floats) -> Floats:
    """The factors, less what would make a patch wider than the whole range."""
    return np.asarray(factors / np.maximum(1, colony.sizes * factors))
