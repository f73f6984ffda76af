"""The one place where a file becomes text: gzip, encodings, line ends and limits on size."""

import codecs
import gzip
import logging
import re
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from permbees.core.errors import InputError

log = logging.getLogger("permbees")

MOST_BYTES = 2**30
MOST_LINES = 25_000_000
BYTES_KEPT_UNSEEN = 2**26  # a file that grows past this is measured before any more is kept
GZIP_MARK = b"\x1f\x8b"
BYTE_ORDER_MARKS = (  # UTF-32's begin like UTF-16's, so they come first
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
STRAY_BYTES = {0xDC00 + b: bytes([b]).decode("cp1252", "replace") for b in range(128, 256)}
# Three stray bytes in a row, or two letters of Shift JIS, whose second bytes may look like ASCII.
NOT_WESTERN = re.compile("[\udc80-\udcff]{3}|([\udc81-\udc9f].){2}")


@dataclass(frozen=True)
class Document:
    """A file's text, with every line ended by a line feed alone."""

    path: Path
    text: str

    @property
    def stem(self) -> str:
        return Path(self.path.name.removesuffix(".gz")).stem

    def error(self, line: int, cause: str) -> InputError:
        return InputError(f"{self.path}, line {line}: {cause}")


def read_document(path: Path, encoding: str | None = None) -> Document:
    text = _decode(path, _read_bytes(path), encoding).removeprefix("\ufeff")
    # Control-Z closes files from DOS.
    text = text.replace("\r\n", "\n").replace("\r", "\n").removesuffix("\x1a")
    if "\0" in text:
        raise InputError(f"{path}: this is not a text file")
    if not text or text.isspace():
        raise InputError(f"{path}: the file is empty")
    if text.count("\n") > MOST_LINES:
        raise InputError(f"{path}: more than {MOST_LINES:,} lines")
    return Document(path, text)


def quoted(text: str) -> str:
    """A piece of a file, short and printable enough for a one-line message."""
    text = text.strip()
    return repr(text if len(text) <= 40 else text[:37] + "...")


def _read_bytes(path: Path) -> bytearray:
    content, is_measured = bytearray(), not path.is_file()  # a pipe can be read only once
    for block in _blocks(path):
        content += block
        if len(content) > BYTES_KEPT_UNSEEN and not is_measured:
            is_measured = all(map(len, _blocks(path)))
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError(f"{path}: this is a workbook or an archive; save the sheet as CSV")
    return content


def _blocks(path: Path) -> Iterator[bytes]:
    size = 0
    try:
        with path.open("rb") as file:
            stream = gzip.GzipFile(fileobj=file) if file.peek(2)[:2] == GZIP_MARK else file
            while block := stream.read(2**22):
                if size and b"\0" * 8 in block[:4096]:
                    raise InputError(f"{path}: this is not a text file")
                size += len(block)
                if size > MOST_BYTES:
                    raise InputError(f"{path}: more than {MOST_BYTES // 2**20:,} MB of text")
                yield block
    except (EOFError, zlib.error, gzip.BadGzipFile):
        raise InputError(f"{path}: the gzip data is damaged or cut off") from None
    except OSError as error:
        raise InputError(f"{path}: {(error.strerror or str(error)).lower()}") from None


def _decode(path: Path, content: bytearray, given: str | None) -> str:
    marked = next((name for mark, name in BYTE_ORDER_MARKS if content.startswith(mark)), None)
    encoding, start = given or marked, content[:256]
    if encoding is None and 8 * start.count(0) > len(start):  # UTF-16 without its mark
        encoding = "utf-16-be" if start[::2].count(0) > start[1::2].count(0) else "utf-16-le"
    try:
        return content.decode(encoding or "utf-8")
    except UnicodeError:
        if encoding is not None:
            raise InputError(f"{path}: this is not {encoding} text, or is cut off") from None
    # Whatever is not UTF-8 is taken as Windows' superset of Latin-1.
    text = content.decode("utf-8", "surrogateescape")
    if b"\0" not in content and NOT_WESTERN.search(text):
        log.warning("%s: if names look wrong, give --text-encoding, such as cp1251 or gbk.", path)
    return text.translate(STRAY_BYTES)
