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
    """Some solutions with their costs.

    Index it like an array, by a slice, a mask or a list of rows. Join two with `+`.

    Args:
        solutions: An array with a row for each bee.
        costs: The cost of each, which is never NaN.
    """

    solutions: Array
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
        """Return a copy of the `count` cheapest bees, in order."""
        return self[self.costs.argsort(kind="stable")[:count]]


class Move(IntEnum):
    """The kind of change that makes a neighbour of a solution.

    On a vector, every kind but SCATTER changes one coordinate.

    Attributes:
        SWAP: Exchange two items.
        INSERT: Take an item to another place.
        REVERSE: Turn a stretch round, which is also called 2-opt.
        THREE_OPT: Exchange two neighbouring stretches, and perhaps turn one round.
        SCATTER: Change all coordinates of a vector. On an order it is as MUTATE.
        MUTATE: Make a random one of the first three.
        GREEDY: Try each of the first three, which takes three evaluations.
    """

    SWAP = 0
    INSERT = 1
    REVERSE = 2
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
    """All that an algorithm sees of a problem. Solutions are the rows of arrays.

    Whatever scores a solution also counts it, keeps the best for the result, and ends the run when
    the budget is spent. An algorithm need do none of that.

    Attributes:
        problem: The problem that was given to `solve`.
        dimension: The length of a row.
        diameter: The greatest distance between two rows.
        usual_bees: A population that suits the problem's size and the cost of a solution.
        usual_moves: How many moves one bee may try in an iteration, by the same measure.
        unit_radius: The radius that the papers' ngh = 1 stands for.
        has_plateaus: Whether most moves keep the cost, in which case `forage` accepts those too.
        layout: On a job shop, what the numbers of a row mean. Elsewhere it is None.
    """

    dimension: int
    diameter: float
    unit_radius: float
    has_plateaus: bool
    usual_bees: int
    usual_moves: int
    problem: Any
    layout: Any

    def sample(self, count: int) -> Bees:
        """Return `count` random solutions as `Bees`. The first of a run is any initial one."""

    def random(self, count: int) -> Array:
        """Return `count` random rows, not yet scored."""

    def evaluate(self, solutions: Array) -> Bees:
        """Score the rows `solutions`, and return `Bees`, whose rows may have been mended."""

    def distances(self, solutions: Array, others: Array) -> Floats:
        """Measure from each row of `solutions` to the same row of `others`, or to its only one."""

    def neighbours(self, solutions: Array, radii: Floats, move: Moves = Move.SCATTER) -> Array:
        """Return a random neighbour of each row, not yet scored.

        Args:
            solutions: The rows.
            radii: How large each move may be, as a share of the whole range.
            move: A `Move`, an array with one for each, or a Numba function of your own.
        """

    def keep_better(self, sites: Bees, owners: Longs, trials: Bees, ties: bool = False) -> Flags:
        """Let each trial replace its site if it is cheaper, and return which sites changed.

        Args:
            sites: The bees that are changed in place.
            owners: For each trial, the number of its site.
            trials: The bees that challenge them.
            ties: Whether an equal cost is enough.
        """

    def forage(
        self, sites: Bees, owners: Longs, radii: Floats, move: Moves = Move.SCATTER
    ) -> Flags:
        """Try a move for each forager, and move each site to its best. Return which improved.

        Args:
            sites: The bees that are changed in place.
            owners: For each forager, the number of its site.
            radii: How large each move may be, as a share of the whole range.
            move: A `Move`, an array with one for each, or a Numba function of your own.
        """

    def climb(self, bees: Bees, move: Moves, steps: int) -> Flags:
        """Forage several times with one forager for each bee, and return which improved.

        Args:
            bees: The bees that are changed in place.
            move: A `Move`, an array with one for each, or a Numba function of your own.
            steps: How many moves each of them tries.
        """

    def crossover(self, firsts: Array, seconds: Array, shares: Floats) -> Array:
        """Return a child of each pair of rows, not yet scored.

        Args:
            firsts: One parent of each child.
            seconds: The other parents.
            shares: How much each child takes from its second parent.
        """

    def decode(self, row: Array) -> Any:
        """Return the solution that `row` stands for, as a result would give it."""

    def encode(self, solution: Any) -> Array:
        """Return the row for a `solution` in that form, not yet scored."""


@runtime_checkable
class VectorEncoding(Encoding, Protocol):
    """An `Encoding` whose rows are points in a box, so that an algorithm may do arithmetic.

    An algorithm with the class attribute `needs_vectors = True` gets one on every problem.

    Attributes:
        lower: The least value of each coordinate.
        upper: The greatest.
    """

    lower: Floats
    upper: Floats


@runtime_checkable
class Algorithm(Protocol):
    """A class attribute `needs_vectors = True` asks for random keys on discrete problems."""

    def run(self, encoding: Encoding, search: Search) -> None: ...
