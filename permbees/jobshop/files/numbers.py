"""Job shops as bare numbers: the flexible `.fjs`, and the OR-Library's pairs."""

import math
import re
from collections.abc import Callable, Iterator
from itertools import accumulate, islice
from typing import NamedTuple, cast

import numpy as np

from permbees.core.arrays import Floats, first_true, tidy_number
from permbees.core.errors import InputError
from permbees.jobshop.files.taillard import only_times
from permbees.jobshop.model.building import ShopBuilder, spelt
from permbees.jobshop.model.clock import Clock
from permbees.jobshop.model.routings import LONGEST_DURATION
from permbees.jobshop.model.shop import Shop
from permbees.jobshop.rules.changeovers import Changeovers, Families
from permbees.reading.document import Document
from permbees.reading.number_text import NumberText, refuse_other_shops
from permbees.reading.table import HEAD_ROWS

# The header, after any lines of remarks: jobs, machines, and perhaps machines per operation.
# Two or three counts on one line, or two on a line each.
HEADER = re.compile(
    r"^[^\S\n]*+(\d++)(?:[^\S\n]++|\n(?=\d++\n))(\d++)([^\S\n]++\d[\d.,]*+)?[^\S\n]*+$",
    re.MULTILINE | re.ASCII,
)
REMARK = re.compile(r"^[^\S\n]*+(#.*|\+{3,}.*)$", re.MULTILINE)
MAX_TITLE_CHARACTERS = 2000
FLEXIBLE, PAIRS = "fjs", "or-library"

Jobs = dict[int, dict[int, dict[int, float]]]
# A reader sets the place, and yields each machine when its duration is next in the file.
Reader = Callable[["Numbers", int, int], Iterator[int]]


class FittedLayout(NamedTuple):
    layout: str
    jobs: Jobs
    keeps_lines: bool  # each job is one line
    setups: Floats | None = None  # for each machine, a square by jobs or by operations


class Numbers:
    """The numbers after the header, taken one at a time."""

    def __init__(self, block: NumberText) -> None:
        self.values: list[float] = block.numbers().tolist()
        self.block, self.taken = block, 0
        self.job = self.operation = 0  # the place being read
        self.widths = [len(words) for _, words in block.lines()]
        self.job_ends: list[int] = []  # how many numbers were taken at the end of each job

    def duration(self, where: str = "{operation}") -> float:
        duration = self._next("a duration of " + where)
        if not 0 <= duration <= LONGEST_DURATION:
            raise self.error(f"{self.spelt(where)} cannot have the duration {duration:g}")
        return tidy_number(duration)

    def whole(self, what: str, least: int, most: float = math.inf) -> int:
        number = self._next(what)
        if not (number.is_integer() and least <= number <= most):
            span = f"from {least} to {most}" if most < math.inf else f"from {least} up"
            raise self.error(f"{self.spelt(what)} must be a whole number {span}, not {number:g}")
        return int(number)

    def spelt(self, text: str) -> str:
        """Fill in the place being read. A large file cannot afford that for each number."""
        job = f"job {self.job}"
        return text.format(job=job, operation=f"{job}, operation {self.operation}")

    def is_at_end_mark(self) -> bool:
        """Some files end each job in -1 -1, which this takes."""
        is_mark: bool = self.values[self.taken : self.taken + 2] == [-1, -1]
        self.taken += 2 * is_mark
        return is_mark

    def error(self, cause: str) -> InputError:
        return self.block.error_at(self.taken - 1, cause)

    def _next(self, what: str) -> float:
        if self.taken == len(self.values):
            raise self.error(f"too few numbers: the file ends before {self.spelt(what)}")
        self.taken += 1
        return self.values[self.taken - 1]


def looks_like_shop(document: Document) -> bool:
    """Two or three counts, then mostly longer lines. A list of points has lines of one length."""
    found = header_and_body(document)
    if found is None:
        return False
    header, body = found
    widths = [len(words) for _, words in islice(body.lines(), HEAD_ROWS)]
    alike = widths.count(len(header.group().split()))
    is_named_so = document.file_name.lower().endswith(".fjs")
    are_pairs = max(widths, default=0) > 2 and not any(width % 2 for width in widths)
    return is_named_so or are_pairs or 2 * alike < len(widths)


def read_numbered_shop(document: Document, layout: str | None = None) -> list[FittedLayout]:
    """Every layout that the numbers fit, the likeliest first. If none does, raises its fault."""
    found = header_and_body(document)
    if found is None:
        raise document.error(1, "a job shop must begin with its numbers of jobs and machines")
    header, body = found
    jobs, machines = (int(count[:18]) for count in header.groups()[:2])
    if not jobs or not machines:
        raise document.error(body.first_line, "a job shop needs a job and a machine")
    refuse_other_shops(body, jobs, machines)
    numbers, faults, readings = Numbers(body), [], []
    layout = layout or (FLEXIBLE if header[3] else None)
    for name, read in _likeliest_first(numbers, jobs, machines):
        numbers.taken, numbers.job_ends = 0, []
        if layout not in (None, name):
            continue
        try:
            durations = _with_durations(numbers, read(numbers, jobs, machines), machines)
            setups = _setups(numbers, durations, machines, may_have=name == FLEXIBLE)
            keeps_lines = (
                numbers.job_ends
                == [*accumulate(numbers.widths)][: jobs if setups is not None else None]
            )
            readings.append(FittedLayout(name, durations, keeps_lines, setups))
        except InputError as fault:
            faults.append(fault)
    if not readings:
        has_even_rows = set(numbers.widths) <= {jobs, machines}
        is_table = len(numbers.values) == jobs * machines and has_even_rows
        raise only_times(document) if is_table and jobs > 1 < machines else faults[0]
    faults.clear()  # their tracebacks hold this frame, and with it a second copy of the shop
    return sorted(readings, key=lambda each: not each.keeps_lines)


