"""From a problem to its candidate graph, and from that graph's tours back to the problem's.

Cities that share a point are visited together, so each such group is one node.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from permbees.core.arrays import Array, Floats, Ints, Longs
from permbees.core.search import Search
from permbees.core.team import Team
from permbees.tours.engine.graph.assignment import reduce_costs
from permbees.tours.engine.graph.candidate_graph import (
    DIRECTED,
    IMPOSSIBLE,
    MATRIX,
    CandidateGraph,
    Costs,
    fixed_partners,
)
from permbees.tours.engine.graph.candidates import (
    CANDIDATES,
    choose_by_cost,
    choose_by_geometry,
    propose_hub,
)
from permbees.tours.engine.graph.kdtree import build_tree, new_query
from permbees.tours.engine.graph.scaling import (
    LengthScale,
    embedded,
    integer_matrix,
    matrix_length_scale,
    point_costs,
    point_length_scale,
)
from permbees.tours.round_trip import RoundTrip

# Rounded distances can make it pay to pass a point twice. A small problem can afford to look.
MIN_CITIES_TO_MERGE = 50

NODES_PER_CALL = 4096
MATRIX_ENTRIES_PER_CALL = 2**21


@dataclass(frozen=True)
class MergedCities:
    """The cities of group s are `cities[starts[s]:starts[s + 1]]`."""

    cities: Ints
    starts: Longs

    @property
    def representatives(self) -> Ints:
        return self.cities[self.starts[:-1]]

    @cached_property
    def _groups(self) -> Longs:
        return np.argsort(self.cities)

    def with_hub(self) -> "MergedCities":
        hub = len(self.cities)
        return MergedCities(np.append(self.cities, np.int32(hub)), np.append(self.starts, hub + 1))

    def contract(self, tour: Array) -> Longs:
        """The groups in the order in which a tour first meets them."""
        if len(self.starts) > len(self.cities):  # no city shares its point
            return self._groups[tour]
        places = np.argsort(tour)[self.cities]
        return np.argsort(np.minimum.reduceat(places, self.starts[:-1]))

    def expand(self, groups: Array) -> Ints:
        """The cities of these groups, in order."""
        if len(self.cities) == len(groups):
            return self.cities[groups]
        counts = np.diff(self.starts)[groups]
        shifts = self.starts[groups] - (np.cumsum(counts) - counts)
        places: Longs = np.repeat(shifts, counts) + np.arange(len(self.cities))
        return self.cities[places]


def separate_cities(size: int) -> MergedCities:
    return MergedCities(np.arange(size, dtype=np.int32), np.arange(size + 1))


def merge_cities(points: Floats, kept_apart: Longs) -> MergedCities:
    size = len(points)
    if size < MIN_CITIES_TO_MERGE:
        return separate_cities(size)
    # Equal points have equal keys, and one sort of keys is far quicker than a sort of rows.
    keys = points[:, 0] + np.pi * points[:, 1] + np.e * points[:, -1]
    if np.diff(np.sort(keys)).all():
        return separate_cities(size)
    cities = np.argsort(keys).astype(np.int32)
    is_apart = np.isin(cities, kept_apart)
    differs = np.diff(points[cities], axis=0).any(axis=1) | is_apart[1:] | is_apart[:-1]
    return MergedCities(cities, np.flatnonzero(np.concatenate([[True], differs, [True]])))


@dataclass(frozen=True)
class Prepared:
    problem: RoundTrip
    graph: CandidateGraph
    merged: MergedCities
    length_scale: LengthScale

    def cities(self, order: Ints) -> Ints:
        """The problem's tour for a tour of the graph."""
        nodes = self.graph.costs.origins[order]
        if self.problem.symmetric:
            return self.merged.expand(nodes)
        arrives_first = (nodes[0] ^ nodes[1] == 1) == (nodes[0] % 2 == 0)
        return (nodes if arrives_first else nodes[::-1])[::2] // 2

    def nodes(self, tour: Ints) -> Ints:
        """The graph's tour for a tour of the problem."""
        if self.problem.symmetric:
            return self._node_of[self.merged.contract(tour)]
        return self._node_of[np.column_stack([2 * tour, 2 * tour + 1]).ravel()]

    def nodes_of_cities(self) -> Ints:
        """A row for each city, with its node, or with those by which it is reached and left."""
        if not self.problem.symmetric:
            return self._node_of.reshape(-1, 2)
        nodes = np.empty((self.problem.size, 1), np.int32)
        nodes[self.merged.cities, 0] = self._node_of.repeat(np.diff(self.merged.starts))
        return nodes

    @cached_property
    def _node_of(self) -> Ints:
        return np.argsort(self.graph.costs.origins).astype(np.int32)


