"""A kind of instance file, and a file whose format is not known yet."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cached_property
from typing import Any, NamedTuple, TypeVar, cast

from permbees.core.problem import Problem
from permbees.reading.columns import has_chosen_headings
from permbees.reading.document import Document
from permbees.reading.options import ReadOptions
from permbees.reading.table import Row, Table

Finding = TypeVar("Finding")


@dataclass
class InputFile:
    document: Document
    options: ReadOptions
    formats: "Formats"
    name: str = ""  # of its sheet, or the role that `--sheet` has given it
    others: list["InputFile"] = field(default_factory=list)  # the workbook's other sheets
    has_role: bool = False  # `--sheet` has given it its name
    is_picked: bool = False  # `--sheet` has made it the main table
    option: str = ""  # the one that has brought it in from another file, such as "matrix"
    own_header: Callable[[Row], bool] | None = None  # once its kind of table is known
    _findings: dict[object, Any] = field(default_factory=dict)

    def is_header(self, row: Row) -> bool:
        """Whether any format knows these headings."""
        tests = {self.own_header} if self.own_header else {it.is_header for it in self.formats}
        return has_chosen_headings(self.options, row) or any(test(row) for test in tests if test)

    @cached_property
    def table(self) -> Table:
        return Table(self.document, self.options, self.is_header)

    def found(self, find: Callable[[Table], Finding]) -> Finding:
        """What `find` makes of the table. Recognising and reading share it, as it takes a pass."""
        if find not in self._findings:
            self._findings[find] = find(self.table)
        return cast(Finding, self._findings[find])


class Evidence(IntEnum):
    """What a format is recognised by. The strongest decides."""

    KEYWORD = 0
    LAYOUT = 1  # known headings, or counts that the numbers bear out
    PATTERN = 2  # the same, where a format with more in it may explain them better
    SHAPE = 3
    LIKENESS = 4  # enough to say what is wrong with the file, but never to solve it


class Guess(NamedTuple):
    """What a table may be, and the options with which it would be read so."""

    likelihood: float  # from 0 to 1
    kind: str  # such as "a shop"
    options: Mapping[str, Any]  # of `ReadOptions`


class Format(NamedTuple):
    """A kind of instance file, and one way to recognise it. Several may share a name."""

    name: str  # as `--read-as` takes it; empty if the reader only refuses
    evidence: Evidence
    recognises: Callable[[InputFile], bool]
    read: Callable[[InputFile], Problem]
    is_header: Callable[[Row], bool] | None = None  # known headings settle a table's separator
    seen: str = "its keyword"  # the evidence, as a refusal words it
    roles: Collection[str] = ()  # those that `--columns` may give a column
    guess: Callable[[InputFile], Guess | None] | None = None  # for a file that nothing claims
    # Takes a data frame with its own labels and numbers, or returns None to have it read as text.
    from_frame: Callable[[Any], Problem | None] | None = None
    # For a problem in several tables: what it makes of a table's name, such as "operations".
    table_role: Callable[[str], str | None] | None = None
    # For one in two tables of equal standing: those two of a file's tables, if it has them.
    find_pair: Callable[[Sequence[InputFile]], tuple[InputFile, InputFile] | None] | None = None
    companions: Collection[str] = ()  # the formats of other sheets that may add to it
    needs: str = ""  # the roles without which it cannot be read, as a refusal lists them
    # Adds what the options and the file's other tables say to the problem that `read` has made.
    complete: Callable[[Any, InputFile], Problem] | None = None
    has_records: bool = False  # its rows stand each for itself, so a faulty one can be passed over


MAIN_TABLE = "main"  # the role of the table to which the others add


SECOND_TABLE = "second"  # that of one which is the main table if there is no other


ADDED_TABLE = "added"  # that of one which may look like a main table, but only adds to another


class Formats(tuple[Format, ...]):
    """The formats of all families."""

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys(each.name for each in self if each.name))

    def table_role(self, name: str) -> str | None:
        roles = (each.table_role(name) for each in self if each.table_role)
        return min(filter(None, roles), key=ADDED_TABLE.__eq__, default=None)
