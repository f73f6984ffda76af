"""The one place where a file becomes text: gzip, encodings and line ends."""

import codecs
import gzip
import zlib
from dataclasses import dataclass
from pathlib import Path

from permbees.core.errors import InputError

MOST_BYTES = 2**30
GZIP_MARK = b"\x1f\x8b"
BYTE_ORDER_MARKS = (  # UTF-32's begin like UTF-16's, so they come first
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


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


def read_document(path: Path) -> Document:
    text = _decode(path, _read_bytes(path))
    # Control-Z closes files from DOS.
    text = text.replace("\r\n", "\n").replace("\r", "\n").removesuffix("\x1a")
    if "\0" in text:
        raise InputError(f"{path}: this is not a text file")
    if not text or text.isspace():
        raise InputError(f"{path}: the file is empty")
    return Document(path, text)


def quoted(text: str) -> str:
    """A piece of a file, short and printable enough for a one-line message."""
    text = text.strip()
    return repr(text if len(text) <= 40 else text[:37] + "...")


def _read_bytes(path: Path) -> bytes:
    content = bytearray()
    try:
        with path.open("rb") as file:
            stream = gzip.GzipFile(fileobj=file) if file.peek(2)[:2] == GZIP_MARK else file
            while block := stream.read(2**22):
                content += block
                if b"\0" * 8 in block:
                    raise InputError(f"{path}: this is not a text file")
                if len(content) > MOST_BYTES:
                    raise InputError(f"{path}: more than {MOST_BYTES // 2**20:,} MB of text")
    except (EOFError, zlib.error, gzip.BadGzipFile):
        raise InputError(f"{path}: the gzip data is damaged or cut off") from None
    except OSError as error:
        raise InputError(f"{path}: {(error.strerror or str(error)).lower()}") from None
    return bytes(content)


def _decode(path: Path, content: bytes) -> str:
    encoding = next((name for mark, name in BYTE_ORDER_MARKS if content.startswith(mark)), None)
    if encoding is None and b"\0" in content[:64]:  # UTF-16 without its mark
        zeros_first = content[:64:2].count(0) > content[1:64:2].count(0)
        encoding = "utf-16-be" if zeros_first else "utf-16-le"
    if encoding is not None:
        try:
            return content.decode(encoding)
        except UnicodeDecodeError:
            raise InputError(f"{path}: this is not a text file, or it is cut off") from None
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        # Windows' superset of Latin-1.
        return content.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")
