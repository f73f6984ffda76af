"""Cells that list several machines, such as `M1;M2` or `[1, 2]`."""

import re
from collections import Counter
from collections.abc import Iterable

from permbees.core.wording import quoted
from permbees.reading.cells.words import split_at, surely_listed
from permbees.reading.table import Row, Table

# These also stand within names, as in "Saw, large" or "Cut/fold".
LIKELY_MARKS = (re.compile(r",|/| or | oder "), re.compile(r" "))
TOGETHER = re.compile(r"[+&]| and ")


def machine_lists(table: Table, cells: Iterable[tuple[Row, str]]) -> dict[str, list[str]]:
    """The machines in each distinct cell."""
    rows = {cell: row for row, cell in reversed(list(cells))}
    lists = {cell: surely_listed(cell) for cell in rows}
    alone = {name for names in lists.values() for name in names}
    for mark in LIKELY_MARKS:
        pieces = {cell: split_at(mark, cell) for cell, names in lists.items() if names == [cell]}
        uses = Counter(name for names in pieces.values() for name in set(names) if len(names) > 1)
        recurring = {name for name, count in uses.items() if count > 1 and mark.pattern != " "}
        for cell, names in pieces.items():
            known = [name in alone for name in names]
            is_known = all(known) or (
                mark.pattern != " " and all(name in alone | recurring for name in names)
            )
            if len(names) > 1 and (is_known or _are_numbered_alike(names) or " or " in cell):
                lists[cell] = names
            elif len(names) > 1 and any(known) and mark.pattern != " ":
                table.document.warn(f"{quoted(cell)} is read as one machine; separate several by ;")
    for cell, names in lists.items():
        together = split_at(TOGETHER, cell)
        if len(together) > 1 and (set(together) <= alone or _are_numbered_alike(together)):
            cause = f"{quoted(cell)} asks for several machines at once"
            advice = "name the others under needs, or separate a choice of machines by ;"
            raise table.error(rows[cell], f"{cause}; {advice}")
        if not names:
            raise table.error(rows[cell], "the machine is missing")
    return lists


def _are_numbered_alike(names: list[str]) -> bool:
    patterns = {re.sub(r"\d+", "0", name) for name in names}
    return len(patterns) == 1 and "0" in patterns.pop()
