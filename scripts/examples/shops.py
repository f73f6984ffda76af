"""The bundled shops, whose optima CP-SAT proves."""

from permbees import JobShop
from permbees.catalogue.storage import examples_folder
from permbees.families import formats
from permbees.reading.inputs import read_instance
from permbees.reading.options import ReadOptions
from permbees.writing.tables import format_csv
from scripts.generators.plain import fjs_text, random_jobs
from scripts.peers.cp_sat import solve_with_cp_sat

# For each kind of work, the machines that can do it and how slow each is.
MACHINES = {
    "cut": {"Panel saw": 1.0, "CNC router": 1.4},
    "shape": {"CNC router": 1.0, "Lathe": 1.3},
    "sand": {"Sander": 1.0, "Bench 2": 1.8},
    "join": {"Bench 1": 1.0, "Bench 2": 1.0},
    "paint": {"Spray booth": 1.0},
    "fit": {"Bench 1": 1.0, "Bench 2": 1.2},
}
MINUTES = {
    "Table": {"cut": 40, "shape": 50, "join": 60, "sand": 40, "paint": 35},
    "Chairs": {"cut": 35, "shape": 80, "sand": 50, "join": 70, "paint": 45},
    "Shelf": {"cut": 30, "sand": 30, "paint": 30, "fit": 40},
    "Desk": {"cut": 45, "join": 55, "sand": 35, "paint": 30, "fit": 45},
    "Cabinet": {"cut": 60, "shape": 35, "join": 80, "paint": 40, "fit": 50},
    "Stool": {"shape": 45, "join": 30, "sand": 30, "paint": 25},
    "Bed": {"cut": 55, "shape": 60, "sand": 55, "paint": 45, "fit": 35},
    "Hive": {"cut": 35, "join": 45, "paint": 25, "fit": 30},
}


def workshop_text() -> str:
    rows = [
        (job, work, machine, round(minutes * slowness))
        for job, steps in MINUTES.items()
        for work, minutes in steps.items()
        for machine, slowness in MACHINES[work].items()
    ]
    return format_csv([("job", "operation", "machine", "duration"), *rows])


def shop_examples() -> list[tuple[str, str, object, int]]:
    texts = {
        "factory10x7.fjs": fjs_text(random_jobs(10, 6, 7, choices=2, seed=2027)),
        "workshop.csv": workshop_text(),
    }
    rows: list[tuple[str, str, object, int]] = []
    for name, text in texts.items():
        (examples_folder() / name).write_text(text, encoding="utf-8")
        shop = read_instance(examples_folder() / name, ReadOptions(), formats())
        assert isinstance(shop, JobShop)
        tasks, is_optimal = solve_with_cp_sat(shop, seconds=600, threads=8, seed=1)
        if not is_optimal:
            raise SystemExit(f"the optimum of {name} was not proven")
        rows.append((name, "fjsp", f"{len(shop.jobs)}x{len(shop.machines)}", int(shop.cost(tasks))))
        print(*rows[-1])
    return rows
