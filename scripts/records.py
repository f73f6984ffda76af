"""Schedules that beat the catalogue's best-known values: look for more, or write one out.

    python scripts/records.py search [INSTANCE...] [--seconds S] [--seed N]
    python scripts/records.py write INSTANCE FILE.csv

With no instance, the search takes every flexible shop whose optimum is not known. A record is a
line of docs/records.jsonl, with the machine and the start of each operation, job by job.
"""

import argparse
import csv
import json
from pathlib import Path
from typing import Any

import permbees
from permbees import JobShop, Task
from permbees.catalogue import table

RECORDS = Path(__file__).parents[1] / "docs" / "records.jsonl"

Record = dict[str, Any]


def read_records() -> dict[str, Record]:
    records = map(json.loads, RECORDS.read_text().splitlines())
    return {record["instance"]: record for record in records}


def tasks_of(shop: JobShop, record: Record) -> list[Task]:
    rows = zip(
        shop.operations, shop.alternatives, record["machines"], record["starts"], strict=True
    )
    return [
        Task(job, operation, machine, start, start + durations[machine])
        for (job, operation), durations, machine, start in rows
    ]


def open_instances() -> list[str]:
    flexible = (each for each in table.entries() if each.kind.startswith("fjsp"))
    return [each.name for each in flexible if each.lower_bound != each.best_known]


def search(name: str, seconds: float, seed: int) -> None:
    result, records = permbees.solve(name, time_limit=seconds, seed=seed), read_records()
    print(f"{name:<12} {result.cost}, against {result.best_known}", flush=True)
    if result.cost < records.get(name, {"makespan": result.best_known})["makespan"]:
        records[name] = {
            "instance": name,
            "makespan": result.cost,
            "machines": [task.machine for task in result.solution],
            "starts": [task.start for task in result.solution],
        }
        lines = (json.dumps(records[each], separators=(",", ":")) for each in sorted(records))
        RECORDS.write_text("".join(f"{line}\n" for line in lines))


def write(name: str, path: Path) -> None:
    shop: Any = permbees.load(name)
    with path.open("w", newline="") as file:
        csv.writer(file).writerows([Task._fields, *tasks_of(shop, read_records()[name])])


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
