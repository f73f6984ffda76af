"""Flexible shops as bare numbers, in which each operation also needs a worker."""

import re
from collections.abc import Iterator
from functools import cache

from permbees.core.errors import InputError
from permbees.jobshop.files.numbers import Numbers, header_and_body
from permbees.jobshop.model.building import ShopBuilder
from permbees.jobshop.model.clock import Clock
from permbees.jobshop.model.needs import Need, Needs
from permbees.jobshop.model.routings import CheckedModes
from permbees.jobshop.model.shop import Mode
from permbees.jobshop.problem import JobShop
from permbees.jobshop.rules import ALL_RULES
from permbees.reading.document import Document
from permbees.reading.table import Table

LAYOUT = "fjs-workers"

Jobs = dict[int, dict[int, CheckedModes]]


def fitting_jobs(table: Table) -> Jobs | None:
    """Return None unless the numbers fit the layout, so that a fault is no claim."""
    found = header_and_body(table.document)
    if found is None or not re.fullmatch(r"\s+[1-9]\d*", found[0][3] or ""):
        return None
    try:
        return read_jobs(table.document)
    except InputError:
        return None


def read_jobs(document: Document) -> Jobs:
    found = header_and_body(document)
    if found is None or not (found[0][3] or "").strip().isdecimal():
        raise document.error(
            1, "the file must begin with its numbers of jobs, machines and workers"
        )
    job_count, machines, workers = (int(count.strip()[:18]) for count in found[0].groups())
    numbers, jobs = Numbers(found[1]), Jobs()
    for numbers.job in range(1, job_count + 1):
        job = jobs[numbers.job] = {}
        operations = numbers.whole("the number of operations of {job}", 1)
        for numbers.operation in range(1, operations + 1):
            job[numbers.operation] = CheckedModes(_modes(numbers, machines, workers))
    if (left := len(numbers.values) - numbers.taken) or not jobs:
        raise numbers.block.error_at(numbers.taken, f"too many numbers: {left} after the last job")
    return jobs


def shop_with_workers(document: Document, jobs: Jobs) -> JobShop:
    document.tell("a flexible job shop with workers, who are named W1, W2 and so on")
    builder = ShopBuilder(jobs, Clock())
    builder.add_resources()
    return JobShop.of(builder.build(ALL_RULES), document.stem)


def _modes(numbers: Numbers, machines: int, workers: int) -> Iterator[Mode]:
    seen: dict[tuple[int, int], float] = {}
    for _ in range(numbers.whole("the number of machines for {operation}", 1)):
        machine = numbers.whole("a machine of {operation}", 1, machines)
        for _ in range(numbers.whole("a number of workers for {operation}", 1)):
            worker = numbers.whole("a worker of {operation}", 1, workers)
            duration = numbers.duration()
            if (machine, worker) not in seen:
                yield Mode(machine, duration, _need_of(worker))
            if seen.setdefault((machine, worker), duration) != duration:
                place = numbers.spelt("{operation}")
                raise numbers.error(
                    f"{place} has two durations for machine {machine} and worker {worker}"
                )


@cache
def _need_of(worker: int) -> Needs:
    return (Need(f"W{worker}", 1, (f"W{worker}",)),)
