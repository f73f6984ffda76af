"""The store of compiled kernels.

Numba's own store misses an edit to a callee in another file, and fails on a damaged entry.
Here an entry is one file, named by a digest of everything that shaped its machine code and
sealed by a checksum. Anything wrong with it costs a compilation, never an error.
"""

import hashlib
import pickle
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core import compiler, serialize
from numba.core.runtime import rtsys

from permbees.core.compiling.parallel import announce_compilation, show_kernel
from permbees.core.files import atomic_file, cache_folder, is_writable, private_temporary_folder

NEWEST_TESTED = (0, 68)  # of Numba's releases
SEAL_BYTES = hashlib.sha256().digest_size


class KernelCache:
    """Stands in for the cache of one Numba dispatcher."""

    cache_path = None  # Numba's statistics read this

    def __init__(self, function: Callable[..., Any], sources: str | None) -> None:
        self._name = function.__name__
        self._sources = sources  # their digest

    def load_overload(self, signature: Any, context: Any) -> Any:
        _prepare_to_load(context)
        with suppress(OSError):
            for folder in _folders() if self._sources else ():
                with suppress(Exception):
                    sealed = (folder / self._entry(signature, context.codegen())).read_bytes()
                    seal, payload = sealed[:SEAL_BYTES], sealed[SEAL_BYTES:]
                    if hashlib.sha256(payload).digest() == seal:
                        return compiler.CompileResult._rebuild(context, *pickle.loads(payload))
        announce_compilation()
        show_kernel(self._name)
        return None

    def has(self, signature: Any, context: Any) -> bool:
        entry = self._entry(signature, context.codegen())
        with suppress(OSError):
            return any((folder / entry).exists() for folder in _folders())
        return False

    def save_overload(self, signature: Any, compiled: Any) -> None:
        show_kernel(None)
        # Dynamic globals are addresses of this process.
        if self._sources is None or compiled.library.has_dynamic_globals:
            return
        with suppress(Exception):
            payload = serialize.dumps(compiled._reduce())
            with atomic_file(_writable_folder() / self._entry(signature, compiled.codegen)) as file:
                file.write(hashlib.sha256(payload).digest() + payload)

    def flush(self) -> None:
        """Numba calls this before it recompiles. A stale entry has another name, so it can stay."""

    def _entry(self, signature: Any, codegen: Any) -> str:
        makers = (sys.version, numba.__version__, np.__version__, codegen.magic_tuple())
        options = (numba.config.BOUNDSCHECK, str(numba.config.OPT))
        identity = (self._sources, str(signature), makers, options)
        digest = hashlib.sha256(repr(identity).encode()).hexdigest()[:20]
        return f"{self._name}-{digest}.kernel"


def _prepare_to_load(context: Any) -> None:
    """Numba would first import all that it can compile, SciPy's BLAS too, for a third of a second.

    Stored code needs only its runtime. That is known to hold for the releases that we have tested.
    """
    if tuple(numba.version_info.short) > NEWEST_TESTED:
        context.refresh()
    else:
        rtsys.initialize(context)


def _folders() -> Iterator[Path]:
    """The cache, which may be warm but read-only, and then a stand-in for it."""
    yield cache_folder() / "kernels"
    yield private_temporary_folder()


def _writable_folder() -> Path:
    for folder in _folders():
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
        if is_writable(folder):
            return folder
    raise PermissionError("no folder for compiled code")