def _likeliest_first(numbers: Numbers, jobs: int, machines: int) -> list[tuple[str, Reader]]:
    """A classic job names each machine once, so it cannot be mistaken for a flexible one."""
    first_job = numbers.values[: 2 * machines : 2]
    is_classic = len(set(first_job)) == machines > 1 and max(first_job) <= machines
    if numbers.values[-2:] == [-1, -1]:
        return [(PAIRS, _marked_jobs), (FLEXIBLE, _flexible_jobs)]
    is_lined = len(numbers.widths) == jobs and not any(width % 2 for width in numbers.widths)
    pairs: list[tuple[str, Reader]] = [(PAIRS, _lined_jobs if is_lined else _classic_jobs)]
    flexible: list[tuple[str, Reader]] = [(FLEXIBLE, _flexible_jobs)]
    return pairs + flexible if is_classic else flexible + pairs


def header_and_body(document: Document) -> tuple[re.Match[str], NumberText] | None:
    has_remarks = "#" in document.text or "+++" in document.text
    text = REMARK.sub("", document.text) if has_remarks else document.text
    header = HEADER.search(text, 0, MAX_TITLE_CHARACTERS)
    if header is None or re.search(r"^[^\S\n]*+[-+.\d]", text[: header.start()], re.MULTILINE):
        return None
    return header, NumberText(document, text.count("\n", 0, header.end()) + 1, text[header.end() :])


def _flexible_jobs(numbers: Numbers, jobs: int, machines: int) -> Iterator[int]:
    for numbers.job in range(1, jobs + 1):
        operations = numbers.whole("the number of operations of {job}", 1)
        for numbers.operation in range(1, operations + 1):
            for _ in range(numbers.whole("the number of machines for {operation}", 1)):
                yield numbers.whole("a machine of {operation}", 0, machines)
        numbers.job_ends.append(numbers.taken)


def _classic_jobs(numbers: Numbers, jobs: int, machines: int) -> Iterator[int]:
    return _paired_jobs(numbers, (machines for _ in range(jobs)), machines)


def _lined_jobs(numbers: Numbers, jobs: int, machines: int) -> Iterator[int]:
    """Each line is a job, of any length."""
    return _paired_jobs(numbers, (width // 2 for width in numbers.widths), machines)


def _paired_jobs(numbers: Numbers, lengths: Iterator[int], machines: int) -> Iterator[int]:
    for numbers.job, length in enumerate(lengths, start=1):
        for numbers.operation in range(1, length + 1):
            yield numbers.whole("the machine of {operation}", 0, machines)
        numbers.job_ends.append(numbers.taken)


def _marked_jobs(numbers: Numbers, jobs: int, machines: int) -> Iterator[int]:
    for numbers.job in range(1, jobs + 1):
        numbers.operation = 0
        while not (numbers.operation and numbers.is_at_end_mark()):
            numbers.operation += 1
            yield numbers.whole("the machine of {operation}", 0, machines)
        numbers.job_ends.append(numbers.taken)


def _with_durations(numbers: Numbers, named_machines: Iterator[int], machines: int) -> Jobs:
    jobs: Jobs = {}
    used = set()
    for machine in named_machines:
        used.add(machine)
        if 0 in used and machines in used:
            cause = f"machines 0 and {machines} are both used, but there are {machines}"
            raise numbers.error(cause)
        duration = numbers.duration()
        durations = jobs.setdefault(numbers.job, {}).setdefault(numbers.operation, {})
        if durations.setdefault(machine, duration) != duration:
            place = numbers.spelt("{operation}")
            raise numbers.error(f"{place} has two durations on machine {machine}")
    return jobs


def _setups(numbers: Numbers, jobs: Jobs, machines: int, may_have: bool) -> Floats | None:
    """What follows the last job. Its count tells whether the squares are by jobs or operations."""
    rest = np.array(numbers.values[numbers.taken :])
    if not len(rest):
        return None
    for size in (len(jobs), sum(map(len, jobs.values()))):
        if may_have and len(rest) == machines * size**2 > 1 and numbers.widths[-1] == size:
            if (at := first_true(~((rest >= 0) & (rest <= LONGEST_DURATION)))) is not None:
                raise numbers.block.error_at(numbers.taken + at, f"a setup cannot be {rest[at]:g}")
            return rest.reshape(machines, size, size)
    cause = f"too many numbers: {len(rest)} after the last job"
    if may_have and len(rest) > 3:
        cause += ", which make no square of setups for each machine"
    raise numbers.block.error_at(numbers.taken, cause)


def shop_with_setups(jobs: Jobs, squares: Floats) -> tuple[Shop, str]:
    """Each job, or each operation, is a family of its own. Also says which."""
    builder, by_jobs = ShopBuilder(jobs, Clock()), squares.shape[1] == len(jobs)
    shop = builder.shop
    families = [
        shop.name_of(number)[0] if by_jobs else spelt(shop, number)
        for number in range(len(shop.operations))
    ]
    builder.entries(Families).update(enumerate(families))
    names, first = list(dict.fromkeys(families)), 0 if 0 in shop.machines else 1
    for machine in shop.machines:  # not row by row, since there may be millions
        square = squares[cast(int, machine) - first]
        lengths = zip(*square.nonzero(), square[square != 0].tolist(), strict=True)
        builder.entries(Changeovers)[machine] = {
            (names[a], names[b]): time for a, b, time in lengths
        }
    return builder.build([Families, Changeovers]), "jobs" if by_jobs else "operations"
