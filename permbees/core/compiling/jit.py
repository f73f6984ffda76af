"""The three decorators that all compiled code uses. Such code must never allocate an array."""

import gc
import logging
from collections.abc import Callable
from types import ModuleType
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event

from permbees.core.clock import clock
from permbees.core.compiling import public_numba

log = logging.getLogger("permbees")

Function = TypeVar("Function", bound=Callable[..., Any])

# In compiled code int() keeps an array's narrow type, and helpers would compile once for each.
as_int64 = cast(Callable[[Any], int], np.int64)
as_unsigned = cast(Callable[[Any], int], np.uint32)  # an index that needs no test of its sign


def _choose_backend() -> ModuleType:
    """The two cannot be mixed, since only one of them counts references."""
    try:
        from permbees.core.compiling import private_numba

        private_numba.check_numba()
    except Exception as error:
        log.warning(
            "permbees runs more slowly with Numba %s, whose internals it does not know (%s).",
            numba.__version__,
            str(error).partition("\n")[0],
        )
        return public_numba
    return private_numba


backend = _choose_backend()


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It is cached on disk and releases the GIL."""
    return cast(Function, backend.new_kernel(function))


def helper(function: Function) -> Function:
    """Compile a function into the kernels that call it. From Python it runs as plain Python."""
    backend.register_helper(function, is_inlined=False)
    return function


def inlined(function: Function) -> Function:
    """A helper so small and so hot that a call would cost more than its body."""
    backend.register_helper(function, is_inlined=True)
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
