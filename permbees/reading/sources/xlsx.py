"""The sheets of an .xlsx workbook, of the usual kind or the strict one."""

import datetime
import io
import posixpath
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from functools import cache, lru_cache
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from permbees.core.errors import InputError
from permbees.core.wording import quoted
from permbees.reading.document import Document
from permbees.reading.sources.sheets import (
    NOT_CALCULATED,
    BadCell,
    RawSheet,
    as_formatted,
    check_no_entities,
    check_size,
    documents_of,
    error_cell,
    marked_share,
    with_shown_unit,
)
from permbees.reading.sources.unpacking import read_member

MAX_BYTES_BESIDE_CELLS = 2**23  # styles and the like, which openpyxl holds whole

# The strict kind differs only in the names of its namespaces.
STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(\w++)/")
USUAL = rb"http://schemas.openxmlformats.org/\1/2006/"
MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
VALUE, FORMULA, TEXT, RUN = (MAIN + tag for tag in "vftr")
PIECE = 2**16  # bytes of XML that are parsed at a time
FIRST_PLAIN_DAY = 61  # before it, Excel counts a 29 February 1900
CELLS = rb'ref="([A-Z]{1,3}\d{1,7}:[A-Z]{1,3}\d{1,7})"'
MERGED = re.compile(rb"mergeCell\s++" + CELLS)
ANY_FORMULA = re.compile(rb"f(?<=[<:]f)[\s/>]")
CONTROL = re.compile(r"_x(00[01][\dA-F])_")  # as Excel writes a carriage return
# Built-in formats of East Asian editions, which openpyxl does not know to be dates and times.
ASIAN_FORMAT = re.compile(rb'numFmtId="(2[7-9]|3[0-6]|5[0-8])"')

DIGITS, MILLISECOND = "0123456789", datetime.timedelta(milliseconds=1)

CellReader = Callable[[str | None, str | None, str], Any]  # from a cell's kind, style and text


def is_xlsx(archive: zipfile.ZipFile) -> bool:
    return "xl/workbook.xml" in archive.namelist()


def read_xlsx(path: Path, archive: zipfile.ZipFile, most: int | None) -> list[Document]:
    import openpyxl  # slow to import

    copy = _checked_parts(path, archive)
    try:
        with warnings.catch_warnings(), zipfile.ZipFile(copy) as parts:
            warnings.simplefilter("ignore")  # they are about what would be lost on saving
            book = openpyxl.load_workbook(copy, read_only=True, data_only=True, keep_links=False)
            return documents_of(path, (_raw_sheet(sheet, parts) for sheet in book.worksheets), most)
    except InputError:
        raise
    except Exception as error:  # openpyxl raises whatever its parsers meet
        raise InputError(f"{path}: the workbook is damaged") from error


def _checked_parts(path: Path, archive: zipfile.ZipFile) -> io.BytesIO:
    """A copy with only the XML, in which every part is known to have the size that it declares."""
    members = [each for each in archive.infolist() if each.filename.endswith((".xml", ".rels"))]
    check_size(path, sum(member.file_size for member in members))
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w") as parts:
        for name in dict.fromkeys(member.filename for member in members):
            content = read_member(archive, name)
            holds_cells = re.search("worksheets/|sharedStrings|calcChain|pivotCache", name)
            if len(content) > MAX_BYTES_BESIDE_CELLS and not holds_cells:
                raise InputError(f"{path}: {quoted(name)} is too large; save the sheet as CSV")
            check_no_entities(path, content)
            if STRICT.search(content, 0, 2000):
                content = STRICT.sub(USUAL, content).replace(b' conformance="strict"', b"")
            parts.writestr(name, _with_known_formats(content) if "styles" in name else content)
    return copy


def _with_known_formats(styles: bytes) -> bytes:
    def known(found: re.Match[bytes]) -> bytes:
        if b"<numFmt " + found[0] in styles:  # the workbook defines it itself
            return found[0]
        return b'numFmtId="21"' if found[1] in (b"32", b"33") else b'numFmtId="14"'

    return ASIAN_FORMAT.sub(known, styles)


def _raw_sheet(sheet: Any, parts: zipfile.ZipFile) -> RawSheet:
    """openpyxl's read-only sheets hide formulas and merged cells, and take three times as long."""
    from openpyxl.utils import range_boundaries

    xml = parts.read(sheet._worksheet_path)
    raw = RawSheet(sheet.title, (), is_hidden=sheet.sheet_state != "visible")
    raw.rows = _rows(xml, raw, _cell_reader(sheet), _are_zeros_stale(xml, parts, raw))
    for cells in MERGED.findall(xml):
        left, top, right, bottom = range_boundaries(cells.decode())
        raw.merge(range(top - 1, bottom), range(left - 1, right))
    for table in _tables(sheet._worksheet_path, parts):
        if re.search(rb'totalsRowCount="[1-9]', table) and (cells := re.search(CELLS, table)):
            raw.total_rows.append(range_boundaries(cells[1].decode())[3] - 1)
    return raw


