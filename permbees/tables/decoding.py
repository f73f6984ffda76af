"""Bytes as text: encodings and line ends."""

import codecs
import re
from contextlib import suppress
from pathlib import Path

from permbees.core.errors import InputError
from permbees.core.notes import Notes
from permbees.core.wording import composed
from permbees.tables.document import Document

MAX_LINES = 25_000_000
BYTE_ORDER_MARKS = (  # UTF-32's begin like UTF-16's, so they come first
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
STRAY_BYTES = {0xDC00 + b: bytes([b]).decode("cp1252", "replace") for b in range(128, 256)}
# Three stray bytes in a row, or two letters of Shift JIS, whose second bytes may look like ASCII.
NOT_WESTERN = re.compile("[\udc80-\udcff]{3}|([\udc81-\udc9f].){2}")


def decoded(path: Path, content: bytes | bytearray, encoding: str | None) -> Document:
    notes = Notes()
    text = _decode(path, content, encoding, notes).removeprefix("\ufeff")
    # Control-Z closes files from DOS.
    text = text.replace("\r\n", "\n").replace("\r", "\n").removesuffix("\x1a")
    if "\0" in text:
        raise InputError(f"{path}: this is not a text file")
    if not text or text.isspace():
        raise InputError(f"{path}: the file is empty")
    if text.count("\n") > MAX_LINES:
        raise InputError(f"{path}: more than {MAX_LINES:,} lines")
    return Document(path, composed(text), notes=notes)


def _decode(path: Path, content: bytes | bytearray, given: str | None, notes: Notes) -> str:
    marked = next((name for mark, name in BYTE_ORDER_MARKS if content.startswith(mark)), None)
    start = content[:256]
    encoding = given or marked or _declared_encoding(content)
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
        advice = "if names look wrong, give --text-encoding, such as cp1251 or gbk"
        notes.warnings.append(f"{path}: {advice}")
    return text.translate(STRAY_BYTES)


def _declared_encoding(content: bytes | bytearray) -> str | None:
    """That of an XML file, unless its bytes are good UTF-8, as after a careless conversion."""
    declared = re.match(rb"\s*<\?xml[^>]{0,99}encoding=[\"']([\w.-]{1,30})", content)
    if declared is None:
        return None
    try:
        content.decode()
    except UnicodeError:
        with suppress(LookupError):
            name = codecs.lookup(declared[1].decode()).name
            return None if name.startswith("utf") else name
    return None
