"""Binary heaps inside kernels. Several may share one pair of arrays, each from its own base."""

from permbees.core.arrays import Array
from permbees.core.compiling.jit import as_int64, inlined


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
