"""What kernels do to arrays: copy them, keep heaps in them, and share out tasks by a counter."""

from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic

from permbees.core.arrays import Array, Longs
from permbees.core.compiling.jit import as_int64, inlined


@inlined
def copy(source: Array, target: Array) -> None:
    for index in range(len(source)):
        target[index] = source[index]


@inlined
def push(keys: Array, items: Array, base: int, size: int, key: float, item: int) -> None:
    """Add to a heap that has `size` entries. The least key is at `base`."""
    place = size
    while place > 0 and keys[base + (place - 1) // 2] > key:
        parent = (place - 1) // 2
        keys[base + place], items[base + place] = keys[base + parent], items[base + parent]
        place = parent
    keys[base + place], items[base + place] = key, item


@inlined
def pop(keys: Array, items: Array, base: int, size: int) -> int:
    """Take the item with the least key out of a heap that has `size` entries."""
    least = as_int64(items[base])
    key, item, place = keys[base + size - 1], items[base + size - 1], 0
    while 2 * place + 1 < size - 1:
        child = 2 * place + 1
        child += child + 1 < size - 1 and keys[base + child + 1] < keys[base + child]
        if keys[base + child] >= key:
            break
        keys[base + place], items[base + place] = keys[base + child], items[base + child]
        place = child
    keys[base + place], items[base + place] = key, item
    return least


def new_counter() -> Longs:
    return np.zeros(1, np.int64)


@intrinsic  # type: ignore[untyped-decorator]
def draw_number(_: Any, counter: Any) -> Any:
    """Return the count and raise it in one step, so that no two threads draw the same number."""

    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        address = context.make_array(counter)(context, builder, arguments[0]).data
        return builder.atomic_rmw("add", address, context.get_constant(types.int64, 1), "monotonic")

    return types.int64(counter), generate
