"""Solutions to and from files."""

import json
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from permbees.core.checks import as_floats
from permbees.core.errors import InputError
from permbees.core.files import check_destination, write_text
from permbees.core.problem import Problem
from permbees.core.result import Result, check_format_version
from permbees.formats import geojson
from permbees.formats.numbers import Passage
from permbees.formats.route_tables import format_route, parse_route
from permbees.formats.shop_tables import format_schedule, in_own_names, parse_schedule_table
from permbees.formats.text import Document, read_document
from permbees.formats.tours import SavedTour, format_tour, is_tour_file, parse_tour
from permbees.jobshop.problem import JobShop
from permbees.jobshop.schedule import Task, as_task
from permbees.permutation import Permutation
from permbees.tsp.problem import TSP


def check_result_path(problem: Problem, path: Path) -> None:
    writers = _writers(problem)
    if path.suffix.lower() == ".geojson" and ".geojson" not in writers:
        raise InputError(f"{path}: GeoJSON needs stops with latitude and longitude")
    check_destination(path, (*writers, ".json"))


def _writers(problem: Problem) -> dict[str, Callable[[Any, Any], str]]:
    """For each ending but .json, what turns the problem and a solution into text."""
    if isinstance(problem, TSP):
        on_globe = problem.metric is not None and problem.metric.is_on_globe
        maps = {".geojson": geojson.format_geojson} if on_globe else {}
        return {".csv": format_route, ".tour": format_tour, **maps}
    return {".csv": format_schedule} if isinstance(problem, JobShop) else {}


def format_json(fields: object) -> str:
    return json.dumps(fields, allow_nan=False, default=str)


def write_result(result: Result, path: Path) -> None:
    check_result_path(result.problem, path)
    if path.suffix.lower() == ".json":
        text = format_json(result.to_dict()) + "\n"
    else:
        text = _writers(result.problem)[path.suffix.lower()](result.problem, result.solution)
    write_text(path, text)


def read_solution(problem: Problem, path: Path) -> Any:
    """A solution in any format that we write. The content tells which."""
    if isinstance(problem, TSP):
        return read_tour(problem, path).positions
    document = read_document(path)
    if isinstance(problem, JobShop):
        return (_json_schedule if _is_json(document) else parse_schedule_table)(document, problem)
    if not _is_json(document):
        return Passage(document, 1, document.text).numbers()
    field = "tour" if isinstance(problem, Permutation) else "x"
    return as_floats(_json_result(document, field)[field], f"{path}: {field}")


def read_tour(problem: TSP, path: Path) -> SavedTour:
    document = read_document(path)
    if not _is_json(document):
        return (parse_tour if is_tour_file(document) else parse_route)(document, problem)
    result = _json_result(document, "tour")
    try:
        return SavedTour(problem.positions(_as_tuples(result["tour"])), result.get("open") is True)
    except (TypeError, RecursionError):
        raise InputError(f"{path}: a tour must be a list of node numbers or names") from None


def _as_tuples(value: Any) -> Any:
    """JSON makes a list of a label such as (0, 1)."""
    return tuple(map(_as_tuples, value)) if isinstance(value, list) else value


def _is_json(document: Document) -> bool:
    return re.match(r"\s*+[{\[]", document.text) is not None


def _json_schedule(document: Document, shop: JobShop) -> list[Task]:
    rows = _json_result(document, "schedule")["schedule"]
    try:
        return in_own_names(shop, [as_task(row) for row in rows])
    except InputError as error:
        raise InputError(f"{document.path}: {error}") from None


def _json_result(document: Document, field: str) -> dict[str, Any]:
    """A result object that has this list. The document may be the list alone."""
    try:
        content = json.loads(document.text)
    except json.JSONDecodeError as error:
        raise document.error(error.lineno, f"bad JSON: {error.msg.lower()}") from None
    except (RecursionError, ValueError):
        raise InputError(f"{document.path}: the JSON is too deep, or a number too long") from None
    result = content if isinstance(content, dict) else {field: content}
    result = geojson.as_result(result) if "features" in result else result
    check_format_version(result, document.path)
    if not isinstance(result.get(field), list):
        raise InputError(f'{document.path}: the JSON has no "{field}" list')
    return result
