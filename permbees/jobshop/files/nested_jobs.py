"""Shops as lists in lists: OR-Tools' pairs of a machine and a duration, and JobShopLib's JSON."""

import json
import re
from typing import Any

from permbees.core.errors import InputError
from permbees.jobshop.files.columns import OPERATIONS, shop_roles
from permbees.jobshop.problem import JobShop
from permbees.reading.cells.words import is_given
from permbees.reading.columns import or_ignore, says_anything
from permbees.reading.document import Document, cell_text
from permbees.reading.formats import InputFile
from permbees.reading.sources.json_text import is_json, parse_json

REMARK = re.compile(r"#.*+")
OPENING = re.compile(
    r"\s*+(?:\w++\s*+=\s*+)?(?=(\[\s*+){2,3}[\[(]\s*+[\d.]++\s*+,\s*+[\d.]++\s*+[\])])"
)
RECORDS = re.compile(r'\[\s*+\[\s*+(\[\s*+)?\{[^{}]{0,200}"(machine|resource)', re.IGNORECASE)
LAST_COMMA = re.compile(r",\s*+(?=\])")
MATRICES = ("machines_matrix", "duration_matrix")
HEAD_CHARACTERS = 2000
DESCRIBING_ROLES = {"job", "operation", "sequence", "machine", "duration", "unit"}


def has_nested_jobs(document: Document) -> bool:
    if is_json(document) and all(f'"{key}"' in document.text for key in MATRICES):
        return True
    if is_json(document) and RECORDS.search(document.text, 0, HEAD_CHARACTERS):
        return True
    return OPENING.match(REMARK.sub("", document.text[:HEAD_CHARACTERS])) is not None


def parse_nested_jobs(file: InputFile) -> JobShop:
    document = file.document
    try:
        if "matrix" in document.text and is_json(document):
            jobs = _from_matrices(file)
        elif RECORDS.search(document.text, 0, HEAD_CHARACTERS):
            jobs = _from_records(file)
        else:
            jobs = _from_pairs(document)
    except InputError:
        raise
    except (AttributeError, KeyError, TypeError, ValueError, RecursionError):
        raise document.error(None, "expected jobs, each a list of machines and durations") from None
    if not all(is_given(cell_text(it)) for job in jobs for each in job for it in each):
        raise document.error(None, "the machine of an operation is missing")
    try:
        return JobShop(jobs, name=document.stem)
    except InputError as error:
        raise document.error(None, str(error)) from None


def _from_matrices(file: InputFile) -> list[list[dict[Any, Any]]]:
    content = parse_json(file.document)
    _leave(file, {key: it for key, it in content.items() if key not in (*MATRICES, "metadata")})
    file.document.tell("JobShopLib's job shop")
    rows = zip(*(content[key] for key in MATRICES), strict=True)
    return [
        [
            dict.fromkeys(each if isinstance(each, list) else [each], time)
            for each, time in zip(*row, strict=True)
        ]
        for row in rows
    ]


def _from_records(file: InputFile) -> list[list[dict[Any, Any]]]:
    """Each operation is a record of a machine and a time, or a list of such alternatives."""
    document = file.document
    content, others = parse_json(document), dict[str, Any]()
    if isinstance(content, dict):
        key = next(key for key, value in content.items() if RECORDS.match(json.dumps(value)))
        counts = [
            name for name, it in content.items() if type(it) is int and "machine" in name.lower()
        ]
        _leave(file, {name: it for name, it in content.items() if name not in (key, *counts)})
        content = content[key]

    def alternatives(records: list[dict[str, Any]]) -> dict[Any, Any]:
        durations: dict[Any, Any] = {}
        for record in records:
            found = shop_roles(keys := list(record))
            (machine,), (duration,) = (
                [keys[at] for at in found[role]] for role in ("machine", "duration")
            )
            for name in (it for it in keys if it not in (machine, duration)):
                others.setdefault(name, []).append(record[name])
            if durations.setdefault(record[machine], record[duration]) != record[duration]:
                raise document.error(None, f"an operation has machine {record[machine]} twice")
        return durations

    jobs = [
        [alternatives(each if isinstance(each, list) else [each]) for each in job]
        for job in content
    ]
    _leave(file, others)
    document.tell("a job shop, as lists of records with a machine and a duration")
    return jobs


def _leave(file: InputFile, fields: dict[str, Any]) -> None:
    """Refuse the fields that name a rule. The others are reported, as those of any JSON are."""
    for key, value in fields.items():
        heading = re.sub("s?(_matrix)?$", "", key)
        if OPERATIONS.find([heading]).keys() - DESCRIBING_ROLES or OPERATIONS.unplanned_in(heading):
            if not says_anything(re.findall(r'[^\s\[\]{},"]+', json.dumps(value))):
                continue
            if not file.options.ignores(key):
                cause = f"{key!r} states a rule, which is read only from a table of operations"
                raise file.document.error(None, f"{cause}; {or_ignore(key)}")
        file.document.fields[key] = value


def _from_pairs(document: Document) -> list[list[dict[Any, Any]]]:
    text = REMARK.sub("", document.text).rpartition("=")[2]
    jobs = json.loads(LAST_COMMA.sub("", text.replace("(", "[").replace(")", "]")))
    if isinstance(jobs[0][0][0], list):
        cause = "this is a flexible shop, in pairs whose machine may come first or second"
        raise document.error(
            None, f"{cause}; write a table of job, operation, machine and duration"
        )
    machines = {machine for job in jobs for machine, _ in job}
    if not machines <= set(range(len(machines) + 1)):
        cause = "these pairs do not begin with machines that count from 0 or 1, as a shop's do"
        raise document.error(None, cause)
    document.tell("a job shop, as lists of a machine and a duration")
    return [[{machine: time} for machine, time in job] for job in jobs]
