"""A tour as the user's own rows in visiting order, and such a table read back."""

import re
from collections.abc import Iterator
from itertools import chain
from typing import Any

import numpy as np

from permbees.core.arrays import Longs
from permbees.core.wording import composed
from permbees.family_interface import SavedSolution
from permbees.tables.csv_text import format_csv
from permbees.tables.document import Document
from permbees.tables.names import unescaped
from permbees.tables.options import ReadOptions
from permbees.tables.table import Row, Table
from permbees.tables.workbooks.writing import format_workbook
from permbees.tsp.problem import TSP
from permbees.tsp.stop_table import (
    LEG,
    TIMES,
    TOTAL,
    label_heading,
    own_table,
    source_of,
    unused_heading,
    without_noise,
)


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


def format_route(problem: TSP, tour: Longs) -> str:
    source, (headings, rows) = source_of(problem), route_table(problem, tour)

    own_count = len(own_table(problem)[0])

    def localised(row: list[Any]) -> list[Any]:
        added = ("" if cell is None else str(cell) for cell in row[own_count:])
        return [*row[:own_count], *(cell.replace(".", source.decimal_mark) for cell in added)]

    return format_csv([headings, *map(localised, rows)], source.separator)


def route_workbook(problem: TSP, tour: Longs) -> bytes:
    """The user's numbers become numbers again. Labels stay as they are, so that 007 is not 7."""
    headings, rows = route_table(problem, tour, as_cells=True)
    mark, names = source_of(problem).decimal_mark, headings.index(label_heading(problem))
    number = re.compile(rf"-?(0|[1-9][0-9]{{0,14}})([{mark}][0-9]+)?")

    def typed(cell: Any) -> Any:
        if not isinstance(cell, str):
            return cell
        return float(cell.replace(mark, ".")) if number.fullmatch(cell) else unescaped(cell)

    def cells(city: int, row: list[Any]) -> list[Any]:
        return [problem.labels[city] if at == names else typed(cell) for at, cell in enumerate(row)]

    return format_workbook({"route": chain([headings], map(cells, tour.tolist(), rows))})


def parse_route(document: Document, problem: TSP) -> SavedSolution:
    """A table with a column of the labels, or just a label on each line."""
    known = {" ".join(composed(label).split()): label for label in problem.labels}
    wanted = (label_heading(problem).casefold(), "stop")

    def is_header(row: Row) -> bool:
        return LEG in row.cells or any(cell.casefold() in wanted for cell in row.cells)

    def as_label(cell: str) -> Any:
        return known.get(" ".join(unescaped(cell).split()), cell)

    lines = [line.strip() for line in document.text.split("\n") if line.strip()]
    if " ".join(lines[0].split()) in known:
        return SavedSolution(problem.positions([as_label(line) for line in lines]))
    table = Table(document, ReadOptions(), is_header)
    header = next(filter(is_header, table.head), None)
    headings = [cell.casefold() for cell in header.cells] if header else []
    column = next((headings.index(heading) for heading in wanted if heading in headings), None)
    if column is None:
        cause = f"expected a city on each line, or a column headed {label_heading(problem)!r}"
        raise table.error(header or table.head[0], cause)
    rows = list(table.rows(after=header))
    is_open = LEG in headings and bool(rows) and not rows[-1].cell(headings.index(LEG))
    return SavedSolution(problem.positions([as_label(row.cell(column)) for row in rows]), is_open)
