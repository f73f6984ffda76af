"""The bundled day of a courier: made-up stops in a town with a river and two bridges."""

import csv
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from permbees.catalogue.storage import examples_folder
from permbees.core.arrays import Floats

SEED = 7
CENTRE, KM_IN_A_DEGREE = np.array([52.10, 10.30]), np.array([111.2, 68.3])
BRIDGES = np.array([[0.0, -3.0], [0.0, 2.5]])  # in km north and east, on a river that runs east
DETOUR, KM_AN_HOUR, UPHILL = 1.3, 24, 0.15
# The name, the window, the minutes of service, the stop that must come before it, and a note.
STOPS = [
    ("Depot", "08:00-14:00", 0, "", ""),
    ("Bakery", "08:00-09:00", 5, "", "collect six crates"),
    ("School", "08:30-10:30", 10, "Bakery", "kitchen door"),
    ("Care home", "09:00-11:00", 10, "Bakery", ""),
    ("Pharmacy", "08:30-10:30", 5, "", "collect the cool box"),
    ("Clinic", "10:00-12:00", 5, "Pharmacy", "ask for a signature"),
    ("Dentist", "10:00-12:00", 5, "", "same building as the clinic"),
    ("Printer", "09:00-11:00", 10, "", "collect posters"),
    ("Theatre", "11:00-13:00", 5, "Printer", "stage door"),
    ("Town hall", "10:00-12:00", 5, "Printer", ""),
    ("Garage", "08:00-10:00", 5, "", ""),
    ("Library", "10:00-12:00", 5, "", ""),
    ("Florist", "08:00-10:00", 5, "", "collect flowers"),
    ("Hotel", "11:00-13:00", 10, "Florist", "use the yard"),
    ("Brewery", "", 10, "", ""),
    ("Museum", "11:00-13:00", 5, "", ""),
    ("Bookshop", "09:00-11:00", 5, "", ""),
    ("Swimming pool", "", 5, "", ""),
    ("Station kiosk", "08:00-10:00", 5, "", ""),
    ("Farm shop", "12:00-14:00", 5, "", ""),
]


def road_km(points: Floats) -> Floats:
    direct = np.linalg.norm(points[:, None] - points, axis=2)
    to_bridges = np.linalg.norm(points[:, None] - BRIDGES, axis=2)
    by_bridge = (to_bridges[:, None] + to_bridges).min(axis=2)
    crosses = points[:, :1] * points[:, 0] < 0
    return np.asarray(DETOUR * np.where(crosses, by_bridge, direct))


def write_table(name: str, rows: Iterable[Sequence[Any]]) -> None:
    folder = examples_folder() / "courier"
    folder.mkdir(exist_ok=True)
    with (folder / f"{name}.csv").open("w", newline="", encoding="utf-8") as file:
        csv.writer(file, lineterminator="\n").writerows(rows)


def write_courier() -> None:
    names = [stop[0] for stop in STOPS]
    points = np.random.default_rng(SEED).uniform((-3, -4.5), (3, 4.5), (len(STOPS), 2))
    points[names.index("Dentist")] = points[names.index("Clinic")]
    places = (CENTRE + points / KM_IN_A_DEGREE).round(5).tolist()
    rows = ([name, *place, *rest] for (name, *rest), place in zip(STOPS, places, strict=True))
    write_table("stops", [["name", "lat", "lon", "window", "service", "after", "note"], *rows])
    km, is_uphill = road_km(points), points[:, :1] < points[:, 0]
    minutes = np.ceil(km / KM_AN_HOUR * 60 * (1 + UPHILL * is_uphill)).astype(int)
    for name, matrix in (("km", km.round(1)), ("minutes", minutes)):
        rows = ([stop, *row] for stop, row in zip(names, matrix.tolist(), strict=True))
        write_table(name, [["from/to", *names], *rows])
