"""Lin-Kernighan search with 3-opt steps, which include 2-opt and Or-opt moves.

Removing the edge (t1, t2) leaves a path. A node's *rank* is its distance along that path from
the loose end t2. A step adds (t2, t3), removes (t3, t4), adds (t4, t5) and removes (t5, t6),
which makes t6 the loose end. The chain succeeds when closing the path at t1 gains anything;
otherwise it goes on from its most promising step.

Steps are only planned, as reversals of ranks, and ranks are mapped through the plan. So a chain
that fails, as most do, never touches the tour and costs the same at any size.
"""

from permbees.core.compiling.jit import as_int64, helper, inlined
from permbees.tours.engine.graph.candidate_graph import NONE, CandidateGraph, edge_cost, is_fixed
from permbees.tours.engine.local_search.tour import (
    CUTS,
    JOURNAL_LENGTH,
    JOURNALLED,
    LOOKS,
    MAX_PENDING,
    PENDING,
    QUEUE_LENGTH,
    Tour,
    commit,
    next_awake,
    plan_reversal,
    wake,
    wrap,
)

MAX_STEPS = (MAX_PENDING - 1) // 3

Start = tuple[int, int, int]  # t1, and the place and the direction from which ranks count
Half = tuple[int, int, int, int]  # t3, t4, the rank of t3, and the side of it that t4 is on
Step = tuple[int, int, int, int, int, int, int, int]  # t3 to t6, and ranks and sides of t3 and t5
NO_STEP = (NONE, NONE, NONE, NONE, 0, 0, 0, 0)


@helper
def descend(graph: CandidateGraph, tour: Tour, depth: int, looks: int, undoable: bool) -> int:
    """Improve the tour around up to `looks` queued nodes, and return the gain.

    A chain has at most `depth` steps. If `undoable`, every reversal stays in the journal.
    """
    total = 0
    while looks > 0 and tour.counts[QUEUE_LENGTH] > 0:
        looks -= 1
        tour.counts[LOOKS] += 1
        node = next_awake(tour)
        if not undoable:
            tour.counts[JOURNALLED] = 0
        elif tour.counts[JOURNALLED] > JOURNAL_LENGTH - MAX_PENDING:
            continue
        for direction in (1, -1):
            gain = _try_chain(graph, tour, node, direction, min(depth, MAX_STEPS))
            total += gain
            if gain:
                break
    return total


@inlined
def _try_chain(graph: CandidateGraph, tour: Tour, t1: int, direction: int, depth: int) -> int:
    """Start by removing the edge from t1 in this direction. Returns the gain made, or 0."""
    loose = _across(graph, tour, t1, direction)
    if loose == NONE:
        return 0
    origin = as_int64(tour.place[loose])
    _cut(tour, t1, loose)
    open_gain, gain = edge_cost(graph.costs, t1, loose), 0
    for _ in range(depth):
        loose, open_gain, gain = _step(graph, tour, (t1, origin, direction), loose, open_gain)
        if gain or loose == NONE:
            break
    for place in tour.cuts[: tour.counts[CUTS]]:
        tour.is_cut[place] = False
        if gain:
            wake(tour, as_int64(tour.order[place]))
            wake(tour, as_int64(tour.order[wrap(place + 1, len(tour.order))]))
    if gain:
        commit(tour, origin, direction)
    tour.counts[CUTS] = tour.counts[PENDING] = 0
    return gain


@inlined
def _step(
    graph: CandidateGraph, tour: Tour, start: Start, t2: int, open_gain: int
) -> tuple[int, int, int]:
    """Plan the first step that closes with a gain, or else the one with most gain in hand.

    Returns the new loose end (NONE if there is no step), the gain in hand, and the closed gain.
    """
    t1, origin, direction = start
    most, best = as_int64(0), NO_STEP
    for slot in range(graph.candidates.shape[1]):
        gain1 = open_gain - graph.candidate_costs[t2, slot]
        if gain1 <= 0:
            break
        t3 = as_int64(graph.candidates[t2, slot])
        rank3, onward3 = _locate(tour, origin, direction, t3)
        if rank3 == 1:
            continue
        for side4 in (-1, 1):  # on side 1, the path's head is closed into a loop
            t4 = _across(graph, tour, t3, side4 * onward3)
            if t4 == NONE:
                continue
            gain2 = gain1 + edge_cost(graph.costs, t3, t4)
            closed = gain2 - edge_cost(graph.costs, t4, t1) if side4 < 0 else 0
            if closed > 0:
                _cut(tour, t3, t4)
                plan_reversal(tour, 0, rank3 - 1)
                return t4, gain2, closed
            half = (t3, t4, rank3, side4)
            closed, most, best = _complete(graph, tour, start, half, gain2, most, best)
            if closed:
                return _plan(tour, best), most, closed
    return (_plan(tour, best) if most else NONE), most, 0


