"""Improving a large tour a region at a time.

A region is a small problem of its own: wherever the tour leaves it, a fixed edge stands for
the way round to where it comes back. Any tour of the region then gives a tour of the whole.

Two regions changed at once could split the tour into loops. So each thread takes one stretch
of the tour, which keeps its two ends, and works through the regions of that stretch.

No region can see the overall shape of a large tour, which lies in its long edges. With all others
fixed, what is left is a small problem, the *skeleton*, whose nodes get candidates among themselves.
"""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from permbees.core.arrays import Array, Flags, Floats, Ints, Longs
from permbees.core.search import Search, SearchOver
from permbees.core.team import Team
from permbees.tours.engine.graph.candidate_graph import IMPOSSIBLE, NONE, CandidateGraph, Incumbent
from permbees.tours.engine.graph.candidates import CANDIDATES, choose_by_geometry
from permbees.tours.engine.graph.kdtree import build_tree, new_query
from permbees.tours.engine.graph.preparation import bare_graph
from permbees.tours.engine.parameters import TOURS

Improver = Callable[[Incumbent, Search], None]

SMALLEST_STRETCH = 1000


def sweep(
    incumbent: Incumbent, search: Search, team: Team, improve: Improver, size: int, share: float
) -> None:
    """Improve each region of up to `size` nodes once, within a share of the budget left."""
    threads = max(1, min(team.size, incumbent.size // SMALLEST_STRETCH, search.evaluations_left))
    turned = np.roll(incumbent.order, search.rng.integers(incumbent.size))
    stretches = np.array_split(turned, threads)
    # The threads spend the same seconds, but not the same evaluations.
    share /= threads if search.budget.limits_work else 1
    branches = [search.branch(share, search.new_seed(), thread == 0) for thread in range(threads)]

    def work(thread: int) -> int:
        return _sweep_stretch(incumbent.graph, stretches[thread], branches[thread], improve, size)

    gain = sum(team.run(work, threads))
    search.evaluations += sum(branch.evaluations for branch in branches)
    search.iterations += 1
    incumbent.offer(turned, incumbent.length - gain)


def _sweep_stretch(
    graph: CandidateGraph, stretch: Ints, search: Search, improve: Improver, size: int
) -> int:
    """Rewrite the stretch in place, and return the gain."""
    gain = 0
    is_inside, is_done = np.zeros((2, len(graph.fixed)), np.bool_)
    with suppress(SearchOver):
        regions = _partition(graph.costs.points, stretch, size, search)
        for done, box in enumerate(regions):
            search.check()
            nodes = _with_overlap(graph, box, is_done, is_inside)
            is_done[box] = True
            places = np.flatnonzero(is_inside[stretch])
            is_inside[nodes] = False
            region = Incumbent(*restrict(graph, stretch, places))
            share = 1 / (len(regions) - done)
            gain += improve_part(stretch, places, region, improve, search, share)
    return gain


def improve_part(
    stretch: Ints, places: Longs, part: Incumbent, improve: Improver, search: Search, share: float
) -> int:
    """Improve the tour of the nodes at these places, and graft it in. Returns the gain."""
    before, branch = part.length, search.branch(share, search.new_seed(), reports=True)
    with suppress(SearchOver):
        improve(part, branch)
    search.evaluations += branch.evaluations
    if part.length < before:
        _graft(stretch, places, np.sort(stretch[places])[part.order])
    return before - part.length


def _with_overlap(graph: CandidateGraph, box: Ints, is_done: Flags, is_inside: Flags) -> Ints:
    """The box and a margin of its finished neighbours, whose border was held by a poorer tour."""
    rings = [box]
    for _ in range(TOURS.overlap_steps):
        is_inside[rings[-1]] = True
        near = graph.candidates[rings[-1]]
        ring = np.unique(near[is_done[near] & ~is_inside[near]])
        if sum(map(len, rings)) + len(ring) <= TOURS.max_size_with_overlap * len(box):
            rings.append(ring)
    is_inside[rings[-1]] = True
    return np.concatenate(rings)


def _partition(points: Floats, nodes: Ints, size: int, search: Search) -> list[Ints]:
    """Compact boxes at a random slant, so that each sweep mends the borders of the last."""
    slant = np.eye(3)
    slant[:2, :2] = np.linalg.qr(search.rng.normal(size=(2, 2)))[0]
    tree = build_tree(
        np.einsum("ij,jk->ik", np.nan_to_num(points[nodes]), slant), search.check, size
    )
    boxes = 2**tree.depth
    return np.split(nodes[tree.order], np.arange(1, boxes, dtype=np.int64) * len(nodes) // boxes)


def restrict(graph: CandidateGraph, stretch: Ints, places: Longs) -> tuple[CandidateGraph, Ints]:
    """The graph of the nodes at these rising places of a stretch, and its tour."""
    nodes = np.sort(stretch[places])
    order = np.searchsorted(nodes, stretch[places]).astype(np.int32)
    following = np.roll(order, -1)
    is_fixed = np.roll(places, -1) != places + 1
    is_fixed |= (graph.fixed[nodes[order]] == nodes[following, None]).any(axis=1)
    fixed = np.full((len(nodes), 2), NONE, np.int32)
    fixed[order[is_fixed], 0] = following[is_fixed]
    fixed[following[is_fixed], 1] = order[is_fixed]

    own = np.arange(len(nodes), dtype=np.int32)[:, None]
    number = np.full(len(graph.fixed), NONE, np.int32)
    number[nodes] = own[:, 0]
    candidates = number[graph.candidates[nodes]]
    is_lost = (candidates == NONE) | (candidates == fixed[:, :1]) | (candidates == fixed[:, 1:])
    kept_first = np.argsort(is_lost, axis=1, kind="stable")
    candidates = np.where(is_lost, own, candidates)[own, kept_first]
    candidate_costs = np.where(is_lost, IMPOSSIBLE, graph.candidate_costs[nodes])[own, kept_first]
    costs = graph.costs._replace(
        points=graph.costs.points[nodes], origins=graph.costs.origins[nodes]
    )
    return CandidateGraph(costs, candidates, candidate_costs, fixed), order


def _graft(stretch: Ints, places: Longs, tour: Ints) -> None:
    """Rewrite a stretch to visit the nodes at `places` in the order of a tour of their region."""
    old = stretch[places]
    tour = np.roll(tour, -int(np.flatnonzero(tour == old[0])[0]))
    if tour[-1] != old[-1]:
        tour[1:] = tour[:0:-1]
    by_node = np.argsort(old)
    ranks = by_node[np.searchsorted(old[by_node], tour)]
    # Where the new order follows the old, in either direction, it takes the outside along.
    runs = np.split(places[ranks], np.flatnonzero(np.abs(np.diff(ranks)) != 1) + 1)
    stretch[places[0] : places[-1] + 1] = np.concatenate([_run(stretch, run) for run in runs])


def _run(stretch: Ints, places: Array) -> Ints:
    first, last = places[0], places[-1]
    return stretch[first : last + 1] if first <= last else stretch[last : first + 1][::-1]


def improve_skeleton(
    incumbent: Incumbent, search: Search, improve: Improver, edges: int, share: float
) -> None:
    """Improve the skeleton of about this many long edges, within a share of the budget left."""
    graph, order = incumbent.graph, incumbent.order.copy()
    points = graph.costs.points[order]
    lengths = np.linalg.norm(points - np.roll(points, -1, axis=0), axis=1)
    noisy = np.nan_to_num(lengths) * search.rng.lognormal(0, TOURS.skeleton_noise, len(order))
    longest = noisy.argsort()[-edges:]
    places = np.union1d(longest, (longest + 1) % len(order))
    places = places[~np.isnan(points[places, 0])]  # a hub has no place among the points
    part, tour = restrict(graph, order, places)
    skeleton = Incumbent(_with_own_candidates(part, search), tour)
    gain = improve_part(order, places, skeleton, improve, search, share)
    incumbent.offer(order, incumbent.length - gain)


def _with_own_candidates(graph: CandidateGraph, search: Search) -> CandidateGraph:
    tree = build_tree(graph.costs.points, search.check_time)
    costs = graph.costs._replace(points=tree.points, origins=graph.costs.origins[tree.order])
    ranks = tree.order.argsort().astype(np.int32)
    fixed = np.append(ranks, np.int32(NONE))[graph.fixed[tree.order]]
    ranked = bare_graph(costs, np.empty((0, 2), np.int64))._replace(fixed=fixed)
    choose_by_geometry(ranked, tree, new_query(CANDIDATES), 0, len(ranks))
    return graph._replace(
        candidates=tree.order[ranked.candidates[ranks]],
        candidate_costs=ranked.candidate_costs[ranks],
    )
