"""Digests of our source files, valid only while those are the files that were imported."""

import hashlib
import os
import re
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).parents[1]
PACKAGE_IMPORT = re.compile(rb"^from (permbees[\w.]*) import", re.MULTILINE)


def _stamp(file: str | Path) -> tuple[int, int, int]:
    status = os.stat(file)  # noqa: PTH116 (every start pays for this)
    return status.st_size, status.st_mtime_ns, status.st_ino


def _stamps() -> dict[str, tuple[int, int, int]]:
    folders = ((top, names) for top, _, names in os.walk(PACKAGE) if "__pycache__" not in top)
    files = (f"{top}{os.sep}{name}" for top, names in folders for name in names)
    return {file: _stamp(file) for file in files if file.endswith(".py")}


# Kernels are imported late, so an upgrade under a live notebook can mix old code with new.
STAMPS_AT_IMPORT = _stamps()


@cache
def sources_digest(*modules: str) -> str | None:
    """Digest these modules and all of ours that they import.

    It is None if one has changed since.
    """
    sources: dict[str, bytes] = {}
    waiting = list(modules)
    while waiting:
        if (name := waiting.pop()) not in sources:
            if (source := _source(name)) is None:
                return None
            sources[name] = source
            waiting += [found.decode() for found in PACKAGE_IMPORT.findall(source)]
    return hashlib.sha256(b"".join(sources[name] for name in sorted(sources))).hexdigest()


def _source(module: str) -> bytes | None:
    path = PACKAGE.joinpath(*module.split(".")[1:])
    file = path / "__init__.py" if path.is_dir() else path.with_suffix(".py")
    try:
        source = file.read_bytes()
        return source if _stamp(file) == STAMPS_AT_IMPORT.get(str(file)) else None
    except OSError:
        return None
