"""Lists of edges, known by their headings or by the pairs in their first two columns."""

from collections.abc import Hashable, Iterator
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Floats, Longs, first_true
from permbees.core.wording import counted, listed
from permbees.places.checks import LARGEST_MAGNITUDE, MAX_CITIES_OF_EDGES
from permbees.places.columns import PLACES, has_axes
from permbees.places.files.matrices import meant_places
from permbees.places.files.matrix_layout import NULLS, as_minutes
from permbees.places.places import Places
from permbees.reading.account import account_for
from permbees.reading.cells.durations import is_time
from permbees.reading.cells.numbers import is_number
from permbees.reading.cells.words import as_names
from permbees.reading.columns import (
    Cell,
    Column,
    Columns,
    Unplanned,
    chosen_columns,
    chosen_header,
    lacking,
    one_column_each,
    overruled,
)
from permbees.reading.formats import InputFile
from permbees.reading.headings import Fillers
from permbees.reading.table import Row, Table
from permbees.reading.values import check_spelt_alike, read_numbers

EDGES = Columns(
    [
        Column(
            "from",
            "from source src origin orig start tail u i node1 city1 place1 stop1 point1 "
            "nodea citya von origen desde",
            Cell.NAME,
        ),
        Column(
            "to",
            "to target dst destination dest end head v j node2 city2 place2 stop2 point2 "
            "nodeb cityb nach destino hasta",
            Cell.NAME,
        ),
        Column(
            "cost",
            "cost costs distance dist weight length km kilometres kilometers miles metres meters "
            "time traveltime duration minutes seconds hours entfernung distancia d w",
            Cell.NUMBER,
            is_needed=False,
        ),
    ],
    Fillers("id name node city place stop point location station vertex index", "in km m min s"),
    unplanned=[
        Unplanned(
            "one-way edges (give the way back the cost inf instead)", "(is)?(oneway|directed)"
        ),
        Unplanned("closed edges (give them the cost inf instead)", "(is)?(closed|blocked)"),
        Unplanned("edges that must be used", "(is)?(required|fixed)"),
    ],
    describing=f"{PLACES.describing} cost distance length km miles time minutes hours duration",
)


class Pairs(Enum):
    ALL = auto()  # every pair of ids, which no list of points has
    SOME = auto()


class BareEdges(NamedTuple):
    header: Row | None  # the last row that is no edge
    pairs: Pairs


def is_edge_header(row: Row) -> bool:
    """The cities of a matrix do not count, though they may be headed city 1, city 2, city 3."""
    found = EDGES.find(row.cells)
    if not {"from", "to"} <= found.keys() or has_axes(row.cells):
        return False
    first = row.cells[found["from"][0]]
    return "1" not in first or first.replace("1", "3") not in row.cells


def has_edge_headings(table: Table) -> bool:
    """Other tables have a start and an end too, but their two columns name different things."""
    header = next(filter(is_edge_header, table.head), None)
    if header is None or table.options.header is False:
        return False
    found, below = EDGES.find(header.cells), table.head_below(header)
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


def read_edges(file: InputFile) -> Places:
    table, document = file.table, file.document
    header, headings = _header(file)
    columns = _columns(table, header or table.head[0], headings)
    roles = dict(zip(columns, EDGES.by_role, strict=False))
    account_for(
        table, headings, roles, header or table.head[0], EDGES, has_header=header is not None
    )

    def rows() -> Iterator[Row]:
        for row in table.body(header, len(headings)):
            cells = [row.cell(column) for column in columns]
            if not (cells[0] and cells[1]):
                raise table.error(row, "an edge needs both of its ends")
            yield Row(row.line, cells)

    are_times = len(columns) == 3 and is_time(next(rows()).cells[2])

    def cost_cells() -> Iterator[Row]:
        for row in rows():
            cells = ["inf" if cell in NULLS else cell for cell in row.cells[2:] or ["1"]]
            yield Row(row.line, as_minutes(table, row, cells) if are_times else cells)

    labels, ends = _cities(table, rows())
    lengths = read_numbers(table, cost_cells)[0]
    if (at := first_true(~(lengths >= -LARGEST_MAGNITUDE))) is not None:
        row = next(row for index, row in enumerate(rows()) if index == at)
        raise table.error(row, f"a cost cannot be {lengths[at]}")
    costs = matrix_of_edges(len(labels), ends, lengths)
    if dearer := np.count_nonzero(
        (lengths > costs[ends[:, 0], ends[:, 1]]) & (ends[:, 0] != ends[:, 1])
    ):
        document.warn(f"the cheaper cost is used for {counted(int(dearer), 'edge')} listed twice")
    names = [repr(headings[at]) if headings[at] else f"column {at + 1}" for at in columns]
    unit = " in minutes" if are_times else ""
    document.tell(f"edges from {listed(names)}{unit}, each both ways unless both are given")
    if loops := np.count_nonzero((ends[:, 0] == ends[:, 1]) & (lengths != 0)):
        document.leave_out(f"{counted(int(loops), 'edge')} from a city to itself")
    return meant_places(table, costs, labels)


