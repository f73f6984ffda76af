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
    """The flower patches of one run of a `BeesLoop`, and the bees that work them.

    Args:
        encoding: The run's encoding.
        search: The run's search.
        sites: The centre of each patch.
        recruits: How many foragers go to the best patch, to the second best, and so on.
        first_size: The radius of a new patch.
        scouts: How many bees search at random in each iteration.
        patience: The failures in a row after which a patch is abandoned.
        reaches: An iterator that gives, in each iteration, each forager's share of its patch's
            radius.
        memory: A place for a variant's own arrays.

    Attributes:
        sizes: The radius of each patch.
        failures: For each patch, the iterations since it last improved.
        on_vectors: Whether the rows are points, and not orders.
    """

    encoding: Encoding
    search: Search
    sites: Bees
    recruits: Longs
    first_size: float = 1.0
    scouts: int = 0
    patience: float = np.inf
    reaches: Iterator[Floats] | None = None
    memory: dict[str, Array] = field(default_factory=dict)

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
        """Start the `patches` with these numbers afresh, at the new `sites`."""
        self.sites[patches] = sites
        self.sizes[patches], self.failures[patches] = self.first_size, 0


class BeesLoop(ABC):
    """The loop of the Bees Algorithm. A variant gives `found`, and replaces any other step."""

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
        """Return the first `Colony` of a run with this `encoding` and `search`."""

    def forage(self, colony: Colony, owners: Longs) -> Flags:
        """Send a forager to each patch of the `colony` in `owners`, and return which improved."""
        radii = colony.sizes[owners]
        if colony.reaches is not None:
            radii *= next(colony.reaches)
        return colony.encoding.forage(colony.sites, owners, radii, self.move(colony))

    def move(self, colony: Colony) -> Moves:
        """Return the move that the `colony`'s foragers make, which may be a Numba function."""
        if not colony.on_vectors:
            return self.move_on_orders
        return Move.MUTATE if self.coordinates == "one" else Move.SCATTER

    def resizing(self, colony: Colony) -> float | Floats:
        """Return the factor on the size of each of the `colony`'s patches that has just failed."""
        return 1.0

    def abandon(self, colony: Colony) -> None:
        """Replace the `colony`'s spent patches by scouts. The search remembers the best."""
        spent = (colony.failures >= colony.patience).nonzero()[0]
        if len(spent):
            colony.resettle(spent, self.scout(colony, len(spent)))

    def scout(self, colony: Colony, count: int) -> Bees:
        """Return `count` new bees for the `colony`, by default at random."""
        return colony.encoding.sample(count)

    def replace_worst(self, colony: Colony, finds: Bees) -> None:
        """Let the scouts' `finds` replace any worse sites of the `colony`."""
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
