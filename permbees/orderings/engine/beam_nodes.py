"""The kernels of the beam search. A node is an order whose first and last jobs are settled.

The guides follow Libralesso and others (2022). For the makespan, a good node's machines have
idled little, and its bound is well below the best cost. For the flow time, idling counts most while
few jobs are settled. A node's children are scored side by side, in loops over all jobs that the
compiler turns into vector instructions.
"""

import math
from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Array, Floats, Ints
from permbees.core.compiling.jit import as_int64, helper, inlined, kernel
from permbees.core.compiling.structures import copy

FRONT, BACK, WORK = 0, 1, 2  # rows of a node's clocks: WORK + side is the work settled there
FLOW_TIME, IDLE = range(2)
CLOCK, BOUND, WASTE = range(3)
ALTERNATING_JOBS = 6  # until both ends have a few, bounds say little about the better side


class Line(NamedTuple):
    times: Array  # (machines, jobs)
    loads: Array  # the sum of each machine's times
    is_makespan: bool
    idle_weight: float
    least_slack: float
    scores: Array  # (2 sides, 3, jobs): working space


class Nodes(NamedTuple):
    orders: Ints  # (nodes, jobs)
    fronts: Ints  # how many jobs are settled at the front
    clocks: Array  # (nodes, 4, machines)
    sums: Floats  # (nodes, 2)


class Children(NamedTuple):
    guides: Floats
    choices: Ints  # (children, 3): the parent, the side, and the place of the job to settle


@kernel
def branch(
    line: Line,
    nodes: Nodes,
    parents: tuple[int, int],
    left: int,
    limits: tuple[float, float],
    children: Children,
    count: int,
) -> tuple[int, int]:
    """Add the children whose bound and guide are below the limits, while there is room.

    Each parent has `left` jobs to settle. Returns the first parent not done, and the new count.
    """
    (best_cost, worst_guide), guides = limits, children.guides
    for parent in range(parents[0], parents[1]):
        if count + left > len(guides):
            return parent, count
        first = as_int64(nodes.fronts[parent])
        free = nodes.orders[parent, first : first + left]
        own = guides[count : count + left]
        if line.is_makespan:
            side = _guide_makespans(line, nodes.clocks[parent], free, limits, own)
        else:
            side = _guide_flow_times(line, nodes, parent, free, best_cost, own)
        for at in range(left):
            if own[at] < worst_guide:
                guides[count], choice = own[at], children.choices[count]
                choice[0], choice[1], choice[2] = parent, side, first + at
                count += 1
    return parents[1], count


@inlined
def _guide_makespans(
    line: Line, clocks: Array, free: Ints, limits: tuple[float, float], guides: Floats
) -> int:
    """Branches on the side with fewer children that may still win, or else with higher bounds."""
    (best_cost, worst_guide), settled = limits, len(line.times[0]) - len(free)
    lead, excess, least = 0, 0.0, best_cost
    for side in range(2):
        _score_makespans(line, clocks, side)
        bounds, sign = line.scores[side, BOUND], 1 - 2 * side
        for job in free:
            bound = bounds[np.uint32(job)]
            lead, least = lead + sign * (bound < best_cost), min(least, bound)
            excess += sign * min(bound, best_cost)
    side = FRONT if lead < 0 or (lead == 0 and excess > 0) else BACK
    side = settled % 2 if settled < ALTERNATING_JOBS else side
    bounds, wastes = line.scores[side, BOUND], line.scores[side, WASTE]
    rest, most_room = _idle_share(clocks, 1 - side), math.log(best_cost - least + line.least_slack)
    for at in range(len(free)):
        job, guides[at] = np.uint32(free[at]), np.inf
        waste = line.idle_weight * (wastes[job] + rest) if len(free) > 1 else 0.0
        if (waste - most_room < worst_guide) & (bounds[job] < best_cost):
            guides[at] = waste - math.log(best_cost - bounds[job] + line.least_slack)
    return side


