"""Compiling the kernels of a run before it needs them, so that all cores can share the work."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numba
from numba.core.compiler_lock import global_compiler_lock

from permbees.core.compiling.kernel_cache import announce_compilation
from permbees.core.compiling.parallel import compile_in_parallel
from permbees.core.team import allowed_cores

Call = tuple[Any, ...]  # a kernel, and then arguments of the types that it will get
Groups = Callable[[], Mapping[str, Sequence[Call]]]

_ready: set[tuple[Groups, str]] = set()


def compile_ahead(groups: Groups, names: Sequence[str], threads: int) -> None:
    """Name the longest group first. Whatever this misses is compiled when it is first called."""
    if threads == 1 or not (names := [name for name in names if (groups, name) not in _ready]):
        return
    with global_compiler_lock:  # which stops the clock of the search
        calls = groups()
        missing = [(groups, name) for name in names if not all(map(_is_stored, calls[name]))]
        if len(missing) > 1:
            announce_compilation()
            compile_in_parallel(_compile_group, missing, min(threads, allowed_cores()))
    _ready.update((groups, name) for name in names)


def _signature(call: Call) -> tuple[Any, ...]:
    return tuple(map(numba.typeof, call[1:]))


def _is_stored(call: Call) -> bool:
    signature, kernel = _signature(call), call[0]
    return signature in kernel.overloads or kernel._cache.has(signature, kernel.targetctx)


def _compile_group(job: tuple[Groups, str]) -> None:
    groups, name = job
    for call in groups()[name]:
        call[0].compile(_signature(call))
