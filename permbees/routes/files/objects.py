"""Problems from the objects that users already have: arrays, frames, graphs, tsplib95's."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from permbees.core.arrays import Floats
from permbees.core.checks import as_floats
from permbees.core.errors import InputError
from permbees.core.notes import Notes
from permbees.places.checks import check_matrix_size
from permbees.places.columns import axis_names
from permbees.places.conventions import as_meant, frame_costs, has_ordinary_diagonal, is_matrix
from permbees.places.files.edges import Pairs, matrix_of_edges, pairs_in
from permbees.places.files.matrices import ORDINARY_DIAGONAL
from permbees.places.graphs import is_graph
from permbees.places.tsplib95_problems import is_tsplib95
from permbees.reading.sources.frames import frame_index, is_frame
from permbees.routes.problem import TSP

EITHER = "use TSP.from_coordinates or TSP.from_matrix"
LITERAL = "TSP.from_matrix takes the numbers as they stand"


def problem_from(thing: Any) -> TSP | None:
    if is_graph(thing):
        return TSP.from_graph(thing)
    if is_tsplib95(thing):
        return TSP.from_tsplib95(thing)
    if is_frame(thing):
        return _plain_frame(thing)
    if not isinstance(thing, Sequence | np.ndarray):
        return None
    return _from_numbers(as_floats(thing, "points or costs"))


def costs_from_frame(frame: Any) -> TSP | None:
    try:
        costs, labels = frame_costs(frame)
    except InputError:
        return None
    is_named_twice = frame.shape[0] != frame.shape[1] or set(labels) == set(
        frame_index(frame) or ()
    )
    if costs.shape != (len(labels),) * 2 or (has_ordinary_diagonal(costs) and not is_named_twice):
        return None
    return _from_costs(costs, labels)


def _plain_frame(frame: Any) -> TSP | None:
    """One whose headings repeat its index. Others are recognised as files are."""
    headings = [str(name) for name in frame.columns]
    repeats = sorted(headings) == sorted(map(str, frame_index(frame) or ()))
    return costs_from_frame(frame) if repeats and headings else None


def _from_numbers(numbers: Floats) -> TSP:
    verdict = is_matrix(numbers) if numbers.ndim == 2 and numbers.size else False
    if verdict is None:
        raise InputError(f"this array may be points or costs; {EITHER}")
    if verdict:
        return _from_costs(numbers, None)
    pairs = pairs_in(numbers) if numbers.ndim == 2 and numbers.shape[1] == 3 else None
    if pairs is Pairs.SOME:
        advice = "use TSP.from_coordinates, or a data frame with the columns from, to and cost"
        raise InputError(f"this array may be points or edges; {advice}")
    if pairs is Pairs.ALL:
        labels, ends = np.unique(numbers[:, :2].astype(np.int64), return_inverse=True)
        costs = matrix_of_edges(len(labels), ends.reshape(-1, 2), numbers[:, 2])
        problem = _from_costs(costs, labels.tolist())
        problem.notes.read_as = "a list of edges, with a row for each pair of cities"
        return problem
    problem = TSP.from_coordinates(numbers)
    problem.notes.read_as = f"points, with {axis_names(numbers.shape[1], on_globe=False)}"
    return problem


def _from_costs(costs: Floats, labels: Sequence[Hashable] | None) -> TSP:
    check_matrix_size(len(costs))
    notes = Notes("a matrix of costs")
    if labels is None and has_ordinary_diagonal(costs):
        notes.warnings.append(ORDINARY_DIAGONAL)
    np.fill_diagonal(costs, 0.0)
    costs, warnings = as_meant(costs, literal=False, advice=LITERAL)
    notes.warnings += warnings
    return TSP.from_matrix(costs, labels=labels, warn=False).noted(notes)
