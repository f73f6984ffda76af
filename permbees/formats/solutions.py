"""Solutions to and from files."""

import json
from pathlib import Path
from typing import Any

from permbees.core.arrays import Floats
from permbees.core.checks import as_floats
from permbees.core.errors import InputError
from permbees.core.files import atomic_file, check_destination
from permbees.core.problem import Problem
from permbees.core.result import FORMAT_VERSION, Result
from permbees.formats.numbers import Passage
from permbees.formats.text import Document, read_document
from permbees.formats.tours import format_tour, parse_tour
from permbees.tsp.problem import TSP


def check_result_path(problem: Problem, path: Path) -> None:
    check_destination(path, (".tour", ".json") if isinstance(problem, TSP) else (".json",))


def format_json(fields: object) -> str:
    return json.dumps(fields, allow_nan=False, default=str)


def write_result(result: Result, path: Path) -> None:
    check_result_path(result.problem, path)
    if path.suffix.lower() == ".json":
        text = format_json(result.to_dict()) + "\n"
    else:
        assert isinstance(result.problem, TSP)
        text = format_tour(result.problem, result.solution, result.cost)
    with atomic_file(path) as file:
        file.write(text.encode(errors="replace"))


def read_solution(problem: Problem, path: Path) -> Any:
    """A solution in any format that we write. The content tells which."""
    document = read_document(path)
    if not isinstance(problem, TSP):
        return _read_point(document)
    if document.text.lstrip()[0] not in "{[":
        return parse_tour(document, problem)
    tour = _json_field(document, "tour")
    if not all(type(label) in (int, float, str) for label in tour):
        raise InputError(f"{path}: a tour must be a list of node numbers or names")
    return problem.positions(tour)


def _read_point(document: Document) -> Floats:
    if document.text.lstrip()[0] not in "{[":
        return Passage(document, 1, document.text).numbers()
    return as_floats(_json_field(document, "x"), f"{document.path}: x")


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
