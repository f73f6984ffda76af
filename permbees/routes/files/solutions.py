"""Tours as node numbers, as TSPLIB and Concorde write them, and the choice of reader or writer."""

import logging
import re
from collections.abc import Callable, Hashable, Sequence
from functools import partial
from itertools import islice

import numpy as np

from permbees.core.arrays import Longs, first_true
from permbees.core.errors import InputError
from permbees.family_interface import SavedSolution, Writer
from permbees.places.files.tsplib import node_numbers, split_tsplib
from permbees.reading.document import Document
from permbees.reading.number_text import NumberText
from permbees.reading.sources.json_text import (
    as_tuples,
    is_json,
    parse_json,
    saved_list,
    saved_objective,
)
from permbees.routes.files import map_routes
from permbees.routes.files.map_routes import (
    DURATION_REMARK,
    MAP_WRITERS,
    mapped_tour,
    parse_map_route,
)
from permbees.routes.files.maps import XML
from permbees.routes.files.route_tables import parse_route
from permbees.routes.problem import TSP

log = logging.getLogger("permbees")

OPEN_REMARK = "of an open route"
FIRST_ARRIVAL = re.compile(r'\barrivals?"?:[\s\["]*+([\d:.]++)')  # in JSON, or on a map


def is_tour_file(document: Document) -> bool:
    has_keyword = re.search(r"TOUR_SECTION|^ *TYPE *:", document.text, re.IGNORECASE | re.MULTILINE)
    return bool(has_keyword or re.fullmatch(r"[\d\s,.-]*+", document.text))


def tour_file_numbers(problem: TSP) -> Sequence[Hashable]:
    """What a tour file calls each city: its own node number, or else its place from 1."""
    labels = problem.labels
    is_numbered = all(type(label) is int and label >= 0 for label in labels)
    return labels if is_numbered else range(1, problem.size + 1)


def parse_tour(document: Document, problem: TSP) -> SavedSolution:
    """The positions of the cities visited. Whether they make a tour is for the problem to say."""
    if re.match(r"\s*\d", document.text):
        section = NumberText(document, 1, document.text.replace(",", " "))
        if (positions := _counted_tour(section, problem)) is not None:
            return SavedSolution(positions)
    else:
        section = split_tsplib(document).section("TOUR_SECTION")
    numbers = section.numbers()
    closers = np.flatnonzero(numbers == -1)
    end = int(closers[0]) if len(closers) else len(numbers)
    if (numbers[end:] != -1).any():
        raise section.error_at(end + 1, "a second tour begins here; give one tour to a file")
    positions = numbered_positions(node_numbers(section, numbers[:end]).tolist(), problem, document)
    objective = "duration" if DURATION_REMARK in document.text else None
    return SavedSolution(positions, OPEN_REMARK in document.text, objective)


def _counted_tour(section: NumberText, problem: TSP) -> Longs | None:
    """Concorde writes the size and then the cities. linkern writes it twice, and then edges."""
    size, numbers = problem.size, section.numbers()
    first_line = [float(word) for word in next(section.lines())[1]]
    if first_line == [size, size] and len(numbers) == 2 + 3 * size:
        starts, ends = (node_numbers(section, numbers[at::3]) for at in (2, 3))
        if (at := first_true(ends != np.roll(starts, -1))) is not None:
            raise section.error_at(2 + 3 * at, "this edge does not end where the next begins")
        return starts
    if numbers[0] != size or len(numbers) != size + 1 or numbers[-1] == -1:
        return None
    nodes = node_numbers(section, numbers[1:]).tolist()
    if 0 in nodes and size not in nodes:
        return np.array(nodes)
    is_alone = len(first_line) == 1 < len(next(islice(section.lines(), 1, None))[1])
    return numbered_positions(nodes, problem, section.document) if is_alone else None


def numbered_positions(nodes: list[int], problem: TSP, document: Document) -> Longs:
    """The cities' own numbers, unless only a count from 0 fits."""
    own = tour_file_numbers(problem)
    if 0 in nodes and max(nodes) < problem.size and not set(nodes) <= set(own):
        log.info("%s: the cities are counted from 0.", document.place)
        return np.array(nodes)
    return problem.positions(nodes) if own is problem.labels else np.array(nodes, np.int64) - 1


def format_tour(problem: TSP, tour: Longs) -> str:
    numbers = tour_file_numbers(problem)
    remark = f" {OPEN_REMARK}" if problem.is_open else ""
    remark += f", {DURATION_REMARK}" if problem.minimises_duration else ""
    header = [
        f"NAME : {' '.join(problem.name.split())}.tour",
        f"COMMENT : Length {problem.length(tour)}{remark}",
        "TYPE : TOUR",
        f"DIMENSION : {problem.size}",
        "TOUR_SECTION",
    ]
    return "\n".join([*header, *(str(numbers[city]) for city in tour.tolist()), "-1", "EOF", ""])


def writers(problem: TSP) -> dict[str, Writer]:
    maps = MAP_WRITERS if problem.places.on_globe is not None else {}
    return {".tour": format_tour} | {
        ending: partial(_as_map, write) for ending, write in maps.items()
    }


def _as_map(write: Callable[..., str], problem: TSP, tour: Longs) -> str:
    return write(problem, mapped_tour(problem, tour))


def parse_solution(document: Document, problem: TSP) -> SavedSolution:
    saved, first = _parsed(document, problem), FIRST_ARRIVAL.search(document.text)
    return saved._replace(leaves=first[1]) if first and not saved.leaves else saved


def _parsed(document: Document, problem: TSP) -> SavedSolution:
    if XML.match(document.text):
        return parse_map_route(document, problem)
    if not is_json(document):
        return (parse_tour if is_tour_file(document) else parse_route)(document, problem)
    content = parse_json(document)
    if isinstance(content, dict) and "features" in content:
        content = map_routes.as_result(content)
    labels = saved_list(document, content, "tour")
    is_open = isinstance(content, dict) and content.get("open") is True
    if labels is content and all(type(label) is int and 0 <= label < 2**53 for label in labels):
        return SavedSolution(numbered_positions(labels, problem, document))
    try:
        return SavedSolution(
            problem.positions(as_tuples(labels)), is_open, saved_objective(content, "length")
        )
    except (TypeError, RecursionError):
        cause = "a tour must be a list of node numbers or names"
        raise InputError(f"{document.path}: {cause}") from None
