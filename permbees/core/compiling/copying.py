"""Copying inside kernels, where NumPy's assignment of a slice might allocate."""

from permbees.core.arrays import Array
from permbees.core.compiling.jit import inlined


@inlined
def copy(source: Array, target: Array) -> None:
    for index in range(len(source)):
        target[index] = source[index]
