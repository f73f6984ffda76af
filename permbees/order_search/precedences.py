"""Pairs of items of which the first must come before the second."""

import graphlib
from collections.abc import Hashable, Sequence

import numpy as np

from permbees.core.arrays import Array, Longs, first_true
from permbees.core.errors import InputError, InvalidSolutionError
from permbees.core.wording import cycle_text

NO_PRECEDENCES: Longs = np.empty((0, 2), np.int64)


def without_cycles(pairs: Array | list[tuple[int, int]], labels: Sequence[Hashable]) -> Longs:
    """The pairs of positions, sorted and each once. Raises InputError, naming any cycle."""
    unique = np.unique(np.array(pairs, np.int64).reshape(-1, 2), axis=0)
    sorter = graphlib.TopologicalSorter[int]()
    for earlier, later in unique.tolist():
        sorter.add(later, earlier)
    try:
        sorter.prepare()
    except graphlib.CycleError as error:
        text = cycle_text([str(labels[item]) for item in error.args[1]])
        raise InputError(f"the precedences form a cycle: {text}") from None
    return unique


def check_precedences(pairs: Longs, order: Array, labels: Sequence[Hashable]) -> None:
    if len(pairs):
        places = order.argsort()[pairs]
        if (broken := first_true(places[:, 0] > places[:, 1])) is not None:
            earlier, later = pairs[broken].tolist()
            raise InvalidSolutionError(f"{labels[earlier]} must come before {labels[later]}")
