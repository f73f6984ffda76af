"""QAPLIB's files. A `.dat` is n and two matrices. A `.sln` is n, the cost, and n locations."""

import math
import re
from collections.abc import Sequence

import numpy as np

from permbees.core.arrays import Array, Longs, first_true
from permbees.core.errors import InputError, InvalidSolutionError
from permbees.core.notes import Notes
from permbees.core.wording import format_cost
from permbees.family_interface import SavedSolution, SolutionTable
from permbees.orderings.assignment import QuadraticAssignment
from permbees.orderings.files.solutions import bare_numbers, named_table, parse_order
from permbees.orderings.problem import LARGEST_NUMBER
from permbees.reading.cells.words import as_names
from permbees.reading.document import Document
from permbees.reading.formats import Evidence, Format, InputFile
from permbees.reading.grids import pair_named, read_grid
from permbees.reading.number_text import NumberText
from permbees.reading.sources.json_text import is_json

SIZE_LINE = re.compile(r"\s*+([1-9][0-9]{0,4})[^\S\n]*+\n")
WORD = re.compile(r"\S++")


def _has_two_matrices(file: InputFile) -> bool:
    text = file.document.text
    if (
        not (line := SIZE_LINE.match(text))
        or not 1 < (size := int(line[1])) <= len(text) ** 0.5 / 2
    ):
        return False
    is_numeric = re.fullmatch(r"[\d\s.eE+-]*+", text) is not None
    count = sum(1 for _ in WORD.finditer(text)) - 1 if is_numeric else 0
    # With the right ending, a count that is only near is enough to say what is wrong.
    return count == 2 * size**2 or (_is_named_so(file) and abs(count / size**2 - 2) < 0.4)


def _is_named_so(file: InputFile) -> bool:
    has_ending = file.document.file_name.lower().endswith((".dat", ".qap"))
    return has_ending and SIZE_LINE.match(file.document.text) is not None


def _read(file: InputFile) -> QuadraticAssignment:
    document = file.document
    body = NumberText(document, 1, document.text)
    numbers, (line, first) = body.numbers(), next(body.lines())
    if not first[0].isdecimal() or not (size := int(first[0][:9])):
        raise document.error(line, "a QAPLIB file must begin with its number of facilities")
    # Some collections give a best-known cost beside the size.
    extra = len(first) - 1 if len(first) <= 3 and len(numbers) == len(first) + 2 * size**2 else 0
    if extra:
        document.notes.unused.append("the numbers beside the size")
    if (count := len(numbers) - 1 - extra) != 2 * size**2:
        cause = f"two matrices of size {size} need {2 * size**2} numbers, not {count}"
        raise body.error_at(1 + 2 * size**2, cause)
    if (at := first_true(~(np.abs(numbers) <= LARGEST_NUMBER))) is not None:
        raise body.error_at(at, f"{numbers[at]} cannot be used here")
    flows, distances = numbers[1 + extra :].reshape(2, size, size)
    document.tell("QAPLIB's quadratic assignment, with two matrices")
    names = range(1, size + 1)
    return QuadraticAssignment(flows, distances, labels=names, facilities=names, name=document.stem)


def _find_grids(files: Sequence[InputFile]) -> tuple[InputFile, InputFile] | None:
    return pair_named(files, "flow flows", "distance distances dist")


def _read_grids(file: InputFile) -> QuadraticAssignment:
    other = file.others.pop(0)
    grids = read_grid(file, "flow"), read_grid(other, "distance")
    for grid, own in zip(grids, (file, other), strict=True):
        if grid.row_names and grid.column_names and grid.row_names != grid.column_names:
            raise own.document.error(
                None, "its rows and columns must have the same names in the same order"
            )
    facilities, labels = (
        as_names(names)
        if (names := grid.row_names or grid.column_names)
        else range(1, len(grid.rows) + 1)
        for grid in grids
    )
    file.document.notes.read_as = (
        f"a quadratic assignment, with flows in {file.name!r} and distances in {other.name!r}"
    )
    if any(grid.row_names for grid in grids):
        file.document.notes.read_as += "; the first column holds names"
    try:
        return QuadraticAssignment(
            grids[0].numbers,
            grids[1].numbers,
            labels=labels,
            facilities=facilities,
            name=file.document.stem,
        )
    except InputError as error:
        raise InputError(f"{file.document.path}: {error}") from None


FORMATS = (
    Format("qap", Evidence.PATTERN, _has_two_matrices, _read, seen="a size and two matrices"),
    Format("qap", Evidence.LIKENESS, _is_named_so, _read),
    Format("qap", Evidence.LAYOUT, lambda _: False, _read_grids, find_pair=_find_grids),
)


def format_sln(problem: QuadraticAssignment, order: Array) -> str:
    locations = " ".join(map(str, (order + 1).tolist()))
    return f"{problem.size} {problem.cost(order)}\n{locations}\n"


def locations_table(problem: QuadraticAssignment, order: Array) -> SolutionTable:
    rows = zip(problem.facilities, (problem.labels[at] for at in order.tolist()), strict=True)
    keys = zip(map(str, problem.facilities))
    return SolutionTable("locations", [("facility", "location"), *rows], keys)


def parse_assignment(document: Document, problem: QuadraticAssignment) -> SavedSolution:
    numbers = bare_numbers(document)
    if numbers is not None and len(numbers) == numbers[0] + 2 > problem.size:
        return SavedSolution(_parse_sln(document, problem, numbers[1], numbers[2:]))
    is_table = numbers is None and not is_json(document)
    table = named_table(document, "location") if is_table else None
    if table is None or "facility" not in (columns := table.columns):
        return parse_order(document, problem)
    location_of = dict(zip(columns["facility"], columns["location"], strict=True))
    if sorted(columns["facility"]) != sorted(map(str, problem.facilities)):
        raise InvalidSolutionError("the table must list each facility once")
    order = problem.positions([location_of[str(facility)] for facility in problem.facilities])
    return table.saved(order, ["facility"], ["location"])


def _parse_sln(
    document: Document, problem: QuadraticAssignment, stated: float, items: list[float]
) -> Longs:
    """A few of QAPLIB's own files count from 0, or give the facility at each location."""
    first = 0 if 0 in items else 1
    if sorted(items) != list(range(first, first + problem.size)):
        raise InvalidSolutionError(f"expected each of the locations 1 to {problem.size} once")
    order = np.array(items, np.int64) - first
    if math.isclose(problem.cost(order), stated, rel_tol=1e-12):
        return order
    doubt = f"it states the cost {format_cost(stated)}, which is not this assignment's"
    if math.isclose(problem.cost(order.argsort()), stated, rel_tol=1e-12):
        order = order.argsort()
        doubt = "it is read as the facility at each location, since that gives the cost it states"
    Notes(warnings=[f"{document.place}: {doubt}"]).raise_warnings()
    return order
