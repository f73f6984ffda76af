"""The instances of a campaign: names, sets, suites, files and folders, each under a label."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from permbees.catalogue import lookup, table
from permbees.core.arrays import as_plain
from permbees.core.errors import InputError
from permbees.core.problem import Problem
from permbees.experiments.folder import Folder
from permbees.families import formats, named_problems
from permbees.reading.inputs import holds_one_problem

# What systems and spreadsheets leave in a folder.
SYSTEM_FILE = re.compile(
    r"\..*|~\$.*|.*~|desktop\.ini|(eh)?thumbs\.db|icon\r|.*:Zone\.Identifier", re.I
)


def gather_instances(instances: Any, stored: Mapping[str, Any]) -> dict[str, Problem]:
    """The problems by label. `stored` describes the instances that the campaign already has."""
    if isinstance(instances, Mapping):
        problems = {str(label): lookup.as_problem(each) for label, each in instances.items()}
    else:
        is_one = not isinstance(instances, list | tuple | Iterator)
        given = [instances] if is_one else instances
        problems = _labelled(member for each in given for member in members_of(each))
        problems = {
            _stored_label(label, problems, stored): each for label, each in problems.items()
        }
    if not problems:
        raise InputError("a campaign needs at least one instance")
    return problems


def with_stored_objectives(
    problems: dict[str, Problem], stored: Mapping[str, Any], folder: Folder
) -> dict[str, Problem]:
    """An instance keeps the objective of its runs, unless it names its own."""
    changed = {
        label
        for label in problems.keys() & stored.keys()
        if getattr(problems[label], "chosen_objective", "") is None
        and problems[label].fingerprint() != stored[label].get("fingerprint")
    }
    runs = (each for each in folder.records() if each["instance"] in changed) if changed else ()
    objectives = {run["instance"]: run["objective"] for run in runs if "objective" in run}
    return {label: lookup.as_problem(it, objectives.get(label)) for label, it in problems.items()}


def describe_instance(problem: Problem) -> dict[str, Any]:
    """What the folder records, and what must be the same for a campaign to go on."""
    best_known = lookup.best_known(problem)
    return {
        "summary": problem.summary(),
        "fingerprint": problem.fingerprint(),
        "best_known": as_plain(best_known),
    }


def members_of(given: Any) -> Iterator[Any]:
    """The instances in a set, a suite or a folder. Anything else stands for itself."""
    if isinstance(given, str) and not os.path.isfile(given):  # noqa: PTH113 (never raises)
        in_set = [entry.name for entry in table.entries() if entry.set == given.lower()]
        in_suite = [name for named in named_problems() for name in named.members(given) or ()]
        if names := in_set or in_suite:
            yield from names
            return
    is_folder = isinstance(given, str | os.PathLike) and os.path.isdir(given)  # noqa: PTH112
    if is_folder and not holds_one_problem(Path(given), formats()):
        files = (path for path in Path(given).iterdir() if path.is_file())
        yield from sorted(path for path in files if not SYSTEM_FILE.fullmatch(path.name))
    else:
        yield given


def _stored_label(label: str, problems: dict[str, Problem], stored: Mapping[str, Any]) -> str:
    """A file takes its name from the catalogue, which may have grown since the campaign began."""
    entry = table.named(label)
    if label in stored or entry is None or entry.fingerprint != problems[label].fingerprint():
        return label
    same = (old for old, was in stored.items() if was.get("fingerprint") == entry.fingerprint)
    return next((old for old in same if old not in problems), label)


def _labelled(members: Iterable[Any]) -> dict[str, Problem]:
    """A label is the instance's name, or its path if an earlier instance has taken that."""
    problems: dict[str, Problem] = {}
    seen: dict[str | int, Any] = {}
    for given in members:
        is_named = isinstance(given, str | os.PathLike)
        identity = str(given) if is_named else id(given)
        if identity in seen:
            continue
        seen[identity] = given
        problem = lookup.as_problem(given)
        label = problem.name
        if label in problems:
            if is_named and describe_instance(problem) == describe_instance(problems[label]):
                continue
            label = str(given) if is_named else f"{label} ({len(problems) + 1})"
        problems[label] = problem
    return problems
