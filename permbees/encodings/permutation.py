"""Orders of n items."""

from abc import abstractmethod
from functools import lru_cache

import numpy as np

from permbees.core.arrays import Array, Flags, Floats, Ints, Longs
from permbees.core.compiling.jit import helper, kernel
from permbees.core.compiling.random import RandomState, below
from permbees.core.encoding import Bees, Move, Moves
from permbees.core.errors import InputError
from permbees.core.search import Search
from permbees.encodings.base import BaseEncoding
from permbees.encodings.moves import vary_orders

GREEDY_MOVES = np.array([Move.SWAP, Move.INSERT, Move.REVERSE])
MAX_BEES, MAX_NUMBERS = 1000, 20_000_000  # the numbers are bees times dimension
MIN_MOVES, COLUMNS_PER_MOVE = 20, 4


@lru_cache(maxsize=4)
def _greedy_moves(foragers: int) -> Longs:
    return np.tile(GREEDY_MOVES, foragers)


class PermutationEncoding(BaseEncoding):
    """A row begins with an order of `items`. A subclass may keep more columns after it."""

    is_ring = False

    def __init__(self, search: Search, items: int, extra_columns: int = 0) -> None:
        super().__init__(search, items + extra_columns)
        self.items = items
        self.diameter = self.dimension
        self.usual_bees = max(4, min(self.dimension, MAX_BEES, MAX_NUMBERS // self.dimension))
        self.usual_moves = max(MIN_MOVES, self.dimension // COLUMNS_PER_MOVE)
        self.patience = min(2000 + 50 * items**2, 100_000)

    @abstractmethod
    def score(self, solutions: Ints) -> Floats: ...

    def from_keys(self, keys: Floats) -> Ints:
        """Items go in the order of their keys."""
        return keys.argsort(axis=1).astype(np.int32)

    def to_keys(self, solution: Ints) -> Floats:
        return (solution.argsort() + 0.5) / self.items

    def random(self, count: int) -> Ints:
        orders = np.tile(np.arange(self.items, dtype=np.int32), (count, 1))
        return self.search.rng.permuted(orders, axis=1, out=orders)

    def evaluate(self, solutions: Ints) -> Bees:
        return super().evaluate(self._as_rows(solutions))

    def distances(self, solutions: Ints, others: Ints) -> Floats:
        """Hamming's: the number of places that differ."""
        return np.asarray((solutions != others).sum(axis=-1), np.float64)

    def _foragers(self, owners: Longs, radii: Floats, move: Moves) -> tuple[Longs, Floats, Longs]:
        """A greedy forager becomes three, with one move each."""
        owners, radii, moves = super()._foragers(owners, radii, move)
        if move is Move.GREEDY:  # the usual case, which must be quick
            return owners.repeat(3), radii.repeat(3), _greedy_moves(len(owners))
        if (is_greedy := moves == Move.GREEDY).any():
            counts = np.where(is_greedy, 3, 1)
            owners, radii, moves = owners.repeat(counts), radii.repeat(counts), moves.repeat(counts)
            moves[moves == Move.GREEDY] = _greedy_moves(np.count_nonzero(is_greedy))
        return owners, radii, moves

    def crossover(self, firsts: Ints, seconds: Ints, shares: Floats) -> Ints:
        children, seconds, shares = self._couples(firsts, seconds, shares)
        is_inside = np.zeros(self.items, np.bool_)
        _reorder_windows(children, seconds, shares, self.is_ring, is_inside, self._state)
        return children

    def _vary(self, solutions: Ints, radii: Floats, moves: Longs) -> None:
        vary_orders(solutions, radii, moves, self.is_ring, self._state)

    def _as_rows(self, solutions: Array) -> Ints:
        rows = np.ascontiguousarray(solutions, np.int32)
        is_shaped = rows.ndim == 2 and rows.shape[1] == self.dimension
        if not (is_shaped and _are_orders(rows, np.zeros(self.items, np.int64))):
            raise InputError(f"expected rows that each order the items 0 to {self.items - 1}")
        return rows


@kernel
def _are_orders(rows: Ints, seen_in: Longs) -> bool:
    """Kernels index by these rows, so a user's algorithm must not slip anything else in."""
    for row in range(len(rows)):
        for item in rows[row, : len(seen_in)]:
            if not 0 <= item < len(seen_in) or seen_in[item] > row:
                return False
            seen_in[item] = row + 1
    return True


@kernel
def _reorder_windows(
    children: Ints,
    seconds: Ints,
    shares: Floats,
    is_ring: bool,
    is_inside: Flags,
    state: RandomState,
) -> None:
    """Order crossover: the items in a random window take the order that the second gives them."""
    size = len(is_inside)
    for row in range(len(children)):
        child, second = children[row], seconds[row]
        length = int(min(size - is_ring, max(0.0, shares[row]) * size + 0.5))
        start = below(state, size if is_ring else size - length + 1)
        for place in range(start, start + length):
            is_inside[child[place % size]] = True
        source, step = _entry(second, child[start - 1], is_inside) if is_ring else (0, 1)
        for place in range(start, start + length):
            while not is_inside[second[source]]:
                source = (source + step) % size
            child[place % size], is_inside[second[source]] = second[source], False


@helper
def _entry(ring: Ints, item: int, is_inside: Flags) -> tuple[int, int]:
    """Where a ring holds the item before the window, and which way leads into the window."""
    place = 0
    while ring[place] != item:
        place += 1
    is_backward = is_inside[ring[place - 1]] and not is_inside[ring[(place + 1) % len(ring)]]
    return place, -1 if is_backward else 1
