import networkx
import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

import permbees
from permbees import TSP
from permbees.catalogue import table
from permbees.core.budget import Budget
from permbees.core.search import Search
from permbees.core.team import Team
from permbees.tours.engine.bound.ascent import nearest_neighbour_bound
from permbees.tours.engine.bound.nearness import improve_candidates
from permbees.tours.engine.bound.one_trees import OneTrees, full_tree
from tests.helpers import TOUR_KINDS, brute_force, prepared, random_tsp


def awkward(kind, seed):
    rng = np.random.default_rng(seed)
    if kind in TOUR_KINDS:
        return random_tsp(kind, 8, seed)
    if kind in ("man", "max", "att", "ceil", "geo", "great-circle"):
        return TSP.from_coordinates(rng.uniform(-60, 60, (8, 2)), metric=kind)
    costs = rng.random((8, 8)) * {"tiny": 1e-200, "huge": 1e100}.get(kind, 1) - (kind == "negative")
    costs[rng.random((8, 8)) < 0.15] = {"forbidden": np.inf, "prohibitive": 1e30}.get(kind, 0)
    return TSP.from_matrix(costs if seed % 2 else np.minimum(costs, costs.T))


@pytest.mark.thorough
@pytest.mark.parametrize(
    "kind",
    [
        *TOUR_KINDS,
        *("man", "max", "att", "ceil", "geo", "great-circle"),
        *("tiny", "huge", "negative", "forbidden", "prohibitive"),
    ],
)
def test_no_tour_goes_below_the_bound(kind):
    gaps = []
    for seed in range(12):
        problem = awkward(kind, seed)
        least, noise = brute_force(problem), 1e-13 * abs(brute_force(problem))
        result, ready = permbees.solve(problem, seed=seed), prepared(problem)
        assert result.lower_bound <= least + noise
        assert ready.length_scale.true_bound(nearest_neighbour_bound(ready.graph)) <= least + noise
        gaps.append((least - result.lower_bound) / abs(least or 1))
    assert np.median(gaps) < 0.02


def test_both_trees_equal_networkx():
    rng = np.random.default_rng(0)
    problem = random_tsp("symmetric", 11, 0)  # so small that every edge is a candidate
    ready, penalties = prepared(problem), rng.normal(0, 20, 11)
    weights = problem.matrix + penalties + penalties[:, None]
    graph = networkx.Graph([(a, b, {"weight": weights[a, b]}) for a in range(10) for b in range(a)])
    expected = networkx.minimum_spanning_tree(graph).size("weight")
    expected += np.sort(weights[10, :10])[:2].sum() - 2 * penalties.sum()
    trees, unit = OneTrees(ready.graph, np.arange(11, dtype=np.int32)), ready.length_scale.unit
    assert trees.estimate(penalties / unit)[0] * unit == pytest.approx(expected)
    assert trees.value(
        full_tree(ready.graph, penalties / unit, bool), penalties / unit
    ) * unit == pytest.approx(expected)


def test_candidates_hold_the_edges_that_lengthen_the_tree_least():
    graph = prepared(random_tsp("points", 60, 0)).graph
    points, scale = graph.costs.points[:-1], graph.costs.scale
    penalties = np.random.default_rng(0).normal(0, 0.05, 60)
    weights = (
        np.linalg.norm(points[:, None] - points, axis=2) + penalties[:-1] + penalties[:-1, None]
    )
    edges = full_tree(graph, scale * penalties, bool)
    improve_candidates(graph, edges, scale * penalties, Search(Budget(), 0), Team(1))
    tree = networkx.Graph(edges.tolist())
    for node in range(59):
        paths = networkx.shortest_path(tree, node)
        alphas = {
            other: weights[node, other] - weights[path[:-1], path[1:]].max()
            for other, path in paths.items()
            if other != node
        }
        assert set(sorted(alphas, key=alphas.get)[:5]) <= set(graph.candidates[node])
    assert (np.diff(graph.candidate_costs) >= 0).all()


def test_an_asymmetric_bound_is_no_weaker_than_the_assignments():
    problem = random_tsp("asymmetric", 60, 0)
    costs = problem.matrix + np.diag(np.full(60, np.inf))
    result = permbees.solve(problem, seed=0)
    assert costs[linear_sum_assignment(costs)].sum() <= result.lower_bound <= result.cost


def test_the_summary_says_how_good_the_tour_is(cli, write):
    angles = np.random.default_rng(0).uniform(0, 2 * np.pi, 40)
    write("ring.csv", "\n".join(f"{np.cos(angle)},{np.sin(angle)}" for angle in angles))
    assert "so this is optimal" in cli("solve", "ring.csv").out
    assert "% above the optimum" in cli("solve", "meadows140", "--max-evaluations", 1).out


@pytest.mark.thorough
def test_the_bound_on_public_instances(data):
    gaps = []
    for entry in (*table.select("tsplib"), *table.select("atsp")):
        if int(entry.size) <= 1500:
            bound = permbees.solve(entry.name, target=1e12, seed=0).lower_bound
            assert bound <= entry.best_known, entry.name
            gaps += [1 - bound / entry.best_known] * (entry.set == "tsplib")
    assert np.mean(gaps) < 0.015


def test_rounding_can_make_it_pay_to_pass_a_point_twice():
    # Neighbours are 1.4 apart, which rounds to 1. Two steps at once round to 3.
    line = np.column_stack([1.4 * np.arange(30), np.zeros(30)])
    problem = TSP.from_coordinates(np.vstack([line, line]), metric="EUC_2D")
    there_and_back = np.concatenate([np.arange(30), np.arange(59, 29, -1)])
    assert permbees.solve(problem, seed=0).lower_bound <= problem.cost(there_and_back) == 58
