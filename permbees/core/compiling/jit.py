"""The three decorators that all compiled code uses.

Compiled code never allocates: its caller brings every array. That lets us turn off Numba's
reference counting, which would otherwise be paid on each array at each call of a helper.
"""

import gc
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event

from permbees.core.clock import clock
from permbees.core.compiling.helpers import register_helper
from permbees.core.compiling.kernel_cache import KernelCache

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}

# In compiled code int() keeps an array's narrow type, and helpers would compile once for each.
wide = cast(Callable[[Any], int], np.int64)


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It is cached on disk and releases the GIL."""
    dispatcher = numba.njit(nogil=True, **_OPTIONS)(function)
    dispatcher._cache = KernelCache(function)
    return cast(Function, dispatcher)


def helper(function: Function) -> Function:
    """Compile a function into the kernels that call it. From Python it runs as plain Python."""
    register_helper(function, is_inlined=False)
    return function


def inlined(function: Function) -> Function:
    """A helper so small and so hot that a call would cost more than its body."""
    register_helper(function, is_inlined=True)
    return function


class _WhileCompiling(event.Listener):  # type: ignore[misc]
    """The clock stands still, and so does the collector, which would add a tenth to the wait."""

    def __init__(self) -> None:
        self._was_collecting: list[bool] = []  # the events nest

    def on_start(self, _: object) -> None:
        clock.pause()
        self._was_collecting.append(gc.isenabled())
        gc.disable()

    def on_end(self, _: object) -> None:
        if self._was_collecting and self._was_collecting.pop():
            gc.enable()
        clock.resume()


event.register("numba:compiler_lock", _WhileCompiling())
