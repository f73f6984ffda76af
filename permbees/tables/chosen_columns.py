"""The columns that a user has chosen with `--columns`."""

from collections.abc import Sequence

from permbees.core.errors import unknown_name
from permbees.tables.options import ReadOptions
from permbees.tables.table import Row, Table, folded


def has_chosen_headings(options: ReadOptions, row: Row) -> bool:
    chosen = {folded(heading) for heading in options.chosen_headings}
    return bool(chosen) and chosen <= set(map(folded, row.cells))


def chosen_header(table: Table) -> Row | None:
    """The row that has most of the chosen headings, if any were chosen by name."""
    chosen = {folded(heading) for heading in table.options.chosen_headings}
    if not chosen:
        return None
    return max(
        table.head, key=lambda row: (len(chosen & {*map(folded, row.cells)}), row.cells[1:] != [])
    )


def chosen_columns(table: Table, top: Row, headings: Sequence[str], width: int) -> dict[str, int]:
    """The column of each role that `--columns` names."""
    given = table.options.roles.items()
    found = {role: column_of(table, top, headings, width, column) for role, column in given}
    # Where each job has one operation, one column may name both.
    columns = [column for role, column in found.items() if role != "operation"]
    if len(set(columns)) < len(columns):
        raise table.error(top, "--columns names one column twice")
    return found


def column_of(table: Table, top: Row, headings: Sequence[str], width: int, given: str | int) -> int:
    spellings = list(map(folded, headings))
    if isinstance(given, str) and folded(given) in spellings:
        return spellings.index(folded(given))
    numbers = [str(column + 1) for column in range(width)]
    if str(given) in numbers:
        return int(given) - 1
    raise table.error(top, str(unknown_name("column", str(given), headings or numbers)))


def overruled(found: dict[str, list[int]], chosen: dict[str, int]) -> dict[str, list[int]]:
    """The roles by their headings, with the user's choices in their place."""
    free = {role: [at for at in each if at not in chosen.values()] for role, each in found.items()}
    return {role: each for role, each in free.items() if each} | {
        role: [column] for role, column in chosen.items()
    }
