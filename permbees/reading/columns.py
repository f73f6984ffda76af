"""A kind of table, declared as data, and which of a user's columns have its roles."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property, lru_cache
from typing import NamedTuple

from permbees.core.errors import InputError, unknown_name
from permbees.core.options import option
from permbees.reading.cells.dates import is_date
from permbees.reading.cells.durations import CLOCK, span_in
from permbees.reading.cells.numbers import is_number
from permbees.reading.cells.words import counts_up, flag_in, is_given
from permbees.reading.headings import MAX_HEADINGS, NO_WORD, Fillers, has_word, roles, words_of
from permbees.reading.options import ReadOptions, folded
from permbees.reading.table import Row, Table

FINISHED = re.compile(
    "(technically|fully)?(completed?|done|finished|closed)|shipped|delivered|invoiced|teco|cnf"
    "|cancell?ed|void(ed)?|deleted|erledigt|fertig|abgeschlossen|storniert"
    "|terminad[oa]|completad[oa]|cancelad[oa]|terminée?|annulée?"
)


class Cell(Enum):
    """What a column holds."""

    TEXT = auto()
    NAME = auto()
    NAMES = auto()  # in a list
    NUMBER = auto()
    LENGTH = auto()  # of time
    MOMENT = auto()
    DEADLINE = auto()  # a moment, where a date with no time means the end of that day
    WINDOW = auto()  # two moments
    DAYS = auto()  # dates with no time of day, or days of the week
    YES_OR_NO = auto()


class Column(NamedTuple):
    """Headings are patterns with spaces between them. Each is matched whole, without its spaces."""

    role: str  # as the manual and `--columns` name it
    headings: str
    cell: Cell = Cell.TEXT
    is_needed: bool = True  # in a table of its own
    less_usual: str = ""  # headings that count only if no column has a usual one
    vague: str = ""  # headings that count only if their cells show that they are meant so
    fillers: Fillers | None = None  # if they are not the table's


def is_filled(cells: Collection[str]) -> bool:
    return any(map(is_given, cells))


def says_anything(cells: Collection[str]) -> bool:
    return any(flag_in(cell) is not False and cell.strip("0.,") for cell in cells if is_given(cell))


@lru_cache(maxsize=2**8)
def is_finished(status: str) -> bool:
    return FINISHED.fullmatch("".join(words_of(status))) is not None


def are_partly_finished(cells: Collection[str]) -> bool:
    return len(set(map(is_finished, cells))) > 1


def differ(cells: Collection[str]) -> bool:
    return len({cell.casefold() for cell in cells if is_given(cell)}) > 1


def exceed_one(cells: Collection[str]) -> bool:
    return says_anything([cell for cell in cells if not re.fullmatch(r"1([.,]0*)?", cell)])


class Unplanned(NamedTuple):
    """A rule that we know by its headings, and cannot plan. A table that states it is refused."""

    rule: str  # as it is named in the refusal
    headings: str
    is_stated: Callable[[Collection[str]], bool] = says_anything  # by the column's cells


@dataclass(frozen=True, eq=False)
class Columns:
    """All that is known of one kind of table."""

    declared: Sequence[Column] = ()
    fillers: Fillers = Fillers()  # noqa: RUF009 (it cannot change)
    unplanned: Sequence[Unplanned] = ()
    describing: str = ""  # the words of headings whose numbers and dates state no rule
    is_carried: bool = False  # whether the other columns go into the result

    @cached_property
    def by_role(self) -> dict[str, Column]:
        return {column.role: column for column in self.declared}

    @cached_property
    def needed(self) -> list[str]:
        return [column.role for column in self.declared if column.is_needed]

    def find(self, headings: Sequence[str], kind: str = "headings") -> dict[str, list[int]]:
        """The columns that each role could be, by its usual headings or by another `kind`."""
        found: dict[str, list[int]] = {}
        for at, heading in enumerate(headings[:MAX_HEADINGS]):
            for role in _roles_of(self, heading, kind) if heading[:1] not in NO_WORD else ():
                found.setdefault(role, []).append(at)
        return found

    def find_any(self, headings: Sequence[str]) -> dict[str, list[int]]:
        """Find them by the less usual headings too."""
        return self.find(headings, "less_usual") | self.find(headings)

    def unplanned_in(self, heading: str) -> list[Unplanned]:
        vocabulary = {str(at): each.headings for at, each in enumerate(self.unplanned)}
        return [self.unplanned[int(at)] for at in roles([heading], vocabulary, self.fillers)]

    def refusal(self, heading: str, cells: Collection[str]) -> str | None:
        """Why a column that no reader uses cannot be passed over."""
        stated = (each.rule for each in self.unplanned_in(heading) if each.is_stated(cells))
        rule = next(stated, None)
        return rule and f"{heading!r} states {rule}, which cannot be planned; {or_ignore(heading)}"

    def describes(self, heading: str, cells: Sequence[str]) -> bool:
        """Whether its heading shows that a column holds no rule, or it only numbers the rows."""
        words = words_of(heading)
        if not words or words[0] in ("unnamed", "index", "row"):
            return counts_up(cells) or list(cells) in (["0"], ["0", "1"])
        is_count = len(words) > 1 and words[0] in ("no", "nr", "num", "number")
        return not is_count and set(words) <= set(self.describing.split())

    def may_hold_rule(self, heading: str, cells: Sequence[str]) -> bool:
        """Whether a column that we do not know holds numbers, times or flags."""
        given = [cell for cell in cells if is_given(cell)]
        are_facts = 2 * sum(map(_is_fact, given)) > len(given)
        return are_facts and not self.describes(heading, cells)


def or_ignore(*names: str) -> str:
    return f"to solve without {'them' if names[1:] else 'it'}, add {option('ignore', [*names])}"


def _is_fact(cell: str) -> bool:
    if is_number(cell) or is_date(cell) or CLOCK.match(cell) or flag_in(cell) is not None:
        return True
    try:
        span_in(cell)
    except ValueError:
        return re.fullmatch(r"[\[(]?[\d\s.,;:%-]+[\])]?", cell) is not None
    return True


@lru_cache(maxsize=2**12)
def _roles_of(table: Columns, heading: str, kind: str) -> tuple[str, ...]:
    vocabularies: dict[Fillers, dict[str, str]] = {}
    for column in table.declared:
        if headings := getattr(column, kind):
            vocabularies.setdefault(column.fillers or table.fillers, {})[column.role] = headings
    return tuple(
        it for fillers, own in vocabularies.items() for it in roles([heading], own, fillers)
    )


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
        raise table.error(top, f"{option('columns')} names one column twice")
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


def one_column_each(
    table: Table, header: Row, found: Mapping[str, list[int]], kind: str | None = ""
) -> dict[str, int]:
    """`kind` names a table beside the main one. It is None if the user has no say in the roles."""
    columns = {}
    for role, candidates in found.items():
        columns[role], *others = by_id(header.cells, candidates)
        if others:
            both = " and ".join(repr(header.cell(at)) for at in (columns[role], others[0]))
            advice = "rename one" if kind is None else f"choose with {choose(role, kind)}"
            raise table.error(header, f"both {both} could be the {role}; {advice}")
    return columns


def lacking(table: Table, header: Row, role: str, kind: str = "") -> InputError:
    advice = f"if it has another heading, give {choose(role, kind)}"
    return table.error(header, f"there is no {role} column; {advice}")


def choose(role: str, kind: str = "") -> str:
    return option("columns", {f"{kind}.{role}" if kind else role: "HEADING"})


def by_id(headings: Sequence[str], columns: list[int]) -> list[int]:
    """Beside a machine's id or code, its name only describes."""
    if len(columns) == 2 and any(has_word(headings[at], "name") for at in columns):
        return [at for at in columns if has_word(headings[at], "id code no nr number")] or columns
    return columns
