"""The sheets of an .xlsx workbook, of the usual kind or the strict one."""

import datetime
import io
import posixpath
import re
import warnings
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from permbees.core.errors import InputError
from permbees.core.wording import quoted
from permbees.reading.document import Document
from permbees.reading.sources.sheets import (
    MAX_BYTES,
    NOT_CALCULATED,
    BadCell,
    RawSheet,
    as_formatted,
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
CELLS = rb'ref="([A-Z]{1,3}\d{1,7}:[A-Z]{1,3}\d{1,7})"'
MERGED = re.compile(rb"mergeCell\s++" + CELLS)
HIDDEN_ROW = re.compile(rb'row\s(?=[^<>]*?\bhidden="(?:1|true)")[^<>]*?\br="(\d{1,7})"')
ANY_FORMULA = re.compile(rb"[<:]f[\s/>]")
CONTROL = re.compile(r"_x(00[01][\dA-F])_")  # as Excel writes a carriage return
# Built-in formats of East Asian editions, which openpyxl does not know to be dates and times.
ASIAN_FORMAT = re.compile(rb'numFmtId="(2[7-9]|3[0-6]|5[0-8])"')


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
    """A read-only sheet tells only its cells, so the rest is taken from its XML."""
    from openpyxl.utils import range_boundaries

    xml = parts.read(sheet._worksheet_path)
    raw = RawSheet(sheet.title, (), is_hidden=sheet.sheet_state != "visible")
    raw.rows = _rows(sheet, _uncalculated(xml, parts, raw))
    if b"hidden=" in xml:
        raw.hidden_rows = [int(row) - 1 for row in HIDDEN_ROW.findall(xml)]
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


def _uncalculated(xml: bytes, parts: zipfile.ZipFile, raw: RawSheet) -> set[tuple[int, int]]:
    """Programs that write formulas leave their values empty, or 0 with a mark to recalculate."""
    values = dict(_formula_values(xml)) if ANY_FORMULA.search(xml) else {}
    if values and all(value == "0" for value in values.values()):
        if re.search(rb'fullCalcOnLoad="(1|true)"', parts.read("xl/workbook.xml")):
            return set(values)
        if len(values) > 1:
            raw.doubts.append("every formula has the value 0; if that is wrong, recalculate them")
    return {place for place, value in values.items() if value is None}


def _formula_values(xml: bytes) -> Iterator[tuple[tuple[int, int], str | None]]:
    """By row and column, from 1. A row or a cell need not say where it stands."""
    from openpyxl.utils import coordinate_to_tuple

    row = 0
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        if element.tag != f"{MAIN}row":
            continue
        row, column = int(element.get("r", row + 1)), 0
        for cell in element:
            column = coordinate_to_tuple(name)[1] if (name := cell.get("r")) else column + 1
            if cell.find(f"{MAIN}f") is not None:
                is_text = cell.get("t") in ("str", "inlineStr")
                yield (row, column), cell.findtext(f"{MAIN}v") or ("" if is_text else None)
        element.clear()


def _rows(sheet: Any, uncalculated: set[tuple[int, int]]) -> Iterator[list[Any]]:
    def value(cell: Any) -> Any:
        own = cell.value
        if uncalculated and hasattr(cell, "row") and (cell.row, cell.column) in uncalculated:
            return BadCell(own, NOT_CALCULATED)
        if isinstance(own, str):
            if cell.data_type == "e":
                return error_cell(own)
            return CONTROL.sub(lambda code: chr(int(code[1], 16)), own) if "_x" in own else own
        if isinstance(own, datetime.datetime | datetime.time):
            return as_formatted(own, cell.number_format)
        if type(own) in (int, float) and cell.has_style:
            is_share = 0 < own <= 1 and "%" in cell.number_format
            return marked_share(own) if is_share else with_shown_unit(own, cell.number_format)
        return own

    sheet.reset_dimensions()  # the declared ones are often wrong
    return (list(map(value, row)) for row in sheet.iter_rows())
