"""Rows as the text of a CSV file that a spreadsheet opens rightly."""

import csv
import io
from collections.abc import Iterable

from permbees.tables.names import escaped

BYTE_ORDER_MARK = "\ufeff"


def format_csv(rows: Iterable[Iterable[object]], separator: str = ",") -> str:
    buffer = io.StringIO()
    writer = csv.writer(buffer, delimiter=separator, lineterminator="\n")
    writer.writerows(["" if cell is None else escaped(cell) for cell in row] for row in rows)
    text = buffer.getvalue()
    return text if text.isascii() else BYTE_ORDER_MARK + text  # or Excel would not see UTF-8
