"""The sheets of an .xls workbook, as Excel wrote them until 2007."""

import io
import struct
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from permbees.core.errors import InputError
from permbees.reading.document import Document
from permbees.reading.sources.sheets import (
    NOT_CALCULATED,
    BadCell,
    RawSheet,
    as_formatted,
    check_size,
    documents_of,
    error_cell,
    with_shown_unit,
)

MARK = b"\xd0\xcf\x11\xe0"  # which an .xlsx with a password begins with too
FORMULA, END_OF_SHEET = 0x06, 0x0A  # kinds of record
EMPTY_TEXT = b"\x17\x00\x00"  # in a formula, which may then rightly have no value


def read_xls(path: Path, content: bytes | bytearray) -> list[Document]:
    import xlrd  # slow to import

    check_size(path, len(content))
    try:
        book = xlrd.open_workbook(
            file_contents=bytes(content),
            logfile=io.StringIO(),
            formatting_info=True,
            on_demand=True,
            ragged_rows=True,
        )
        return documents_of(path, _raw_sheets(book))
    except InputError:
        raise
    except Exception as error:  # xlrd raises whatever its parsers meet
        cause = "the workbook has a password or is damaged, or this is another kind of Office file"
        raise InputError(f"{path}: {cause}") from error


def _raw_sheets(book: Any) -> Iterator[RawSheet]:
    for number in range(book.nsheets):
        sheet = book.sheet_by_index(number)
        rows = _rows(book, sheet, _uncalculated(book.mem, book._sh_abs_posn[number]))
        hidden = [row for row, about in sheet.rowinfo_map.items() if about.hidden]
        raw = RawSheet(sheet.name, rows, bool(sheet.visibility), hidden)
        for top, bottom, left, right in sheet.merged_cells:
            raw.merge(range(top, bottom), range(left, right))
        yield raw
        book.unload_sheet(number)


def _uncalculated(records: bytes, at: int) -> set[tuple[int, int]]:
    """Programs give every formula an empty text as its value. xlrd does not tell of formulas."""
    places, kind = set(), None
    while kind != END_OF_SHEET:
        kind, size = struct.unpack_from("<HH", records, at)
        if kind == FORMULA:
            row, column, value = struct.unpack_from("<HH2x8s", records, at + 4)
            if value[0] != 3 or value[6:] != b"\xff\xff":
                return set()
            if EMPTY_TEXT not in records[at + 26 : at + 4 + size]:
                places.add((row, column))
        at += 4 + size
    return places


def _rows(book: Any, sheet: Any, uncalculated: set[tuple[int, int]]) -> Iterator[list[Any]]:
    for line, row in enumerate(sheet.get_rows()):
        yield [
            BadCell(None, NOT_CALCULATED) if (line, at) in uncalculated else _value(book, cell)
            for at, cell in enumerate(row)
        ]


def _value(book: Any, cell: Any) -> Any:
    import xlrd
    from openpyxl.styles.numbers import is_timedelta_format
    from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

    if cell.ctype == xlrd.XL_CELL_ERROR:
        return error_cell(xlrd.error_text_from_code.get(cell.value, "#N/A"))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype not in (xlrd.XL_CELL_DATE, xlrd.XL_CELL_NUMBER):
        return cell.value or None
    number_format = book.format_map[book.xf_list[cell.xf_index].format_key].format_str or "yyyy"
    if cell.ctype == xlrd.XL_CELL_NUMBER:
        return with_shown_unit(cell.value, number_format)
    epoch = MAC_EPOCH if book.datemode else WINDOWS_EPOCH
    value = from_excel(cell.value, epoch, timedelta=is_timedelta_format(number_format))
    return as_formatted(value, number_format)
