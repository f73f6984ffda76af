"""What it takes to undo a move on a lineup."""

from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Flags, Indices, Ints, Longs
from permbees.core.compiling.jit import inlined
from permbees.jobshop.compiled.shop import CompiledShop
from permbees.jobshop.timing.shop import RuledShop
from permbees.jobshop.timing.staff import Lineup

# The slots of `Journal.counts`: the ranks that the move reordered, those that it changed at all,
# the rows saved, whether a time has changed, the last checkpoint that the trial passed, and the
# time that another crew must save an operation for it to leave its old one.
FIRST_MOVED, END_MOVED, FIRST, LAST, SAVED, IS_RETIMED, PASSED, MARGIN = range(8)


class Journal(NamedTuple):
    counts: Longs
    old_steps: Indices  # by rank
    saved: Longs  # a row for each time that an operation was about to change
    saved_crews: Ints
    jobs: Longs  # by operation
    job_delays: Longs  # zero outside a trial, as are the marks
    is_marked: Flags  # by operation, and then by machine


def new_journal(compiled: CompiledShop, lineup: Lineup) -> Journal:
    rows = len(lineup.steps) + 8
    return Journal(
        np.zeros(16, np.int64),
        np.zeros(rows, np.uint32),
        np.zeros((rows, 10), np.int64),
        np.zeros((rows, lineup.crews.shape[1]), np.int32),
        compiled.jobs,
        np.zeros(len(compiled.dues) + 8, np.int64),
        np.zeros(compiled.size + compiled.machine_count + 64, np.bool_),
    )


@inlined
def save(lineup: Lineup, journal: Journal, operation: int) -> None:
    count = journal.counts[SAVED]
    row, journal.counts[SAVED] = journal.saved[count], count + 1
    row[0], row[1], row[2] = operation, lineup.options[operation], lineup.ways[operation]
    row[3], row[4] = lineup.pickings[operation], lineup.gaps[operation]
    row[5], row[6] = lineup.setup_ends[operation], lineup.starts[operation]
    row[7], row[8] = lineup.ends[operation], lineup.waits[operation]
    row[9] = lineup.setup_starts[operation]
    for slot in range(lineup.crews.shape[1]):
        journal.saved_crews[count, slot] = lineup.crews[operation, slot]


@inlined
def undo(shop: RuledShop, lineup: Lineup, journal: Journal) -> None:
    for rank in range(journal.counts[FIRST_MOVED], journal.counts[END_MOVED]):
        lineup.steps[rank] = journal.old_steps[rank]
        lineup.ranks[lineup.steps[rank]] = rank
    for count in range(journal.counts[SAVED] - 1, -1, -1):
        row = journal.saved[count]
        operation = np.uint32(row[0])
        lineup.options[operation], lineup.ways[operation] = row[1], row[2]
        lineup.machines[operation] = shop.option_machines[row[1]]
        lineup.pickings[operation], lineup.gaps[operation] = row[3], row[4]
        lineup.setup_ends[operation], lineup.starts[operation] = row[5], row[6]
        lineup.ends[operation], lineup.waits[operation] = row[7], row[8]
        lineup.setup_starts[operation] = row[9]
        for slot in range(lineup.crews.shape[1]):
            lineup.crews[operation, slot] = journal.saved_crews[count, slot]


@inlined
def note_moved(lineup: Lineup, journal: Journal, first: int, last: int) -> None:
    counts = journal.counts
    counts[FIRST_MOVED], counts[END_MOVED] = first, last + 1
    counts[FIRST], counts[LAST] = min(counts[FIRST], first), max(counts[LAST], last)
    for rank in range(first, last + 1):
        journal.old_steps[rank] = lineup.steps[rank]
