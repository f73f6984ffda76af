"""Problems from files and objects. Each goes to the family that recognises it."""

from pathlib import Path

from permbees import families
from permbees.core.checks import check_choice
from permbees.core.errors import InputError
from permbees.core.problem import Problem
from permbees.tables.input_file import InputFile
from permbees.tables.options import ReadOptions
from permbees.tables.table import Row
from permbees.tables.text import read_document


def read_instance(path: Path, options: ReadOptions | None = None) -> Problem:
    options, formats = options or ReadOptions(), families.formats()
    if options.read_as is not None:
        check_choice("--read-as", options.read_as, tuple(formats))
    file = InputFile(read_document(path, options.text_encoding), options, _is_known_header)
    if options.read_as is not None:
        return formats[options.read_as].read(file)
    strongest_first = sorted(formats.values(), key=lambda each: each.evidence)
    return next(each for each in strongest_first if each.recognises(file)).read(file)


def problem_from(thing: object) -> Problem:
    for family in families.FAMILIES:
        problem: Problem | None = family.from_object(thing)
        if problem is not None:
            return problem
    raise InputError(
        "an instance is a name, a path, a problem, an array, a data frame or a graph, "
        f"not {type(thing).__name__}"
    )


def _is_known_header(row: Row) -> bool:
    return any(each.is_header(row) for each in families.formats().values() if each.is_header)
