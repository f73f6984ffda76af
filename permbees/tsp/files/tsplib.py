"""TSP and ATSP files, as Reinelt's TSPLIB 95 defines them."""

from collections.abc import Sequence

import numpy as np

from permbees.core.arrays import Floats, Longs
from permbees.core.errors import InputError, unknown_name
from permbees.tables.numbers import NumberText
from permbees.tables.text import Document, quoted
from permbees.tsp.files.tsplib_layout import TsplibFile, split_tsplib
from permbees.tsp.files.tsplib_matrix import read_matrix
from permbees.tsp.model.validation import (
    LARGEST_MAGNITUDE,
    MOST_CITIES,
    MOST_CITIES_IN_A_MATRIX,
    checked_fixed_edges,
)
from permbees.tsp.problem import TSP

COORDINATE_COUNTS = {
    **dict.fromkeys(("EUC_2D", "MAN_2D", "MAX_2D", "CEIL_2D", "ATT", "GEO"), 2),
    **dict.fromkeys(("EUC_3D", "MAN_3D", "MAX_3D"), 3),
}
SECTIONS = (
    "NODE_COORD_SECTION",
    "EDGE_WEIGHT_SECTION",
    "DISPLAY_DATA_SECTION",
    "FIXED_EDGES_SECTION",
    "TOUR_SECTION",
)


def parse_tsplib(document: Document) -> TSP:
    file = split_tsplib(document)
    directed = _is_directed(file)
    _check_sections(file)
    size = file.dimension()
    weight_type = file.entry("EDGE_WEIGHT_TYPE").word
    most = MOST_CITIES_IN_A_MATRIX if weight_type == "EXPLICIT" else MOST_CITIES
    if size > most:
        raise file.error("DIMENSION", f"DIMENSION is {size}, but the limit is {most:,}")
    if weight_type == "EXPLICIT":
        problem = _matrix_problem(file, size, directed)
    elif weight_type in COORDINATE_COUNTS:
        problem = _coordinate_problem(file, size, weight_type, directed)
    else:
        cause = f"EDGE_WEIGHT_TYPE {quoted(weight_type)} is not supported; "
        advice = "use EXPLICIT, " + ", ".join(COORDINATE_COUNTS)
        raise file.error("EDGE_WEIGHT_TYPE", cause + advice)
    if "FIXED_EDGES_SECTION" in file.sections:
        problem.fixed_edges = _read_fixed_edges(file.section("FIXED_EDGES_SECTION"), problem)
    return problem


def _is_directed(file: TsplibFile) -> bool:
    if not file.sections and "DIMENSION" not in file.entries:
        raise file.document.error(1, "this is not a TSPLIB file: it has no DIMENSION and no data")
    kind = file.entries["TYPE"].word if "TYPE" in file.entries else "TSP"
    if kind == "TOUR":
        raise file.error("TYPE", "TYPE TOUR is a solution, not an instance")
    if kind not in ("TSP", "ATSP"):
        raise file.error("TYPE", f"TYPE {quoted(kind)} is not supported, only TSP and ATSP")
    return kind == "ATSP"


def _check_sections(file: TsplibFile) -> None:
    """An unknown section may hold constraints, so skipping it could solve the wrong problem."""
    for keyword, section in file.sections.items():
        if keyword not in SECTIONS:
            cause = str(unknown_name("section", keyword[:40], SECTIONS))
            raise file.document.error(section.first_line, cause)


def _matrix_problem(file: TsplibFile, size: int, directed: bool) -> TSP:
    matrix = read_matrix(file, size, directed)
    labels: Sequence[int] = range(1, size + 1)
    display = None
    for keyword in ("NODE_COORD_SECTION", "DISPLAY_DATA_SECTION"):
        if keyword in file.sections:
            labels, display = _read_nodes(file, keyword, size, widths=(2, 3))
    directed = directed and "FIXED_EDGES_SECTION" in file.sections
    problem = TSP.from_matrix(matrix, labels=labels, directed=directed, name=file.document.stem)
    problem.display_coordinates = display
    return problem


