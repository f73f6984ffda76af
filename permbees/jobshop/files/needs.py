"""The columns that name the people and tools of an operation."""

from collections.abc import Hashable, Iterable

from permbees.core.options import option
from permbees.jobshop.files.cells import Sheet
from permbees.jobshop.model.needs import NeedReader, Needs
from permbees.jobshop.model.roster import Roster
from permbees.reading.cells.numbers import is_number
from permbees.reading.cells.words import unescaped
from permbees.reading.values import check_spelt_alike

# For the work, and for the setup. The roles after the first are for a column of each kind.
ROLES = (("needs", "people", "tools"), ("setup needs",))
NOBODY = ("no", "none", "nobody", "0", "false")

RowNeeds = tuple[Needs, Needs]


def read_needs(sheet: Sheet, roster: Roster, machines: Iterable[Hashable]) -> list[RowNeeds]:
    """For each row, those of its work and of its setup."""
    if not any(role in sheet.columns for roles in ROLES for role in roles):
        return [((), ())] * len(sheet.rows)
    reader = NeedReader(roster, machines)
    read: dict[tuple[str | None, ...], Needs] = {}  # equal cells share one value, which saves time
    columns = []
    for roles in ROLES:
        cells = list(zip(*(_cells(sheet, role, roster) for role in roles), strict=True))
        for row, own in zip(sheet.rows, cells, strict=True):
            if own not in read:
                with sheet.table.at(row):
                    read[own] = reader.needs(own)
        columns.append([read[own] for own in cells])
    found = list(zip(*columns, strict=True))
    names = (
        (row, None, str(need.name))
        for row, (work, setup) in zip(sheet.rows, found, strict=True)
        for need in (*work, *setup)
    )
    check_spelt_alike(sheet.table, names)
    for doubt in dict.fromkeys(reader.doubts):
        sheet.table.document.warn(doubt)
    return found


def _cells(sheet: Sheet, role: str, roster: Roster) -> list[str | None]:
    cells = [
        None
        if text is None or (text.casefold() in NOBODY and not _is_listed(text, roster))
        else unescaped(text)
        for text in sheet.texts(role)
    ]
    if role not in ("people", "tools") or role not in sheet.columns:
        return cells
    # Worker 3 is not machine 3, and worker 0 is somebody.
    heading, texts = sheet.headings[sheet.columns[role]], sheet.texts(role)
    if all(is_number(text) and not _is_listed(text, roster) for text in texts if text):
        cells = [text and f"{heading} {text}" for text in texts]
    if (first := next(filter(None, cells), None)) and not roster.has_resources:
        sheet.table.document.warn(
            f"each name in {heading!r}, such as {first}, is read as one person or tool that serves "
            "one operation at a time; confirm that with a table of resources, "
            f"or give {option('ignore')}"
        )
    return cells


def _is_listed(name: str, roster: Roster) -> bool:
    return roster.names.find(name) is not None
