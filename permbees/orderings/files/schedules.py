"""A flow shop's solution as a schedule, and its order of jobs read back."""

from typing import Any

import numpy as np

from permbees.core.arrays import Array
from permbees.core.errors import InvalidSolutionError
from permbees.core.notes import Notes
from permbees.family_interface import SavedSolution, SolutionTable
from permbees.orderings.files.solutions import bare_numbers, named_table, parse_order
from permbees.orderings.flow_shop import OBJECTIVES, FlowShop, Visit
from permbees.reading.document import Document
from permbees.reading.sources.json_text import is_json


def schedule_table(shop: FlowShop, order: Array) -> SolutionTable:
    visits = shop.schedule(order)
    keys = ((str(visit.job), str(visit.machine)) for visit in visits)
    return SolutionTable("schedule", [Visit._fields, *visits], keys)


def parse_job_order(document: Document, shop: FlowShop) -> SavedSolution:
    is_table = not is_json(document) and bare_numbers(document) is None
    table = named_table(document, "job") if is_table else None
    if table is None or not {"machine", "start"} <= table.columns.keys():
        return parse_order(document, shop)
    starts = _starts(document, shop, table.columns)
    order = np.lexsort(np.hstack([starts, starts + shop.times]).T[::-1]).astype(np.int64)
    starts, ends = starts[order], starts[order] + shop.times[order]
    slack = 1e-9 * np.abs(ends).max()
    ready = np.pad(ends, ((1, 0), (1, 0)))
    for faults, cause in (
        (starts < ready[1:, :-1] - slack, "before it can be there"),
        (starts < ready[:-1, 1:] - slack, "before the job ahead of it has ended there"),
    ):
        if faults.any():
            place, machine = np.argwhere(faults)[0].tolist()
            job = shop.labels[order[place]]
            raise InvalidSolutionError(
                f"job {job} starts on machine {shop.machines[machine]} {cause}"
            )
    saved = table.saved(order, ["job", "machine"], ["start", "end"], OBJECTIVES)
    objective = shop.chosen_objective or saved.objective or shop.objective
    scored = slice(-1 if objective == "makespan" else 0, None)
    if (ends[scored, -1] > shop.ends(order)[scored, -1] + slack).any():
        doubt = "some operations could start earlier, and the order is scored as if they did"
        Notes(warnings=[f"{document.place}: {doubt}"]).raise_warnings()
    return saved


def _starts(document: Document, shop: FlowShop, columns: dict[str, list[str]]) -> Any:
    job_at, machine_at = (
        {str(name): at for at, name in enumerate(each)} for each in (shop.labels, shop.machines)
    )
    starts = np.full(shop.times.shape, np.nan)
    for row, (job, machine) in enumerate(zip(columns["job"], columns["machine"], strict=True)):
        for noun, name, known in (("job", job, job_at), ("machine", machine, machine_at)):
            if name not in known:
                raise InvalidSolutionError(f"there is no {noun} {name!r}")
        at, visit = (job_at[job], machine_at[machine]), f"job {job} on machine {machine}"
        if not np.isnan(starts[at]):
            raise InvalidSolutionError(f"{visit} comes twice")
        starts[at] = _time(document, columns["start"][row])
        end = starts[at] + shop.times[at]
        if "end" in columns and not np.isclose(_time(document, columns["end"][row]), end, 1e-9):
            raise InvalidSolutionError(f"{visit} must take {shop.times[at]:g}")
    if np.isnan(starts).any():
        job, machine = np.argwhere(np.isnan(starts))[0].tolist()
        visit = f"job {shop.labels[job]} on machine {shop.machines[machine]}"
        raise InvalidSolutionError(f"{visit} is missing")
    return starts


def _time(document: Document, cell: str) -> float:
    try:
        if np.isfinite(time := float(cell.replace(",", "."))):
            return time
    except ValueError:
        pass
    raise document.error(None, f"{cell[:40]!r} is not a time")