def _tables(sheet_path: str, parts: zipfile.ZipFile) -> Iterator[bytes]:
    folder, name = posixpath.split(sheet_path)
    if (links := f"{folder}/_rels/{name}.rels") in parts.namelist():
        for target in set(re.findall(rb'Target="[^"]*?(tables/[^"]++)"', parts.read(links))):
            yield parts.read(f"xl/{target.decode()}")


def _are_zeros_stale(xml: bytes, parts: zipfile.ZipFile, raw: RawSheet) -> bool:
    """Programs that write formulas leave their values empty, or 0 with a mark to recalculate."""
    rows = _row_elements(xml) if ANY_FORMULA.search(xml) else ()
    values = [it.findtext(VALUE) for row in rows for it in row if it.find(FORMULA) is not None]
    if set(values) != {"0"}:
        return False
    if re.search(rb'fullCalcOnLoad="(1|true)"', parts.read("xl/workbook.xml")):
        return True
    if len(values) > 1:
        raw.doubts.append("every formula has the value 0; if that is wrong, recalculate them")
    return False


def _row_elements(xml: bytes) -> Iterator[ElementTree.Element]:
    """A piece at a time. `iterparse` would hand over every cell too, which takes twice as long."""
    builder = ElementTree.TreeBuilder()
    top, parser = builder.start("", {}), ElementTree.XMLParser(target=builder)
    for end in range(PIECE, len(xml) + PIECE, PIECE):
        parser.feed(xml[end - PIECE : end])
        if (rows := top.find(f"*/{MAIN}sheetData")) is not None:
            finished = slice(None if end >= len(xml) else -1)
            yield from rows[finished]
            del rows[finished]
    parser.close()


def _rows(xml: bytes, raw: RawSheet, read: CellReader, is_stale: bool) -> Iterator[list[Any]]:
    """A row or a cell need not say where it stands."""
    from openpyxl.utils import column_index_from_string as column

    line = 0
    for row in _row_elements(xml):
        earlier, line = line, int(row.get("r", line + 1))
        yield from ([] for _ in range(earlier + 1, line))
        if row.get("hidden") in ("1", "true"):
            raw.hidden_rows.append(line - 1)
        values: list[Any] = []
        for cell in row:
            kind, text = cell.get("t"), cell.findtext(VALUE)
            if kind == "inlineStr":  # without any guide to its pronunciation
                parts = (part for own in cell for part in own if part.tag in (TEXT, RUN))
                text = "".join(it.text or "" for part in parts for it in part.iter(TEXT))
            value = read(kind, cell.get("s"), text) if text else None
            is_unknown = is_stale or not (text or kind in ("str", "inlineStr"))
            if is_unknown and cell.find(FORMULA) is not None:
                value = BadCell(value, NOT_CALCULATED)
            if (name := cell.get("r")) and (gap := column(name.rstrip(DIGITS)) - 1 - len(values)):
                values += [None] * gap
            values.append(value)
        yield values


def _cell_reader(sheet: Any) -> CellReader:
    from openpyxl.cell.read_only import ReadOnlyCell
    from openpyxl.styles.numbers import is_date_format, is_timedelta_format
    from openpyxl.utils.datetime import from_excel, from_ISO8601

    epoch = sheet.parent.epoch

    @cache
    def format_of(style: str | None) -> tuple[str, bool, bool]:
        own = ReadOnlyCell(sheet, 1, 1, None, style_id=int(style or 0)).number_format
        return own, is_date_format(own), is_timedelta_format(own)

    @lru_cache(maxsize=2**16)  # most cells of a table repeat another
    def read(kind: str | None, style: str | None, text: str) -> Any:
        if kind in ("s", "str", "inlineStr"):
            text = str(sheet._shared_strings[int(text)]) if kind == "s" else text
            return CONTROL.sub(lambda code: chr(int(code[1], 16)), text)
        if kind in ("b", "e"):
            return error_cell(text) if kind == "e" else text in ("1", "true")
        shown, is_date, is_length = format_of(style)
        if kind == "d":
            return as_formatted(from_ISO8601(text), shown)
        number = int(text) if text.isdecimal() else float(text)
        if not is_date:
            is_share = 0 < number <= 1 and "%" in shown
            return marked_share(number) if is_share else with_shown_unit(number, shown)
        try:
            if is_length or number < FIRST_PLAIN_DAY:
                return as_formatted(from_excel(number, epoch, is_length), shown)
            return as_formatted(epoch + round(number * 86_400_000) * MILLISECOND, shown)
        except (OverflowError, ValueError):
            return error_cell("#VALUE!")

    return read
