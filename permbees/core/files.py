"""Writing a file so that a reader sees the old content or the new, never a part.

Also the folders in which permbees keeps what it compiles and downloads.
"""

import logging
import os
import secrets
import shutil
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import chain, count
from pathlib import Path
from typing import BinaryIO

import platformdirs

from permbees.core.errors import InputError

log = logging.getLogger("permbees")

PathLike = str | os.PathLike[str]

RETRY_SECONDS = (0.05, 0.2)  # on Windows, a virus scanner holds a new file for a moment


@contextmanager
def atomic_file(path: Path) -> Iterator[BinaryIO]:
    """A new file that replaces `path` when the block ends well, and vanishes otherwise."""
    path = path.resolve()  # write through a symbolic link, not over it
    draft = _draft_in(path.parent)
    try:
        with draft.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            with suppress(OSError):  # some file systems have no modes
                shutil.copymode(path, draft)
        for seconds in RETRY_SECONDS:
            with suppress(PermissionError):
                draft.replace(path)
                return
            time.sleep(seconds)
        draft.replace(path)
    finally:
        with suppress(OSError):
            draft.unlink()


def write_text(path: Path, text: str) -> None:
    _write_bytes(path, text.encode(errors="replace"))


def write_output(path: Path, content: str | bytes) -> Path:
    """Write to `path`, or else to another place, so that nothing is lost. Returns where it went.

    Windows cannot replace a file that is open in Excel, and another name beside it then serves.
    If the content had to leave its folder, as when a disk is full, an OSError says where it is.
    """
    data = content.encode(errors="replace") if isinstance(content, str) else content
    try:
        _write_bytes(path, data)
    except OSError as error:
        if isinstance(error, PermissionError) and (other := _write_in(path.parent, path, data)):
            log.warning(
                "%s could not be replaced, perhaps as it is open. Saved as %s.", path, other
            )
            return other
        rescued = (_write_in(folder, path, data) for folder in _other_folders())
        other = next(filter(None, rescued), None)
        outcome = f"saved as {other} instead" if other else "no other place could take it either"
        raise OSError(error.errno, f"{error.strerror}; {outcome}", str(path)) from error
    return path


def _write_bytes(path: Path, data: bytes) -> None:
    """An error names the file, and not its draft."""
    try:
        with atomic_file(path) as file:
            file.write(data)
    except OSError as error:
        raise OSError(error.errno, error.strerror or str(error), str(path)) from error


def _write_in(folder: Path, like: Path, data: bytes) -> Path | None:
    """Write under a name that is still free, and return that, or None if it fails too."""
    numbered = (f"{like.stem}-{number}{like.suffix}" for number in count(2))
    with suppress(OSError):
        paths = (folder / name for name in chain([like.name], numbered))
        path = next(each for each in paths if not os.path.lexists(each))
        _write_bytes(path, data)
        return path
    return None


def _other_folders() -> Iterator[Path]:
    with suppress(RuntimeError, KeyError):  # a container's user may have no home
        yield Path.home()
    with suppress(OSError):
        yield private_temporary_folder()


def is_writable(folder: Path) -> bool:
    """Try to write there, since `os.access` knows nothing of Windows' rights on folders."""
    probe = _draft_in(folder)
    try:
        probe.open("xb").close()
        probe.unlink()
    except OSError:
        return False
    return True


def check_destination(path: Path, suffixes: tuple[str, ...]) -> None:
    """Refuse a path that could not be written, so that a search is not run in vain."""
    if path.suffix.lower() not in suffixes:
        raise InputError(f"{path}: the name must end in {' or '.join(suffixes)}")
    if not path.parent.is_dir():
        raise InputError(f"{path}: the folder {path.parent} does not exist")
    if path.is_dir():
        raise InputError(f"{path}: this is a folder")
    if not is_writable(path.parent):
        raise InputError(f"{path}: the folder {path.parent} is not writable")


def _draft_in(folder: Path) -> Path:
    return folder / f".permbees-{secrets.token_hex(6)}.tmp"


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
