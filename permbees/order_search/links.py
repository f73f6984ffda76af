"""Precedences as the kernels read them."""

from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Array, Flags, Ints, Longs
from permbees.core.compiling.jit import as_int64, kernel

EARLIER, LATER = range(2)
MAX_ITEMS_REDUCED = 2000


class Links(NamedTuple):
    """The items that must be earlier than each item, and those that must be later."""

    starts: Longs  # (2, items + 1)
    items: Ints  # (2, pairs)

    def repaired(self, orders: Array) -> Ints:
        """An item that comes too soon draws in those that it must follow. Rows are orders."""
        orders = np.array(orders, np.int32, order="C")
        if self.items.size:
            _repair(
                self,
                orders,
                np.empty((2, orders.shape[1]), np.int32),
                np.empty(orders.shape[1], np.bool_),
            )
        return orders

    def allow_only(self, order: Ints) -> bool:
        """Whether this feasible order is the only one, in which each item must follow the last."""
        owners = np.arange(len(order)).repeat(np.diff(self.starts[LATER]))
        places = order.argsort()
        return int((places[self.items[LATER]] - places[owners] == 1).sum()) == len(order) - 1


def new_links(size: int, pairs: Longs) -> Links:
    pairs = np.unique(pairs, axis=0)
    if len(pairs) > size and size <= MAX_ITEMS_REDUCED:
        pairs = _without_shortcuts(size, pairs)
    owners, others = pairs.T[::-1], pairs.T
    starts = [np.cumsum([0, *np.bincount(each, minlength=size)]) for each in owners]
    items = [other[own.argsort(kind="stable")] for own, other in zip(owners, others, strict=True)]
    return Links(np.array(starts, np.int64), np.array(items, np.int32))


def _without_shortcuts(size: int, pairs: Longs) -> Longs:
    """A pair that follows from two others only costs time to check."""
    direct = np.zeros((size, size), np.float32)
    direct[pairs[:, 0], pairs[:, 1]] = 1
    return np.argwhere(direct > direct @ direct)


@kernel
def _repair(links: Links, orders: Ints, space: Ints, is_placed: Flags) -> None:
    wished, stack = space[0], space[1]
    for order in orders:
        for place in range(len(order)):
            wished[place], is_placed[place] = order[place], False
        placed = 0
        for entry in wished:
            stack[0], depth = entry, 0 if is_placed[entry] else 1
            while depth:
                item, missing = as_int64(stack[depth - 1]), -1
                for at in range(links.starts[EARLIER, item], links.starts[EARLIER, item + 1]):
                    if not is_placed[links.items[EARLIER, at]]:
                        missing = as_int64(links.items[EARLIER, at])
                        break
                if missing >= 0:
                    stack[depth], depth = missing, depth + 1
                else:
                    order[placed], is_placed[item] = item, True
                    placed, depth = placed + 1, depth - 1