@inlined
def _complete(
    graph: CandidateGraph, tour: Tour, start: Start, half: Half, gain2: int, most: int, best: Step
) -> tuple[int, int, Step]:
    """Try each way to add (t4, t5) and remove (t5, t6).

    Returns the closed gain, the gain in hand and the step: of the first that closes with a gain,
    or else 0 and the more promising of these and `best`.
    """
    (t1, origin, direction), (t3, t4, rank3, side4) = start, half
    for slot in range(graph.candidates.shape[1]):
        gain3 = gain2 - graph.candidate_costs[t4, slot]
        if gain3 <= 0:
            break
        t5 = as_int64(graph.candidates[t4, slot])
        rank5, onward5 = _locate(tour, origin, direction, t5)
        if abs(rank5 - rank3 - side4) == 1 or (side4 > 0 and rank5 > rank3):
            continue  # the edge exists already, or does not open the loop
        side6 = 1 if rank5 < rank3 else -1
        for _ in range(2 if side4 > 0 else 1):  # a loop opens on either side
            t6 = _across(graph, tour, t5, side6 * onward5)
            if t6 != NONE:
                gain4 = gain3 + edge_cost(graph.costs, t5, t6)
                step = (t3, t4, t5, t6, rank3, side4, rank5, side6)
                closed = gain4 - edge_cost(graph.costs, t6, t1)
                if closed > 0:
                    return closed, gain4, step
                if gain4 > most and gain4 > graph.candidate_costs[t6, 0]:
                    most, best = gain4, step
            side6 = -side6
    return 0, most, best


@helper
def _plan(tour: Tour, step: Step) -> int:
    """Plan the reversals that bring t6 to rank 0, and return it."""
    t3, t4, t5, t6, rank3, side4, rank5, side6 = step
    _cut(tour, t3, t4)
    _cut(tour, t5, t6)
    if side4 < 0:  # two 2-opt moves
        plan_reversal(tour, 0, rank3 - 1)
        plan_reversal(tour, 0, (rank3 - 1 - rank5 if rank5 < rank3 else rank5) - 1)
    elif side6 > 0:  # two segments change places
        plan_reversal(tour, 0, rank5)
        plan_reversal(tour, rank5 + 1, rank3)
        plan_reversal(tour, 0, rank3)
    else:  # two segments each turn round
        plan_reversal(tour, 0, rank5 - 1)
        plan_reversal(tour, rank5, rank3)
    return t6


@inlined
def _locate(tour: Tour, origin: int, direction: int, node: int) -> tuple[int, int]:
    """A node's rank after the planned reversals, and the way in the array that ranks rise."""
    rank = (tour.place[node] - origin) * direction
    rank += len(tour.order) if rank < 0 else 0
    for index in range(tour.counts[PENDING]):
        first, last = tour.pending[index, 0], tour.pending[index, 1]
        is_inside = (first <= rank) & (rank <= last)
        rank = first + last - rank if is_inside else rank
        direction = -direction if is_inside else direction
    return rank, direction


@inlined
def _across(graph: CandidateGraph, tour: Tour, node: int, direction: int) -> int:
    """The next node in the array, or NONE if the edge to it is fixed or already removed."""
    here = as_int64(tour.place[node])
    there = wrap(here + direction, len(tour.order))
    other = as_int64(tour.order[there])
    is_gone = tour.is_cut[here if direction > 0 else there]
    return NONE if is_gone | is_fixed(graph, node, other) else other


@inlined
def _cut(tour: Tour, first: int, second: int) -> None:
    place = tour.place[first]
    if tour.order[wrap(place + 1, len(tour.order))] != second:
        place = tour.place[second]
    tour.is_cut[place] = True
    tour.cuts[tour.counts[CUTS]] = place
    tour.counts[CUTS] += 1
