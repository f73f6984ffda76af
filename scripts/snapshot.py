"""Record what every search finds and how every file is read, to show what a change has altered.

`record NAME.jsonl PART...` takes the parts `runs`, `tests`, and any folders of inputs.
`compare OLD.jsonl NEW.jsonl` lists the differences, and ends with status 1 if there are any.
"""

import argparse
import hashlib
import json
import os
import re
import subprocess
import sys
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from itertools import count
from pathlib import Path
from typing import Any

import pytest

import permbees
from permbees.algorithms.lookup.registry import ALGORITHMS
from permbees.catalogue import lookup
from permbees.core.encoding import ENCODINGS
from permbees.core.notes import notes_of
from scripts.generators.planner_shops import factory
from scripts.options import CORES

EXAMPLES = "sunflower200 windy50 courier courier12 factory10x7 joinery moulding bakery clinic10"
READING_TESTS = "reading orderings routes/files jobshop/files"
LARGEST_FILE = 300_000  # bytes; the larger ones add time, but no new layout
TEMPORARY = re.compile(r"[^\s'\"]*pytest-\d+[/\\](popen-gw\d+[/\\])?[^/\\]*")

Entry = dict[str, Any]


def runs() -> Iterator[Entry]:
    problems = [permbees.load(name) for name in (*EXAMPLES.split(), "bee1187", "rastrigin:5")]
    for problem in [*problems, factory(400, 1), factory(401, 1, people=0.6)]:
        for threads in (1, 2):
            yield _run(problem, "apiary", None, threads, 100_000)
        for algorithm in (name for name in ALGORITHMS if name != "apiary"):
            for encoding in ENCODINGS if algorithm in ("ba1", "aooa") else [None]:
                yield _run(problem, algorithm, encoding, 1, 3000)


def _run(problem: Any, algorithm: str, encoding: str | None, threads: int, work: int) -> Entry:
    def solve() -> Entry:
        result = permbees.solve(
            problem, algorithm, encoding=encoding, seed=1, threads=threads, max_evaluations=work
        )
        digest = hashlib.sha256(repr(list(result.solution)).encode()).hexdigest()[:12]
        return {"cost": result.cost, "evaluations": result.evaluations, "solution": digest}

    return {"key": f"{problem.name} {algorithm} {encoding} {threads}", **_outcome(solve)}


def reading(path: Path) -> Entry:
    return {"key": str(path), **_outcome(lambda: _as_read(permbees.load(path)))}


def _as_read(problem: Any) -> Entry:
    notes = notes_of(problem)
    content = {"summary": problem.summary(), "fingerprint": problem.fingerprint()}
    return content | {"read as": notes.read_as, "unused": notes.unused, "warnings": notes.warnings}


def _outcome(work: Callable[[], Entry]) -> Entry:
    with warnings.catch_warnings(action="ignore"):
        try:
            return work()
        except permbees.PermbeesError as error:
            return {"refused": str(error)}


def inputs_in(folder: Path) -> list[Path]:
    """Each file, and each folder that holds only a few."""
    paths = sorted(folder.rglob("*"))
    folders = [it for it in paths if it.is_dir() and len(list(it.iterdir())) < 12]
    return folders + [it for it in paths if it.is_file() and it.stat().st_size <= LARGEST_FILE]


@pytest.fixture(autouse=True)
def recorded_reading(request: pytest.FixtureRequest, monkeypatch: pytest.MonkeyPatch) -> None:
    """With this module as a plugin, every input that a test loads is recorded."""
    load, numbers = lookup._load, count(1)

    def record(entry: Entry) -> None:
        line = json.dumps({"key": f"{request.node.nodeid} {next(numbers)}", **entry})
        with Path(os.environ["SNAPSHOT"]).open("a", encoding="utf-8") as file:
            file.write(TEMPORARY.sub("", line) + "\n")

    def recording(*arguments: Any) -> Any:
        try:
            problem = load(*arguments)
        except permbees.PermbeesError as error:
            record({"refused": str(error)})
            raise
        record(_outcome(lambda: _as_read(problem)))
        return problem

    monkeypatch.setattr(lookup, "_load", recording)


def record(path: Path, parts: list[str]) -> None:
    path.write_text("")
    for part in parts:
        if part == "tests":
            folders = [f"tests/{name}" for name in READING_TESTS.split()]
            command = [sys.executable, "-m", "pytest", "-q", "-p", "scripts.snapshot", *folders]
            subprocess.run(command, env=os.environ | {"SNAPSHOT": str(path.resolve())})
            continue
        with ProcessPoolExecutor(CORES) as pool, path.open("a", encoding="utf-8") as file:
            entries = runs() if part == "runs" else pool.map(reading, inputs_in(Path(part)))
            file.writelines(json.dumps(entry) + "\n" for entry in entries)


def differences(old: Path, new: Path) -> Iterator[str]:
    """Among the entries that both have."""
    before, after = (
        {entry["key"]: entry for entry in map(json.loads, path.read_text("utf-8").splitlines())}
        for path in (old, new)
    )
    for key in sorted(before.keys() & after.keys()):
        for name in sorted(before[key].keys() | after[key].keys()):
            if (was := before[key].get(name)) != (now := after[key].get(name)):
                yield f"{key}\t{name}\t{was!r}\t{now!r}"


def main() -> None:
    parser = argparse.ArgumentParser("python -m scripts.snapshot", description=__doc__)
    parser.add_argument("action", choices=("record", "compare"))
    parser.add_argument("file", type=Path)
    parser.add_argument("others", nargs="+")
    arguments = parser.parse_args()
    if arguments.action == "record":
        record(arguments.file, arguments.others)
    elif lines := list(differences(arguments.file, Path(arguments.others[0]))):
        print("\n".join(lines))
        sys.exit(1)


if __name__ == "__main__":
    main()
