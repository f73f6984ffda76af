"""Solomon's files of fleets with windows, and Li and Lim's of fleets with shipments."""

import re
from dataclasses import replace
from typing import cast

import numpy as np

from permbees.core.arrays import Floats, tidy_number
from permbees.core.errors import InputError
from permbees.places.files.tsplib import node_numbers
from permbees.places.metrics import ROUNDING_WORDS, ROUNDINGS
from permbees.reading.formats import InputFile
from permbees.reading.number_text import NumberText
from permbees.routes.fleets.model.vehicles import Vehicle
from permbees.routes.fleets.problem import Fleet
from permbees.routes.problem import TSP

SOLOMON = re.compile(
    r"\s*+(?:.++\n)?\s*+VEHICLE\s++NUMBER\s++CAPACITY\s++(.++)\s++CUSTOMER\s++CUST NO.++\n", re.I
)
# The vehicles, their capacity and their speed, and then the depot, which has no load or partner.
LI_AND_LIM = re.compile(
    r"\s*+(\d++[ \t]++\d++)[ \t]++[01][ \t]*+\n"
    r"(?=\s*+0(?:[ \t]++\S++){2}[ \t]++0(?:[ \t]++\S++){3}[ \t]++0[ \t]++0[ \t]*+\n)"
)


def read_solomon(file: InputFile) -> Fleet:
    document, text = file.document, file.document.text
    head = SOLOMON.match(text) or LI_AND_LIM.match(text)
    if head is None:
        raise document.error(None, "this has neither Solomon's layout nor Li and Lim's")
    has_shipments = head.re is LI_AND_LIM
    counts = NumberText(document, text.count("\n", 0, head.start(1)) + 1, head[1])
    if len(counts.numbers()) != 2:
        raise counts.error_at(0, "expected the number of vehicles and their capacity")
    body = NumberText(document, text.count("\n", 0, head.end()) + 1, text[head.end() :])
    rows, width = body.numbers(), 9 if has_shipments else 7
    for line, words in body.lines():
        if len(words) != width:
            raise document.error(line, f"expected {width} numbers, not {len(words)}")
    rows = rows.reshape(-1, width)
    labels = node_numbers(body, rows[:, 0], width).tolist()
    rounding = file.options.rounding or "none"
    count, capacity = map(tidy_number, counts.numbers())
    demand, earliest, latest, service = rows[:, 3:7].T
    shipments = _shipments(body, labels, rows[:, 7:]) if has_shipments else []
    try:
        stops = TSP.from_coordinates(rows[:, 1:3], labels=labels, name=document.stem)
        stops.places = replace(stops.places, metric=ROUNDINGS[rounding])
        stops = stops.with_times(earliest=earliest, latest=latest, service=service)
        vehicle = Vehicle(count=cast(int, count), capacity=capacity)
        fleet = Fleet(stops, vehicle, demand=demand, shipments=shipments)
    except InputError as error:
        raise document.error(None, str(error)) from None
    layout = "Li and Lim's" if has_shipments else "Solomon's"
    document.tell(f"{layout} layout, with distances {ROUNDING_WORDS[rounding]}")
    return fleet


def _shipments(body: NumberText, labels: list[int], partners: Floats) -> list[tuple[int, int]]:
    """A pickup names its delivery in the last column, which names it in the one before."""
    named = dict(zip(labels, partners.astype(np.int64).tolist(), strict=True))
    for row, (node, (pickup, delivery)) in enumerate(named.items()):
        wanted = [node, 0] if delivery else [0, node]
        if row and (bool(pickup) == bool(delivery) or named.get(delivery or pickup) != wanted):
            cause = f"node {node} and node {delivery or pickup} are not each other's partners"
            raise body.error_at(9 * row, cause)
    return [(node, delivery) for node, (_, delivery) in named.items() if delivery]
