"""The one place where a file becomes documents: one for text, and one for each sheet."""

import math
import re
from dataclasses import replace
from pathlib import Path

from charset_normalizer import from_bytes
from charset_normalizer.utils import any_specified_encoding

from permbees.core.errors import InputError
from permbees.core.notes import Notes
from permbees.core.options import option
from permbees.core.wording import composed
from permbees.reading.document import Document
from permbees.reading.sources import ods, xls, xlsx
from permbees.reading.sources.unpacking import ZIP_MARKS, only_member, opened_zip, read_bytes

TABLE_ENDINGS = (".csv", ".tsv", ".xlsx", ".xls", ".ods")
SOLUTION_SHEETS = ("schedule", "route")  # with which a workbook that we wrote begins

MAX_LINES = 25_000_000
# Three letters beyond ASCII in a row, or two of Shift JIS, whose second bytes may look like ASCII.
NOT_WESTERN = re.compile(rb"[\x80-\xff]{3}|([\x81-\x9f].){2}")
MARKDOWN_HEAD = 20_000
FENCE = re.compile(r"^[^\S\n]*+(?:```|~~~).*+$", re.MULTILINE)
RULE = re.compile(r"^(?=[^|\n]*+\|)(?=[^-\n]*+--)[-|:+ \t]++$", re.MULTILINE)
BORDER = re.compile(r"^[^\S\n]*+\||\|[^\S\n]*+$|\*\*", re.MULTILINE)


def tables_in(folder: Path) -> list[Path]:
    files = (path for path in folder.iterdir() if path.suffix.lower() in TABLE_ENDINGS)
    return sorted(path for path in files if not path.name.startswith((".", "~$")))


def read_documents(
    path: Path, encoding: str | None = None, most: int | None = None
) -> list[Document]:
    """A folder's tables count as its sheets. Any after the first `most` may be left out."""
    if path.is_dir():
        return [table for each in tables_in(path) for table in _of_folder(each, encoding)]
    content: bytes | bytearray = read_bytes(path)
    for _ in range(2):  # the one file in a zip may be a workbook
        if content.startswith(ZIP_MARKS):
            with opened_zip(path, content) as archive:
                if xlsx.is_xlsx(archive):
                    return xlsx.read_xlsx(path, archive, most)
                if ods.is_ods(archive):
                    return ods.read_ods(path, archive)
                content = only_member(path, archive)
    if content.startswith(xls.MARK):
        return xls.read_xls(path, content)
    return [without_markdown(decoded(path, content, encoding))]


def _of_folder(path: Path, encoding: str | None) -> list[Document]:
    """A lone table goes by its file's name."""
    first = read_documents(path, encoding, most=1)[0]
    if first.sheet in SOLUTION_SHEETS:
        return []
    tables = [first] if first.sheet is None else read_documents(path)
    return [
        replace(it, sheet=it.sheet if tables[1:] else path.stem, folder=path.parent)
        for it in tables
    ]


def read_document(path: Path) -> Document:
    """A workbook gives its first sheet."""
    return read_documents(path, most=1)[0]


def decoded(path: Path, content: bytes | bytearray, encoding: str | None) -> Document:
    advice = f"give {option('text_encoding')}, such as cp1251, gbk or utf-16-le"
    try:
        text, used = _decode(content, encoding)
    except ValueError:
        cause = (
            f"{encoding} text, or is cut off" if encoding else f"a text file; if it is, {advice}"
        )
        raise InputError(f"{path}: this is not {cause}") from None
    # Control-Z closes files from DOS.
    text = (
        text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n").removesuffix("\x1a")
    )
    if "\0" in text:
        raise InputError(f"{path}: this is not a text file; if it is, {advice}")
    is_doubtful = not encoding and used == "cp1252" and NOT_WESTERN.search(content)
    notes = Notes(warnings=[f"{path}: if names look wrong, {advice}"] if is_doubtful else [])
    if not text or text.isspace():
        raise InputError(f"{path}: the file is empty")
    if text.count("\n") > MAX_LINES:
        raise InputError(f"{path}: more than {MAX_LINES:,} lines")
    return Document(path, composed(text), notes=notes)


def _decode(content: bytes | bytearray, given: str | None) -> tuple[str, str]:
    """The text, and the first of the usual encodings that fits it. Raises ValueError."""
    if given:
        return content.decode(given), given
    allowed = ["utf_8", "utf_16", "utf_32", any_specified_encoding(content) or "cp1252", "cp1252"]
    # Left to choose among those that fit, the library takes some short UTF-8 files for cp1252.
    fitting = from_bytes(content, steps=1, chunk_size=16, threshold=math.inf, cp_isolation=allowed)
    first = min(fitting, key=lambda match: allowed.index(match.encoding))
    return str(first), first.encoding


def without_markdown(document: Document) -> Document:
    if FENCE.search(document.text, 0, MARKDOWN_HEAD):
        above, inside, *below = FENCE.split(document.text)
        if len(below) > 1:
            raise document.error(None, "there are several fenced blocks; keep one")
        document = replace(document, text="\n" * above.count("\n") + inside)
    if RULE.search(document.text, 0, MARKDOWN_HEAD):
        text = BORDER.sub("", RULE.sub("", document.text))
        document = replace(document, text=text, separator="|")
    return document
