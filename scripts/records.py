"""Schedules that beat the catalogue's best-known values: look for more, or write one out.

    python -m scripts.records search [INSTANCE...] [--seconds S] [--seed N]
    python -m scripts.records write INSTANCE FILE.csv

With no instance, the search takes every flexible shop whose optimum is not known. A record is a
line of docs/records.jsonl, with each operation's machine, start and any worker, job by job.
"""

import argparse
import json
import re
from pathlib import Path
from typing import Any

import permbees
from permbees import JobShop, Task
from permbees.catalogue import table
from permbees.jobshop.files.schedules import schedule_table
from permbees.jobshop.model.crews import Crew
from permbees.writing.tables import format_csv

RECORDS = Path(__file__).parents[1] / "docs" / "records.jsonl"

PAGE = RECORDS.with_suffix(".md")
INTRODUCTION = """# Schedules that beat the catalogue

These makespans are our own results, and nobody else has confirmed them. Each stands beside the
published value that our catalogue of instances keeps. That is FJSPLib's of August 2026, or the
FJSSP-W suite's for shops with workers, or for `oddla` an undated value that we have at second hand.
Others may have found better ones since.

The schedules are in [records.jsonl](records.jsonl), and a test checks each one. They come from runs
of 6 to 30 s by `python -m scripts.records search`, which also writes this page. To check one
yourself, write it out with `python -m scripts.records write mk13 plan.csv`, and give it to
`permbees evaluate`.

| Instance | Ours | Published |
|---|--:|--:|
"""

Record = dict[str, Any]


def read_records() -> dict[str, Record]:
    records = map(json.loads, RECORDS.read_text().splitlines())
    return {record["instance"]: record for record in records}


def page_text() -> str:
    published = {each.name: each.best_known for each in table.entries()}
    records = read_records()
    names = sorted(records, key=lambda name: re.sub(r"\d+", lambda it: it[0].zfill(4), name))
    rows = (f"| {name} | {records[name]['makespan']} | {published[name]} |\n" for name in names)
    return INTRODUCTION + "".join(rows)


def tasks_of(shop: JobShop, record: Record) -> list[Task]:
    tasks, workers = [], record.get("workers", [None] * shop.size)
    for number, (machine, start) in enumerate(
        zip(record["machines"], record["starts"], strict=True)
    ):
        task = Task(*shop.operations[number], machine, start, start)
        operation = shop.model.operations[number]
        task = task.with_crew(Crew((f"W{workers[number]}",) if workers[number] else ()))
        tasks.append(
            task._replace(end=start + operation.modes[operation.modes_of(task)[0]].duration)
        )
    return tasks


def open_instances() -> list[str]:
    flexible = (each for each in table.entries() if each.kind.startswith("fjsp"))
    return [each.name for each in flexible if each.lower_bound != each.best_known]


def search(name: str, seconds: float, seed: int) -> None:
    result = permbees.solve(name, time_limit=seconds, seed=seed)
    print(f"{name:<12} {result.cost}, against {result.best_known}", flush=True)
    keep_if_record(name, result)


def keep_if_record(name: str, result: permbees.Result) -> None:
    records, tasks = read_records(), result.solution
    if result.cost < records.get(name, {"makespan": result.best_known})["makespan"]:
        records[name] = {
            "instance": name,
            "makespan": result.cost,
            "machines": [task.machine for task in tasks],
            "starts": [task.start for task in tasks],
        }
        if tasks[0].resources:
            records[name]["workers"] = [int(task.resources[0].removeprefix("W")) for task in tasks]
        lines = (json.dumps(records[each], separators=(",", ":")) for each in sorted(records))
        RECORDS.write_text("".join(f"{line}\n" for line in lines))
        PAGE.write_text(page_text())


def write(name: str, path: Path) -> None:
    shop: Any = permbees.load(name)
    schedule = shop.checked(tasks_of(shop, read_records()[name]))
    path.write_text(format_csv(schedule_table(shop, schedule, for_workbook=False).rows))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    commands = parser.add_subparsers(dest="command", required=True)
    searching, writing = commands.add_parser("search"), commands.add_parser("write")
    searching.add_argument("instances", nargs="*")
    searching.add_argument("--seconds", type=float, default=10)
    searching.add_argument("--seed", type=int, default=1)
    writing.add_argument("instance", choices=list(read_records()))
    writing.add_argument("file", type=Path)
    arguments = parser.parse_args()
    if arguments.command == "write":
        write(arguments.instance, arguments.file)
        return
    for name in arguments.instances or open_instances():
        search(name, arguments.seconds, arguments.seed)


if __name__ == "__main__":
    main()
