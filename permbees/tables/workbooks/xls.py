"""The sheets of an .xls workbook, as Excel wrote them until 2007."""

import io
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from permbees.core.errors import InputError
from permbees.tables.document import Document
from permbees.tables.workbooks.sheets import (
    MAX_BYTES,
    RawSheet,
    as_formatted,
    documents_of,
    error_cell,
)

MARK = b"\xd0\xcf\x11\xe0"  # which an .xlsx with a password begins with too


def read_xls(path: Path, content: bytes | bytearray) -> list[Document]:
    import xlrd  # slow to import

    if len(content) > MAX_BYTES:
        raise InputError(f"{path}: more than {MAX_BYTES // 2**20} MB of cells; save them as CSV")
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
        rows = ([_value(book, cell) for cell in row] for row in sheet.get_rows())
        hidden = [row for row, about in sheet.rowinfo_map.items() if about.hidden]
        raw = RawSheet(sheet.name, rows, bool(sheet.visibility), hidden)
        for top, bottom, left, right in sheet.merged_cells:
            raw.merge(range(top, bottom), range(left, right))
        yield raw
        book.unload_sheet(number)


def _value(book: Any, cell: Any) -> Any:
    import xlrd
    from openpyxl.styles.numbers import is_timedelta_format
    from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

    if cell.ctype == xlrd.XL_CELL_ERROR:
        return error_cell(xlrd.error_text_from_code.get(cell.value, "#N/A"))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype != xlrd.XL_CELL_DATE:
        return None if cell.value == "" else cell.value
    number_format = book.format_map[book.xf_list[cell.xf_index].format_key].format_str or "yyyy"
    epoch = MAC_EPOCH if book.datemode else WINDOWS_EPOCH
    value = from_excel(cell.value, epoch, timedelta=is_timedelta_format(number_format))
    return as_formatted(value, number_format)
