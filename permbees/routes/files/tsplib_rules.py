"""The sections that LKH-3 adds to TSPLIB for one vehicle: a depot, windows and pickups."""

from collections.abc import Hashable

import numpy as np

from permbees.core.arrays import tidy_number
from permbees.core.errors import InputError
from permbees.places.files.tsplib import TsplibFile, numbered_rows
from permbees.reading.columns import or_ignore
from permbees.routes.problem import TSP

DEPOT, WINDOWS, SERVICE = "DEPOT_SECTION", "TIME_WINDOW_SECTION", "SERVICE_TIME_SECTION"
PICKUPS = "PICKUP_AND_DELIVERY_SECTION"
RULE_SECTIONS = {"TSPTW": (DEPOT, WINDOWS, SERVICE), "PDTSP": (DEPOT, PICKUPS)}
RULE_KEYWORDS = {"TSPTW": ("SERVICE_TIME",), "PDTSP": ("CAPACITY",)}


def with_rules(problem: TSP, file: TsplibFile, kind: str) -> TSP:
    if "CAPACITY" in file.entries:
        cause = "a capacity cannot be planned in a PDTSP"
        raise file.error("CAPACITY", f"{cause}; {or_ignore('CAPACITY')}")
    problem = problem.route(_depot(problem, file))
    return _with_windows(problem, file) if kind == "TSPTW" else _with_pickups(problem, file)


def _depot(problem: TSP, file: TsplibFile) -> int:
    if DEPOT not in file.sections:
        return int(str(problem.labels[0]))
    section = file.sections[DEPOT]
    depots = [number for number in section.numbers().tolist() if number != -1]
    if len(depots) != 1 or depots[0] not in problem.labels:
        raise section.error_at(0, "there must be one depot, which is one of the nodes")
    return int(depots[0])


def _with_windows(problem: TSP, file: TsplibFile) -> TSP:
    earliest, latest = numbered_rows(file, WINDOWS, problem.labels, 2, "node").T
    service = np.zeros(problem.size)
    if SERVICE in file.sections:
        service = numbered_rows(file, SERVICE, problem.labels, 1, "node")[:, 0]
    try:
        if "SERVICE_TIME" in file.entries and SERVICE not in file.sections:
            service[:] = float(file.entries["SERVICE_TIME"].value)
            service[problem.start] = 0
        return problem.with_times(earliest=earliest, latest=latest, service=service)
    except (InputError, ValueError) as error:
        raise file.document.error(file.section(WINDOWS).first_line, str(error)) from None


def _with_pickups(problem: TSP, file: TsplibFile) -> TSP:
    """Each row has a load, a window, a service time, and the node's pickup and its delivery."""
    rows, section = numbered_rows(file, PICKUPS, problem.labels, 6, "node"), file.section(PICKUPS)
    if rows[:, 1:4].any():
        cause = "a PDTSP has no windows or service times; give those in a table of stops"
        raise file.document.error(section.first_line, cause)
    nodes = list(
        zip(problem.labels, map(tidy_number, rows[:, 4]), map(tidy_number, rows[:, 5]), strict=True)
    )
    pairs: list[tuple[Hashable, Hashable]] = [(pickup, node) for node, pickup, _ in nodes if pickup]
    pairs += [(node, delivery) for node, _, delivery in nodes if delivery]
    try:
        return problem.with_precedences(dict.fromkeys(pairs))
    except InputError as error:
        raise file.document.error(section.first_line, str(error)) from None
