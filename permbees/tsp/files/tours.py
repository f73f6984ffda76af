"""TSPLIB tour files, and bare lists of node numbers."""

import re
from collections.abc import Hashable, Sequence

import numpy as np

from permbees.core.arrays import Longs
from permbees.family import SavedSolution
from permbees.tables.numbers import NumberText
from permbees.tables.text import Document
from permbees.tsp.files.tsplib import node_numbers
from permbees.tsp.files.tsplib_layout import split_tsplib
from permbees.tsp.problem import TSP

OPEN_REMARK = "of an open route"


def is_tour_file(document: Document) -> bool:
    has_keyword = re.search(r"TOUR_SECTION|^ *TYPE *:", document.text, re.IGNORECASE | re.MULTILINE)
    return bool(has_keyword or re.fullmatch(r"[\d\s,.-]*+", document.text))


def tour_file_numbers(problem: TSP) -> Sequence[Hashable]:
    """What a tour file calls each city: its own node number, or else its place from 1."""
    labels = problem.labels
    is_numbered = all(type(label) is int and label >= 0 for label in labels)
    return labels if is_numbered else range(1, problem.size + 1)


def parse_tour(document: Document, problem: TSP) -> SavedSolution:
    """The positions of the cities visited. Whether they make a tour is for the problem to say."""
    if re.match(r"\s*\d", document.text):
        section = NumberText(document, 1, document.text.replace(",", " "))
    else:
        section = split_tsplib(document).section("TOUR_SECTION")
    numbers = section.numbers()
    closers = np.flatnonzero(numbers == -1)
    end = int(closers[0]) if len(closers) else len(numbers)
    if (numbers[end:] != -1).any():
        raise section.error_at(end + 1, "a second tour begins here; give one tour to a file")
    nodes = node_numbers(section, numbers[:end])
    is_labelled = tour_file_numbers(problem) is problem.labels
    positions = problem.positions(nodes.tolist()) if is_labelled else nodes - 1
    return SavedSolution(positions, OPEN_REMARK in document.text)


def format_tour(problem: TSP, tour: Longs) -> str:
    numbers = tour_file_numbers(problem)
    remark = f" {OPEN_REMARK}" if problem.is_open else ""
    header = [
        f"NAME : {' '.join(problem.name.split())}.tour",
        f"COMMENT : Length {problem.length(tour)}{remark}",
        "TYPE : TOUR",
        f"DIMENSION : {problem.size}",
        "TOUR_SECTION",
    ]
    return "\n".join([*header, *(str(numbers[city]) for city in tour.tolist()), "-1", "EOF", ""])
