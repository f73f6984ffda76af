"""Rows as an .xlsx workbook, in which text stays text, and each sheet is ready to print.

The XML is written here, since openpyxl and XlsxWriter both cut a number to 16 digits, and take
several times as long.
"""

import datetime
import io
import math
import re
import zipfile
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from html import escape
from itertools import chain, count, islice, zip_longest
from typing import Any

from permbees.core.errors import InputError
from permbees.core.wording import printable, shortened
from permbees.reading.document import cell_name

MAX_ROWS, MAX_COLUMNS = 2**20 - 1, 2**14  # Excel's, with the rows counted below the headings
ROWS_MEASURED, WIDEST_COLUMN, LONGEST_TEXT, LONGEST_TITLE = 500, 50, 32_767, 31
NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
DAY_ZERO, FIRST_YEAR = datetime.datetime(1899, 12, 30), 1901
ONE_DAY = datetime.timedelta(days=1)

# The styles, in the order of STYLES.
HEADING, DAY, MINUTE, SECOND, PERCENT, TIME, ROUGH, WRAPPED = range(1, 9)
SPACE = "http://schemas.openxmlformats.org"
MAIN = f'xmlns="{SPACE}/spreadsheetml/2006/main"'
LINKS = f"{SPACE}/officeDocument/2006/relationships"
KIND = "application/vnd.openxmlformats-officedocument.spreadsheetml"
DATE_FORMATS = ("ddd dd mmm yyyy", "ddd dd mmm hh:mm", "ddd dd mmm hh:mm:ss")
STYLES = (
    f"<styleSheet {MAIN}><numFmts>"
    + "".join(
        f'<numFmt numFmtId="{164 + at}" formatCode="{each}"/>'
        for at, each in enumerate(DATE_FORMATS)
    )
    + '</numFmts><fonts><font><sz val="11"/><name val="Calibri"/></font>'
    '<font><b/><sz val="11"/><name val="Calibri"/></font></fonts>'
    '<fills><fill><patternFill patternType="none"/></fill>'
    '<fill><patternFill patternType="gray125"/></fill></fills><borders><border/></borders>'
    '<cellStyleXfs><xf/></cellStyleXfs><cellXfs><xf/><xf fontId="1" applyFont="1"/>'
    + "".join(
        f'<xf numFmtId="{each}" applyNumberFormat="1"/>' for each in (164, 165, 166, 9, 46, 2)
    )
    + '<xf applyAlignment="1"><alignment wrapText="1"/></xf></cellXfs>'
    '<cellStyles><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>'
)
SHEET_START = (
    f'<worksheet {MAIN}><sheetPr><pageSetUpPr fitToPage="1"/></sheetPr><dimension ref="{{}}"/>'
    '<sheetViews><sheetView workbookViewId="0">'
    '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>'
    "</sheetView></sheetViews><cols>{}</cols><sheetData>"
)
SHEET_END = (
    '</sheetData><autoFilter ref="{}"/><printOptions gridLines="1"/>'
    '<pageMargins left="0.4" right="0.4" top="0.7" bottom="0.7" header="0.3" footer="0.3"/>'
    '<pageSetup paperSize="9" orientation="landscape" fitToWidth="1" fitToHeight="0"/>'
    "<headerFooter><oddHeader>&amp;C&amp;A</oddHeader><oddFooter>&amp;C&amp;P / &amp;N</oddFooter>"
    "</headerFooter></worksheet>"
)


Texts = dict[str, int]  # each text of the workbook once, with its number


class Share(float):
    """A number that is shown in percent."""


class Rough(float):
    """A number that is shown with two decimals, though all its digits are kept."""


def check_sheet_size(what: str, rows: int, columns: int = 0) -> None:
    for size, most, noun in ((rows, MAX_ROWS, "rows"), (columns, MAX_COLUMNS, "columns")):
        if size > most:
            raise InputError(f"{what}: a sheet holds only {most:,} {noun}; save it as CSV instead")


