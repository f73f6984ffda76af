"""A file's bytes, out of any gzip or zip, with limits on how far they may grow."""

import gzip
import io
import zipfile
import zlib
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath

from permbees.core.errors import InputError
from permbees.core.wording import counted, listed

MAX_BYTES = 2**30
BYTES_KEPT_UNSEEN = 2**26  # a file that grows past this is measured before any more is kept
# Real tables shrink by a factor of 3 to 30.
MAX_GROWTH, BYTES_OF_ANY_GROWTH = 200, 2**23
GZIP_MARK, ZIP_MARKS = b"\x1f\x8b", (b"PK\x03\x04", b"PK\x05\x06")
DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, ValueError, OSError)


def read_bytes(path: Path) -> bytearray:
    content, is_measured = bytearray(), not path.is_file()  # a pipe can be read only once
    for block in _blocks(path):
        content += block
        if len(content) > BYTES_KEPT_UNSEEN and not is_measured:
            deque(_blocks(path), maxlen=0)  # raises if the file is too large
            is_measured = True
    return content


@contextmanager
def opened_zip(path: Path, content: bytes | bytearray) -> Iterator[zipfile.ZipFile]:
    """No member gives more bytes than it declares, so the declared sizes are a true limit."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            _check_members(path, archive.infolist(), len(content))
            yield archive
    except InputError:
        raise
    except DAMAGE:
        raise InputError(f"{path}: the zip data is damaged or cut off") from None


def only_member(path: Path, archive: zipfile.ZipFile) -> bytes:
    """What a zip of one file holds. The pictures beside a map's KML do not count."""
    names = [name for name in archive.namelist() if _is_content(name)]
    if "content.xml" in names and "mimetype" in names:
        raise InputError(f"{path}: this OpenDocument file is no spreadsheet")
    if "[Content_Types].xml" in names:
        raise InputError(f"{path}: this Office file is no .xlsx workbook; save it as one")
    if path.suffix.lower() == ".kmz":
        names = [name for name in names if name.lower().endswith(".kml")]
    if len(names) != 1:
        holds = counted(len(names), "file") + (f" ({listed(names, 3)})" if names else "")
        raise InputError(f"{path}: the zip holds {holds}; unpack it and give one")
    return read_member(archive, names[0])


def read_member(archive: zipfile.ZipFile, name: str) -> bytes:
    with archive.open(name) as member:
        return member.read(archive.getinfo(name).file_size + 1)  # unsized, it inflates 1 GB at once


def _is_content(name: str) -> bool:
    is_hidden = name.startswith("__MACOSX/") or PurePosixPath(name).name.startswith(".")
    return not (is_hidden or name.endswith("/"))


def _check_members(path: Path, members: list[zipfile.ZipInfo], packed: int) -> None:
    size = sum(member.file_size for member in members)
    if size > min(MAX_BYTES, max(BYTES_OF_ANY_GROWTH, MAX_GROWTH * packed)):
        limit = f"{MAX_BYTES // 2**20:,} MB, and {MAX_GROWTH} times its own size"
        raise InputError(f"{path}: it unpacks to {size // 2**20:,} MB, but the limit is {limit}")
    for member in members:
        if member.flag_bits & 1:
            raise InputError(f"{path}: the zip has a password; unpack it first")
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise InputError(f"{path}: the zip is packed by an unusual method; unpack it first")


def _blocks(path: Path) -> Iterator[bytes]:
    size = 0
    try:
        with path.open("rb") as file:
            stream = gzip.GzipFile(fileobj=file) if file.peek(2)[:2] == GZIP_MARK else file
            while block := stream.read(2**22):
                if size and stream is not file and b"\0" * 8 in block[:4096]:
                    raise InputError(f"{path}: this is not a text file")
                size += len(block)
                if size > MAX_BYTES:
                    raise InputError(f"{path}: more than {MAX_BYTES // 2**20:,} MB of text")
                yield block
    except (EOFError, zlib.error, gzip.BadGzipFile):
        raise InputError(f"{path}: the gzip data is damaged or cut off") from None
    except OSError as error:
        raise InputError(f"{path}: {(error.strerror or str(error)).lower()}") from None
