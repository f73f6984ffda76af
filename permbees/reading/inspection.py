"""Reading a file as far as it goes, to show its user every fault and not only the first."""

import re
import time
from copy import deepcopy
from dataclasses import dataclass, field, replace
from pathlib import Path

from permbees.core.errors import InputError, UnknownNameError
from permbees.core.notes import Notes
from permbees.core.problem import Problem
from permbees.reading.document import Document, PlacedError
from permbees.reading.formats import Formats, Guess
from permbees.reading.inputs import Reading, documents_in
from permbees.reading.options import ReadOptions
from permbees.reading.recognition import UnclaimedError
from permbees.reading.table import Row

MAX_FAULTS, MAX_SECONDS = 100, 20  # each fault takes one more reading of the file


@dataclass
class Inspection:
    problem: Problem | None = None  # if there are faults, that of the rows without any
    notes: Notes = field(default_factory=Notes)
    faults: list[str] = field(default_factory=list)
    may_have_more_faults: bool = False
    guess: Guess | None = None  # by which it was read, if nothing claims the file


def inspect(path: Path, options: ReadOptions, formats: Formats) -> Inspection:
    """The row of each fault is dropped, and the rest is read again."""
    found, deadline = Inspection(), time.monotonic() + MAX_SECONDS
    try:
        documents = documents_in(path, options, formats)
    except InputError as error:
        return Inspection(faults=[str(error)])
    dropped_cells: set[str] = set()
    while len(found.faults) < MAX_FAULTS and time.monotonic() < deadline:
        reading = None
        try:
            reading = Reading(
                [
                    replace(each, notes=deepcopy(each.notes), fields=dict(each.fields))
                    for each in documents
                ],
                options,
                formats,
            )
            found.notes = reading.file.document.notes
            found.problem = reading.problem()
            return found
        except InputError as error:
            if isinstance(error, UnclaimedError) and error.guesses and not found.faults:
                found.guess, options = (
                    error.guesses[0],
                    replace(options, **error.guesses[0].options),
                )
                found.faults.append(str(error))
                continue
            row = _faulty_row(reading, error)
            is_new = row and not _follows_from(error, dropped_cells)
            if not dropped_cells or (is_new and not _repeats_advice(error, found.faults)):
                found.faults.append(str(error))
            if row is None or not isinstance(error, PlacedError):
                found.may_have_more_faults = True
                return found
            dropped_cells.update(row.cells)
            documents = [_without(each, error) for each in documents]
    found.may_have_more_faults = True
    return found


def _faulty_row(reading: Reading | None, error: InputError) -> Row | None:
    """Return the row only if the fault is in a record, which the rest can do without."""
    if not (
        reading and reading.format and reading.format.has_records and isinstance(error, PlacedError)
    ):
        return None
    for file in reading.files:
        if file.document.place == error.place and error.line is not None:
            row = next(file.table.rows_from(error.line), None)
            is_record = file.document.notes.tables and row and row != file.table.head[0]
            return row if is_record and row and row.line == error.line else None
    return None


def _follows_from(error: InputError, dropped_cells: set[str]) -> bool:
    """Whether the error is only about a name that was in a row which has been dropped."""
    cause = error.__context__
    while cause is not None and not isinstance(cause, UnknownNameError):
        cause = cause.__context__
    return cause is not None and cause.name in dropped_cells


def _repeats_advice(error: InputError, faults: list[str]) -> bool:
    """One option mends all the rows that ask for it, so only the first of them is listed."""
    advice = re.search(r" with (--[a-z-]+|`\w+`|\w+=)", str(error))
    return advice is not None and any(advice[0] in fault for fault in faults)


def _without(document: Document, error: PlacedError) -> Document:
    if document.place != error.place or error.line is None:
        return document
    return replace(document, dropped_lines=document.dropped_lines | {error.line})
