"""An order as JSON, as a table, or as a bare list."""

import logging
import re
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from permbees.core.arrays import Array, Longs, tidy_number
from permbees.core.errors import InputError
from permbees.family_interface import SavedSolution, SolutionTable
from permbees.orderings.problem import Ordering
from permbees.reading.cells.words import unescaped
from permbees.reading.document import Document
from permbees.reading.number_text import NumberText
from permbees.reading.options import ReadOptions
from permbees.reading.sources.json_text import (
    as_tuples,
    is_json,
    parse_json,
    saved_list,
    saved_objective,
)
from permbees.reading.table import Row, Table
from permbees.writing.own_columns import read_further_columns

log = logging.getLogger("permbees")


def order_table(problem: Ordering, order: Array) -> SolutionTable:
    labels = [problem.labels[item] for item in order.tolist()]
    return SolutionTable("order", [[problem.noun], *zip(labels)], zip(map(str, labels)))


def parse_order(document: Document, problem: Ordering) -> SavedSolution:
    if is_json(document):
        content = parse_json(document)
        is_older = isinstance(content, dict) and "order" not in content and "tour" in content
        labels = saved_list(document, content, "tour" if is_older else "order")
        try:
            order = in_positions(as_tuples(labels), problem, document)
        except (TypeError, RecursionError):
            raise InputError(
                f"{document.path}: an order must be a list of numbers or names"
            ) from None
        return SavedSolution(order, objective=saved_objective(content, "makespan"))
    if (numbers := bare_numbers(document)) is not None:
        return SavedSolution(in_positions(numbers, problem, document))
    if (table := named_table(document, problem.noun)) is not None:
        order = problem.positions(table.columns[problem.noun])
        return table.saved(order, keys=[problem.noun])
    lines = [line.strip() for line in document.text.split("\n") if line.strip()]
    names = lines if len(lines) > 1 or problem.size == 1 else re.split(r" *[,;] *", lines[0])
    return SavedSolution(problem.positions(list(map(unescaped, names))))


def bare_numbers(document: Document) -> list[Any] | None:
    if not re.fullmatch(r"[\d\s,.e+-]*+", document.text) or not re.search(r"\d", document.text):
        return None
    numbers = NumberText(document, 1, document.text.replace(",", " ")).numbers().tolist()
    return list(map(tidy_number, numbers))


def in_positions(items: Sequence[Hashable], problem: Ordering, document: Document) -> Longs:
    """The items are read as labels, unless they only fit as a count from 0 or from 1."""
    if set(map(str, items)) != set(map(str, problem.labels)):
        for first in (0, 1):
            if len(items) == problem.size and set(items) == set(range(first, first + problem.size)):
                log.info("%s: the %ss are counted from %d.", document.place, problem.noun, first)
                return np.array(items, np.int64) - first
    return problem.positions(items)


class NamedTable:
    """A saved solution's table, with its `columns` by their lower-case headings."""

    def __init__(self, table: Table, header: Row) -> None:
        self._table, self._header = table, header
        self._rows = list(table.body(header, len(header.cells)))
        self.columns = {
            heading.casefold(): [unescaped(row.cell(at)) for row in self._rows]
            for at, heading in enumerate(header.cells)
        }

    def saved(
        self,
        order: Longs,
        keys: Sequence[str],
        others: Sequence[str] = (),
        objectives: Sequence[str] = (),
    ) -> SavedSolution:
        """The columns `keys` say what a row is about, and the `others` are ours too."""
        names = zip(*(self.columns[key] for key in keys), strict=True)
        rows, header = list(zip(names, self._rows, strict=True)), self._header
        ours = [at for at, it in enumerate(header.cells) if it.casefold() in (*keys, *others)]
        return SavedSolution(
            order, False, *read_further_columns(self._table, header, rows, ours, objectives)
        )


def named_table(document: Document, wanted: str) -> NamedTable | None:
    """Return None if the wanted heading is missing."""

    def is_header(row: Row) -> bool:
        return wanted in map(str.casefold, row.cells)

    table = Table(document, ReadOptions(), is_header)
    if (header := next(filter(is_header, table.head), None)) is None:
        return None
    if len(header.cells) == 1:  # with no separator in sight, a space in a name would pass for one
        table = Table(document, ReadOptions(separator=","), is_header)
    return NamedTable(table, header)
