"""The changes to an order. A move is its kind and three places: first, middle and end.

An *exchange* lets the block from first to middle and the block from middle to end change places,
which also inserts one item. A *swap* does that for the items at first and just before end. A
*reversal* turns all from first to end around. As in a slice, an end lies beyond its block.

A *rewrite* is never drawn, but a problem may seek one. It keeps the precedences, and the places
from first to end then take the items that the problem has left in the walker's working space.
"""

from permbees.core.arrays import Array, Ints
from permbees.core.compiling.jit import as_int64, helper, inlined
from permbees.core.compiling.structures import copy
from permbees.order_search.links import EARLIER, LATER, Links

EXCHANGE, SWAP, REVERSAL, REWRITE, NO_MOVE = range(5)

Move = tuple[int, int, int, int]


@inlined
def exchange_at(one: int, other: int, third: int) -> Move:
    """The exchange with these three cuts, in any order."""
    first, end = min(one, other, third), max(one, other, third)
    middle = one + other + third - first - end
    return EXCHANGE if first < middle < end else NO_MOVE, first, middle, end


@inlined
def write_moved(order: Ints, move: Move, target: Array) -> None:
    """Write the places from first to end as they are after the move."""
    kind, first, middle, end = move
    if kind == EXCHANGE:
        copy(order[middle:end], target[first:])
        copy(order[first:middle], target[first + end - middle :])
    elif kind == SWAP:
        copy(order[first:end], target[first:])
        target[first], target[end - 1] = order[end - 1], order[first]
    else:
        source, written = order[first:end], target[first:end]
        for place in range(len(source)):
            written[place] = source[len(source) - 1 - place]


@helper
def keeps_precedences(links: Links, order: Ints, places: Ints, move: Move) -> bool:
    kind, first, middle, end = move
    if kind == REVERSAL:
        return _are_apart(links, places, order[first:end], LATER, first, end)
    if kind == SWAP:
        return _are_apart(
            links, places, order[first : first + 1], LATER, first, end
        ) and _are_apart(links, places, order[end - 1 : end], EARLIER, first, end)
    if middle - first <= end - middle:
        return _are_apart(links, places, order[first:middle], LATER, middle, end)
    return _are_apart(links, places, order[middle:end], EARLIER, first, middle)


@inlined
def _are_apart(links: Links, places: Ints, items: Ints, side: int, first: int, end: int) -> bool:
    """Whether none of the items is linked, on that side, to one between these places."""
    for item in items:
        for at in range(links.starts[side, item], links.starts[side, as_int64(item) + 1]):
            if first <= places[links.items[side, at]] < end:
                return False
    return True
