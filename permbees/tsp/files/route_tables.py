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
from permbees.tsp.adapters.columns import Source
from permbees.tsp.problem import TSP

LEG, TOTAL = "leg_to_next", "running_total"


def route_table(problem: TSP, tour: Longs) -> tuple[list[str], Iterator[list[Any]]]:
    """The headings and the rows. The total includes the row's leg, so the last is the length."""
    source = _source(problem)
    kept = [at for at, heading in enumerate(source.headings) if heading not in (LEG, TOTAL)]
    adds_label = source.label_column is None
    headings = [label_heading(problem)] if adds_label else []
    headings += [source.headings[at] for at in kept]
    legs = problem.legs(tour)
    totals = np.cumsum(np.append(legs, 0.0))[: len(tour)]

    def rows() -> Iterator[list[Any]]:
        own_rows = list(source.rows())
        for place, city in enumerate(tour.tolist()):
            cells = own_rows[city]
            own = [cells[at] if at < len(cells) else "" for at in kept]
            leg = _tidy(legs[place]) if place < len(legs) else None
            label = [problem.labels[city]] if adds_label else []
            yield [*label, *own, leg, _tidy(totals[place])]

    return [*headings, LEG, TOTAL], rows()


def label_heading(problem: TSP) -> str:
    source, heading = _source(problem), "stop"
    if source.label_column is not None:
        return source.headings[source.label_column]
    while heading in source.headings:
        heading += "_"
    return heading


def format_route(problem: TSP, tour: Longs) -> str:
    source, (headings, rows) = _source(problem), route_table(problem, tour)

    def localised(row: list[Any]) -> list[Any]:
        *cells, leg, total = row
        numbers = ("" if leg is None else str(leg), str(total))
        return [*cells, *(number.replace(".", source.decimal_mark) for number in numbers)]

    return format_csv([headings, *map(localised, rows)], source.separator)


def route_workbook(problem: TSP, tour: Longs) -> bytes:
    """The user's numbers become numbers again. Labels stay as they are, so that 007 is not 7."""
    headings, rows = route_table(problem, tour)
    mark, names = _source(problem).decimal_mark, headings.index(label_heading(problem))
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


def _source(problem: TSP) -> Source:
    points = problem.coordinates
    if problem.source is not None:
        return problem.source
    if points is None or problem.metric is None:
        return Source([], lambda: [()] * problem.size, None)
    axes = ["latitude", "longitude"] if problem.metric.is_on_globe else list("xyz")
    return Source(axes[: points.shape[1]], lambda: (list(map(_tidy, p)) for p in points), None)


def _tidy(number: float) -> float:
    """Without the noise that sums leave in the last digits."""
    return int(number) if number.is_integer() and abs(number) < 2**53 else float(f"{number:.15g}")
