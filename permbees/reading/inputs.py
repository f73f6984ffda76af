"""From a file or an object to a problem, with notes on how it was read."""

import os
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from permbees.core.checks import as_floats
from permbees.core.collector import collector_paused
from permbees.core.errors import InputError
from permbees.core.notes import notes_of
from permbees.core.options import option
from permbees.core.problem import Problem
from permbees.core.wording import listed, quoted
from permbees.reading.account import bad_cell_error, bad_cells
from permbees.reading.document import Document, PlacedError, from_cells
from permbees.reading.formats import (
    ADDED_TABLE,
    MAIN_TABLE,
    SECOND_TABLE,
    Format,
    Formats,
    InputFile,
)
from permbees.reading.number_text import one_instance
from permbees.reading.options import ReadOptions, folded
from permbees.reading.recognition import format_of, has_keyword, refuse_if_unsupported
from permbees.reading.settings import STEERING, read_settings
from permbees.reading.sources.frames import frame_document, is_frame
from permbees.reading.sources.nested import account_for_fields, nested_tables
from permbees.reading.sources.opening import TABLE_ENDINGS, read_documents, tables_in
from permbees.reading.steering import Steering, is_ignored, with_own_settings

FRAME_ROWS_SEEN = 1000


@collector_paused()
def read_instance(path: Path, options: ReadOptions, formats: Formats) -> Problem:
    """The warnings are in the problem's notes, and are not raised yet."""
    return Reading(documents_in(path, options, formats), options, formats).problem()


def documents_in(path: Path, options: ReadOptions, formats: Formats) -> list[Document]:
    documents = read_documents(path, options.text_encoding)
    if not documents:
        raise InputError(f"{path}: this is a folder, and has no CSV files or workbooks")
    if documents[0].sheet is not None:
        return documents
    document = one_instance(documents[0], options.pick)
    if (own := formats.table_role(path.stem)) in (MAIN_TABLE, SECOND_TABLE):
        roles = {each.name: formats.table_role(each.stem) for each in tables_in(path.parent)}
        if beside := [name for name, role in roles.items() if role not in (None, own, ADDED_TABLE)]:
            document.warn(f"{listed(beside)} beside it are read only if you give the folder")
    if has_keyword(InputFile(document, options.for_table({None}), formats)):
        return [document]
    if options.read_as is None and options.columns is None:
        refuse_if_unsupported(document)
    return nested_tables(document)


class Reading:
    """One attempt to read a problem from a file's tables."""

    def __init__(
        self, documents: Sequence[Document], options: ReadOptions, formats: Formats
    ) -> None:
        self._documents, self._options = documents, with_own_settings(documents, options, formats)
        self.file, self.format = Steering(self._options, formats).main_file(documents)
        self.file.others += _tables_of_options(options, formats)
        self.files = [self.file, *self.file.others]

    def problem(self) -> Problem:
        """A reader takes the tables that it uses out of the main file's `others`."""
        file = self.file
        try:
            self.format = self.format or format_of(file)
            problem = self._read(self.format)
        except PlacedError as error:
            raise self._true_cause(error) from None
        taken = [each for each in self.files[1:] if not any(each is own for own in file.others)]
        for each in (file, *taken):
            account_for_fields(each.document, self._options)
        for each in taken:
            file.document.notes.add(each.document.notes)
        self._account_for_tables()
        problem.notes = file.document.notes  # type: ignore[attr-defined]
        return problem

    def _read(self, format: Format) -> Problem:
        file, document = self.file, self.file.document
        if "table" in vars(file):
            file.table.was_read = False
        problem = format.read(file)
        if not document.notes.tables:  # its reader goes by a grammar, or has kept no account
            if "table" in vars(file) and file.table.was_read:
                document.warn("its reader does not say which cells it has left out")
            if file.options.range is not None:
                raise document.error(None, f"this is no table, so it has no {option('range')}")
        if format.complete:
            return format.complete(problem, file)
        file.options.refuse_route_options(problem.name)
        return problem

    def _true_cause(self, error: PlacedError) -> InputError:
        """Blame a cell such as #REF! if there is one, since it causes misleading errors later."""
        for file in self.files:
            if file.document.place == error.place and (
                file.document.bad_cells or "#" in file.document.text
            ):
                with suppress(InputError):
                    for line, column, cause in bad_cells(file.table):
                        is_judged = file.document.bad_cells and file.document.notes.tables
                        if self.format is None or (line == error.line and not is_judged):
                            return bad_cell_error(file.table, line, column, cause)
        return error

    def _account_for_tables(self) -> None:
        document, options = self.file.document, self._options
        unread = [each.document for each in self.file.others if not _only_steers(each)]
        ignored = [each for each in self._documents if is_ignored(each, options)]
        document.notes.unused += [
            f"sheet {quoted(str(each.sheet))}" for each in (*unread, *ignored)
        ]
        place = document.folder or document.path
        # A user who picks one problem knows of the others. A shop's other tables still warn.
        role_of = self.format and self.format.table_role
        has_parts = role_of and role_of(MAIN_TABLE) == MAIN_TABLE
        is_picked = (options.sheet or options.pick) is not None and not has_parts
        if unread and not is_picked:
            names = listed([quoted(str(each.sheet)) for each in unread], 10)
            advice = f"give each its role with {option('sheet')}, or name it in {option('ignore')}"
            document.notes.warnings.append(f"{place}: some tables are not read: {names}; {advice}")
        met = {folded(str(each.sheet)) for each in ignored}
        met |= {folded(name) for each in document.notes.tables for name, _ in each.columns}
        met |= {part for name in met for part in map(str.strip, name.split(","))}
        if idle := [
            name for name in options.ignored if folded(name) not in met and "," not in name
        ]:
            document.notes.warnings.append(
                f"{place}: {option('ignore')} finds no {listed(idle, last='or')}"
            )


