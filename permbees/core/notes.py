"""What a user should know about how an input was read."""

import inspect
import warnings
from dataclasses import dataclass, field

from permbees.core.errors import InputWarning


@dataclass
class Notes:
    read_as: str = ""
    unused: list[str] = field(default_factory=list)  # columns, sheets and keywords
    warnings: list[str] = field(default_factory=list)

    def add(self, other: "Notes") -> None:
        self.unused += other.unused
        self.warnings += other.warnings

    def raise_warnings(self) -> None:
        """At the caller's own line, which is the first outside this package."""
        level, frame = 1, inspect.currentframe()
        while frame and frame.f_globals.get("__name__", "").startswith("permbees."):
            level, frame = level + 1, frame.f_back
        for text in self.warnings:
            warnings.warn(text, InputWarning, stacklevel=level)


def notes_of(problem: object) -> Notes:
    """A problem need not have any."""
    notes = getattr(problem, "notes", None)
    return notes if isinstance(notes, Notes) else Notes()
