"""From a table's entries to jobs, each with its operations in order."""

import re
from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from permbees.core.arrays import tidy_number
from permbees.jobshop.model.needs import Needs
from permbees.jobshop.model.routings import LONGEST_DURATION, CheckedModes, Jobs, scaled
from permbees.jobshop.model.shop import Mode
from permbees.reading.cells.numbers import is_number
from permbees.reading.cells.words import as_names
from permbees.reading.table import Row, Table
from permbees.reading.values import check_spelt_alike

# Op10, "step 2: drill", "20 mill", O1,2 and J1-O2.
NUMBERED = re.compile(
    r"(?:j(?:ob)?\W?\d++[\W_]*+)?(?:operation|oper|op|o|step|task|t|stage|seq|ag)?[\W_]*+"
    r"(\d{1,9}(?:[,_.-]\d{1,9})?)(?![\d.,]|[^\W_]| ?mm\b)",
    re.IGNORECASE,
)
BY_ROWS = "they are done in the order of the rows, unless a sequence column sets another"


class Time(NamedTuple):
    """An operation's time on one machine, in the shop's unit."""

    fixed: float
    per_piece: float = 0
    pieces: float = 1  # that take the time `per_piece` together, as a rate gives it
    needs_quantity: bool = False

    def of(self, quantity: float) -> float:
        if not self.per_piece:
            return self.fixed
        if self.pieces != 1:
            return self.fixed + scaled(self.per_piece, quantity, self.pieces)
        return tidy_number(f"{self.fixed + self.per_piece * quantity:.15g}")


class Alternative(NamedTuple):
    """One machine, or one group, that can do one operation."""

    row: Row
    job: str
    operation: str
    sequence: float | None
    machine: str
    time: Time
    quantity: float | None = None  # unless an order gives it
    needs: tuple[Needs, Needs] = ((), ())  # of the work and of the setup


Steps = dict[tuple[str, float | None], list[Alternative]]  # a job's entries, by name and sequence
Route = dict[str, list[Alternative]]  # a job's or a product's operations in order, by name


class PlannedJob(NamedTuple):
    name: str
    source: str  # operations or routings
    table: Table
    route: Route
    product: str | None = None
    quantity: float | None = None


def routes_of(table: Table, entries: Sequence[Alternative]) -> dict[str, Route]:
    check_spelt_alike(table, ((each.row, None, each.job) for each in entries))
    check_spelt_alike(table, ((each.row, each.job, each.operation) for each in entries))
    check_spelt_alike(table, ((each.row, None, each.machine) for each in entries))
    steps_of: dict[str, Steps] = {}
    for entry in entries:
        steps = steps_of.setdefault(entry.job, {})
        steps.setdefault((entry.operation, entry.sequence), []).append(entry)
    doubts: list[str] = []
    routes = {job: _route(table, steps, doubts) for job, steps in steps_of.items()}
    kinds = {doubt.rpartition("; ")[2]: doubt for doubt in reversed(doubts)}  # one job shows each
    for doubt in kinds.values():
        table.document.warn(doubt)
    return routes


def jobs_of(planned: Sequence[PlannedJob], machines: Mapping[str, Hashable] | None = None) -> Jobs:
    """Names are numbers where all of their kind are."""
    routes = {id(job.route): job.route for job in planned}.values()
    if machines is None:
        machines = names_by_cell(
            it.machine for route in routes for at in route.values() for it in at
        )
    job_names = names_by_cell(job.name for job in planned)
    names = names_by_cell(name for route in routes for name in route)
    return {
        job_names[job.name]: {
            names[name]: CheckedModes([_mode(job, entry, machines) for entry in each])
            for name, each in job.route.items()
        }
        for job in planned
    }


def _mode(job: PlannedJob, entry: Alternative, machines: Mapping[str, Hashable]) -> Mode:
    duration = entry.time.of(job.quantity or entry.quantity or 0)
    if not 0 <= duration <= LONGEST_DURATION:
        raise job.table.error(entry.row, f"a duration cannot be {duration:g}")
    return Mode(machines[entry.machine], duration, *entry.needs)


def names_by_cell(cells: Iterable[str]) -> dict[str, Hashable]:
    distinct = list(dict.fromkeys(cells))
    return dict(zip(distinct, as_names(distinct), strict=True))


def _route(table: Table, steps: Steps, doubts: list[str]) -> Route:
    """A sequence gives the order, or else numbers in the names do, or else the rows."""
    operations = list(steps.values())
    job = operations[0][0].job
    if operations[0][0].sequence is not None:
        operations.sort(key=lambda each: each[0].sequence or 0)
        for (earlier, *_), (later, *_) in pairwise(operations):
            if earlier.operation == later.operation and earlier.machine != later.machine:
                cause = f"job {job}, operation {later.operation} has two sequence numbers; "
                raise table.error(later.row, cause + "give it one, or give each step its own name")
            if earlier.sequence == later.sequence:
                doubts.append(f"job {job} has two operations with one sequence number; {BY_ROWS}")
    elif all(ranks := [_rank(each[0].operation) for each in operations]):
        rank_of = {each[0].operation: rank for each, rank in zip(operations, ranks, strict=True)}
        operations.sort(key=lambda each: rank_of[each[0].operation])
    elif _are_shuffled([each[0].operation for each in operations]):
        doubts.append(f"the numbers in job {job}'s operations do not rise; {BY_ROWS}")
    if operations[0][0].sequence is None and (again := _named_again(operations)):
        doubts.append(
            f"{again.operation} comes again in job {job}, in {table.document.at(again.row.line)}, "
            "and is read as another machine for the same operation; "
            "if it is a further step, add a sequence column"
        )
    route: Route = {}
    for each in operations:
        if len(each) > 1:
            _check_alternatives(table, each)
        name, count = each[0].operation, 1
        while name in route:  # a job may come back to the same work
            name, count = f"{each[0].operation} ({count + 1})", count + 1
        route[name] = each
    return route


def _named_again(operations: list[list[Alternative]]) -> Alternative | None:
    """A row of an operation that has no number, after other operations of its job came between."""
    entries = sorted((each for rows in operations for each in rows), key=lambda each: each.row.line)
    seen = set()
    for name, rows in groupby(entries, key=lambda each: each.operation):
        if name in seen and not _rank(name):
            return next(rows)
        seen.add(name)
    return None


def _rank(name: str) -> tuple[float, ...]:
    if is_number(name):
        try:
            return (float(name.replace(",", ".")),)
        except ValueError:
            return ()
    found = NUMBERED.match(name)
    return tuple(map(float, re.findall(r"\d+", found[1]))) if found else ()


def _are_shuffled(names: list[str]) -> bool:
    """Whether they differ only in their numbers, which do not rise."""
    numbers = [[float(each) for each in re.findall(r"[0-9]+", name)] for name in names]
    return len({re.sub(r"[0-9]+", "0", name) for name in names}) == 1 and numbers != sorted(numbers)


def _check_alternatives(table: Table, entries: list[Alternative]) -> None:
    seen = set()
    for row, job, operation, _, machine, *_, needs in entries:
        if (machine, needs) in seen:
            cause = f"job {job}, operation {operation} has machine {machine} twice; "
            raise table.error(row, cause + "give each operation of a job its own name or number")
        seen.add((machine, needs))
