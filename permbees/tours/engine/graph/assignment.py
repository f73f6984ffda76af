"""The assignment relaxation: give each city a successor, and allow loops.

Its prices are taken off the costs. That lowers every tour alike, and leaves the cheap edges as
those that good tours use. SciPy's solver gives no prices and cannot be stopped on time.
"""

from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Flags, Ints, Longs
from permbees.core.compiling.jit import as_int64, helper, kernel
from permbees.core.search import Search
from permbees.tours.engine.graph.candidate_graph import IMPOSSIBLE, LONGEST_TOUR, NONE

ENTRIES_PER_CALL = 2**22
MAX_ENTRIES_READ = 2**31
SHARE_OF_THE_TIME = 0.15


class Assignment(NamedTuple):
    """No edge costs less than the price of its row plus that of its column."""

    row_prices: Longs
    column_prices: Longs
    row_of: Ints  # the row assigned to each column, or NONE
    column_of: Ints
    distances: Longs  # working space, as are the rest
    reached_from: Ints
    is_settled: Flags


def reduce_costs(matrix: Longs, search: Search) -> int:
    """Take the prices off in place, and return their sum, which no tour could go below."""
    size = len(matrix)
    row_prices, column_prices, distances = np.zeros((3, size), np.int64)
    row_of, column_of, reached_from = np.full((3, size), NONE, np.int32)
    is_settled = np.zeros(size, np.bool_)
    state = Assignment(
        row_prices, column_prices, row_of, column_of, distances, reached_from, is_settled
    )
    row = 0
    for _ in range(MAX_ENTRIES_READ // ENTRIES_PER_CALL):  # prices are valid at any point
        if row == size or search.is_out_of_time or search.progress > SHARE_OF_THE_TIME:
            break
        row = _assign_rows(matrix, state, row)
    if -int(column_prices.min()) > LONGEST_TOUR // size:  # sums could overflow
        return 0
    matrix -= row_prices[:, None]
    matrix -= column_prices
    return int(row_prices.sum() + column_prices.sum())


@kernel
def _assign_rows(matrix: Longs, state: Assignment, row: int) -> int:
    """Assign some rows from this one on, and return the next."""
    read = 0
    while row < len(matrix) and read < ENTRIES_PER_CALL:
        read += len(matrix) * _augment(matrix, state, row)
        row += 1
    return row


@helper
def _augment(matrix: Longs, state: Assignment, root: int) -> int:
    """Assign a row along the shortest path to a free column (Dijkstra). Returns the rows read."""
    size, distances = len(matrix), state.distances
    for column in range(size):
        distances[column], state.is_settled[column] = IMPOSSIBLE, False
    row, nearest, reach, rows_read = root, NONE, 0, 0
    while row != NONE:
        base, reach = reach - state.row_prices[row], IMPOSSIBLE
        for column in range(size):
            if state.is_settled[column]:
                continue
            distance = base + matrix[row, column] - state.column_prices[column]
            if distance < distances[column] and column != row:
                distances[column], state.reached_from[column] = distance, row
            if distances[column] < reach + (state.row_of[column] == NONE):  # free wins a tie
                nearest, reach = column, distances[column]
        state.is_settled[nearest] = True
        row, rows_read = as_int64(state.row_of[nearest]), rows_read + 1
    state.row_prices[root] += reach
    for column in range(size):
        if state.is_settled[column] and column != nearest:
            state.row_prices[state.row_of[column]] += reach - distances[column]
            state.column_prices[column] -= reach - distances[column]
    while nearest != NONE:
        row = as_int64(state.reached_from[nearest])
        state.row_of[nearest] = row
        state.column_of[row], nearest = nearest, as_int64(state.column_of[row])
    return rows_read
