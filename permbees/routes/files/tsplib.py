"""TSP, ATSP, HCP and SOP files of Reinelt's TSPLIB 95, and LKH-3's TSPTW and PDTSP."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from permbees.core.arrays import Longs, first_true
from permbees.core.errors import InputError
from permbees.core.wording import listed, quoted
from permbees.places.checks import (
    MAX_CITIES,
    MAX_CITIES_IN_A_MATRIX,
    MAX_CITIES_OF_EDGES,
    coordinate_doubts,
)
from permbees.places.conventions import doubts
from permbees.places.files.edges import matrix_of_edges
from permbees.places.files.tsplib import (
    TsplibFile,
    node_numbers,
    read_matrix,
    read_nodes,
    split_tsplib,
)
from permbees.places.metrics import metric_named
from permbees.reading.formats import InputFile
from permbees.reading.number_text import NumberText
from permbees.routes.files.tsplib_keywords import check_keywords, check_sections
from permbees.routes.files.tsplib_rules import RULE_KEYWORDS, RULE_SECTIONS, with_rules
from permbees.routes.problem import TSP
from permbees.tours.round_trip import checked_fixed_edges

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
OWN_SECTIONS = {
    "HCP": ("EDGE_DATA_SECTION", "FIXED_EDGES_SECTION", "TOUR_SECTION"),
    "SOP": ("EDGE_WEIGHT_SECTION", "TOUR_SECTION"),
}
KINDS = ("TSP", "ATSP", "HCP", "SOP", *RULE_SECTIONS)


def read_tsplib(given: InputFile) -> TSP:
    file = split_tsplib(given.document)
    kind = _kind(file)
    check_keywords(file, RULE_KEYWORDS.get(kind, ()), given.options)
    sections = OWN_SECTIONS.get(kind, SECTIONS) + RULE_SECTIONS.get(kind, ())
    check_sections(file, sections, _lacking_type)
    weight_type = "edges" if kind == "HCP" else file.entry("EDGE_WEIGHT_TYPE").word
    if kind == "HCP":
        problem = _cycle_problem(file, _size(file, MAX_CITIES_OF_EDGES))
    elif kind == "SOP":
        problem = _ordered_problem(file, _size(file, MAX_CITIES_IN_A_MATRIX))
    else:
        problem = cities_of(file, weight_type, directed=kind == "ATSP")
    if "FIXED_EDGES_SECTION" in file.sections:
        problem.fixed_edges = _read_fixed_edges(file.section("FIXED_EDGES_SECTION"), problem)
    if kind in RULE_SECTIONS:
        problem = with_rules(problem, file, kind)
    costs = "edges that each cost 1" if kind == "HCP" else f"{weight_type} costs"
    file.document.tell(f"TSPLIB's {kind}, with {costs}")
    return problem


def cities_of(file: TsplibFile, weight_type: str, directed: bool) -> TSP:
    if weight_type == "EXPLICIT":
        return _matrix_problem(file, _size(file, MAX_CITIES_IN_A_MATRIX), directed)
    if weight_type in COORDINATE_COUNTS:
        return _coordinate_problem(file, _size(file, MAX_CITIES), weight_type, directed)
    cause = f"EDGE_WEIGHT_TYPE {quoted(weight_type)} is not supported; "
    raise file.error("EDGE_WEIGHT_TYPE", cause + "use EXPLICIT, " + ", ".join(COORDINATE_COUNTS))


def _size(file: TsplibFile, most: int) -> int:
    if (size := file.dimension()) > most:
        raise file.error("DIMENSION", f"DIMENSION is {size}, but the limit is {most:,}")
    return size


def _kind(file: TsplibFile) -> str:
    if not file.sections and "DIMENSION" not in file.entries:
        raise file.document.error(1, "this is not a TSPLIB file: it has no DIMENSION and no data")
    kind = file.entries["TYPE"].word if "TYPE" in file.entries else "TSP"
    if kind == "TOUR":
        raise file.error("TYPE", "TYPE TOUR is a solution, not an instance")
    if kind not in KINDS:
        known = f"{', '.join(KINDS)}, and those of fleets"
        raise file.error("TYPE", f"TYPE {quoted(kind)} is not supported, only {known}")
    return kind


def _lacking_type(section: str) -> str | None:
    kinds = [kind for kind, own in RULE_SECTIONS.items() if section in own]
    return f"{section} needs the TYPE {listed(kinds, last='or')}" if kinds else None


def _cycle_problem(file: TsplibFile, size: int) -> TSP:
    """Each edge costs 1, so every tour is a Hamiltonian cycle, of length DIMENSION."""
    section, layout = file.section("EDGE_DATA_SECTION"), file.entry("EDGE_DATA_FORMAT").word
    if layout not in ("EDGE_LIST", "ADJ_LIST"):
        raise file.error("EDGE_DATA_FORMAT", "EDGE_DATA_FORMAT must be EDGE_LIST or ADJ_LIST")
    numbers = section.numbers()
    if (at := first_true(~np.isin(numbers, [-1, *range(1, size + 1)]))) is not None:
        raise section.error_at(at, f"there is no node {numbers[at]:g}")
    ends = np.flatnonzero(numbers == -1)
    if layout == "EDGE_LIST":
        if ends.tolist() != [len(numbers) - 1] or len(numbers) % 2 == 0:
            raise section.error_at(len(numbers), "the edges must be pairs of nodes, closed by -1")
        edges = numbers[:-1].reshape(-1, 2)
    else:
        *lists, rest = np.split(numbers, ends + 1)
        if len(rest):
            raise section.error_at(len(numbers), "each node's list must be closed by -1")
        edges = np.array([(each[0], end) for each in lists for end in each[1:-1]]).reshape(-1, 2)
    costs = matrix_of_edges(size, edges.astype(np.int64) - 1, np.ones(len(edges)))
    return TSP.from_matrix(costs, labels=range(1, size + 1), name=file.document.stem, warn=False)


def _ordered_problem(file: TsplibFile, size: int) -> TSP:
    """-1 at (i, j) puts j before i. The route runs from the first node to the last."""
    if file.entry("EDGE_WEIGHT_TYPE").word != "EXPLICIT":
        raise file.error("EDGE_WEIGHT_TYPE", "a SOP needs EXPLICIT weights")
    matrix = read_matrix(file, size, directed=True, may_repeat_size=True)
    np.fill_diagonal(matrix, 0)
    pairs, matrix[matrix == -1] = np.argwhere(matrix.T == -1), np.inf
    labels, name = range(1, size + 1), file.document.stem
    problem = TSP.from_matrix(matrix, labels=labels, directed=True, name=name, warn=False)
    try:
        return problem.route(1, size, open=True).ordered(pairs)
    except InputError as error:
        raise file.document.error(None, str(error)) from None


def _matrix_problem(file: TsplibFile, size: int, directed: bool) -> TSP:
    matrix = read_matrix(file, size, directed)
    labels: Sequence[int] = range(1, size + 1)
    display = None
    for keyword in ("NODE_COORD_SECTION", "DISPLAY_DATA_SECTION"):
        if keyword in file.sections:
            labels, display = read_nodes(file, keyword, size, widths=(2, 3))
    directed = directed and "FIXED_EDGES_SECTION" in file.sections
    problem = TSP.from_matrix(
        matrix, labels=labels, directed=directed, name=file.document.stem, warn=False
    )
    assert problem.matrix is not None
    for doubt in doubts(problem.matrix):
        file.document.warn(doubt)
    problem.places = replace(problem.places, drawn=display)
    return problem


def _coordinate_problem(file: TsplibFile, size: int, metric: str, directed: bool) -> TSP:
    if "EDGE_WEIGHT_SECTION" in file.sections:
        cause = f"there is an EDGE_WEIGHT_SECTION, so the type must be EXPLICIT, not {metric}"
        raise file.error("EDGE_WEIGHT_TYPE", cause)
    if directed and "FIXED_EDGES_SECTION" in file.sections:
        raise file.error("TYPE", "an ATSP with fixed edges needs EXPLICIT weights")
    labels, points = read_nodes(file, "NODE_COORD_SECTION", size, (COORDINATE_COUNTS[metric],))
    problem = TSP.from_coordinates(
        points, metric=metric, labels=labels, name=file.document.stem, warn=False
    )
    for doubt in coordinate_doubts(points, metric_named(metric)):
        file.document.warn(doubt)
    if "DISPLAY_DATA_SECTION" in file.sections:
        display_labels, display = read_nodes(file, "DISPLAY_DATA_SECTION", size, widths=(2,))
        if display_labels != labels:
            cause = "the display data numbers its nodes differently from the coordinates"
            raise file.section("DISPLAY_DATA_SECTION").error_at(0, cause)
        problem.places = replace(problem.places, drawn=display)
    return problem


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
