"""The engine's kernels with sample arguments, in groups that can be compiled side by side."""

import numpy as np

from permbees.core.compiling.ahead import Call
from permbees.core.compiling.structures import new_counter
from permbees.tours.engine.bound.clusters import Clusters, link_clusters, step_penalties
from permbees.tours.engine.bound.nearness import RootedTree, Scan, choose_by_alpha
from permbees.tours.engine.bound.one_trees import Growth, close_tree, grow_tree, measure_edges
from permbees.tours.engine.bound.sparse_tree import Edges, new_forest, sparse_tree
from permbees.tours.engine.breeding.crossover import Mating, breed, new_workspace
from permbees.tours.engine.breeding.hive import enrol, new_hive, publish
from permbees.tours.engine.graph.candidate_graph import MATRIX, Costs, tour_length
from permbees.tours.engine.graph.candidates import choose_by_cost, choose_by_geometry
from permbees.tours.engine.graph.kdtree import KdTree, new_query, split_level
from permbees.tours.engine.graph.preparation import bare_graph
from permbees.tours.engine.local_search.construction import build_tour, new_paths
from permbees.tours.engine.local_search.kicks import search_locally
from permbees.tours.engine.local_search.tour import new_tour, start_from


def kernel_groups() -> dict[str, list[Call]]:
    size = 4
    ints = np.zeros(size, np.int32)
    longs = np.zeros(size, np.int64)
    floats = np.zeros(size)
    points, pairs = np.zeros((size, 3)), np.zeros((size, 2), np.int32)
    no_edges, state = np.empty((0, 2), np.int64), np.zeros(1, np.uint64)
    graph = bare_graph(Costs(MATRIX, 1.0, points, no_edges, ints), no_edges)
    tour, hive = new_tour(size), new_hive(2, size, np.random.default_rng(0))
    tree, edges = KdTree(points, ints, np.zeros((2, 2, 3)), 0), Edges(pairs, floats)
    rooted, scan = RootedTree(ints, ints, floats, floats), Scan(floats, ints, floats, ints)
    return {
        "breeding": [
            (breed, graph, hive, new_workspace(size), Mating(ints, 0, new_counter(), 0, True))
        ],
        "local search": [
            (search_locally, graph, tour, state, 0, 0),
            (start_from, tour, ints, ints),
        ],
        "points": [(split_level, tree, 0), (choose_by_geometry, graph, tree, new_query(1), 0, 0)],
        "matrix": [(choose_by_cost, graph, 0, 0)],
        "bound": [
            (measure_edges, graph, pairs, floats),
            (link_clusters, edges, longs, ints, ints, floats, floats),
            (sparse_tree, edges, floats, new_forest(size, size), floats),
            (close_tree, floats, floats, floats),
            (step_penalties, Clusters(ints, floats, floats), floats, 0.0, floats),
            (grow_tree, graph, floats, Growth(ints, ints, floats), 0),
            (choose_by_alpha, graph, rooted, scan, 0, 0),
        ],
        "founding": [
            (build_tour, graph, new_paths(size), state, ints, True),
            (tour_length, graph, ints),
        ],
        "hive": [(enrol, hive, 0, 0), (publish, hive, ints)],
    }