def prepare(problem: RoundTrip, search: Search, team: Team, offers: bool = True) -> Prepared:
    """Raises SearchOver if the time runs out first. For that case it `offers` a rough tour."""
    if problem.matrix is not None:
        return _from_matrix(problem, problem.matrix, search, team)
    assert problem.coordinates is not None
    return _from_points(problem, problem.coordinates, search, team, offers)


def _from_points(
    problem: RoundTrip, coordinates: Floats, search: Search, team: Team, offers: bool
) -> Prepared:
    search.check_time()
    merged = merge_cities(coordinates[: problem.size - problem.has_hub], problem.fixed_edges)
    search.check_time()
    tree = build_tree(embedded(problem, merged.representatives), search.check_time)
    points, origins, count = tree.points, tree.order, len(tree.order)
    if problem.has_hub:
        points, origins = np.vstack([points, [np.nan] * 3]), np.append(origins, np.int32(count))
        merged = merged.with_hub()
    search.check_time()
    if offers and not len(problem.fixed_edges):
        tour = merged.expand(origins)
        search.offer(tour, problem.length(tour))
    search.check_time()
    node_of = np.empty(problem.size, np.int64)
    node_of[merged.representatives[origins]] = np.arange(len(origins))
    costs = point_costs(problem, points, origins)
    search.check_time()
    graph = bare_graph(costs, node_of[problem.fixed_edges])
    queries = [new_query(CANDIDATES) for _ in range(team.size)]

    def choose(worker: int, start: int) -> None:
        if not search.is_out_of_time:
            end = min(start + NODES_PER_CALL, count)
            choose_by_geometry(graph, tree, queries[worker], start, end)

    team.share(choose, range(0, count, NODES_PER_CALL))
    search.check_time()
    if problem.has_hub:
        propose_hub(graph)
    return Prepared(problem, graph, merged, point_length_scale(problem, graph.costs))


def _from_matrix(problem: RoundTrip, matrix: Floats, search: Search, team: Team) -> Prepared:
    size, fixed_edges = problem.size, problem.fixed_edges
    if not problem.symmetric:
        size *= 2
        fixed_edges = np.concatenate([np.arange(size).reshape(-1, 2), 2 * fixed_edges + [1, 0]])
    rule = MATRIX if problem.symmetric else DIRECTED
    integers = integer_matrix(matrix, search.check_time)
    prices = 0 if problem.symmetric else reduce_costs(integers.costs, search)
    costs = Costs(rule, 1.0, np.empty((0, 3)), integers.costs, np.arange(size, dtype=np.int32))
    graph = bare_graph(costs, fixed_edges)
    step = max(1, MATRIX_ENTRIES_PER_CALL // size)

    def choose(_: int, start: int) -> None:
        if not search.is_out_of_time:
            choose_by_cost(graph, start, min(start + step, size))

    team.share(choose, range(0, size, step))
    search.check_time()
    length_scale = matrix_length_scale(problem, integers, prices)
    return Prepared(problem, graph, separate_cities(problem.size), length_scale)


def bare_graph(costs: Costs, fixed_edges: Longs) -> CandidateGraph:
    size = len(costs.origins)
    fixed = fixed_partners(size, fixed_edges)
    candidates = np.repeat(np.arange(size, dtype=np.int32), CANDIDATES).reshape(size, -1)
    return CandidateGraph(costs, candidates, np.full(candidates.shape, IMPOSSIBLE, np.int64), fixed)