def _tables_of_options(options: ReadOptions, formats: Formats) -> list[InputFile]:
    """The tables that `--matrix` and `--times` name. Options about layout do not apply to them."""
    own = ReadOptions(literal=options.literal, text_encoding=options.text_encoding)
    files = []
    for name, given in (("matrix", options.matrix), ("times", options.times)):
        for document in [] if given is None else _documents_of(given, name, own, formats):
            if not is_ignored(document, options):
                files.append(InputFile(document, own, formats, document.sheet or document.stem))
                files[-1].option = name
    return files


def _documents_of(given: Any, name: str, options: ReadOptions, formats: Formats) -> list[Document]:
    if isinstance(given, str | os.PathLike):
        if not Path(given).is_file():
            raise InputError(f"{option(name)}: {given}: no such file")
        return documents_in(Path(given), options, formats)
    if is_frame(given):
        return [frame_document(given, name)]
    return [from_cells(Path(name), np.atleast_2d(as_floats(given, name)).tolist())]


def _only_steers(file: InputFile) -> bool:
    settings = (
        read_settings(file.document) if file.formats.table_role(file.name) == "settings" else {}
    )
    return bool(settings) and settings.keys() <= set(STEERING)


def holds_one_problem(folder: Path, formats: Formats) -> bool:
    """Whether it is a folder of tables that belong together."""
    is_folder = os.path.isdir(folder)  # noqa: PTH112 (never raises)
    roles = (formats.table_role(each.stem) for each in tables_in(folder)) if is_folder else ()
    return any(role in (MAIN_TABLE, SECOND_TABLE, ADDED_TABLE, "settings") for role in roles)


def check_not_an_input(output: Path, instance: Path, formats: Formats) -> None:
    """Refuse to write over the instance, or where a table of its folder is or would be read."""
    if not os.path.exists(instance):  # noqa: PTH110 (never raises)
        return
    tables = [instance]
    if holds_one_problem(folder := instance if instance.is_dir() else instance.parent, formats):
        is_part = instance.is_dir() or formats.table_role(instance.stem)
        tables += [each for each in tables_in(folder) if is_part and formats.table_role(each.stem)]
    elif instance.is_dir():
        tables += tables_in(instance)
    if output.exists() and any(output.samefile(each) for each in tables):
        raise InputError(f"{output}: this is an input, and would be overwritten")
    is_inside = instance.is_dir() and output.resolve().parent == instance.resolve()
    if is_inside and output.suffix.lower() in TABLE_ENDINGS and formats.table_role(output.stem):
        raise InputError(f"{output}: this would be read as a table of the shop; use another name")


def read_frames(frame: Any, options: ReadOptions, formats: Formats) -> Problem:
    """A data frame, or a dictionary of them, is recognised as its CSV files would be."""
    if is_frame(frame) and options == ReadOptions() and not options.for_routes:
        with suppress(InputError):  # reading the whole frame below reports any fault
            shortcut = format_of(
                InputFile(frame_document(frame.head(FRAME_ROWS_SEEN)), options, formats)
            )
            if shortcut.from_frame and (problem := shortcut.from_frame(frame)) is not None:
                return problem
    named = (
        [(None, frame)] if is_frame(frame) else [(str(name), each) for name, each in frame.items()]
    )
    problem = Reading(
        [frame_document(each, name) for name, each in named], options, formats
    ).problem()
    notes_of(problem).raise_warnings()
    return problem
