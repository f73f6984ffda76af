"""Where a named instance's file is: bundled, in `PERMBEES_DATA`, in the cache, or downloaded."""

import hashlib
import os
from pathlib import Path

from permbees.catalogue.download import download
from permbees.catalogue.table import EXAMPLES_SET, Entry
from permbees.core.folders import cache_folder


def examples_folder() -> Path:
    """Inside the package when installed from a wheel, and beside it in a checkout."""
    packaged = Path(__file__).with_name("instances")
    return packaged if packaged.is_dir() else Path(__file__).parents[2] / "instances"


def example_folders() -> list[Path]:
    """The bundled examples that are several tables. They have no best-known value."""
    return sorted(path for path in examples_folder().iterdir() if path.is_dir())


def fetch(entry: Entry) -> Path:
    """The instance's file, downloaded if it is not here yet."""
    if entry.set == EXAMPLES_SET:
        return examples_folder() / entry.file
    data_folder = os.environ.get("PERMBEES_DATA")
    if data_folder and (own_copy := Path(data_folder).expanduser() / entry.file).is_file():
        return own_copy
    cached = cache_folder() / "data" / entry.file
    if not cached.is_file() or hashlib.sha256(cached.read_bytes()).hexdigest() != entry.sha256:
        download(entry, cached)
    return cached
