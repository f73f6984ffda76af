"""Whether a table lists edges: by its headings, or by the pairs in its first two columns."""

from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Floats
from permbees.tables.headings import Fillers, roles
from permbees.tables.table import Row, Table, is_number
from permbees.tsp.adapters.columns import has_axes

HEADINGS = {
    "from": "from source src origin orig start tail u i node1 city1 place1 stop1 point1 "
    "nodea citya von origen desde",
    "to": "to target dst destination dest end head v j node2 city2 place2 stop2 point2 "
    "nodeb cityb nach destino hasta",
    "cost": "cost costs distance dist weight length km kilometres kilometers miles metres meters "
    "time traveltime duration minutes seconds hours entfernung distancia d w",
}
FILLERS = Fillers(
    "id name node city place stop point location station vertex index", "in km m min s"
)


class Pairs(Enum):
    ALL = auto()  # every pair of ids, which no list of points has
    SOME = auto()


class BareEdges(NamedTuple):
    header: Row | None  # the last row that is no edge
    pairs: Pairs


def edge_roles(headings: list[str]) -> dict[str, list[int]]:
    return roles(headings, HEADINGS, FILLERS)


def is_edge_header(row: Row) -> bool:
    """Not the cities of a matrix, which may be headed city 1, city 2, city 3."""
    found = edge_roles(row.cells)
    if not {"from", "to"} <= found.keys() or has_axes(row.cells):
        return False
    first = row.cells[found["from"][0]]
    return "1" not in first or first.replace("1", "3") not in row.cells


def has_edge_headings(table: Table) -> bool:
    """Other tables have a start and an end too, but their two columns name different things."""
    header = next(filter(is_edge_header, table.head), None)
    if header is None or table.options.header is False:
        return False
    found, below = edge_roles(header.cells), table.head_below(header)
    start, end = found["from"][0], found["to"][0]
    if len(header.cells) == 2:
        return header.cells[start].casefold() not in ("u", "i")  # these may be coordinates
    if header.cells[start].casefold() in ("start", "u", "i") and min(start, end) > 0:
        return False
    is_time = all(":" in row.cell(start) for row in below)
    return not (is_time and below)


def find_bare_edges(table: Table) -> BareEdges | None:
    head = table.head
    start = next((at for at, row in enumerate(head[:10]) if _is_edge(row)), None)
    if start is None or not all(map(_is_edge, head[start:])) or len(head) - start < 3:
        return None
    header, sample = head[start - 1] if start else None, head[start:]
    starts, ends = ({row.cells[column] for row in sample} for column in (0, 1))
    if not any(map(is_number, starts | ends)):
        return BareEdges(header, Pairs.ALL) if starts & ends else None
    is_counted = header is not None and len(header.cells) == header.numbers == 2
    counts_up = len(starts) == len(sample) > 20 and all(map(str.isdecimal, starts))
    if not all(each.isascii() and each.isdecimal() for each in starts | ends) or (
        counts_up and not is_counted and _are_consecutive(starts)
    ):
        return None
    try:
        rows = [_numbers(row) for row in table.rows(after=header)]
        pairs = pairs_in(np.array(rows, np.float64))
    except ValueError:
        return None
    if pairs and is_counted and header and header.cells[1] == str(len(rows)):
        pairs = Pairs.ALL  # the counts of cities and edges leave no doubt
    return BareEdges(header, pairs) if pairs else None


def pairs_in(rows: Floats) -> Pairs | None:
    """Whether rows of three numbers could be two ids and a cost."""
    ends, is_loop = rows[:, :2], rows[:, 0] == rows[:, 1]
    is_whole = (ends >= 0) & (ends < 2**53) & (ends == np.floor(ends))
    if not is_whole.all() or rows[is_loop, 2].any():
        return None
    ids, numbers, uses = np.unique(ends[~is_loop], return_inverse=True, return_counts=True)
    size, pairs = len(ids), numbers.reshape(-1, 2)
    if size < 3 or uses.min() < 2 or len(np.unique(pairs @ (size, 1))) < len(pairs):
        return None
    if len(np.unique(np.sort(pairs) @ (size, 1))) == size * (size - 1) // 2:
        return Pairs.ALL
    return Pairs.SOME if ids[0] <= 1 and ids[-1] - ids[0] == size - 1 else None


def _is_edge(row: Row) -> bool:
    return len(row.cells) == 3 and is_number(row.cells[2])


def _numbers(row: Row) -> tuple[float, float, float]:
    start, end, cost = row.cells
    return float(start), float(end), float(bool(cost.strip("0.,")))


def _are_consecutive(numbers: set[str]) -> bool:
    values = [int(each[:18]) for each in numbers]
    return max(values) - min(values) == len(values) - 1
