"""Rows as the text of a CSV file that a spreadsheet opens rightly."""

import csv
import io
from collections.abc import Iterable

from permbees.tables.names import escaped

BYTE_ORDER_MARK = "\ufeff"


def format_csv(rows: Iterable[Iterable[object]], separator: str = ",") -> str:
    buffer = io.StringIO()
    # The writer quotes only the line ends that it uses itself, so it is given both.
    writer = csv.writer(buffer, delimiter=separator, lineterminator="\r\n")
    for row in rows:
        writer.writerow("" if cell is None else escaped(cell) for cell in row)
        buffer.seek(buffer.tell() - 2)
        buffer.write("\n")
        buffer.truncate()
    text = buffer.getvalue()
    return text if text.isascii() else BYTE_ORDER_MARK + text  # or Excel would not see UTF-8
