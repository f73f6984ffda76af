"""A shop as the kernels read it.

Operations are numbered from 0, and the number after the last stands for "none". It has no
duration and ends at time 0, so that kernels need no test for the first or last of a chain.
Indices are unsigned, which spares each lookup the check for a negative one.
"""

from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Floats, Indices, Longs
from permbees.jobshop.compiled.shop import CompiledShop


class TabuShop(NamedTuple):
    job_of: Indices
    job_starts: Indices  # (jobs + 1,)
    job_before: Indices  # (operations + 1,)
    job_after: Indices
    option_starts: Indices  # (operations + 1,)
    option_machines: Indices
    option_ticks: Longs
    line_starts: Indices  # (machines + 1,) room for every operation that a machine could get
    movable_slots: int  # the lines after these only hold precedences, and keep their order


class Routes(NamedTuple):
    """Plans are made and crossed by these arrays. They go by operation; a row is a direction."""

    pieces: Longs  # its job, or the jobs that precedences tie together
    work_left: Floats  # (2, operations) its own included; it is less for whatever must follow
    links: Indices  # (2, operations) what must follow it in another job, or none


def new_shop(compiled: CompiledShop) -> TabuShop:
    none = compiled.size
    before, after = np.arange(-1, none), np.arange(1, none + 2)
    before[compiled.chain_starts] = after[compiled.chain_starts - 1] = none
    line_starts = np.cumsum(
        [0, *np.bincount(compiled.option_machines, minlength=compiled.machine_count)]
    )
    return TabuShop(
        job_of=compiled.chain_of.astype(np.uint32),
        job_starts=compiled.chain_starts.astype(np.uint32),
        job_before=before.astype(np.uint32),
        job_after=after.astype(np.uint32),
        option_starts=compiled.option_starts.astype(np.uint32),
        option_machines=compiled.option_machines.astype(np.uint32),
        option_ticks=compiled.ticks,
        line_starts=line_starts.astype(np.uint32),
        movable_slots=int(line_starts[-1]),
    )


def new_routes(compiled: CompiledShop) -> Routes:
    totals = np.concatenate([[0], compiled.least_ticks.cumsum()])
    work_left = totals[compiled.chain_starts[1:]][compiled.chain_of] - totals[:-1]
    work_done = totals[1:] - totals[compiled.chain_starts[:-1]][compiled.chain_of]
    links = np.full((2, compiled.size), compiled.size, np.uint32)
    return Routes(compiled.chain_of, np.array([work_left, work_done], np.float64), links)
