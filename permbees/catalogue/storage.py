"""A named instance's file: bundled, in `PERMBEES_DATA`, or fetched into the cache."""

import hashlib
import logging
import os
import tempfile
import time
from pathlib import Path

from permbees.catalogue.table import EXAMPLES_SET, Entry
from permbees.core.errors import InputError
from permbees.core.files import atomic_file, cache_folder

log = logging.getLogger("permbees")

TIMEOUT_SECONDS = 20
RETRY_SECONDS = (0.3, 1, 2)
PASSING_STATUSES = (408, 429, 500, 502, 503, 504)


def download(entry: Entry, destination: Path) -> None:
    log.info("Downloading %s from %s", entry.name, entry.url)
    try:
        destination.parent.mkdir(parents=True, exist_ok=True)
        content = _with_retries(entry)
        with atomic_file(destination) as file:  # Pooch's own copy is for its owner's eyes alone
            file.write(content)
    except (OSError, ValueError) as error:
        stale = " (the copy there now has the wrong checksum)" if destination.is_file() else ""
        raise InputError(
            f"could not download {entry.name}: {_cause(error)}. Get {entry.url} "
            f"and put it in {destination.parent} as {destination.name}{stale}"
        ) from error


def _with_retries(entry: Entry) -> bytes:
    for seconds in RETRY_SECONDS:
        try:
            return _checked_content(entry)
        except OSError as error:
            if not _may_pass(error):
                raise
        time.sleep(seconds)
    return _checked_content(entry)


def _checked_content(entry: Entry) -> bytes:
    import pooch  # slow to import, and seldom needed

    pooch_log = pooch.get_logger()
    level = pooch_log.level
    pooch_log.setLevel(logging.WARNING)  # it would print to standard error
    downloader = pooch.HTTPDownloader(timeout=TIMEOUT_SECONDS)
    try:
        with tempfile.TemporaryDirectory() as folder:
            checksum = f"sha256:{entry.sha256}"
            file = pooch.retrieve(entry.url, checksum, "instance", folder, downloader=downloader)
            return Path(file).read_bytes()
    finally:
        pooch_log.setLevel(level)


def _may_pass(error: OSError) -> bool:
    from requests import exceptions

    if isinstance(error, exceptions.HTTPError) and error.response is not None:
        return error.response.status_code in PASSING_STATUSES
    is_lasting = isinstance(
        error, exceptions.SSLError | exceptions.ProxyError | exceptions.ConnectTimeout
    )
    kinds = (exceptions.ChunkedEncodingError, exceptions.ConnectionError, exceptions.Timeout)
    return isinstance(error, kinds) and not is_lasting


def _cause(error: Exception) -> str:
    from requests import exceptions

    match error:
        case exceptions.HTTPError() if error.response is not None:
            return f"the server answered {error.response.status_code}"
        case exceptions.ChunkedEncodingError():
            return "the transfer was cut off"
        case exceptions.SSLError() if "CERTIFICATE" in str(error).upper():
            return "its certificate is not trusted; REQUESTS_CA_BUNDLE can name your own authority"
        case exceptions.SSLError():
            return "no secure connection could be made"
        case exceptions.InvalidSchema() if "SOCKS" in str(error):
            return "your SOCKS proxy needs a package: pip install pysocks"
        case exceptions.ProxyError() | exceptions.InvalidProxyURL():
            return "the proxy could not be used"
        case exceptions.ReadTimeout():
            return "the server did not answer in time"
        case exceptions.RequestException():
            return "the server could not be reached"
        case OSError() if error.errno:
            return f"the cache cannot be written ({error.strerror})"
        case ValueError() if "hash" in str(error):
            return "the file received has the wrong checksum"
        case _:
            return str(error).rstrip(".")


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