def sheet_titles(names: Iterable[object], taken: Iterable[str]) -> list[str]:
    """Titles that Excel takes: short, with none of its own marks, and all different."""
    titles, used = [], {each.casefold() for each in (*taken, "history")}
    for name in names:
        stem = re.sub(r"[\[\]:*?/\\']", "_", printable(name)).strip() or "_"
        title = shortened(stem, LONGEST_TITLE)
        for number in count(2):
            if title.casefold() not in used:
                break
            title = f"{shortened(stem, LONGEST_TITLE - 6)} ({number})"
        used.add(title.casefold())
        titles.append(title)
    return titles


def continued(
    title: str, rows: Iterable[Sequence[Any]]
) -> Iterator[tuple[str, list[Sequence[Any]]]]:
    """Yield as many sheets as the rows need, each with the headings."""
    rows = iter(rows)
    headings, number = next(rows), 1
    while (part := list(islice(rows, MAX_ROWS))) or number == 1:
        yield title if number == 1 else f"{title} ({number})", [headings, *part]
        number += 1


def format_workbook(sheets: Mapping[str, Iterable[Sequence[Any]]]) -> bytes:
    """The first row of each sheet is its headings."""
    buffer, titles = io.BytesIO(), [NOT_IN_XML.sub("_", title) for title in sheets]
    texts: Texts = {}
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=2) as archive:

        def add(name: str, xml: str) -> None:
            archive.writestr(name, f'<?xml version="1.0" encoding="UTF-8"?>{xml}')

        for name, xml in _frame(titles).items():
            add(name, xml)
        for number, (title, rows) in enumerate(sheets.items(), start=1):
            add(f"xl/worksheets/sheet{number}.xml", _sheet(title, rows, texts))
        cleaned = (escape(NOT_IN_XML.sub("\ufffd", text)[:LONGEST_TEXT]) for text in texts)
        items = "".join(f'<si><t xml:space="preserve">{text}</t></si>' for text in cleaned)
        add("xl/sharedStrings.xml", f"<sst {MAIN}>{items}</sst>")
    return buffer.getvalue()


def _frame(titles: list[str]) -> dict[str, str]:
    """The parts that say what the workbook has."""

    def links(targets: Iterable[tuple[str, str]]) -> str:
        entries = (
            f'<Relationship Id="rId{number}" Type="{LINKS}/{kind}" Target="{target}"/>'
            for number, (kind, target) in enumerate(targets, start=1)
        )
        space = f"{SPACE}/package/2006/relationships"
        return f'<Relationships xmlns="{space}">{"".join(entries)}</Relationships>'

    parts = [("worksheet", f"worksheets/sheet{at + 1}.xml") for at in range(len(titles))]
    parts += [("styles", "styles.xml"), ("sharedStrings", "sharedStrings.xml")]
    kinds = "".join(
        f'<Override PartName="/xl/{name}" ContentType="{KIND}.{kind}+xml"/>'
        for kind, name in [("sheet.main", "workbook.xml"), *parts]
    )
    sheets = "".join(
        f'<sheet name="{escape(title)}" sheetId="{number}" r:id="rId{number}"/>'
        for number, title in enumerate(titles, start=1)
    )
    headings_on_each_page = "".join(
        f'<definedName name="_xlnm.Print_Titles" localSheetId="{at}">'
        f"'{escape(title)}'!$1:$1</definedName>"
        for at, title in enumerate(titles)
        if "'" not in title
    )
    return {
        "[Content_Types].xml": f'<Types xmlns="{SPACE}/package/2006/content-types">'
        '<Default Extension="rels" '
        'ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        f'<Default Extension="xml" ContentType="application/xml"/>{kinds}</Types>',
        "_rels/.rels": links([("officeDocument", "xl/workbook.xml")]),
        "xl/_rels/workbook.xml.rels": links(parts),
        "xl/styles.xml": STYLES,
        "xl/workbook.xml": f'<workbook {MAIN} xmlns:r="{LINKS}"><bookViews><workbookView/>'
        f"</bookViews><sheets>{sheets}</sheets>"
        f"<definedNames>{headings_on_each_page}</definedNames></workbook>",
    }


