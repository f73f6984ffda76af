"""From a file or an object to a problem, with notes on how it was read."""

import os
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from permbees import families
from permbees.core.errors import InputError
from permbees.core.notes import notes_of
from permbees.core.problem import Problem
from permbees.core.wording import listed
from permbees.family_interface import MAIN_TABLE
from permbees.loading.recognition import format_of, has_keyword
from permbees.loading.unsupported import refuse_if_unsupported
from permbees.tables.chosen_columns import has_chosen_headings
from permbees.tables.document import Document, quoted
from permbees.tables.frames import are_frames, frame_document, is_frame
from permbees.tables.input_file import InputFile
from permbees.tables.nested import nested_tables
from permbees.tables.opening import TABLE_ENDINGS, read_documents, tables_in
from permbees.tables.options import ReadOptions
from permbees.tables.table import Row
from permbees.tables.workbook_reader import sheet_number

FRAME_ROWS_SEEN = 1000


def read_instance(path: Path, options: ReadOptions | None = None) -> Problem:
    """The warnings are in the problem's notes, and are not raised yet."""
    options = options or ReadOptions()
    if path.is_dir() and not holds_one_problem(path):
        raise InputError(f"{path}: this is a folder, and has no operations.csv")
    documents = read_documents(path, options.text_encoding)
    if documents[0].sheet is None and not has_keyword(_input(documents[0], options)):
        if options.read_as is None and options.columns is None:
            refuse_if_unsupported(documents[0])
        documents = nested_tables(documents[0])
    if options.sheet is not None and documents[0].sheet is None:
        raise InputError(f"{path}: this is no workbook, so it has no --sheet")
    if documents[0].sheet is None and _table_role(path.stem) == MAIN_TABLE:
        beside = [
            each.name
            for each in tables_in(path.parent)
            if _table_role(each.stem) not in (None, MAIN_TABLE)
        ]
        if beside:
            documents[0].warn(f"{listed(beside)} beside it are read only if you give the folder")
    return _read_tables(documents, options)


def holds_one_problem(folder: Path) -> bool:
    """Whether it is a folder of tables that belong together."""
    is_folder = os.path.isdir(folder)  # noqa: PTH112 (never raises)
    return is_folder and any(_table_role(each.stem) == MAIN_TABLE for each in tables_in(folder))


def check_not_an_input(output: Path, instance: Path) -> None:
    """Refuse to write over the instance, or where a table of its folder is or would be read."""
    if not os.path.exists(instance):  # noqa: PTH110 (never raises)
        return
    tables = [instance]
    if holds_one_problem(folder := instance if instance.is_dir() else instance.parent):
        is_part = instance.is_dir() or _table_role(instance.stem)
        tables += [each for each in tables_in(folder) if is_part and _table_role(each.stem)]
    if output.exists() and any(output.samefile(each) for each in tables):
        raise InputError(f"{output}: this is an input, and would be overwritten")
    is_inside = instance.is_dir() and output.resolve().parent == instance.resolve()
    if is_inside and output.suffix.lower() in TABLE_ENDINGS and _table_role(output.stem):
        raise InputError(f"{output}: this would be read as a table of the shop; use another name")


def problem_from(thing: object) -> Problem:
    for family in families.FAMILIES:
        problem: Problem | None = family.from_object(thing)
        if problem is not None:
            return problem
    if is_frame(thing) or are_frames(thing):
        return read_frames(thing, ReadOptions())
    if callable(thing):
        raise InputError(
            "a function alone is no instance; for the best order use Permutation(size, function), "
            "and for the best numbers minimize(function, bounds)"
        )
    raise InputError(
        "an instance is a name, a path, a problem, an array, a data frame or a graph, "
        f"not {type(thing).__name__}"
    )


def read_frames(frame: Any, options: ReadOptions) -> Problem:
    """One, or several by their names. The evidence is the same as for their CSV files."""
    if is_frame(frame) and options == ReadOptions():
        with suppress(InputError):  # the whole frame gets the same refusal, or a truer one
            shortcut = format_of(_input(frame_document(frame.head(FRAME_ROWS_SEEN)), options))
            if shortcut.from_frame and (problem := shortcut.from_frame(frame)) is not None:
                return problem
    named = (
        [(None, frame)] if is_frame(frame) else [(str(name), each) for name, each in frame.items()]
    )
    problem = _read_tables([frame_document(each, name) for name, each in named], options)
    notes_of(problem).raise_warnings()
    return problem


def _input(document: Document, options: ReadOptions) -> InputFile:
    return InputFile(document, options, partial(_is_known_header, options))


def _is_known_header(options: ReadOptions, row: Row) -> bool:
    tests = {each.is_header for each in families.formats() if each.is_header}
    return has_chosen_headings(options, row) or any(is_header(row) for is_header in tests)


def _table_role(name: str) -> str | None:
    roles = (each.table_role(name) for each in families.formats() if each.table_role)
    return next(filter(None, roles), None)


def _main_table(files: list[InputFile], sheet: str | int | None) -> InputFile:
    names = [str(file.document.sheet) for file in files]
    if sheet is not None:
        return files[sheet_number(files[0].document.path, names, sheet)]
    roles = list(map(_table_role, names))
    if len(files) == 1 or roles.count(MAIN_TABLE) == 1:
        return files[0] if len(files) == 1 else files[roles.index(MAIN_TABLE)]
    with suppress(InputError):  # a table of changeovers looks like a list of edges
        return _only_readable(
            [file for file, role in zip(files, roles, strict=True) if not role] or files
        )
    return _only_readable(files)


def _only_readable(files: list[InputFile]) -> InputFile:
    readable = []
    for file in files:
        with suppress(InputError):
            readable += [file] if format_of(file).name else []
    if len(readable) == 1:
        return readable[0]
    names = listed([quoted(str(file.document.sheet)) for file in readable or files], 10)
    cause = f"each of {names} may hold" if readable else f"none of {names} plainly holds"
    raise InputError(f"{files[0].document.path}: {cause} the problem; choose one with --sheet")


def _read_tables(documents: list[Document], options: ReadOptions) -> Problem:
    """A reader takes the tables that it uses out of `others`."""
    files = [_input(document, options) for document in documents]
    file = _main_table(files, options.sheet)
    file.others = [each for each in files if each is not file]
    problem, document = format_of(file).read(file), file.document
    names = [quoted(str(each.document.sheet)) for each in file.others]
    document.notes.unused += [f"sheet {name}" for name in names]
    if names and options.sheet is None:
        document.notes.warnings.append(
            f"{document.folder or document.path}: some tables are not read: {listed(names, 10)}"
        )
    problem.notes = document.notes  # type: ignore[attr-defined]
    return problem
