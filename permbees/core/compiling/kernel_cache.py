"""The store of compiled kernels.

Numba's own store misses an edit to a callee in another file, and fails on a damaged entry.
Here an entry is one file, named by a digest of everything that shaped its machine code and
sealed by a checksum. Anything wrong with it costs a compilation, never an error.
"""

import getpass
import hashlib
import logging
import os
import pickle
import re
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core import compiler, serialize

from permbees.core.clock import clock
from permbees.core.files import atomic_file
from permbees.core.folders import cache_folder

log = logging.getLogger("permbees")

PACKAGE_PARENT = Path(__file__).parents[3]
PACKAGE_IMPORT = re.compile(rb"^from (permbees[\w.]*) import", re.MULTILINE)
SEAL_BYTES = hashlib.sha256().digest_size


class KernelCache:
    """Stands in for the cache of one Numba dispatcher."""

    cache_path = None  # Numba's statistics read this

    def __init__(self, function: Callable[..., Any]) -> None:
        self._module = function.__module__
        self._name = function.__name__

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        with suppress(Exception):
            sealed = self._entry(signature, context.codegen()).read_bytes()
            seal, payload = sealed[:SEAL_BYTES], sealed[SEAL_BYTES:]
            if hashlib.sha256(payload).digest() == seal:
                return compiler.CompileResult._rebuild(context, *pickle.loads(payload))
        clock.compiling = True
        _announce_compilation()
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if compiled.library.has_dynamic_globals:  # holds addresses of this process
            return
        payload = serialize.dumps(compiled._reduce())
        with suppress(OSError), atomic_file(self._entry(signature, compiled.codegen)) as file:
            file.write(hashlib.sha256(payload).digest() + payload)

    def flush(self) -> None:
        """Numba calls this before it recompiles. A stale entry has another name, so it can stay."""

    def _entry(self, signature: Any, codegen: Any) -> Path:
        makers = (sys.version, numba.__version__, np.__version__, codegen.magic_tuple())
        options = (numba.config.BOUNDSCHECK, str(numba.config.OPT))
        identity = (sources_digest(self._module), str(signature), makers, options)
        digest = hashlib.sha256(repr(identity).encode()).hexdigest()[:20]
        return _writable_folder() / f"{self._name}-{digest}.kernel"


@cache
def sources_digest(module: str) -> str:
    """A digest of a module and of all of ours that it imports, directly or not."""
    sources: dict[str, bytes] = {}
    waiting = [module]
    while waiting:
        name = waiting.pop()
        path = PACKAGE_PARENT.joinpath(*name.split("."))
        if name not in sources:
            file = path / "__init__.py" if path.is_dir() else path.with_suffix(".py")
            sources[name] = file.read_bytes()
            waiting += [found.decode() for found in PACKAGE_IMPORT.findall(sources[name])]
    return hashlib.sha256(b"".join(sources[name] for name in sorted(sources))).hexdigest()


def _writable_folder() -> Path:
    preferred = cache_folder() / "kernels"
    with suppress(OSError):
        preferred.mkdir(parents=True, exist_ok=True)
        if os.access(preferred, os.W_OK):
            return preferred
    user = os.getuid() if hasattr(os, "getuid") else getpass.getuser()
    fallback = Path(tempfile.gettempdir()) / f"permbees-kernels-{user}"
    fallback.mkdir(mode=0o700, exist_ok=True)
    # Entries are code, so a folder that someone else could fill must not be trusted.
    status = fallback.lstat()
    if hasattr(os, "getuid") and (status.st_uid != user or status.st_mode & 0o022):
        raise PermissionError(f"{fallback} is not private")
    return fallback


@cache
def _announce_compilation() -> None:
    log.info(
        "Compiling for this machine (up to 40 s, outside the time limit). Later runs reuse it."
    )
