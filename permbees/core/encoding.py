"""All that an algorithm sees of a problem: ways to sample, compare, vary and score solutions."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum
from typing import Any, Protocol, runtime_checkable

import numpy as np

from permbees.core.arrays import Array, Flags, Floats, Longs
from permbees.core.errors import InputError
from permbees.core.search import Search

ENCODINGS = ("native", "guided", "keys", "memetic")


@dataclass(eq=False)
class Bees:
    """Indexed like an array, by a slice, a mask or a list of rows. A cost is never NaN."""

    solutions: Array  # a row for each bee
    costs: Floats

    def __len__(self) -> int:
        return len(self.costs)

    def __getitem__(self, rows: Any) -> "Bees":
        return Bees(self.solutions[rows], self.costs[rows])

    def __setitem__(self, rows: Any, others: "Bees") -> None:
        self.solutions[rows], self.costs[rows] = others.solutions, others.costs

    def __add__(self, others: "Bees") -> "Bees":
        return Bees(
            np.concatenate([self.solutions, others.solutions]),
            np.concatenate([self.costs, others.costs]),
        )

    def best(self, count: int = 1) -> "Bees":
        """A copy of the cheapest, in order."""
        return self[self.costs.argsort(kind="stable")[:count]]


class Move(IntEnum):
    """How a forager departs from its site. Each encoding reads these in its own terms.

    | Move      | On a vector     | On an order                                  |
    |-----------|-----------------|----------------------------------------------|
    | SCATTER   | all coordinates | one of swap, insert and reverse              |
    | MUTATE    | one coordinate  | one of swap, insert and reverse              |
    | GREEDY    | one coordinate  | swap, insert and reverse: three evaluations  |
    | the rest  | one coordinate  | that move                                    |
    """

    SWAP = 0
    INSERT = 1
    REVERSE = 2  # 2-opt
    THREE_OPT = 3
    SCATTER = 4
    MUTATE = 5
    GREEDY = 6


# A user's Numba function of a row, a radius and a random generator, which changes the row in place.
OwnMove = Callable[[Any, float, np.random.Generator], None]
Moves = Move | Longs | OwnMove  # an array has a `Move` for each forager


def check_move(move: object) -> None:
    if not (move is None or callable(move)):
        raise InputError(f"own_move must be a Numba function, not {move!r}")


class Encoding(Protocol):
    """Solutions are the rows of arrays. A radius is a share of the whole range, up to 1.

    Whatever scores a solution also counts it, keeps the best for the result, and ends the run
    when the budget is spent. An algorithm need do none of that.
    """

    dimension: int
    diameter: float  # the greatest distance between two solutions
    unit_radius: float  # the radius that the papers' `ngh = 1` stands for
    has_plateaus: bool  # most moves keep the cost, so `forage` takes those too
    usual_bees: int  # a population that suits the problem's size and the cost of a solution
    usual_moves: int  # that one bee may try in an iteration, by the same measure
    problem: Any  # as it was given to `solve`
    layout: Any  # on a job shop a `RowLayout`, which says what a row's numbers mean; else None

    def sample(self, count: int) -> Bees:
        """Random solutions, scored."""

    def random(self, count: int) -> Array:
        """Random solutions, not yet scored."""

    def evaluate(self, solutions: Array) -> Bees:
        """Score solutions. Any that lie out of bounds are first brought within them."""

    def distances(self, solutions: Array, others: Array) -> Floats:
        """From each row to the same row of `others`, or to `others` if that is one solution."""

    def neighbours(self, solutions: Array, radii: Floats, move: Moves = Move.SCATTER) -> Array:
        """A random neighbour of each row, not yet scored."""

    def keep_better(self, sites: Bees, owners: Longs, trials: Bees, ties: bool = False) -> Flags:
        """Trial t replaces site `owners[t]` if it is cheaper. Returns which sites changed."""

    def forage(
        self, sites: Bees, owners: Longs, radii: Floats, move: Moves = Move.SCATTER
    ) -> Flags:
        """Forager f tries a neighbour of site `owners[f]`, and each site moves to its best.

        Returns which sites improved.
        """

    def climb(self, bees: Bees, move: Moves, steps: int) -> Flags:
        """As `steps` calls of `forage` with one forager for each bee. Returns which improved."""

    def crossover(self, firsts: Array, seconds: Array, shares: Floats) -> Array:
        """A child of each pair of rows, not yet scored, with this share taken from the second."""

    def decode(self, row: Array) -> Any:
        """The solution that one row stands for, as a result would give it."""

    def encode(self, solution: Any) -> Array:
        """The row for a solution in that form, not yet scored."""


@runtime_checkable
class VectorEncoding(Encoding, Protocol):
    """Solutions are points in a box, so an algorithm may do arithmetic on them."""

    lower: Floats
    upper: Floats


@runtime_checkable
class Algorithm(Protocol):
    """A class attribute `needs_vectors = True` asks for random keys on discrete problems."""

    def run(self, encoding: Encoding, search: Search) -> None: ...
