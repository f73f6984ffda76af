"""The array types that recur, and the way back to Python's own numbers."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Floats = NDArray[np.float64]
Ints = NDArray[np.int32]
Longs = NDArray[np.int64]
Flags = NDArray[np.bool_]
Indices = NDArray[np.uint32]


def as_plain(value: Any) -> Any:
    """A NumPy scalar as Python's own, which JSON takes and which prints without its type."""
    return value.item() if isinstance(value, np.generic) else value


def tidy_number(number: Any) -> float:
    """An int when it is whole."""
    number = float(number)
    return int(number) if number.is_integer() and abs(number) < 2**53 else number


def first_true(flags: Flags) -> int | None:
    """The place of the first true entry, counted row by row."""
    return int(flags.argmax()) if flags.any() else None
