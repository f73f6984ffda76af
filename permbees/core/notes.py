"""What a user should know about how an input was read."""

import inspect
import warnings
from dataclasses import dataclass, field
from typing import NamedTuple

from permbees.core.errors import InputWarning


class TableNotes(NamedTuple):
    name: str
    columns: list[tuple[str, str]]  # each heading, and its role or why it has none


@dataclass
class Notes:
    read_as: str = ""
    unused: list[str] = field(default_factory=list)  # columns, rows, sheets and keywords
    warnings: list[str] = field(default_factory=list)
    tables: list[TableNotes] = field(default_factory=list)
    carried: list[str] = field(default_factory=list)  # columns that only go into the result

    def add(self, other: "Notes") -> None:
        self.unused += other.unused
        self.carried += other.carried
        self.warnings += other.warnings
        self.tables += other.tables

    def raise_warnings(self) -> None:
        """Raise them at the caller's own line, which is the first outside this package."""
        level, frame = 1, inspect.currentframe()
        while frame and frame.f_globals.get("__name__", "").startswith("permbees."):
            level, frame = level + 1, frame.f_back
        for text in self.warnings:
            warnings.warn(text, InputWarning, stacklevel=level)


def notes_of(problem: object) -> Notes:
    """A problem need not have any."""
    notes = getattr(problem, "notes", None)
    return notes if isinstance(notes, Notes) else Notes()
