"""Kernels and helpers by Numba's public API alone. They compile and run more slowly."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numba
from numba.extending import register_jitable

from permbees.core.files import cache_folder
from permbees.core.sources import sources_digest

OPTIONS = {"error_model": "numpy"}


def new_kernel(function: Callable[..., Any]) -> Any:
    """Numba's store misses an edit to a callee, so each state of our sources gets its own."""
    usual, sources = numba.config.CACHE_DIR, sources_digest(function.__module__, __name__)
    if sources is not None:
        with suppress(OSError, RuntimeError):  # there is no folder to write to
            try:
                state = f"{sources[:20]}-{numba.config.BOUNDSCHECK}"
                numba.config.CACHE_DIR = str(cache_folder() / "numba" / state)
                return numba.njit(nogil=True, cache=True, **OPTIONS)(function)
            finally:
                numba.config.CACHE_DIR = usual
    return numba.njit(nogil=True, **OPTIONS)(function)


def register_helper(function: Callable[..., Any], is_inlined: bool) -> None:
    register_jitable(**OPTIONS)(function)
