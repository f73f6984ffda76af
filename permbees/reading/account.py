"""The account of a table: each cell with content is used, carried, reported or refused.

A reader says which rows and columns it uses, and all the rest is found here. So a reader cannot
drop anything in silence, and one that says nothing at all gets a warning of its own.
"""

import re
from collections.abc import Container, Iterator, Mapping, Sequence
from itertools import islice

from permbees.core.errors import InputError
from permbees.core.notes import Notes, TableNotes
from permbees.core.options import option
from permbees.core.wording import counted, listed, quoted
from permbees.reading.cells.durations import UNITS
from permbees.reading.columns import Columns
from permbees.reading.document import Document, PlacedError, cell_name
from permbees.reading.headings import BRACKETS, Fillers, words_of
from permbees.reading.options import ReadOptions
from permbees.reading.table import Row, Table

CELLS_JUDGED, ROWS_NAMED = 50, 3
ERROR_VALUE = re.compile(r"#(N/A|REF!|VALUE!|DIV/0!|NAME\?|NUM!|NULL!|SPILL!|NV|BEZUG!|WERT!)")
# What a heading may have in brackets, beside a unit of time, with no doubt about its meaning.
PLAIN_WORDS = (
    "in id no nr number name code optional required yyyy yy mm dd hh ss date time pcs pieces units "
    "qty km mi miles metres meters cm ft px deg degrees decimal wgs wgs84 n e x y z lat lon lng "
    "long latitude longitude yes"
)


def account_for(
    table: Table,
    headings: Sequence[str],
    roles: Mapping[int, str],
    top: Row,
    known: Columns | None = None,
    *,
    has_header: bool = True,
    last_line: int | None = None,
) -> None:
    """The reader uses the columns with `roles`, from the row `top` to the end or the last line."""
    document, first_line = table.document, top.line + has_header
    lines = range(first_line, 2**31 if last_line is None else last_line + 1)
    for line, column, cause in bad_cells(table):
        if line in lines and column in roles:
            error = bad_cell_error(table, line, column, cause)
            if document.bad_cells:
                raise error
            # Text cannot tell an error from a name, and where a number is needed both are refused.
            document.notes.warnings.append(f"{error}, which is read as a name")
            break
    unused = [at for at in range(len(headings)) if at not in roles and at not in table.ignored]
    samples = _samples(table, lines, unused)
    for at in (at for at in unused if known and known.unplanned_in(headings[at])):
        rows = (row for row in table.rows_from(lines.start) if row.line in lines)
        samples[at] = list(filter(None, dict.fromkeys(row.cell(at) for row in rows)))
    try:
        notes = column_notes(headings, roles, samples, known, table.ignored)
    except InputError as error:
        raise document.error(None, str(error)) from None
    for name in notes.unused:
        document.leave_out(name)
    document.notes.carried += map(document.within, notes.carried)
    for warning in notes.warnings:
        document.warn(warning)
    document.notes.tables.append(
        notes.tables[0]._replace(name=document.sheet or document.file_name)
    )
    _account_for_rows(table, top, len(headings), last_line)


def column_notes(
    headings: Sequence[str],
    roles: Mapping[int, str],
    samples: Mapping[int, Sequence[str]],
    known: Columns | None,
    ignored: Mapping[int, str],
) -> Notes:
    """Raises InputError for a rule that cannot be planned.

    `samples` has cells with content of each column that is not used: the first, or all of them
    where the heading names such a rule. If nothing is `known` of the table, any content may matter.
    """
    names = {at: heading or f"column {at + 1}" for at, heading in enumerate(headings)} | {**ignored}
    others = [at for at, cells in samples.items() if cells or headings[at]]
    for at in others if known else ():
        if known and (cause := known.refusal(headings[at], samples[at])):
            raise InputError(cause)
    carried, unused = (others, []) if known and known.is_carried else ([], others)
    notes = Notes(
        unused=[names[at] for at in sorted({*unused, *ignored})],
        carried=[names[at] for at in carried],
    )
    filled = (at for at in others if samples[at])
    doubted = [at for at in filled if not known or known.may_hold_rule(headings[at], samples[at])]
    if doubted:
        notes.warnings.append(_not_applied([names[at] for at in doubted]))
    for at in (at for at in roles if at < len(headings)):
        column = known.by_role.get(roles[at]) if known else None
        if _has_unknown_words(headings[at], column.fillers if column else None):
            notes.warnings.append(
                f"{headings[at]!r} is read as the {roles[at]}, whatever the words in brackets mean"
            )
    fates = dict.fromkeys(unused, "not used") | dict.fromkeys(carried, "carried")
    fates |= dict.fromkeys(ignored, "ignored") | {**roles}
    notes.tables.append(
        TableNotes("", [(names[at], fates[at]) for at in sorted(fates) if at in names])
    )
    return notes


