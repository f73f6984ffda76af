"""A file whose format is not known yet."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeVar, cast

from permbees.tables.document import Document
from permbees.tables.options import ReadOptions
from permbees.tables.table import Row, Table

Finding = TypeVar("Finding")


@dataclass
class InputFile:
    document: Document
    options: ReadOptions
    is_header: Callable[[Row], bool]  # knows the headings of every format
    name: str = ""  # of its sheet, or the role that `--sheet` has given it
    others: list["InputFile"] = field(default_factory=list)  # the workbook's other sheets
    has_role: bool = False  # `--sheet` has given it its name
    is_picked: bool = False  # `--sheet` has made it the main table
    option: str = ""  # the one that has brought it in from another file, such as "matrix"
    _findings: dict[object, Any] = field(default_factory=dict)

    @cached_property
    def table(self) -> Table:
        return Table(self.document, self.options, self.is_header)

    def found(self, find: Callable[[Table], Finding]) -> Finding:
        """What `find` makes of the table. Recognising and reading share it, as it takes a pass."""
        if find not in self._findings:
            self._findings[find] = find(self.table)
        return cast(Finding, self._findings[find])
