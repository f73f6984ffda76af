"""The public files of tours with time windows, and of tours with pickups and deliveries."""

import re
from dataclasses import replace
from functools import partial

import numpy as np

from permbees.core.errors import InputError
from permbees.reading.document import Document
from permbees.reading.formats import InputFile
from permbees.reading.table import Row
from permbees.routes.model import travel
from permbees.routes.model.timing import Timing
from permbees.routes.problem import TSP
from permbees.routes.stops.times import with_windows

HEAD = re.compile(r"(?:\s*+#.*+)*+\s*+(\d{1,6})[^\S\n]*+\n\s*+(.++)\n\s*+(.*+)")
CLOSING, PICKUP, DELIVERY = "-999", "0", "1"


def has_windows(file: InputFile) -> bool:
    """A count, a square of that size, and then pairs of numbers."""
    head = HEAD.match(file.document.text)
    if not head or not 3 <= int(head[1]) == len(head[2].split()) == len(head[3].split()):
        return False
    below = _rows(file.document)[1 + int(head[1]) :]
    return bool(below) and all(len(row.cells) == 2 for row in below[:2])


def has_pickups(file: InputFile) -> bool:
    """A count, the depot with its place, and then a stop with a kind and a partner too."""
    head = HEAD.match(file.document.text)
    depot, stop = (head[2].split(), head[3].split()) if head else ([], [])
    is_shaped = (len(depot), len(stop)) == (3, 5) and depot[0] == "1"
    has_end = file.document.text[-100:].split()[-1:] == [CLOSING]
    return is_shaped and stop[3] in (PICKUP, DELIVERY) and has_end


def read_windows(file: InputFile) -> TSP:
    document = file.document
    size, rows = _counted_rows(document)
    if len(rows) != 2 * size:
        cause = f"{size} stops need {size} rows of times and {size} windows, not {len(rows)} rows"
        raise document.error(None, cause)
    times = [_numbers(document, row, size) for row in rows[:size]]
    for row in rows[size:]:
        _numbers(document, row, 2)
    opens, closes = ([row.cells[side] for row in rows[size:]] for side in (0, 1))
    timing = with_windows(
        Timing.blank(size),
        opens,
        closes,
        lambda stop, cause: document.error(rows[size + stop].line, f"stop {stop + 1}: {cause}"),
    )
    places = [f"{document.place}, {document.at(row.line)}" for row in rows[size:]]
    document.tell("a matrix of times, which are also the costs, and a window for each stop")
    problem = TSP.from_matrix(times, labels=range(1, size + 1), name=document.stem, warn=False)
    return travel.timed(
        problem, replace(timing, begin=0.0, place_of=partial(list.__getitem__, places))
    )


def read_pickups(file: InputFile) -> TSP:
    document = file.document
    size, rows = _counted_rows(document)
    rows = rows[:-1] if rows and rows[-1].cells == [CLOSING] else rows
    if len(rows) != size:
        raise document.error(None, f"it should have {size} stops, but has {len(rows)}")
    numbers = [_numbers(document, row, 5 if stop else 3) for stop, row in enumerate(rows)]
    pairs = []
    # Partners count the rows. In many public files the first column numbers them otherwise.
    for stop, (row, (_, _, _, *tie)) in enumerate(zip(rows, numbers, strict=True), start=1):
        if not tie:
            continue
        kind, partner = tie
        is_stop = kind in (0, 1) and partner in range(2, size + 1)
        if not is_stop or numbers[int(partner) - 1][3:] != [1 - kind, stop]:
            cause = f"stop {stop} and stop {partner:g} are not each other's pickup and delivery"
            raise document.error(row.line, cause)
        if kind == 0:
            pairs.append((stop - 1, int(partner) - 1))
    document.tell("pickups and their deliveries, with distances rounded as in EUC_2D")
    points, labels = [each[1:3] for each in numbers], range(1, size + 1)
    try:
        problem = TSP.from_coordinates(points, metric="EUC_2D", labels=labels, name=document.stem)
    except InputError as error:
        raise document.error(None, str(error)) from None
    return problem.ordered(pairs)


def _rows(document: Document) -> list[Row]:
    lines = enumerate(document.text.split("\n"), start=1)
    return [
        Row(number, cells) for number, line in lines if (cells := line.partition("#")[0].split())
    ]


def _counted_rows(document: Document) -> tuple[int, list[Row]]:
    count, *rows = _rows(document) or [Row(1, [""])]
    if len(count.cells) > 1 or not re.fullmatch(r"[1-9]\d{0,5}", count.cells[0]):
        raise document.error(count.line, "expected the number of stops")
    return int(count.cells[0]), rows


def _numbers(document: Document, row: Row, count: int) -> list[float]:
    if len(row.cells) != count:
        raise document.error(row.line, f"expected {count} numbers, not {len(row.cells)}")
    try:
        numbers = [float(cell) for cell in row.cells]
    except ValueError as error:
        raise document.error(row.line, f"{str(error).partition(': ')[2]} is no number") from None
    if not np.isfinite(numbers).all():
        raise document.error(row.line, "a number is not finite")
    return numbers
