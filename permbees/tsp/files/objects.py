"""Problems from the objects that users already have: arrays, frames, graphs, tsplib95's."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from permbees.core.checks import as_floats
from permbees.core.errors import InputError
from permbees.tsp.adapters.columns import is_matrix
from permbees.tsp.adapters.frames import holds_points, is_frame
from permbees.tsp.adapters.graphs import is_graph
from permbees.tsp.adapters.tsplib95_problems import is_tsplib95
from permbees.tsp.problem import TSP

EITHER = "use TSP.from_coordinates or TSP.from_matrix"


def problem_from(thing: Any) -> TSP | None:
    if is_graph(thing):
        return TSP.from_graph(thing)
    if is_tsplib95(thing):
        return TSP.from_tsplib95(thing)
    if is_frame(thing):
        return TSP.from_coordinates(thing) if holds_points(thing) else TSP.from_matrix(thing)
    if not isinstance(thing, Sequence | np.ndarray):
        return None
    numbers = as_floats(thing, "points or costs")
    verdict = is_matrix(numbers) if numbers.ndim == 2 and numbers.size else False
    if verdict is None:
        raise InputError(f"this array may be points or costs; {EITHER}")
    return TSP.from_matrix(numbers) if verdict else TSP.from_coordinates(numbers)
