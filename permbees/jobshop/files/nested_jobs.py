"""Shops as lists in lists: OR-Tools' pairs of a machine and a duration, and JobShopLib's JSON."""

import json
import re
from typing import Any

from permbees.core.errors import InputError
from permbees.jobshop.problem import JobShop
from permbees.tables.document import Document
from permbees.tables.json_text import is_json, parse_json

REMARK = re.compile(r"#.*+")
OPENING = re.compile(
    r"\s*+(?:\w++\s*+=\s*+)?(?=\[\s*+\[\s*+[\[(]\s*+\d++\s*+,\s*+[\d.]++\s*+[\])])"
)
LAST_COMMA = re.compile(r",\s*+(?=\])")
MATRICES = ("machines_matrix", "duration_matrix")
HEAD_CHARACTERS = 2000


def has_nested_jobs(document: Document) -> bool:
    if is_json(document) and all(f'"{key}"' in document.text for key in MATRICES):
        return True
    return OPENING.match(REMARK.sub("", document.text[:HEAD_CHARACTERS])) is not None


def parse_nested_jobs(document: Document) -> JobShop:
    try:
        jobs = (
            _from_matrices(document)
            if "matrix" in document.text and is_json(document)
            else _from_pairs(document)
        )
    except InputError:
        raise
    except (AttributeError, KeyError, TypeError, ValueError, RecursionError):
        raise document.error(None, "expected jobs, each a list of machines and durations") from None
    try:
        return JobShop(jobs, name=document.stem)
    except InputError as error:
        raise document.error(None, str(error)) from None


def _from_matrices(document: Document) -> list[list[dict[Any, Any]]]:
    content = parse_json(document)
    others = [key for key in content if key not in (*MATRICES, "name", "metadata")]
    document.notes.unused += others
    if others:
        document.warn(f"whatever {', '.join(others)} may ask for is not applied")
    document.tell("JobShopLib's job shop")
    rows = zip(*(content[key] for key in MATRICES), strict=True)
    return [
        [
            dict.fromkeys(each if isinstance(each, list) else [each], time)
            for each, time in zip(*row, strict=True)
        ]
        for row in rows
    ]


def _from_pairs(document: Document) -> list[list[dict[Any, Any]]]:
    text = REMARK.sub("", document.text).rpartition("=")[2]
    jobs = json.loads(LAST_COMMA.sub("", text.replace("(", "[").replace(")", "]")))
    machines = {machine for job in jobs for machine, _ in job}
    if not machines <= set(range(len(machines) + 1)):
        cause = "these pairs do not begin with machines that count from 0 or 1, as a shop's do"
        raise document.error(None, cause)
    document.tell("a job shop, as lists of a machine and a duration")
    return [[{machine: time} for machine, time in job] for job in jobs]
