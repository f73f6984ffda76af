"""Flow shops as bare numbers, and the evidence for each kind of file that holds one."""

import re
from dataclasses import replace
from functools import partial
from itertools import islice

from permbees.core.arrays import Floats, first_true
from permbees.core.wording import counted
from permbees.orderings.files import flow_tables
from permbees.orderings.flow_shop import FlowShop
from permbees.orderings.problem import LARGEST_NUMBER
from permbees.reading.document import Document
from permbees.reading.formats import Evidence, Format, InputFile
from permbees.reading.grids import is_job_header
from permbees.reading.number_text import (
    NumberText,
    counts_and_body,
    has_times_alone,
    refuse_other_shops,
)
from permbees.reading.table import SPACE

TITLES = re.compile(r"\A(?:[^\S\n]*+(?:[^\d\s].*+|\+{3}.*+)?\n){1,20}+")
RULE = re.compile(r"^[^\S\n]*+\+{3}.*+$", re.MULTILINE)
MAX_COORDINATES = 3


def has_counts(document: Document) -> bool:
    return _split(document) is not None


def is_block(document: Document) -> bool:
    """A square block may as well be an open shop or a matrix, and a narrow one a list of points."""
    if (found := counts_and_body(replace(document, text=document.text[: 10**6]))) is None:
        return False
    jobs, machines, body = found
    body = _without_bounds(body, jobs, machines)
    widths = {len(words) for _, words in islice(body.lines(), 2)}
    is_shaped = widths == {jobs} or (widths == {machines} and machines > MAX_COORDINATES)
    if not is_shaped or min(jobs, machines) < 2 or (jobs == machines and not _has_seed(document)):
        return False
    whole = counts_and_body(document)
    lines = _without_bounds(whole[2], jobs, machines).lines() if whole else ()
    return sum(len(words) for _, words in lines) == jobs * machines


def parse_numbers(document: Document) -> FlowShop:
    if (found := _split(document)) is None:
        raise document.error(1, "a flow shop must begin with its numbers of jobs and machines")
    jobs, machines, body = found
    refuse_other_shops(body, jobs, machines)
    if (rest := _without_bounds(body, jobs, machines)) is not body:
        document.leave_out(f"the numbers in {document.at(next(body.lines())[0])}, taken for bounds")
    body, numbers = rest, rest.numbers()
    if len(numbers) not in (jobs * machines, 2 * jobs * machines):
        counts = f"{counted(jobs, 'job')} on {counted(machines, 'machine')}"
        cause = f"{counts} need {jobs * machines} times, or as many pairs of a machine and a time"
        raise body.error_at(len(numbers), f"{cause}, but there are {len(numbers)} numbers")
    if (at := first_true(~((numbers >= 0) & (numbers <= LARGEST_NUMBER)))) is not None:
        raise body.error_at(at, f"a time cannot be {numbers[at]:g}")
    names = list(range(1, machines + 1))
    if len(numbers) == 2 * jobs * machines:
        times, names = numbers[1::2].reshape(jobs, machines), _route(body, numbers, machines)
        document.tell("a flow shop in the OR-Library's layout, with pairs of a machine and a time")
    else:
        times = _block(body, numbers, jobs, machines)
    return FlowShop(times, labels=range(1, jobs + 1), machines=names, name=document.stem)


def _without_bounds(body: NumberText, jobs: int, machines: int) -> NumberText:
    """A line with an upper and a lower bound may stand before the rows of the machines."""
    lines = [words for _, words in islice(body.lines(), machines + 2)]
    if (
        len(lines) != machines + 1
        or not len(lines[0]) <= 2 < jobs
        or {*map(len, lines[1:])} != {jobs}
    ):
        return body
    return replace(body, text=re.sub(r"\S.*", "", body.text, count=1))


def _block(body: NumberText, numbers: Floats, jobs: int, machines: int) -> Floats:
    document, widths = body.document, {len(words) for _, words in body.lines()}
    if (
        jobs < machines
        and widths in ({jobs}, {machines})
        and not (has_times_alone(document) or _has_seed(document))
    ):
        counts = f"{counted(jobs, 'job')} on {counted(machines, 'machine')}"
        document.warn(f"the counts are read as {counts}; if the machines come first, swap them")
    if widths == {machines} and jobs != machines:
        document.tell("a flow shop, with a job in each row")
        return numbers.reshape(jobs, machines)
    is_taillards = has_times_alone(document) or _has_seed(document)
    if (jobs == machines or widths != {jobs}) and not is_taillards and min(jobs, machines) > 1:
        document.warn("the times are read machine by machine, as in Taillard's layout")
    document.tell("a flow shop in Taillard's layout, with a machine in each row")
    return numbers.reshape(machines, jobs).T


def _route(body: NumberText, numbers: Floats, machines: int) -> list[int]:
    routes = numbers[::2].reshape(-1, machines)
    first = routes[0].min()
    if first not in (0, 1) or sorted(routes[0] - first) != list(range(machines)):
        raise body.error_at(0, f"job 1 does not visit each of the {machines} machines once")
    if (job := first_true((routes != routes[0]).any(axis=1))) is not None:
        cause = f"job {job + 1} has another route than job 1, so this is no flow shop"
        raise body.error_at(2 * job * machines, cause)
    return [int(machine) for machine in routes[0]]


def _has_seed(document: Document) -> bool:
    return re.match(r"\s*+\d++ ++\d++ ++\d{5,}( ++\d++){2} *+\n", document.text) is not None


def _split(document: Document) -> tuple[int, int, NumberText] | None:
    """Lines of words above the counts are titles."""
    text = TITLES.sub(lambda titles: "\n" * titles[0].count("\n"), document.text)
    return counts_and_body(replace(document, text=RULE.sub("", text)))


def _read(file: InputFile) -> FlowShop:
    is_bare = file.table.is_bare and has_counts(file.document)
    if has_times_alone(file.document) or (
        is_bare and not flow_tables.is_numbered(file.table) and not _is_tabbed_table(file)
    ):
        return parse_numbers(file.document)
    return flow_tables.parse_table(file.table)


def _is_tabbed_table(file: InputFile) -> bool:
    """Its first row is as wide as the others, so that it holds times or headings, and no counts."""
    return file.table.separator != SPACE and len({len(row.cells) for row in file.table.head}) == 1


_flow_shop = partial(Format, "flow-shop", read=_read)

FORMATS = (
    _flow_shop(
        Evidence.PATTERN,
        lambda file: flow_tables.is_numbered(file.table),
        is_header=is_job_header,
        seen="a table of jobs by machines",
        guess=lambda file: flow_tables.guess(file.table),
        has_records=True,
    ),
    _flow_shop(
        Evidence.PATTERN,
        lambda file: file.table.is_bare and is_block(file.document),
        seen="the counts of a flow shop",
    ),
    _flow_shop(Evidence.KEYWORD, lambda file: has_times_alone(file.document)),
)
