"""Shops whose operations form a precedence graph, in the layout of Birgin et al. (2014)."""

import re
from itertools import islice

import numpy as np

from permbees.core.errors import InputError
from permbees.jobshop.files.numbers import Numbers
from permbees.jobshop.model.building import ShopBuilder
from permbees.jobshop.model.clock import Clock
from permbees.jobshop.problem import JobShop
from permbees.jobshop.rules.after import After
from permbees.reading.document import Document
from permbees.reading.number_text import NumberText

HEADER = re.compile(
    r"(?:\s*+#.*+)*+\s*+(\d{1,9})[ \t]++(\d{1,9})[ \t]++(\d{1,9})[ \t]*+\n", re.ASCII
)
LINES_SEEN = 100_000


def has_arcs(document: Document) -> bool:
    """Three counts, as many lines of two numbers as there are arcs, and then a longer line."""
    if not (header := HEADER.match(document.text)):
        return False
    operations, arcs = int(header[1]), int(header[2])
    lines = [words for _, words in islice(_body(document, header).lines(), LINES_SEEN)]
    if not arcs:  # the counts of machines must then bear it out
        return len(lines) == operations and all(
            each[0] == str(len(each) // 2) and len(each) % 2 for each in lines
        )
    return (
        len(lines) > arcs and all(len(each) == 2 for each in lines[:arcs]) and len(lines[arcs]) > 2
    )


def parse_graph_shop(document: Document) -> JobShop:
    """A job is a connected piece of the graph. Jobs, operations and machines count from 0."""
    from scipy.sparse import coo_array, csgraph  # slow to import

    if not (header := HEADER.match(document.text)) or not int(header[1]):
        raise document.error(1, "expected the numbers of operations, arcs and machines")
    size, arc_count, machines = map(int, header.groups())
    numbers = Numbers(_body(document, header))
    arcs = [
        [numbers.whole("an arc's operation", 0, size - 1) for _ in range(2)]
        for _ in range(arc_count)
    ]
    alternatives = [_alternatives(numbers, operation, machines) for operation in range(size)]
    if numbers.taken < len(numbers.values):
        raise numbers.block.error_at(numbers.taken, "too many numbers after the last operation")
    ends = np.array(arcs, np.int32).reshape(-1, 2).T
    graph = coo_array((np.ones(len(arcs)), (ends[0], ends[1])), shape=(size, size))
    job_of = csgraph.connected_components(graph, directed=False)[1].tolist()
    jobs: dict[int, dict[int, dict[int, float]]] = {}
    for operation, job in enumerate(job_of):
        jobs.setdefault(job, {})[operation] = alternatives[operation]
    builder = ShopBuilder(jobs, Clock(), are_jobs_chains=False)
    for earlier, later in arcs:
        After.enter_named(builder, (job_of[later], later), (job_of[earlier], earlier))
    try:
        shop = JobShop.of(builder.build([After]), document.stem)
    except InputError as error:
        raise document.error(None, str(error)) from None
    document.tell("a flexible job shop with a precedence graph")
    return shop


def _body(document: Document, header: re.Match[str]) -> NumberText:
    return NumberText(document, header[0].count("\n") + 1, document.text[header.end() :])


def _alternatives(numbers: Numbers, operation: int, machines: int) -> dict[int, float]:
    where, durations = f"operation {operation}", {}
    for _ in range(numbers.whole(f"the number of machines for {where}", 1)):
        machine = numbers.whole(f"a machine of {where}", 0, machines - 1)
        if machine in durations:
            raise numbers.error(f"{where} has machine {machine} twice")
        durations[machine] = numbers.duration(where)
    return durations
