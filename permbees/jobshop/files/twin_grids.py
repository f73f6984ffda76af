"""A classic shop as two grids with a job in each row: the machines in order, and the times."""

from collections.abc import Sequence

import numpy as np

from permbees.core.arrays import tidy_number
from permbees.core.wording import quoted
from permbees.jobshop.model.routings import LONGEST_DURATION
from permbees.jobshop.problem import JobShop
from permbees.reading.cells.words import as_names
from permbees.reading.formats import InputFile
from permbees.reading.grids import MACHINE, pair_named, read_grid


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
