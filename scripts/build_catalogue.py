"""Rebuild the table of named instances from a data folder and the bundled examples.

    python -m scripts.build_catalogue DATA_FOLDER

The folder holds the files, with their sets, bounds and addresses in `catalogue.csv`,
`additions.csv`, `variants.csv` and `fleets.csv`.
"""

import argparse
import csv
import dataclasses
import hashlib
from collections.abc import Iterator
from pathlib import Path

from permbees.catalogue.storage import examples_folder
from permbees.catalogue.table import EXAMPLES_SET, TABLE, Entry, parse_entry
from permbees.families import formats
from permbees.reading.inputs import read_instance
from permbees.reading.options import ReadOptions
from permbees.routes.problem import TSP


def public_entries(folder: Path) -> Iterator[Entry]:
    rows: list[dict[str, str]] = []
    for name in ("catalogue.csv", "additions.csv", "variants.csv", "fleets.csv"):
        with (folder / name).open(newline="", encoding="utf-8") as file:
            rows += csv.DictReader(file)
    for row in rows:
        path = folder / row["file"]
        if hashlib.sha256(path.read_bytes()).hexdigest() != row["sha256"]:
            raise SystemExit(f"{path} does not have its listed checksum")
        read_as = parse_entry({**row, "fingerprint": ""}).read_as
        problem = read_instance(path, ReadOptions(read_as=read_as), formats())
        # TSPLIB's figure leaves out fixed edges, and our costs are of whole tours.
        fixed = (
            int(problem.edge_costs(*problem.fixed_edges.T).sum())
            if row["kind"] == "tsp" and isinstance(problem, TSP)
            else 0
        )
        bounds = {
            bound: row[bound] and int(row[bound]) + fixed if fixed else row[bound]
            for bound in ("best_known", "lower_bound")
        }
        yield parse_entry({**row, **bounds, "fingerprint": problem.fingerprint()})


def example_entries() -> Iterator[Entry]:
    with (examples_folder() / "optima.csv").open(newline="", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    for row in rows:
        path = examples_folder() / row["file"]
        optimum = int(row["optimum"])
        yield Entry(
            name=path.stem,
            kind=row["kind"],
            set=EXAMPLES_SET,
            size=row["size"],
            best_known=optimum,
            lower_bound=optimum,
            fingerprint=read_instance(path, ReadOptions(), formats()).fingerprint() or "",
            file=path.name,
            sha256="",
            url="",
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    entries = [*example_entries(), *public_entries(parser.parse_args().folder)]
    with TABLE.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(field.name for field in dataclasses.fields(Entry))
        writer.writerows(map(dataclasses.astuple, entries))


if __name__ == "__main__":
    main()
