"""A tour as the user's own rows in visiting order, and such a table read back."""

from collections.abc import Iterator
from itertools import chain
from typing import Any

import numpy as np

from permbees.core.arrays import Longs
from permbees.family_interface import SavedSolution, SolutionTable
from permbees.reading.cells.words import unescaped, unused_heading
from permbees.reading.document import Document
from permbees.reading.options import ReadOptions
from permbees.reading.table import Row, Table
from permbees.routes.model.timing import ROUTE_OBJECTIVES
from permbees.routes.problem import TSP
from permbees.routes.stops.own_table import (
    LEG,
    TIMES,
    TOTAL,
    added_columns,
    as_label,
    label_heading,
    labels_by_text,
    own_table,
    roughly,
    source_of,
    without_noise,
)
from permbees.writing.own_columns import OBJECTIVE, read_further_columns, typed


def route_table(
    problem: TSP, tour: Longs, as_cells: bool = False
) -> tuple[list[str], Iterator[list[Any]]]:
    """The headings and the rows. The total includes the row's leg, so the last is the length.

    Times of day are text, unless they are wanted `as_cells` of a workbook.
    """
    headings, own_rows = own_table(problem)
    times = _time_columns(problem, tour, as_cells)
    headings += [unused_heading(name, headings) for name in times]
    legs = problem.legs(tour)
    totals = np.cumsum(np.append(legs, 0.0))[: len(tour)]

    def rows() -> Iterator[list[Any]]:
        for place, city in enumerate(tour.tolist()):
            leg = without_noise(legs[place]) if place < len(legs) else None
            own_times = (column[place] for column in times.values())
            yield [*own_rows(city), *own_times, leg, without_noise(totals[place])]

    return [*headings, LEG, TOTAL], rows()


def _time_columns(problem: TSP, tour: Longs, as_cells: bool) -> dict[str, list[Any]]:
    if (timing := problem.timing) is None:
        return {}
    table, written = problem.timetable(tour), timing.as_cell if as_cells else timing.written
    lateness = np.bincount(table.stops, table.lateness)[tour]  # a late return counts at the start
    columns: list[list[Any]] = [
        [*map(written, table.arrivals)],
        [without_noise(round(wait, 6)) for wait in table.waits],
        [*map(written, table.departures)],
        *([[without_noise(round(late, 6)) for late in lateness]] if lateness.any() else []),
    ]
    return dict(zip(TIMES, columns, strict=False))


def saved_table(problem: TSP, tour: Longs, for_workbook: bool) -> SolutionTable:
    """In a workbook the user's numbers become numbers again, but not labels: 007 is not 7."""
    source, (headings, rows) = source_of(problem), route_table(problem, tour, for_workbook)
    mark, own_count = source.decimal_mark, len(own_table(problem)[0])
    names = headings.index(label_heading(problem))

    def as_text(city: int, row: list[Any]) -> list[Any]:
        added = ("" if cell is None else str(cell) for cell in row[own_count:])
        return [*row[:own_count], *(cell.replace(".", mark) for cell in added)]

    def as_cells(city: int, row: list[Any]) -> list[Any]:
        cells = [typed(unescaped(it), mark) if isinstance(it, str) else it for it in row]
        cells[names] = problem.labels[city]
        cells[-2:] = map(roughly, cells[-2:])
        return cells

    body = map(as_cells if for_workbook else as_text, tour.tolist(), rows)
    return SolutionTable("route", chain([headings], body), tour.tolist(), source.separator)


def parse_route(document: Document, problem: TSP) -> SavedSolution:
    """A table with a column of the labels, or just a label on each line."""
    known = labels_by_text(problem.labels)
    wanted = (label_heading(problem).casefold(), "stop")

    def is_header(row: Row) -> bool:
        return LEG in row.cells or any(cell.casefold() in wanted for cell in row.cells)

    lines = [line.strip() for line in document.text.split("\n") if line.strip()]
    if " ".join(lines[0].split()) in known:
        return SavedSolution(problem.positions([as_label(line, known) for line in lines]))
    table = Table(document, ReadOptions(), is_header)
    header = next(filter(is_header, table.head), None)
    headings = [cell.casefold() for cell in header.cells] if header else []
    column = next((headings.index(heading) for heading in wanted if heading in headings), None)
    if header is None or column is None:
        cause = f"expected a city on each line, or a column headed {label_heading(problem)!r}"
        raise table.error(header or table.head[0], cause)
    rows = list(table.rows(after=header))
    is_open = LEG in headings and bool(rows) and not rows[-1].cell(headings.index(LEG))
    tour = problem.positions([as_label(row.cell(column), known) for row in rows])
    added = [at for at in added_columns(header.cells) if headings[at].rstrip("_") != OBJECTIVE]
    stops_own = {heading.casefold() for heading in own_table(problem)[0]}
    ours = {column, *added, *(at for at, heading in enumerate(headings) if heading in stops_own)}
    keyed = list(zip(tour.tolist(), rows, strict=True))
    further = read_further_columns(table, header, keyed, ours, ROUTE_OBJECTIVES)
    leaves = (rows[0].cell(at) for at in added if rows and headings[at].rstrip("_") == TIMES[0])
    return SavedSolution(tour, is_open, *further, next(leaves, ""))