def leave_out_keys(
    document: Document, keys: Sequence[str], doubted: Container[str], options: ReadOptions
) -> None:
    """Report values that stand outside any table, as JSON's fields and TSPLIB's keywords do."""
    document.notes.unused += keys
    if rules := [key for key in keys if key in doubted and not options.ignores(key)]:
        document.warn(_not_applied(rules))
    if met := [(key, "ignored") for key in keys if options.ignores(key)]:
        document.notes.tables.append(TableNotes(document.file_name, met))


def _not_applied(names: Sequence[str]) -> str:
    advice = f"if that does no harm, say so with {option('ignore')}"
    return f"any rules in {listed([*map(repr, names)], 20)} are not applied; {advice}"


def leave_out_rows(table: Table, rows: Sequence[Row], what: str = "") -> None:
    """`what` goes before their numbers, as in "the total in "."""
    if rows:
        table.document.leave_out(f"{what}{_named(table, rows)}")


def bad_cells(table: Table) -> Iterator[tuple[int, int, str]]:
    """The line, the column and the cause of each cell that holds an error instead of a value."""
    document, cells = table.document, table.cell_range
    for (line, column), cause in document.bad_cells.items():
        is_inside = cells is None or (line in cells.lines and column in cells.columns)
        if is_inside and line not in document.dropped_lines:
            yield line, column - (cells.columns.start if cells else 0), cause
    is_typed = document.is_of_cells and document.path.suffix  # a workbook tells errors from text
    if not is_typed and not table.options.literal and ERROR_VALUE.search(document.text):
        for row in table.rows():
            errors = (at for at, cell in enumerate(row.cells) if ERROR_VALUE.fullmatch(cell))
            yield from ((row.line, at, f"holds the error {row.cells[at]}") for at in errors)


def bad_cell_error(table: Table, line: int, column: int, cause: str) -> PlacedError:
    left = table.cell_range.columns.start if table.cell_range else 0
    return table.document.error(line, f"cell {cell_name(line, left + column)} {cause}")


def _samples(table: Table, lines: range, columns: Sequence[int]) -> dict[int, list[str]]:
    """It reads on only while some column has shown no content."""
    samples: dict[int, list[str]] = {at: [] for at in columns}
    waiting = list(columns)
    for count, row in enumerate(table.rows_from(lines.start) if columns else ()):
        if not waiting or row.line not in lines:
            break
        for at in waiting:
            if cell := row.cell(at):
                samples[at].append(cell)
        if count >= CELLS_JUDGED:
            waiting = [at for at in waiting if not samples[at]]
    return samples


def _account_for_rows(table: Table, top: Row, width: int, last_line: int | None) -> None:
    document = table.document
    above = [row for row in table.head if row.line < top.line]
    leave_out_rows(table, sorted([*above, *table.remarks()]))
    full = [row for row in above if len(row.cells) >= max(2, width)]
    if like_data := [row for row in full if row.numbers and len(row.cells) <= width + 1]:
        document.warn(f"what stands above the table is not read: {_named(table, like_data)}")
    below = [] if last_line is None else list(islice(table.rows_from(last_line + 1), 1000))
    if below:
        leave_out_rows(table, below)
        advice = f"if that does no harm, give the table's {option('range')}"
        document.warn(f"what stands below the table is not read: {_named(table, below)}; {advice}")
    if table.cell_range:
        document.leave_out(f"the cells outside {table.options.range}")


def _named(table: Table, rows: Sequence[Row]) -> str:
    if len(rows) > ROWS_NAMED:
        kind = table.document.at(0).split()[0]
        return f"{counted(len(rows), kind)} from {table.document.at(rows[0].line)} on"
    texts = (quoted(" ".join(filter(None, row.cells))) for row in rows)
    return listed(
        [f"{table.document.at(row.line)} ({text})" for row, text in zip(rows, texts, strict=True)]
    )


def _has_unknown_words(heading: str, own: Fillers | None) -> bool:
    known = {
        *(own.anywhere.split() if own else ()),
        *UNITS,
        *PLAIN_WORDS.split(),
        *words_of(BRACKETS.sub(" ", heading)),
        "per",
        "piece",
        "unit",
    }
    words = (word for inside in BRACKETS.findall(heading[:200]) for word in words_of(inside))
    return any(word not in known and word.isascii() and not word.isdecimal() for word in words)
