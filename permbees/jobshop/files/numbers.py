"""Job shops as bare numbers: the flexible `.fjs`, and the OR-Library's classic form."""

import math
import re
from collections.abc import Callable, Iterator
from itertools import islice

from permbees.core.errors import InputError
from permbees.jobshop.problem import LONGEST_DURATION, JobShop
from permbees.tables.numbers import NumberText
from permbees.tables.table import HEAD_ROWS
from permbees.tables.text import Document

# The header, after any lines of remarks: jobs, machines, and perhaps machines per operation.
HEADER = re.compile(r"^[^\S\n]*+(\d++)[^\S\n]++(\d++)([^\S\n]++\d[\d.,]*+)?[^\S\n]*+$", re.M | re.A)
REMARK = re.compile(r"^[^\S\n]*+(#.*|\+{3,}.*)$", re.MULTILINE)
MOST_TITLE_CHARACTERS = 2000

Jobs = dict[int, dict[int, dict[int, float]]]
Alternative = tuple[int, int, int]  # job, operation and machine, with its duration next in the file
Reader = Callable[["_Numbers", int, int], Iterator[Alternative]]


class _Numbers:
    """The numbers after the header, taken one at a time."""

    def __init__(self, block: NumberText) -> None:
        self.block, self.values, self.taken = block, block.numbers().tolist(), 0

    def duration(self, where: str) -> float:
        duration = self._next(f"a duration of {where}")
        if not 0 <= duration <= LONGEST_DURATION:
            raise self.error(f"{where} cannot have the duration {duration:g}")
        return int(duration) if duration.is_integer() else duration

    def whole(self, what: str, least: int, most: float = math.inf) -> int:
        number = self._next(what)
        if not (number.is_integer() and least <= number <= most):
            span = f"from {least} to {most}" if most < math.inf else f"from {least} up"
            raise self.error(f"{what} must be a whole number {span}, not {number:g}")
        return int(number)

    def error(self, cause: str) -> InputError:
        return self.block.error_at(self.taken - 1, cause)

    def _next(self, what: str) -> float:
        if self.taken == len(self.values):
            raise self.error(f"too few numbers: the file ends before {what}")
        self.taken += 1
        return float(self.values[self.taken - 1])


def looks_like_shop(document: Document) -> bool:
    """Two or three counts, then mostly longer lines. A list of points has lines of one length."""
    found = _split(document)
    if found is None:
        return False
    header, body = found
    widths = [len(words) for _, words in islice(body.lines(), HEAD_ROWS)]
    alike = widths.count(len(header.group().split()))
    is_named_so = document.path.name.lower().removesuffix(".gz").endswith(".fjs")
    return is_named_so or 2 * alike < len(widths)


def parse_shop(document: Document) -> JobShop:
    found = _split(document)
    if found is None:
        raise document.error(1, "a job shop must begin with its numbers of jobs and machines")
    header, body = found
    jobs, machines = (int(count[:18]) for count in header.groups()[:2])
    if not jobs or not machines:
        raise document.error(body.first_line, "a job shop needs a job and a machine")
    numbers, faults = _Numbers(body), []
    for read in [_flexible_jobs] if header[3] else _likeliest_first(numbers, machines):
        numbers.taken = 0
        try:
            durations = _with_durations(numbers, read(numbers, jobs, machines), machines)
            return JobShop(durations, name=document.stem)
        except InputError as fault:
            faults.append(fault)
    raise faults[0]


def _likeliest_first(numbers: _Numbers, machines: int) -> list[Reader]:
    """A classic job names each machine once, so it cannot be mistaken for a flexible one."""
    first_job = numbers.values[: 2 * machines : 2]
    is_classic = len(set(first_job)) == machines > 1 and max(first_job) <= machines
    return [_classic_jobs, _flexible_jobs] if is_classic else [_flexible_jobs, _classic_jobs]


def _split(document: Document) -> tuple[re.Match[str], NumberText] | None:
    text = REMARK.sub("", document.text)
    header = HEADER.search(text, 0, MOST_TITLE_CHARACTERS)
    if header is None or re.search(r"^[^\S\n]*+[-+.\d]", text[: header.start()], re.MULTILINE):
        return None
    return header, NumberText(document, text.count("\n", 0, header.end()) + 1, text[header.end() :])


def _flexible_jobs(numbers: _Numbers, jobs: int, machines: int) -> Iterator[Alternative]:
    for job in range(1, jobs + 1):
        operations = numbers.whole(f"the number of operations of job {job}", 1)
        for operation in range(1, operations + 1):
            where = f"job {job}, operation {operation}"
            for _ in range(numbers.whole(f"the number of machines for {where}", 1)):
                yield job, operation, numbers.whole(f"a machine of {where}", 0, machines)


def _classic_jobs(numbers: _Numbers, jobs: int, machines: int) -> Iterator[Alternative]:
    for job in range(1, jobs + 1):
        for operation in range(1, machines + 1):
            what = f"the machine of job {job}, operation {operation}"
            yield job, operation, numbers.whole(what, 0, machines)


def _with_durations(numbers: _Numbers, alternatives: Iterator[Alternative], machines: int) -> Jobs:
    jobs: Jobs = {}
    used = set()
    for job, operation, machine in alternatives:
        where = f"job {job}, operation {operation}"
        used.add(machine)
        if 0 in used and machines in used:
            cause = f"machines 0 and {machines} are both used, but there are {machines}"
            raise numbers.error(cause)
        duration = numbers.duration(where)
        durations = jobs.setdefault(job, {}).setdefault(operation, {})
        if durations.setdefault(machine, duration) != duration:
            raise numbers.error(f"{where} has two durations on machine {machine}")
    if extra := len(numbers.values) - numbers.taken:
        cause = f"too many numbers: {extra} after the last job"
        raise numbers.block.error_at(numbers.taken, cause)
    return jobs
