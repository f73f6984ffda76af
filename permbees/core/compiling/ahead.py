"""Compiling the kernels of a run before it needs them, so that all cores can share the work."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numba

from permbees.core.compiling import public_numba
from permbees.core.compiling.jit import backend
from permbees.core.compiling.parallel import announce_compilation, compile_in_parallel
from permbees.core.team import allowed_cores

Call = tuple[Any, ...]  # a kernel, and then arguments of the types that it will get
Groups = Callable[[], Mapping[str, Sequence[Call]]]

_ready: set[tuple[Groups, str]] = set()


def compile_ahead(groups: Groups, names: Sequence[str], threads: int) -> None:
    """Name the longest group first. Whatever this misses is compiled when it is first called."""
    names = [name for name in names if (groups, name) not in _ready]
    if threads == 1 or not names or backend is public_numba:
        return
    with backend.global_compiler_lock:  # which stops the clock of the search
        calls = groups()
        missing = [(groups, name) for name in names if not all(map(_is_stored, calls[name]))]
        if len(missing) > 1:
            announce_compilation()
            compile_in_parallel(_compile_group, missing, min(threads, allowed_cores()))
    _ready.update((groups, name) for name in names)


def _signature(call: Call) -> tuple[Any, ...]:
    return tuple(map(numba.typeof, call[1:]))


def _is_stored(call: Call) -> bool:
    return bool(backend.is_stored(call[0], _signature(call)))


def _compile_group(job: tuple[Groups, str]) -> None:
    groups, name = job
    for call in groups()[name]:
        call[0].compile(_signature(call))
