"""Which writer or reader a tour's file goes to."""

from typing import Any

from permbees.core.errors import InputError
from permbees.family import SavedSolution, Writer
from permbees.tables.json_text import is_json, parse_json, saved_list
from permbees.tables.text import Document
from permbees.tsp.files import geojson
from permbees.tsp.files.route_tables import format_route, parse_route
from permbees.tsp.files.tours import format_tour, is_tour_file, parse_tour
from permbees.tsp.problem import TSP


def writers(problem: TSP) -> dict[str, Writer]:
    on_globe = problem.metric is not None and problem.metric.is_on_globe
    maps = {".geojson": geojson.format_geojson} if on_globe else {}
    return {".csv": format_route, ".tour": format_tour, **maps}


def parse_solution(document: Document, problem: TSP) -> SavedSolution:
    if not is_json(document):
        return (parse_tour if is_tour_file(document) else parse_route)(document, problem)
    content = parse_json(document)
    if isinstance(content, dict) and "features" in content:
        content = geojson.as_result(content)
    labels = saved_list(document, content, "tour")
    is_open = isinstance(content, dict) and content.get("open") is True
    try:
        return SavedSolution(problem.positions(_as_tuples(labels)), is_open)
    except (TypeError, RecursionError):
        cause = "a tour must be a list of node numbers or names"
        raise InputError(f"{document.path}: {cause}") from None


def _as_tuples(value: Any) -> Any:
    """JSON makes a list of a label such as (0, 1)."""
    return tuple(map(_as_tuples, value)) if isinstance(value, list) else value
