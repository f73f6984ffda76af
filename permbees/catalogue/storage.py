"""Where a named instance's file is: bundled, in `PERMBEES_DATA`, in the cache, or downloaded."""

import hashlib
import logging
import os
from pathlib import Path

from permbees.catalogue.table import EXAMPLES_SET, Entry
from permbees.core.errors import InputError
from permbees.core.folders import cache_folder

log = logging.getLogger("permbees")

TIMEOUT_SECONDS = 20


def examples_folder() -> Path:
    """Inside the package when installed from a wheel, and beside it in a checkout."""
    packaged = Path(__file__).with_name("instances")
    return packaged if packaged.is_dir() else Path(__file__).parents[2] / "instances"


def fetch(entry: Entry) -> Path:
    """The instance's file, downloaded if it is not here yet."""
    if entry.set == EXAMPLES_SET:
        return examples_folder() / entry.file
    data_folder = os.environ.get("PERMBEES_DATA")
    if data_folder and (own_copy := Path(data_folder).expanduser() / entry.file).is_file():
        return own_copy
    cached = cache_folder() / "data" / entry.file
    if not cached.is_file() or hashlib.sha256(cached.read_bytes()).hexdigest() != entry.sha256:
        _download(entry, cached)
    return cached


def _download(entry: Entry, destination: Path) -> None:
    import pooch  # slow to import, and seldom needed

    log.info("Downloading %s from %s", entry.name, entry.url)
    pooch_log = pooch.get_logger()
    level = pooch_log.level
    pooch_log.setLevel(logging.WARNING)  # it would print to standard error
    try:
        pooch.retrieve(
            entry.url,
            known_hash=f"sha256:{entry.sha256}",
            fname=destination.name,
            path=destination.parent,
            downloader=pooch.HTTPDownloader(timeout=TIMEOUT_SECONDS),
        )
    except (OSError, ValueError) as error:
        stale = " (the copy there now has the wrong checksum)" if destination.is_file() else ""
        raise InputError(
            f"could not download {entry.name}: {_cause(error)}. Get {entry.url} "
            f"and put it in {destination.parent} as {destination.name}{stale}"
        ) from error
    finally:
        pooch_log.setLevel(level)


def _cause(error: Exception) -> str:
    import requests

    match error:
        case requests.HTTPError() if error.response is not None:
            return f"the server answered {error.response.status_code}"
        case requests.exceptions.ChunkedEncodingError():
            return "the transfer was cut off"
        case requests.RequestException():
            return "the server could not be reached"
        case OSError():
            return f"the cache cannot be written ({error.strerror or error})"
        case _:
            return "the file received has the wrong checksum"
