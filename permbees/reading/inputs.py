"""From a file or an object to a problem, with notes on how it was read."""

from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from permbees import families
from permbees.core.errors import InputError
from permbees.core.problem import Problem
from permbees.core.wording import listed
from permbees.family import Format
from permbees.reading.recognition import format_of, has_keyword
from permbees.reading.unsupported import refuse_if_unsupported
from permbees.tables.chosen_columns import has_chosen_headings
from permbees.tables.document import Document, quoted
from permbees.tables.frames import frame_document, is_frame
from permbees.tables.input_file import InputFile
from permbees.tables.nested import nested_tables
from permbees.tables.opening import read_documents
from permbees.tables.options import ReadOptions
from permbees.tables.table import Row
from permbees.tables.workbook_reader import sheet_number

FRAME_ROWS_SEEN = 1000


def read_instance(path: Path, options: ReadOptions | None = None) -> Problem:
    """The warnings are in the problem's notes, and are not raised yet."""
    options = options or ReadOptions()
    documents = read_documents(path, options.text_encoding, options.sheet)
    if documents[0].sheet is None and not has_keyword(_input(documents[0], options)):
        if options.read_as is None and options.columns is None:
            refuse_if_unsupported(documents[0])
        documents = nested_tables(documents[0])
        if options.sheet is not None and documents[0].sheet is not None:
            names = [str(each.sheet) for each in documents]
            documents = [documents[sheet_number(path, names, options.sheet)]]
    if options.sheet is not None and documents[0].sheet is None:
        raise InputError(f"{path}: this is no workbook, so it has no --sheet")
    files = [_input(document, options) for document in documents]
    file = files[0] if len(files) == 1 else _only_readable(files)
    file.others = [each for each in files if each is not file]
    return _read(format_of(file), file)


def problem_from(thing: object) -> Problem:
    for family in families.FAMILIES:
        problem: Problem | None = family.from_object(thing)
        if problem is not None:
            return problem
    if is_frame(thing):
        return read_frame(thing, ReadOptions())
    raise InputError(
        "an instance is a name, a path, a problem, an array, a data frame or a graph, "
        f"not {type(thing).__name__}"
    )


def read_frame(frame: Any, options: ReadOptions) -> Problem:
    """By the same evidence as its CSV file."""
    if options == ReadOptions():
        with suppress(InputError):  # the whole frame gets the same refusal, or a truer one
            shortcut = format_of(_input(frame_document(frame.head(FRAME_ROWS_SEEN)), options))
            if shortcut.from_frame and (problem := shortcut.from_frame(frame)) is not None:
                return problem
    file = _input(frame_document(frame), options)
    problem = _read(format_of(file), file)
    file.document.notes.raise_warnings()
    return problem


def _input(document: Document, options: ReadOptions) -> InputFile:
    return InputFile(document, options, partial(_is_known_header, options))


def _is_known_header(options: ReadOptions, row: Row) -> bool:
    tests = {each.is_header for each in families.formats() if each.is_header}
    return has_chosen_headings(options, row) or any(is_header(row) for is_header in tests)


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


def _read(kind: Format, file: InputFile) -> Problem:
    """A reader takes the sheets that it uses out of `others`."""
    problem, document = kind.read(file), file.document
    if names := [str(each.document.sheet) for each in file.others]:
        document.notes.unused += [f"sheet {quoted(name)}" for name in names]
        document.warn(f"only this sheet is read, and not {listed(list(map(quoted, names)), 10)}")
    problem.notes = document.notes  # type: ignore[attr-defined]
    return problem