def _sheet(title: str, given: Iterable[Sequence[Any]], texts: Texts) -> str:
    rows = islice(given, MAX_ROWS + 2)
    head = list(islice(rows, ROWS_MEASURED))
    check_sheet_size(f"the table {title!r}", 0, len(head[0]))
    widths = [
        min(WIDEST_COLUMN, max([_width(heading) + 2, *map(_width, cells)]) + 2)  # 2 for the filter
        for heading, *cells in zip_longest(*head)
    ]
    letters = [cell_name(0, column)[:-1] for column in range(len(widths))]
    headings = "".join(
        f'<c r="{letter}1"{_text(heading, texts, HEADING)}</c>'
        for letter, heading in zip(letters, head[0], strict=False)
    )
    # Names and moments recur all through a plan.
    content = lru_cache(maxsize=2**17, typed=True)(lambda it: _content(it) or _text(it, texts))
    body = [_row(line, row, letters, content) for line, row in enumerate(chain(head[1:], rows), 2)]
    check_sheet_size(f"the table {title!r}", len(body), len(letters))
    cells = f"A1:{letters[-1]}{len(body) + 1}"
    columns = "".join(
        f'<col min="{number}" max="{number}" width="{width}" customWidth="1"/>'
        for number, width in enumerate(widths, start=1)
    )
    start = f'{SHEET_START.format(cells, columns)}<row r="1">{headings}</row>'
    return start + "".join(body) + SHEET_END.format(cells)


def _row(line: int, row: Sequence[Any], letters: list[str], content: Callable[[Any], str]) -> str:
    letters += [cell_name(0, column)[:-1] for column in range(len(letters), len(row))]
    number = str(line)
    cells = [
        f'<c r="{letter}{number}"{content(value)}</c>'
        for letter, value in zip(letters, row, strict=False)
        if value is not None and value != ""
    ]
    return f'<row r="{line}">{"".join(cells)}</row>'


def _content(value: Any) -> str | None:
    """The rest of a cell's opening tag, and what it holds. None for text."""
    if isinstance(value, float) and math.isfinite(value):
        number = {Share: PERCENT, Rough: ROUGH}.get(type(value))
        style = f' s="{number}"' if number else ""
        return f"{style}><v>{repr(float(value)).removesuffix('.0')}</v>"
    if isinstance(value, int) and abs(value) < 10**15:
        return f' t="b"><v>{value:d}</v>' if isinstance(value, bool) else f"><v>{value}</v>"
    if isinstance(value, datetime.timedelta):
        return f' s="{TIME}"><v>{value / ONE_DAY!r}</v>'
    if not isinstance(value, datetime.date) or value.year < FIRST_YEAR:
        return None
    if not isinstance(value, datetime.datetime):
        return f' s="{DAY}"><v>{(value - DAY_ZERO.date()).days}</v>'
    if value.tzinfo is not None:
        return None
    days = (value - DAY_ZERO) / ONE_DAY
    return f' s="{SECOND if value.second else MINUTE}"><v>{days!r}</v>'


def _text(value: Any, texts: Texts, style: int = 0) -> str:
    text = "" if value is None else str(value)
    style = style or (WRAPPED if len(text) > WIDEST_COLUMN else 0)
    return f' s="{style}" t="s"><v>{texts.setdefault(text, len(texts))}</v>'


def _width(value: Any) -> int:
    if isinstance(value, datetime.datetime):
        return len(DATE_FORMATS[2 if value.second else 1]) + 1
    if isinstance(value, datetime.date):
        return len(DATE_FORMATS[0]) + 1
    return len(f"{value:.8g}" if isinstance(value, float) else str(value or ""))