def matrix_of_edges(size: int, ends: Longs, lengths: Floats) -> Floats:
    """An edge goes both ways unless both are given. A pair that is not listed has no edge."""
    costs = np.full((size, size), np.inf)
    starts, finishes = ends.T
    is_one_way = ~np.isin(finishes * size + starts, starts * size + finishes)
    np.minimum.at(costs, (starts, finishes), lengths)
    np.minimum.at(costs, (finishes[is_one_way], starts[is_one_way]), lengths[is_one_way])
    np.fill_diagonal(costs, 0.0)
    return costs


def _header(file: InputFile) -> tuple[Row | None, list[str]]:
    """The last row above the edges, and a heading for each column, which may be empty."""
    table = file.table
    header = chosen_header(table) or next(filter(is_edge_header, table.head), None)
    if header and table.options.header is not False:
        return header, header.cells
    bare = file.found(find_bare_edges)
    header = bare.header if bare else table.head[0] if table.options.header else None
    width = len((table.head_below(header) or table.head)[0].cells)
    is_headed = header is not None and len(header.cells) == width
    return header, header.cells if header and is_headed else [""] * width


def _columns(table: Table, top: Row, headings: list[str]) -> list[int]:
    """The columns of from, to and the cost. With no cost, each edge costs 1."""
    chosen = chosen_columns(table, top, headings if any(headings) else [], len(headings))
    found = overruled(EDGES.find(headings), chosen)
    if len(headings) < 2:
        raise table.error(top, "expected two cities and a cost in each row")
    if not {"from", "to"} & found.keys():
        found |= {"from": [0], "to": [1]}
    for role in (role for role in EDGES.needed if role not in found):
        raise lacking(table, top, role)
    ends = [*one_column_each(table, top, {role: found[role] for role in EDGES.needed}).values()]
    rest = [column for column in range(len(headings)) if column not in ends]
    numeric = [at for at in rest if is_number(table.head[-1].cell(at)) and not _is_id(headings[at])]
    if costs := [at for at in found.get("cost", ()) if at in rest] or numeric:
        return [*ends, one_column_each(table, top, {"cost": costs})["cost"]]
    if rest:
        raise lacking(table, top, "cost")
    table.document.warn("no column holds costs, so each edge costs 1")
    return ends


def _is_id(heading: str) -> bool:
    return heading.casefold().replace("_", " ").split()[-1:] in (["id"], ["no"], ["key"], ["index"])


def _cities(table: Table, rows: Iterator[Row]) -> tuple[list[Hashable], Longs]:
    """Return the cities' labels, with numbers in rising order, and each row's two positions."""
    first_row: dict[str, Row] = {}
    number_of: dict[str, int] = {}
    ends = []
    for row in rows:
        for name in row.cells[:2]:
            if name not in number_of:
                if len(number_of) == MAX_CITIES_OF_EDGES:
                    raise table.error(row, f"edges may join {MAX_CITIES_OF_EDGES:,} cities at most")
                first_row[name], number_of[name] = row, len(number_of)
            ends.append(number_of[name])
    check_spelt_alike(table, ((row, None, name) for name, row in first_row.items()))
    labels, positions = as_names(number_of), np.array(ends, np.int64).reshape(-1, 2)
    if not isinstance(labels[0], int):
        return labels, positions
    rising, ranks = np.unique(np.array(labels), return_inverse=True)
    return rising.tolist(), ranks[positions]
