"""Moves on an order: drawing one at random, and making it.

A move works on a *span* of places, which on a ring may run past the end of the array. Its
`start` and `length` give the span. `split` is the length of the span's first block, for the
moves in which two blocks change places.
"""

from permbees.core.arrays import Floats, Ints, Longs
from permbees.core.compiling.jit import as_int64, helper, inlined, kernel
from permbees.core.compiling.random import RandomState, below, uniform
from permbees.core.encoding import Move

SWAP, INSERT, REVERSE, THREE_OPT = (int(move) for move in list(Move)[:4])

# How a span is rearranged.
SWAP_ENDS, TURN_SPAN, EXCHANGE, EXCHANGE_TURNING_FIRST, EXCHANGE_TURNING_SECOND = range(5)

Change = tuple[int, int, int, int]  # the rearrangement, start, length and split


@inlined
def draw(state: RandomState, move: int, size: int, radius: float, is_ring: bool) -> Change:
    """A random move. `radius` bounds the share of places whose item it may change."""
    if not 0 <= move <= THREE_OPT:
        move = below(state, 3)
    longest = size - 1 if is_ring else size
    if longest < 2:
        return TURN_SPAN, 0, 1, 0
    # A swap changes two places however far apart they are, so it lies within any radius.
    reach = 1.0 if move == SWAP or not radius < 1 else max(radius, 0.0)
    length = min(longest, 2 + as_int64(uniform(state) * (reach * (longest - 2) + 1.0)))
    start = below(state, size if is_ring else size - length + 1)
    if move == SWAP:
        return SWAP_ENDS, start, length, 0
    if move == REVERSE:
        return TURN_SPAN, start, length, 0
    if move == INSERT:
        return EXCHANGE, start, length, 1 if uniform(state) < 0.5 else length - 1
    # Short blocks are the likeliest to pay, so a block's length is drawn on a log scale.
    block = min(length - 1, as_int64(float(length) ** uniform(state)))
    split = block if uniform(state) < 0.5 else length - block
    return EXCHANGE + below(state, 3), start, length, split


@helper
def make(order: Ints, change: Change) -> None:
    how, start, length, split = change
    if how == SWAP_ENDS:
        last = (start + length - 1) % len(order)
        order[start], order[last] = order[last], order[start]
        return
    if how != TURN_SPAN:  # turning the span exchanges the blocks, and turns each back
        if how != EXCHANGE_TURNING_FIRST:
            _turn(order, start, split)
        if how != EXCHANGE_TURNING_SECOND:
            _turn(order, start + split, length - split)
    _turn(order, start, length)


@helper
def _turn(order: Ints, start: int, length: int) -> None:
    size = len(order)
    left, right = start % size, (start + length - 1) % size
    for _ in range(length // 2):
        order[left], order[right] = order[right], order[left]
        left = left + 1 if left + 1 < size else 0
        right = right - 1 if right else size - 1


@kernel
def vary_orders(
    orders: Ints, radii: Floats, moves: Longs, is_ring: bool, state: RandomState
) -> None:
    for row in range(len(orders)):
        make(orders[row], draw(state, moves[row], orders.shape[1], radii[row], is_ring))