def _coordinate_problem(file: TsplibFile, size: int, metric: str, directed: bool) -> TSP:
    if "EDGE_WEIGHT_SECTION" in file.sections:
        cause = f"there is an EDGE_WEIGHT_SECTION, so the type must be EXPLICIT, not {metric}"
        raise file.error("EDGE_WEIGHT_TYPE", cause)
    if directed and "FIXED_EDGES_SECTION" in file.sections:
        raise file.error("TYPE", "an ATSP with fixed edges needs EXPLICIT weights")
    labels, points = _read_nodes(file, "NODE_COORD_SECTION", size, (COORDINATE_COUNTS[metric],))
    problem = TSP.from_coordinates(points, metric=metric, labels=labels, name=file.document.stem)
    if "DISPLAY_DATA_SECTION" in file.sections:
        display_labels, display = _read_nodes(file, "DISPLAY_DATA_SECTION", size, widths=(2,))
        if display_labels != labels:
            cause = "the display data numbers its nodes differently from the coordinates"
            raise file.section("DISPLAY_DATA_SECTION").error_at(0, cause)
        problem.display_coordinates = display
    return problem


def _read_nodes(
    file: TsplibFile, keyword: str, size: int, widths: tuple[int, ...]
) -> tuple[Sequence[int], Floats]:
    """The node numbers in rising order, and their coordinates."""
    section = file.section(keyword)
    numbers = section.numbers()
    for line, words in section.lines():
        if len(words) - 1 not in widths:
            cause = f"expected a node number and {widths[0]} coordinates, found "
            raise file.document.error(line, cause + quoted(" ".join(words)))
        widths = (len(words) - 1,)
    columns = widths[0] + 1
    rows = numbers.reshape(-1, columns)
    if len(rows) != size:
        cause = f"DIMENSION is {size}, but {keyword} has {len(rows)} nodes"
        raise section.error_at(size * columns, cause)
    unusable = np.flatnonzero(~(np.abs(numbers) <= LARGEST_MAGNITUDE))
    if len(unusable):
        raise section.error_at(int(unusable[0]), f"{numbers[unusable[0]]} cannot be used here")
    nodes = node_numbers(section, rows[:, 0], stride=columns)
    rising = np.argsort(nodes, kind="stable")
    repeats = rising[1:][np.diff(nodes[rising]) == 0]
    if len(repeats):
        row = int(repeats.min())
        raise section.error_at(row * columns, f"node {nodes[row]} is listed twice")
    first, last = int(nodes.min()), int(nodes.max())
    labels = range(first, last + 1) if last - first + 1 == size else nodes[rising].tolist()
    return labels, rows[rising, 1:]


def node_numbers(section: NumberText, numbers: Floats, stride: int = 1) -> Longs:
    """The numbers as integers. In the section they stand `stride` numbers apart."""
    wrong = np.flatnonzero(~((numbers >= 0) & (numbers < 2**53) & (numbers == np.floor(numbers))))
    if len(wrong):
        cause = f"{numbers[wrong[0]]:g} is not a node number"
        raise section.error_at(int(wrong[0]) * stride, cause)
    return numbers.astype(np.int64)


def _read_fixed_edges(section: NumberText, problem: TSP) -> Longs:
    numbers = section.numbers()
    if not len(numbers) or numbers[-1] != -1 or len(numbers) % 2 == 0:
        raise section.error_at(len(numbers), "fixed edges must be pairs of nodes, closed by -1")
    nodes = node_numbers(section, numbers[:-1])
    strangers = np.flatnonzero(~np.isin(nodes, np.asarray(problem.labels)))
    if len(strangers):
        raise section.error_at(int(strangers[0]), f"there is no node {nodes[strangers[0]]}")
    edges = problem.positions(nodes.tolist()).reshape(-1, 2)
    try:
        return checked_fixed_edges(edges, problem.labels, directed=not problem.symmetric)
    except InputError as error:
        raise section.document.error(section.first_line, str(error)) from None
