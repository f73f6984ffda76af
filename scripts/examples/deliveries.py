"""A day of 80 deliveries for five unlike vans. The town and its customers are invented."""

import csv
from pathlib import Path
from typing import Any

import numpy as np

from permbees.core.arrays import tidy_number

CENTRE = np.array([52.1, 10.35])
TRADES = [
    "Bakery",
    "Cafe",
    "Clinic",
    "Florist",
    "Garage",
    "Grocer",
    "Hotel",
    "Library",
    "Pharmacy",
    "School",
]
STREETS = ["Mill", "Lake", "Station", "Market", "Park", "Bridge", "Hill", "Orchard"]
WINDOWS = ["", "", "", "08:00-10:00", "09:00-12:00", "10:00-13:00", "12:00-15:00"]
VEHICLES: list[list[Any]] = [
    [
        "vehicle",
        "capacity (kg)",
        "capacity (m3)",
        "earliest",
        "latest",
        "max distance (km)",
        "skills",
        "speed (km/h)",
    ],
    ["Large van", 1300, 12, "07:30", "16:00", "", "lift", 35],
    ["Cold van", 900, 7, "07:30", "15:00", "", "cold", 35],
    ["Small van", 650, 4, "08:00", "16:00", "", "", 35],
    ["Electric van", 700, 6, "08:00", "16:00", 60, "", 35],
    ["Afternoon van", 900, 8, "11:00", "17:00", "", "lift", 35],
]


def write_deliveries(folder: Path) -> None:
    rng = np.random.default_rng(4)
    rows: list[list[Any]] = [
        [
            "name",
            "lat",
            "lon",
            "weight (kg)",
            "volume (m3)",
            "window",
            "service (min)",
            "skills",
            "note",
        ]
    ]
    rows.append(["Depot", *CENTRE, *[""] * 6])
    for street in STREETS:
        middle = CENTRE + rng.normal(0, (0.045, 0.07))
        for trade in TRADES:
            weight = int(rng.integers(8, 90))
            skill = "cold" if trade == "Pharmacy" else "lift" if weight > 84 else ""
            rows.append(
                [
                    f"{street} {trade}",
                    *(middle + rng.normal(0, (0.014, 0.022))).round(5),
                    weight,
                    tidy_number(round(weight * rng.uniform(0.004, 0.011), 2)),
                    rng.choice(WINDOWS),
                    5 + 5 * (weight > 50),
                    skill,
                    rng.choice(["", "", "", "", "", "back door", "ring first"]),
                ]
            )
    folder.mkdir(exist_ok=True)
    for name, table in (("stops", rows), ("vehicles", VEHICLES)):
        with (folder / f"{name}.csv").open("w", newline="", encoding="utf-8") as file:
            csv.writer(file, lineterminator="\n").writerows(table)
