"""Where permbees keeps what it compiles and downloads."""

import os
from pathlib import Path

import platformdirs


def cache_folder() -> Path:
    """`PERMBEES_CACHE` if that is set, else the user's cache. It may not exist yet."""
    chosen = os.environ.get("PERMBEES_CACHE")
    return Path(chosen).expanduser() if chosen else platformdirs.user_cache_path("permbees")
