"""Solutions to and from files."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

from permbees.core.arrays import Longs
from permbees.core.checks import as_floats
from permbees.core.errors import InputError
from permbees.core.files import check_destination, write_text
from permbees.core.problem import Problem
from permbees.core.result import FORMAT_VERSION, Result
from permbees.formats.numbers import Passage
from permbees.formats.shop_tables import format_schedule, in_own_names, parse_schedule_table
from permbees.formats.text import Document, read_document
from permbees.formats.tours import format_tour, parse_tour
from permbees.jobshop.problem import JobShop
from permbees.jobshop.schedule import Task, as_task
from permbees.tsp.problem import TSP


def check_result_path(problem: Problem, path: Path) -> None:
    check_destination(path, (*_writers(problem), ".json"))


def _writers(problem: Problem) -> dict[str, Callable[[Any, Any], str]]:
    """For each ending but .json, what turns the problem and a solution into text."""
    if isinstance(problem, TSP):
        return {".tour": format_tour}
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
    document = read_document(path)
    is_json = document.text.lstrip()[0] in "{["
    if isinstance(problem, TSP):
        return _json_tour(document, problem) if is_json else parse_tour(document, problem)
    if isinstance(problem, JobShop):
        return (_json_schedule if is_json else parse_schedule_table)(document, problem)
    if is_json:
        return as_floats(_json_field(document, "x"), f"{path}: x")
    return Passage(document, 1, document.text).numbers()


def _json_tour(document: Document, problem: TSP) -> Longs:
    tour = _json_field(document, "tour")
    if not all(type(label) in (int, float, str) for label in tour):
        raise InputError(f"{document.path}: a tour must be a list of node numbers or names")
    return problem.positions(tour)


def _json_schedule(document: Document, shop: JobShop) -> list[Task]:
    rows = _json_field(document, "schedule")
    try:
        return in_own_names(shop, [as_task(row) for row in rows])
    except InputError as error:
        raise InputError(f"{document.path}: {error}") from None


def _json_field(document: Document, name: str) -> list[Any]:
    """The named list of a result object, or the document itself if that is a list."""
    try:
        content = json.loads(document.text)
    except json.JSONDecodeError as error:
        raise document.error(error.lineno, f"bad JSON: {error.msg.lower()}") from None
    except (RecursionError, ValueError):
        raise InputError(f"{document.path}: the JSON is too deep, or a number too long") from None
    if isinstance(content, dict):
        version = content.get("format_version", FORMAT_VERSION)
        if version not in range(1, FORMAT_VERSION + 1):
            raise InputError(f"{document.path}: format version {version!r} needs a newer permbees")
        content = content.get(name)
    if not isinstance(content, list):
        raise InputError(f'{document.path}: the JSON has no "{name}" list')
    return content
