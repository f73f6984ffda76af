"""Where permbees keeps what it compiles and downloads."""

import os
import tempfile
from contextlib import suppress
from pathlib import Path

import platformdirs


def cache_folder() -> Path:
    """`PERMBEES_CACHE` if that is set, else the user's cache. It may not exist yet."""
    with suppress(RuntimeError, KeyError):  # a container's user may have no home
        if chosen := os.environ.get("PERMBEES_CACHE"):
            return Path(chosen).expanduser()
        if (usual := platformdirs.user_cache_path("permbees")).is_absolute():
            return usual
    return private_temporary_folder()


def private_temporary_folder() -> Path:
    """Compiled kernels are code, so a folder that someone else could fill must not be trusted."""
    user = os.getuid() if hasattr(os, "getuid") else None  # Windows has one for each user
    folder = Path(tempfile.gettempdir()) / f"permbees-{user or 0}"
    folder.mkdir(mode=0o700, exist_ok=True)
    status = folder.lstat()
    if user is not None and (status.st_uid != user or status.st_mode & 0o022):
        raise PermissionError(f"{folder} is not private; set PERMBEES_CACHE to a folder of yours")
    return folder
