"""Classic shops as blocks of times and of machines: in Taillard's text, or on two sheets."""

import re
from collections.abc import Sequence

import numpy as np

from permbees.core.arrays import Floats, first_true, tidy_number
from permbees.core.errors import InputError
from permbees.core.options import option
from permbees.core.wording import quoted
from permbees.jobshop.model.routings import LONGEST_DURATION
from permbees.jobshop.problem import JobShop
from permbees.reading.cells.words import as_names
from permbees.reading.document import Document
from permbees.reading.formats import InputFile
from permbees.reading.grids import MACHINE, pair_named, read_grid
from permbees.reading.number_text import (
    BLOCK,
    HEAD_CHARACTERS,
    TITLE,
    counts_and_body,
    has_times_alone,
)


def only_times(document: Document) -> InputError:
    cause = "there are times, but no routes; open shops are not supported"
    return document.error(None, f"{cause}, and a flow shop needs {option('read_as', 'flow-shop')}")


def has_taillard_words(document: Document) -> bool:
    head = document.text[:HEAD_CHARACTERS]
    blocks = BLOCK.findall(head)
    if has_times_alone(document):
        return False
    return bool(blocks and (TITLE.search(head) or len(BLOCK.findall(document.text)) == 2))


def has_seeds(document: Document) -> bool:
    """Whether the first line is his: two counts, one or two seeds, and two bounds."""
    return re.match(r"\s*+\d++ ++\d++( ++\d{5,}){1,2}( ++\d++){2} *+\n", document.text) is not None


def fits_taillard(document: Document) -> bool:
    """Whether bare numbers have a block in which each job visits each machine once."""
    found = counts_and_body(document)
    if found is None:
        return False
    jobs, machines, body = found
    try:
        numbers = body.numbers()
    except ValueError:
        return False
    if len(numbers) != 2 * jobs * machines:
        return False
    return _bad_route(_times_first(numbers, jobs, machines), jobs, machines) is None


def parse_taillard(document: Document, is_forced: bool = False) -> JobShop:
    if (found := counts_and_body(document)) is None:
        raise document.error(1, "a job shop must begin with its numbers of jobs and machines")
    (jobs, machines, body), words = found, [word.lower() for word in BLOCK.findall(document.text)]
    numbers = body.numbers()
    if len(numbers) == jobs * machines:
        raise only_times(document)
    if words == ["processing times", "machines"] and not is_forced:
        cause = "these are the headings of Taillard's open shops, which are not supported"
        raise document.error(None, f"{cause}; for a job shop, add {option('read_as', 'taillard')}")
    if len(numbers) != 2 * jobs * machines:
        cause = f"{jobs} jobs on {machines} machines need {2 * jobs * machines} numbers"
        raise body.error_at(2 * jobs * machines, f"{cause}, not {len(numbers)}")
    if words[:1] == ["machines"]:
        numbers = np.roll(numbers, jobs * machines)
    elif not words:
        numbers = _times_first(numbers, jobs, machines)
    if (job := _bad_route(numbers, jobs, machines)) is not None:
        cause = f"job {job + 1} does not visit each of the {machines} machines once"
        raise body.error_at((jobs + job) * machines, cause)
    if (at := first_true(~((numbers >= 0) & (numbers <= LONGEST_DURATION)))) is not None:
        raise body.error_at(at, f"a duration cannot be {numbers[at]:g}")
    times, routes = numbers.reshape(2, jobs, machines).tolist()
    document.tell("Taillard's job shop, with a block of times and a block of machines")
    return JobShop(
        {
            job: _operations(*rows)
            for job, rows in enumerate(zip(routes, times, strict=True), start=1)
        },
        name=document.stem,
    )


def _operations(route: list[float], times: list[float]) -> dict[int, dict[int, float]]:
    steps = enumerate(zip(route, times, strict=True), start=1)
    return {step: {int(at): tidy_number(time)} for step, (at, time) in steps}


def _times_first(numbers: Floats, jobs: int, machines: int) -> Floats:
    swapped = np.roll(numbers, jobs * machines)
    is_bad, is_bad_swapped = (
        _bad_route(each, jobs, machines) is not None for each in (numbers, swapped)
    )
    return swapped if is_bad and not is_bad_swapped else numbers


def _bad_route(numbers: Floats, jobs: int, machines: int) -> int | None:
    routes = np.sort(numbers[jobs * machines :].reshape(jobs, machines))
    first = 0 if routes[0, 0] == 0 else 1
    is_bad = (routes != np.arange(first, first + machines)).any(axis=1)
    return int(is_bad.argmax()) if is_bad.any() else None


def find_grids(files: Sequence[InputFile]) -> tuple[InputFile, InputFile] | None:
    machines = "machine machines route routes routing sequence sequences"
    return pair_named(files, machines, "time times duration durations processing")


def read_grids(file: InputFile) -> JobShop:
    other = file.others.pop(0)
    routes, times = read_grid(file, "machine", True), read_grid(other, "duration", True)
    names = routes.row_names or times.row_names
    is_step = ~np.isnan(routes.numbers)
    has_same_steps = np.array_equal(is_step, ~np.isnan(times.numbers))
    if not has_same_steps or times.row_names not in (None, names):
        raise other.document.error(None, f"its jobs and steps are not those of {quoted(file.name)}")
    if names and len(set(names)) < len(names):
        raise file.document.error(None, "two jobs have the same name")
    for grid, own, is_bad, what in (
        (routes, file, ~(routes.numbers >= 0) | (routes.numbers % 1 != 0), "a machine's number"),
        (times, other, ~((times.numbers >= 0) & (times.numbers <= LONGEST_DURATION)), "a duration"),
    ):
        is_bad &= is_step
        if is_bad.any():
            row = grid.rows[int(is_bad.any(axis=1).argmax())]
            raise own.table.error(row, f"{what} cannot be {grid.numbers[is_bad][0]:g}")
    if any(map(MACHINE.fullmatch, times.column_names or ())):
        doubt = "each column is read as a step of the job, although the headings name machines"
        other.document.warn(
            f"{doubt}; if the times are by machine, put them in the order of the steps"
        )
    file.document.notes.read_as = (
        f"a job shop, with each job's machines in {quoted(file.name)} "
        f"and its times in {quoted(other.name)}"
    )
    pairs = np.stack([routes.numbers, times.numbers], axis=2)
    jobs = [
        {step: {int(at): tidy_number(time)} for step, (at, time) in enumerate(each, start=1)}
        for each in (own[steps].tolist() for own, steps in zip(pairs, is_step, strict=True))
    ]
    labels = as_names(names) if names else range(1, len(jobs) + 1)
    return JobShop(dict(zip(labels, jobs, strict=True)), name=file.document.stem)
