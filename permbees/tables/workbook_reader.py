"""The sheets of an .xlsx workbook as documents."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from permbees.core.errors import InputError, unknown_name
from permbees.tables.document import Document, from_cells, quoted
from permbees.tables.unpacking import read_member

MAX_BYTES = 2**28
MAX_BYTES_BESIDE_CELLS = 2**23  # styles and the like, which openpyxl holds whole
MAX_ROWS, MAX_CELLS = 2**20, 20_000_000

MERGED = re.compile(rb'mergeCell\s++ref="([A-Z]{1,3}\d{1,7}:[A-Z]{1,3}\d{1,7})"')
# A formula that no spreadsheet has calculated, as in a workbook that a program has written.
UNCALCULATED = re.compile(
    rb'<c r="(\w++)"(?![^<>]*t="str")[^<>]*+><f\b[^<>]*+>(?:[^<]*+</f>)?(?:<v ?/>|<v></v>)?</c>'
)


def is_workbook(archive: zipfile.ZipFile) -> bool:
    return "xl/workbook.xml" in archive.namelist()


def read_sheets(path: Path, archive: zipfile.ZipFile) -> list[Document]:
    """All that are not empty."""
    import openpyxl  # slow to import

    parts = _checked_parts(path, archive)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # they are about what would be lost on saving
            book = openpyxl.load_workbook(parts, read_only=True, data_only=True, keep_links=False)
            documents = [_document(path, sheet) for sheet in book.worksheets]
    except InputError:
        raise
    except Exception as error:  # openpyxl raises whatever its parsers meet
        raise InputError(f"{path}: the workbook is damaged") from error
    documents = [each for each in documents if re.search(r'[^\s,"]', each.text)]
    if not documents:
        raise InputError(f"{path}: the workbook is empty")
    return documents


def sheet_number(path: Path, names: Sequence[str], wanted: str | int) -> int:
    """By its name in any letter case, or by its number from 1."""
    folded = [name.strip().casefold() for name in names]
    if isinstance(wanted, str) and wanted.strip().casefold() in folded:
        return folded.index(wanted.strip().casefold())
    if str(wanted) in map(str, range(1, len(names) + 1)):
        return int(wanted) - 1
    raise InputError(f"{path}: {unknown_name('sheet', str(wanted), names)}")


def _checked_parts(path: Path, archive: zipfile.ZipFile) -> io.BytesIO:
    """A copy with only the XML, in which every part is known to have the size that it declares."""
    members = [each for each in archive.infolist() if each.filename.endswith((".xml", ".rels"))]
    if sum(member.file_size for member in members) > MAX_BYTES:
        raise InputError(f"{path}: more than {MAX_BYTES // 2**20} MB of cells; save them as CSV")
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w") as parts:
        for name in dict.fromkeys(member.filename for member in members):
            content = read_member(archive, name)
            holds_cells = re.search("worksheets/|sharedStrings|calcChain|pivotCache", name)
            if len(content) > MAX_BYTES_BESIDE_CELLS and not holds_cells:
                raise InputError(f"{path}: {quoted(name)} is too large; save the sheet as CSV")
            if b"<!DOCTYPE" in content.replace(b"\0", b""):
                raise InputError(f"{path}: the workbook declares XML entities, which are not read")
            parts.writestr(name, content)
    return copy


def _document(path: Path, sheet: Any) -> Document:
    with sheet._get_source() as source:  # a read-only sheet has no other way to its merged cells
        xml = source.read()
    document = from_cells(path, _rows(path, sheet, xml), sheet.title)
    if formula := UNCALCULATED.search(xml):
        advice = "open the workbook in a spreadsheet and save it again"
        document.warn(f"formulas such as {formula[1].decode()}'s have no value yet; {advice}")
    return document


def _rows(path: Path, sheet: Any, xml: bytes) -> Iterator[list[Any]]:
    """A merged cell stands in each of its places, unless it is alone in the row, as a title is."""
    from openpyxl.utils import range_boundaries

    merged: dict[int, list[tuple[int, int, int]]] = {}
    for merge in MERGED.finditer(xml):
        left, top, right, bottom = range_boundaries(merge[1].decode())
        merged.setdefault(top, []).append((left - 1, right, bottom))
    spans: list[tuple[int, int, int, Any]] = []
    sheet.reset_dimensions()  # the declared ones are often wrong
    cells = 0
    for number, found in enumerate(sheet.iter_rows(), start=1):
        row = list(map(_value, found))
        spans = [span for span in spans if span[2] >= number]
        spans += [(*span, row[span[0]]) for span in merged.get(number, ()) if span[0] < len(row)]
        cells += len(row) + sum(abs(right - left) + 1 for left, right, *_ in spans)
        if number > MAX_ROWS or cells > MAX_CELLS:
            raise InputError(f"{path}: more than {MAX_ROWS:,} rows or {MAX_CELLS:,} cells")
        if spans and len(row) - row.count(None) > 1:
            for left, right, _, value in spans:
                row += [None] * (right - len(row))
                row[left:right] = [value] * (right - left)
        yield row


def _value(cell: Any) -> Any:
    """Only its format tells a whole day from the midnight that begins it."""
    value = cell.value
    if isinstance(value, datetime.datetime) and "h" in cell.number_format.lower():
        return value.isoformat(" ")
    return value
