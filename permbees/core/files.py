"""Writing a file so that a reader sees the old content or the new, never a part."""

import logging
import os
import secrets
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import BinaryIO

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
    with atomic_file(path) as file:
        file.write(text.encode(errors="replace"))


def write_output(path: Path, content: str | bytes) -> Path:
    """Windows cannot replace a file that is open in Excel, so the result then gets another name."""
    data = content.encode(errors="replace") if isinstance(content, str) else content
    try:
        with atomic_file(path) as file:
            file.write(data)
    except PermissionError:
        names = (path.with_stem(f"{path.stem}-{number}") for number in count(2))
        other = next(name for name in names if not name.exists())
        with atomic_file(other) as file:
            file.write(data)
        log.warning("%s could not be replaced, perhaps as it is open. Saved as %s.", path, other)
        return other
    return path


def is_writable(folder: Path) -> bool:
    """Found by trying, since `os.access` knows nothing of Windows' rights on folders."""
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
