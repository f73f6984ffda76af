"""Half a matrix: rows that each grow or shrink by one cost, with or without the diagonal."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np

from permbees.places.checks import MAX_CITIES_IN_A_MATRIX
from permbees.places.files.matrices import meant_places
from permbees.places.files.matrix_layout import as_numbers, is_cost
from permbees.places.places import Places
from permbees.reading.account import account_for
from permbees.reading.cells.words import as_names
from permbees.reading.columns import Columns
from permbees.reading.table import MAX_TITLE_ROWS, Row, Table
from permbees.reading.values import read_numbers

MIN_ROWS = 3


@dataclass(frozen=True)
class Triangle:
    table: Table
    above: list[Row]
    first: Row
    step: int  # 1 for the lower half, and -1 for the upper

    def rows(self) -> Iterator[Row]:
        return chain([self.first], self.table.rows(after=self.first))


def find_triangle(table: Table) -> Triangle | None:
    head = table.head
    if len(head) < MIN_ROWS or len({len(_costs(row)) for row in head}) < MIN_ROWS:
        return None
    counts = [len(_costs(row)) if all(map(is_cost, _costs(row))) else -9 for row in head]
    widths = [len(row.cells) for row in head]
    # A triangle with a bad cell is still claimed, so that the error can name the cell.
    return _with_counts(table, counts) or (
        _with_counts(table, widths) if head[-1].numbers > 2 else None
    )


def _with_counts(table: Table, counts: list[int]) -> Triangle | None:
    head = table.head
    step = counts[-1] - counts[-2]
    start = len(head) - 1
    while start and counts[start] - counts[start - 1] == step:
        start -= 1
    is_title = counts[start] == 0 and start + 1 < len(head) and not _name(head[start + 1])
    start += is_title
    above, is_cut = head[:start], next(table.rows(after=head[-1]), None) is not None
    reaches_corner = counts[start] <= 1 if step == 1 else counts[-1] <= 1 or is_cut
    if abs(step) != 1 or start > MAX_TITLE_ROWS or not reaches_corner:
        return None
    if len(head) - start < MIN_ROWS or any(2 * row.numbers > len(row.cells) > 1 for row in above):
        return None
    return Triangle(table, above, head[start], step)


def parse_triangle(triangle: Triangle, known: Columns) -> Places:
    table, step = triangle.table, triangle.step
    names, widest = _checked_rows(triangle)
    _account(triangle, widest, known)

    def cells() -> Iterator[Row]:
        return (Row(row.line, as_numbers(_costs(row))) for row in triangle.rows())

    numbers = read_numbers(table, cells)[0]
    sizes = np.arange(1, widest + 1)[::step]
    edge = numbers[sizes.cumsum() - (1 if step == 1 else sizes)]  # the diagonal, if there is one
    has_diagonal = bool((~np.isfinite(edge) | (edge == 0)).all()) or (
        len(set(edge)) == 1 and edge[0] > 0 and edge[0] > np.sort(numbers)[-widest - 1]
    )
    size = widest + (not has_diagonal)
    half = np.tri(size, k=0 if has_diagonal else -1, dtype=bool)
    half = half if step == 1 else half.T
    costs = np.zeros((size, size))
    costs[half] = costs.T[half] = numbers
    for row in triangle.above:
        if len(row.cells) == row.numbers == 1 and row.cells[0] != str(size):
            raise table.error(row, f"{row.cells[0]} stands alone, but there are {size} cities")
    table.document.tell(f"the {'lower' if step == 1 else 'upper'} half of a matrix, mirrored")
    return meant_places(table, costs, _labels(triangle, names, size))


def _account(triangle: Triangle, widest: int, known: Columns) -> None:
    table, rows = triangle.table, triangle.table.head[len(triangle.above) :]
    has_second_labels = [bool(_name(row)) and _label_count(row) == 2 for row in rows]
    if any(has_second_labels) and not all(has_second_labels):
        row = rows[has_second_labels.index(True)]
        raise table.error(row, f"{row.cells[1]!r} is not a number")
    width = max(len(row.cells) for row in table.head)
    roles = {at: "cost" for at in range(width) if not (at == 1 and any(has_second_labels))}
    roles |= {0: "name"} if _name(triangle.first) else {}
    is_used = bool(triangle.above) and len(triangle.above[-1].cells) in (
        1,
        *range(widest - 1, width + 2),
    )
    is_used = is_used and (len(triangle.above[-1].cells) > 1 or bool(triangle.above[-1].numbers))
    top = triangle.above[-1] if is_used else triangle.first
    account_for(table, [""] * width, roles, top, known, has_header=is_used)


def _name(row: Row) -> str:
    """It stands before the costs, or after them as on a road atlas's diagonal."""
    return next((cell for cell in (row.cells[0], row.cells[-1]) if not is_cost(cell)), "")


def _label_count(row: Row) -> int:
    """A second label, such as an address, may follow the name."""
    return 2 if len(row.cells) > 2 and not is_cost(row.cells[1]) else 1


def _costs(row: Row) -> list[str]:
    name, cells = _name(row), row.cells
    if name:
        cells = cells[_label_count(row) :] if cells[0] == name else cells[:-1]
    return cells[next((at for at, cell in enumerate(cells) if cell), len(cells)) :]


def _checked_rows(triangle: Triangle) -> tuple[list[str], int]:
    """Each row's name, and the most costs in a row."""
    table, first = triangle.table, len(_costs(triangle.first))
    names, count, row = [], first, triangle.first
    for index, row in enumerate(triangle.rows()):
        count, expected = len(_costs(row)), first + index * triangle.step
        if count != expected:
            raise table.error(row, f"this row of the triangle has {count} costs, not {expected}")
        if count >= MAX_CITIES_IN_A_MATRIX:
            raise table.error(row, f"a matrix may have {MAX_CITIES_IN_A_MATRIX:,} cities")
        names.append(_name(row))
    if min(first, count) > 1:
        raise table.error(row, "the triangle is cut off")
    return names, max(first, count)


def _labels(triangle: Triangle, beside: list[str], size: int) -> Sequence[Hashable]:
    """With no diagonal, the rows lack one city and the columns another."""
    table, top = triangle.table, triangle.above[-1] if triangle.above else None
    above = [cell for cell in top.cells if cell] if top and len(top.cells) >= size - 1 else []
    has_corner = len(above) > size or (
        len(above) == size
        and len(beside) < size
        and above[1] not in beside[:1]
        and beside[0] != ""
        and above[0] not in beside
    )
    if has_corner:
        above = above[1:]
    if not any(beside) and not above:
        return range(1, size + 1)
    names = beside if any(beside) else above
    if len(names) == size - 1 and above:
        names = [above[0], *names] if triangle.step == 1 else [*names, above[-1]]
    if len(set(names) - {""}) != size or len(names) != size:
        cause = f"the triangle has {size} cities, but not as many different names"
        raise table.error(triangle.first, cause)
    shared = [name.casefold() for name in above if name in names]
    if shared != [name.casefold() for name in names if name in above]:
        raise table.error(triangle.first, "the triangle's rows and columns differ in their order")
    return as_names(names)
