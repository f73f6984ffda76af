"""A counter by which threads share out tasks inside a kernel, without taking the GIL."""

from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic

from permbees.core.arrays import Longs


def new_counter() -> Longs:
    return np.zeros(1, np.int64)


@intrinsic  # type: ignore[untyped-decorator]
def draw_number(_: Any, counter: Any) -> Any:
    """Return the count and raise it in one step, so that no two threads draw the same number."""

    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        address = context.make_array(counter)(context, builder, arguments[0]).data
        return builder.atomic_rmw("add", address, context.get_constant(types.int64, 1), "monotonic")

    return types.int64(counter), generate
