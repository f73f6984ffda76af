"""Planning again in the middle of a week, with no, few and any changes: 10 s on two cores.

The parts are generated factories of so many operations.
"""

import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from statistics import mean
from tempfile import TemporaryDirectory
from typing import Any

import permbees
from permbees import JobShop, Schedule
from permbees.jobshop.files.plain_tables import shop_tables
from permbees.jobshop.model.changes import changed_operations
from permbees.writing.tables import save_tables
from scripts.generators.planner_shops import factory
from scripts.options import Options, Parts

Tables = dict[str, list[list[Any]]]


def events(shop: JobShop, plan: Schedule, now: float) -> Iterator[tuple[str, Tables, list[Any]]]:
    """Each with the shop's tables and the plan's rows. The shop's unit is minutes."""
    tables = {name: [list(row) for row in rows] for name, rows in shop_tables(shop.model).items()}
    rows, date = [task._asdict() for task in plan.dated()], shop.clock.cell
    yield "nothing new", tables, rows

    model, headings = shop.model.jobs[len(shop.jobs) // 2], tables["operations"][0]
    steps = [
        dict(zip(headings, row, strict=True))
        for row in tables["operations"]
        if row[0] == model.name
    ]
    cells = {"job": "Rush", "release": date(now), "due": date(now + 1440), "weight": 5}
    rush = {"job": "Rush", "after": None}
    added = {
        "operations": [[(step | rush)[heading] for heading in headings] for step in steps],
        "jobs": [[cells.get(heading) for heading in tables["jobs"][0]]],
    }
    yield (
        "rush order",
        tables | {name: [*tables[name], *more] for name, more in added.items()},
        rows,
    )

    shares = plan.busy_shares()
    stop = [date(now), date(now + 120), max(shares, key=shares.__getitem__)]
    yield "breakdown", tables | {"downtime": [*tables["downtime"], stop]}, rows

    running = next(at for at, task in enumerate(plan) if task.start < now < task.end)
    late = {"actual_start": rows[running]["start"], "remaining": plan[running].end - now + 120}
    yield "overrun", tables, [row | late if at == running else row for at, row in enumerate(rows)]


def measure(shop: JobShop, seeds: int, seconds: float, folder: Path) -> None:
    found: dict[tuple[str, str], list[tuple[float, int, float]]] = {}
    for seed in range(1, seeds + 1):
        plan = permbees.solve(shop, time_limit=seconds, seed=seed).solution
        now = 1440 + 240
        for event, tables, rows in events(shop, plan, now):
            save_tables(path := folder / f"{shop.name} {seed} {event}.xlsx", tables)
            changed = permbees.load(path)
            for changes in ("none", "few") if event == "nothing new" else ("none", "few", "any"):
                started = time.perf_counter()
                result = permbees.solve(
                    changed, initial=rows, now=now, changes=changes, time_limit=seconds, seed=seed
                )
                outcome = (
                    result.cost,
                    len(changed_operations(result.solution)),
                    time.perf_counter() - started,
                )
                found.setdefault((event, changes), []).append(outcome)
                if (event, changes) == ("nothing new", "none"):
                    assert [it[2:] for it in result.solution] == [it[2:] for it in plan]
    print(f"{shop.name}, about {sum(task.start >= now for task in plan)} open operations")
    for (event, changes), runs in found.items():
        cost, count, wait = map(mean, zip(*runs, strict=True))
        print(
            f"  {event:<12} {changes:<5} cost {cost:10.0f}  changes {count:6.1f}  {wait:5.2f} s",
            flush=True,
        )


def on_factory(size: int, options: Options) -> None:
    with TemporaryDirectory() as folder:
        measure(factory(size, 2), options.seeds or 3, options.seconds or 10, Path(folder))


PARTS: Parts = {str(size): partial(on_factory, size) for size in (500, 5000)}
