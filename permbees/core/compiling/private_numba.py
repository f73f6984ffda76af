"""Kernels and helpers by way of Numba's private names, which any release of it may change.

Compiled code never allocates: its caller brings every array. That lets us turn off Numba's
reference counting, which would otherwise be paid on each array at each call of a helper.
"""

from collections.abc import Callable
from operator import attrgetter
from typing import Any

import numba
import numpy as np
from numba.core import compiler, cpu, serialize
from numba.core.compiler_lock import global_compiler_lock

from permbees.core.compiling.helpers import register_helper
from permbees.core.compiling.kernel_cache import NEWEST_TESTED, KernelCache
from permbees.core.sources import sources_digest

__all__ = ["check_numba", "global_compiler_lock", "is_stored", "new_kernel", "register_helper"]

OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def new_kernel(function: Callable[..., Any]) -> Any:
    dispatcher = numba.njit(nogil=True, **OPTIONS)(function)
    dispatcher._cache = KernelCache(function, sources_digest(function.__module__, __name__))
    return dispatcher


def is_stored(kernel: Any, signature: tuple[Any, ...]) -> bool:
    return signature in kernel.overloads or kernel._cache.has(signature, kernel.targetctx)


def check_numba() -> None:
    """Raises an exception if this Numba lacks what we use. A newer one is also tried out."""
    attrgetter(*OPTIONS)(cpu.CPUTargetOptions)
    attrgetter("Flags", "compile_extra", "CompileResult._rebuild", "CompileResult._reduce")(
        compiler
    )
    attrgetter("dumps")(serialize)
    attrgetter("_cache", "overloads", "targetctx")(numba.njit(_sum_of_halves))
    if tuple(numba.version_info.short) > NEWEST_TESTED:
        register_helper(_half, is_inlined=True)
        trial, numbers = new_kernel(_sum_of_halves), np.array([1.0, 3.0])
        is_stored(trial, (numba.typeof(numbers),))
        if trial(numbers) != 2:
            raise ArithmeticError("a trial kernel gives a wrong result")


def _half(numbers: Any, at: int) -> Any:
    return numbers[at] / 2


def _sum_of_halves(numbers: Any) -> Any:
    return _half(numbers, 0) + _half(numbers, 1)
