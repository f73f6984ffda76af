"""Rows as an .xlsx workbook, in which text stays text."""

import datetime
import io
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain, islice, zip_longest
from typing import Any

MAX_ROWS = 2**20 - 1  # below the headings
ROWS_MEASURED, WIDEST_COLUMN = 200, 50
NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def format_workbook(sheets: Mapping[str, Iterable[Sequence[Any]]]) -> bytes:
    """The first row of each sheet is its headings."""
    from openpyxl import Workbook  # slow to import
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book, buffer = Workbook(write_only=True), io.BytesIO()
    for title, given in sheets.items():
        sheet, rows = book.create_sheet(title), iter(given)
        head = list(islice(rows, ROWS_MEASURED))
        for number, column in enumerate(zip_longest(*head, fillvalue=""), start=1):
            width = min(WIDEST_COLUMN, max(len(str(value)) for value in column) + 2)
            sheet.column_dimensions[get_column_letter(number)].width = width
        sheet.freeze_panes = "A2"
        headings = [_text_cell(sheet, heading) for heading in head[0]]
        for heading in headings:
            heading.font = Font(bold=True)
        sheet.append(headings)
        for row in chain(head[1:], rows):
            sheet.append([_cell(sheet, value) for value in row])
    book.save(buffer)
    return buffer.getvalue()


def _cell(sheet: Any, value: Any) -> Any:
    if value is None or (isinstance(value, str) and not value):
        return None
    is_number = isinstance(value, float) and math.isfinite(value)
    if is_number or (isinstance(value, int) and abs(value) < 10**15):
        return value
    if isinstance(value, datetime.date) and getattr(value, "tzinfo", None) is None:
        return value
    return _text_cell(sheet, value)


def _text_cell(sheet: Any, value: Any) -> Any:
    from openpyxl.cell import WriteOnlyCell

    cell = WriteOnlyCell(sheet, NOT_IN_XML.sub("\ufffd", str(value)))
    cell.data_type = "s"  # or =1+1 would become a formula, and #N/A an error
    return cell