@inlined
def _score_makespans(line: Line, clocks: Array, side: int) -> None:
    scores, machines = line.scores[side], len(line.loads)
    ends, bounds, wastes = scores[CLOCK], scores[BOUND], scores[WASTE]
    for job in range(len(ends)):
        ends[job] = bounds[job] = wastes[job] = 0
    for step in range(machines):
        machine = machines - 1 - step if side else step
        times, free, work = line.times[machine], clocks[side, machine], clocks[WORK + side, machine]
        far_idle = clocks[1 - side, machine] - clocks[WORK + 1 - side, machine]
        rest = line.loads[machine] - work + far_idle
        for job in range(len(ends)):
            ready, bound, waste = ends[job], bounds[job], wastes[job]
            start = ready if ready > free else free
            end, reach = start + times[job], start + rest
            ends[job], bounds[job] = end, bound if bound > reach else reach
            wastes[job] = waste + (start - work) / (end + np.float32(1e-30))


@inlined
def _idle_share(clocks: Array, side: int) -> float:
    total = 0.0
    for machine in range(clocks.shape[1]):
        total += (clocks[side, machine] - clocks[WORK + side, machine]) / (
            clocks[side, machine] + 1e-30
        )
    return total


@inlined
def _guide_flow_times(
    line: Line, nodes: Nodes, parent: int, free: Ints, best_cost: float, guides: Floats
) -> int:
    share, sums = 1 - (len(free) - 1) / len(line.times[0]), nodes.sums[parent]
    _score_flow_times(line, nodes.clocks[parent, FRONT], share)
    ends, wastes = line.scores[FRONT, CLOCK], line.scores[FRONT, WASTE]
    for at in range(len(free)):
        end, waste = ends[free[at]], line.idle_weight * (sums[IDLE] + wastes[free[at]])
        may_win = sums[FLOW_TIME] + len(free) * end < best_cost
        guides[at] = share * (sums[FLOW_TIME] + end) + (1 - share) * waste if may_win else np.inf
    return FRONT


@helper
def _score_flow_times(line: Line, clocks: Array, share: float) -> None:
    ends, wastes = line.scores[FRONT, CLOCK], line.scores[FRONT, WASTE]
    for job in range(len(ends)):
        ends[job] = wastes[job] = 0
    for machine in range(len(clocks)):
        times, free = line.times[machine], clocks[machine]
        weight = np.float32(_weight_of_idling(machine, len(clocks), share))
        for job in range(len(ends)):
            start = ends[job] if ends[job] > free else free
            ends[job] = start + times[job]
            wastes[job] += weight * (start - free)


@inlined
def _weight_of_idling(machine: int, machines: int, share: float) -> float:
    """A gap on an early machine delays more of what follows."""
    return ((1 - share) * (machines - machine) + 1 + machines) / 2


@kernel
def settle(line: Line, nodes: Nodes, choices: Ints, settled: int, heirs: Nodes) -> None:
    machines, jobs = line.times.shape
    for heir in range(len(choices)):
        parent, side, place = choices[heir, 0], as_int64(choices[heir, 1]), choices[heir, 2]
        order, clocks, first = heirs.orders[heir], heirs.clocks[heir], nodes.fronts[parent]
        copy(nodes.orders[parent], order)
        for row in range(len(clocks)):
            copy(nodes.clocks[parent, row], clocks[row])
        job, target = order[place], first + side * (jobs - settled - 1)
        order[place], order[target], heirs.fronts[heir] = order[target], job, first + 1 - side
        end, idle = 0.0, nodes.sums[parent, IDLE]
        for step in range(machines):
            machine = machines - 1 - step if side else step
            free, time = clocks[side, machine], line.times[machine, job]
            idle += max(0.0, end - free) * _weight_of_idling(step, machines, (settled + 1) / jobs)
            end = clocks[side, machine] = max(end, free) + time
            clocks[WORK + side, machine] += time
        heirs.sums[heir, FLOW_TIME] = nodes.sums[parent, FLOW_TIME] + end
        heirs.sums[heir, IDLE] = idle
