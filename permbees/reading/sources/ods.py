"""The sheets of an OpenDocument spreadsheet, as LibreOffice writes them.

The libraries for it turn an error into an empty cell, and spell out a cell that is repeated a
billion times. Its XML is simple, so it is read here.
"""

import datetime
import io
import re
import zipfile
from collections.abc import Iterator
from itertools import repeat
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from permbees.core.errors import InputError
from permbees.reading.document import Document
from permbees.reading.sources.sheets import (
    MAX_CELLS,
    NOT_CALCULATED,
    PANDAS_FORMAT,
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

TABLE, OFFICE, STYLE, TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("table", "office", "style", "text")
)
LENGTH = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
ERROR = re.compile(r"#[A-Z/0]{2,8}[!?]?|Err:\d+")
OWN_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
MAX_COLUMNS = 2**14

Events = Iterator[tuple[str, Any]]


def is_ods(archive: zipfile.ZipFile) -> bool:
    has_parts = {"mimetype", "content.xml"} <= set(archive.namelist())
    return has_parts and b"opendocument.spreadsheet" in read_member(archive, "mimetype")


def read_ods(path: Path, archive: zipfile.ZipFile) -> list[Document]:
    check_size(path, archive.getinfo("content.xml").file_size)
    content = read_member(archive, "content.xml")
    check_no_entities(path, content)
    try:
        events = ElementTree.iterparse(io.BytesIO(content), ("start", "end"))
        return documents_of(path, _raw_sheets(path, events))
    except InputError:
        raise
    except (ElementTree.ParseError, ValueError, TypeError, OverflowError, RecursionError) as error:
        raise InputError(f"{path}: the workbook has a password or is damaged") from error


def _raw_sheets(path: Path, events: Events) -> Iterator[RawSheet]:
    hidden_styles = set()
    for event, element in events:
        if event == "end" and element.tag == f"{STYLE}style":
            if any(each.get(f"{TABLE}display") == "false" for each in element):
                hidden_styles.add(element.get(f"{STYLE}name"))
        elif event == "start" and element.tag == f"{TABLE}table":
            is_hidden = element.get(f"{TABLE}style-name") in hidden_styles
            sheet = RawSheet(element.get(f"{TABLE}name", ""), (), is_hidden)
            sheet.rows = _rows(path, events, sheet)
            yield sheet


def _rows(path: Path, events: Events, sheet: RawSheet) -> Iterator[list[Any]]:
    """Empty rows count only once a row with content follows, since a million may end the sheet."""
    number = empty = size = 0
    for event, element in events:
        if event == "end" and element.tag == f"{TABLE}table":
            return
        if event == "end" and element.tag == f"{TABLE}table-row":
            row, count = _cells(element, number, sheet), _count(element, "rows-repeated")
            if row:
                size += count * len(row)
                if size > MAX_CELLS:
                    raise InputError(f"{path}: more than {MAX_CELLS:,} cells")
                if element.get(f"{TABLE}visibility", "visible") != "visible":
                    sheet.hidden_rows.append(number)
                yield from ([] for _ in range(empty))
                yield from map(list, repeat(row, count))
            number, empty = number + count, 0 if row else empty + count
            element.clear()


def _cells(element: Any, number: int, sheet: RawSheet) -> list[Any]:
    row: list[Any] = []
    column = 0
    for cell in element:
        count = _count(cell, "columns-repeated")
        if cell.tag == f"{TABLE}table-cell" and (value := _value(cell)) is not None:
            if column + count > MAX_COLUMNS:
                raise ValueError("more columns than any spreadsheet has")
            row += [None] * (column - len(row)) + [value] * count
            rows, columns = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
            if rows * columns > 1:
                sheet.merge(range(number, number + rows), range(column, column + columns))
        column += count
    return row


def _count(element: Any, what: str) -> int:
    return max(1, int(element.get(f"{TABLE}number-{what}", 1)))


def _value(cell: Any) -> Any:
    text = "\n".join("".join(_texts(each)) for each in cell.findall(f"{TEXT}p"))
    kind = cell.get(f"{OFFICE}value-type")
    if cell.get(f"{TABLE}formula") is not None:
        if cell.get(OWN_TYPE) == "error" or ERROR.fullmatch(text):
            return error_cell(text)
        if kind is None and cell.find(f"{TEXT}p") is None:
            return BadCell(None, NOT_CALCULATED)
    if kind == "percentage":
        return marked_share(float(cell.get(f"{OFFICE}value")))
    if kind in ("float", "currency"):
        return with_shown_unit(float(cell.get(f"{OFFICE}value")), text)
    if kind == "boolean":
        return cell.get(f"{OFFICE}boolean-value") == "true"
    if kind == "date":  # only what it shows tells a whole day from its midnight
        moment = datetime.datetime.fromisoformat(cell.get(f"{OFFICE}date-value"))
        return as_formatted(
            moment, {0: "yyyy", 1: "yyyy hh:mm"}.get(text.count(":"), PANDAS_FORMAT)
        )
    if kind == "time" and (found := LENGTH.fullmatch(cell.get(f"{OFFICE}time-value"))):
        days, hours, minutes, seconds = (float(each or 0) for each in found.groups()[1:])
        length = datetime.timedelta(days, seconds, minutes=minutes, hours=hours)
        return -length if found[1] else length
    return text or cell.get(f"{OFFICE}string-value") or None


def _texts(element: Any) -> Iterator[str]:
    yield " " if element.tag in (f"{TEXT}s", f"{TEXT}tab") else element.text or ""
    for child in element:
        yield from _texts(child)
        yield child.tail or ""
