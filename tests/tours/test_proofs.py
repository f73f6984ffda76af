"""Exact tours and proofs, against brute force."""

import json
import math
import os
import signal
import subprocess
import sys
from itertools import permutations

import networkx
import numpy as np
import pytest

import permbees
from permbees import TSP, InputError, InvalidSolutionError, NoSolutionError
from permbees.core.child import ChildProcess
from permbees.core.proof import Brief, Finding
from permbees.routes.exact import best_route
from permbees.tours.exact import proof
from permbees.tours.exact.relaxation import blossom_cuts, subtour_cuts, support_of

KINDS = ["points", "whole", "asymmetric", "sparse", "negative", "offset", "prohibitive", "ties"]
RULES = [
    {},
    {"fixed": [(0, 4), (4, 2), (5, 1)]},
    {"open": True},
    {"start": 3, "end": 1},
    {"start": 2, "open": True, "fixed": [(5, 0)]},
]


def random_problem(size, kind, rules, seed):
    rng, fixed = np.random.default_rng(seed), rules.get("fixed", ())
    matrix = rng.integers(1, 4 if kind == "ties" else 100, (size, size)).astype(float)
    matrix += matrix.T * (kind in ("whole", "offset", "ties"))
    matrix += {"negative": -70.5, "offset": 1e10}.get(kind, 0)
    if kind in ("sparse", "prohibitive"):
        is_barred = rng.random((size, size)) < 0.2
        for edge in fixed:
            is_barred[edge] = False
        matrix[is_barred] = np.inf if kind == "sparse" else 1e15
    problem = TSP.from_matrix(matrix, fixed_edges=fixed, warn=False)
    if kind == "points":
        problem = TSP.from_coordinates(rng.random((size, 2)) * 1e-3, fixed_edges=fixed)
    return problem.route(rules.get("start"), rules.get("end"), rules.get("open", False))


def feasible_tours(problem):
    for order in permutations(range(problem.size)):
        if problem.is_open or order[0] == 0:
            try:
                yield problem.cost(np.array(order)), np.array(order)
            except InvalidSolutionError:
                continue


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("rules", RULES)
def test_few_cities_are_solved_exactly(kind, rules):
    problem = random_problem(6, kind, rules, 1)
    result = permbees.solve(problem)
    assert result.cost == pytest.approx(min(cost for cost, _ in feasible_tours(problem)), rel=1e-14)
    assert result.is_optimal
    assert result.stop_reason == "optimal"


def test_few_cities_with_no_tour_are_refused():
    matrix = np.full((5, 5), np.inf)
    matrix[0], matrix[:, 0] = 1, 1
    with pytest.raises(NoSolutionError):
        permbees.solve(TSP.from_matrix(matrix))


def test_twelve_cities_need_no_compiler():
    program = (
        "import sys, numpy, permbees\n"
        "assert permbees.solve(numpy.random.default_rng(1).random((12, 2))).is_optimal\n"
        "assert 'numba' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", program], check=True)


@pytest.mark.thorough
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("rules", RULES)
@pytest.mark.parametrize("seed", range(3))
def test_a_proof_from_a_poor_tour_finds_the_best_and_claims_no_more(kind, rules, seed):
    """Dynamic programming, which is checked above, stands in for brute force."""
    problem = random_problem(13, kind, rules, seed)
    ring, findings = problem.as_round_trip(), []
    best = ring.length(best_route(problem))
    noise = np.random.default_rng(seed).random((13, 13))
    costs = problem.edge_costs(np.arange(13)[:, None], np.arange(13))
    noisy = np.where(costs < np.inf, noise + noise.T * problem.symmetric, np.inf)
    other = TSP.from_matrix(noisy, fixed_edges=problem.fixed_edges)
    poor = best_route(other.route(problem.start, problem.end, problem.is_open))
    proof.prove(findings.append, Brief(problem, poor, math.inf, 1))
    assert findings[-1].is_final
    assert max(finding.bound for finding in findings) <= best
    found = [each.solution for each in findings if each.solution is not None] or [poor]
    assert problem.cost(problem.standard_form(found[-1])) == pytest.approx(best, rel=1e-13)


def test_every_cut_is_broken_by_the_shares_and_kept_by_all_tours():
    triangles = [(0, 1), (1, 2), (0, 2), (3, 4), (4, 5), (3, 5)]
    ends = np.array([*triangles, (0, 3), (1, 4), (2, 5)]).T
    for find, inner, across in ((blossom_cuts, 0.5, 1), (subtour_cuts, 0.75, 0.5)):
        shares = np.array([inner] * 6 + [across] * 3)
        cuts = list(find(support_of(6, ends, shares)))
        assert cuts
        for sets, most in cuts:
            assert sum(shares[np.isin(ends, each).all(axis=0)].sum() for each in sets) > most
            for tour in permutations(range(6)):
                edges = np.array([tour, np.roll(tour, 1)])
                assert sum(np.isin(edges, each).all(axis=0).sum() for each in sets) <= most


def test_the_command_proves_and_takes_up_a_better_tour(cli):
    arguments = ("solve", "windy50", "-a", "ba1", "--max-evaluations", 5000, "--json")
    assert json.loads(cli(*arguments).out)["error_rate"] > 0
    result = json.loads(cli(*arguments, "--prove").out)
    assert result["cost"] == result["lower_bound"] == result["best_known"]
    assert result["stop_reason"] == "optimal"


def test_a_proof_that_runs_out_of_time_keeps_its_tour_and_bound():
    points = np.random.default_rng(1).random((1500, 2))
    result = permbees.solve(points, prove=True, time_limit=2)
    assert result.stop_reason == "time_limit"
    assert 0.95 * result.cost < result.lower_bound < result.cost


def test_ctrl_c_ends_a_proof():
    def interrupt(now):
        seen.append(now.evaluations)
        if seen[-10:] == [seen[-1]] * 10:  # the search is over
            os.kill(os.getpid(), signal.SIGINT)

    seen, points = [], np.random.default_rng(1).random((1500, 2))
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell may ignore it
    limits = {"max_evaluations": 50_000, "time_limit": 60}
    result = permbees.solve(points, prove=True, on_progress=interrupt, **limits)
    signal.signal(signal.SIGINT, handler)
    assert result.stop_reason == "interrupted"
    assert not result.is_optimal


def test_what_cannot_be_proven_is_refused():
    with pytest.raises(InputError, match="precedences"):
        permbees.solve(permbees.load("meadows140").with_precedences([(3, 4)]), prove=True)
    with pytest.raises(InputError, match="no tour or job shop"):
        permbees.solve("clinic10", prove=True)


@pytest.mark.thorough
@pytest.mark.parametrize("seed", range(30))
def test_no_edge_of_the_best_tour_is_ruled_out_by_the_second_best(seed):
    """The nearer our tour is to the optimum, the more edges its prices rule out."""
    problem, findings = random_problem(13, "asymmetric", {}, seed), []
    best, others = best_route(problem), []
    for edge in zip(best, np.roll(best, -1), strict=True):
        matrix = problem.matrix.copy()
        matrix[edge] = np.inf
        others.append(best_route(TSP.from_matrix(matrix)))
    second = min(others, key=problem.length)
    proof.prove(findings.append, Brief(problem, second, math.inf, 1))
    assert min(problem.length(second), *(each.cost for each in findings)) == problem.length(best)


@pytest.mark.thorough
@pytest.mark.parametrize("rules", RULES)
@pytest.mark.parametrize("symmetric", [True, False])
@pytest.mark.parametrize("seed", range(8))
def test_a_proof_needs_no_feasible_tour_to_start_from(rules, symmetric, seed):
    rng = np.random.default_rng(seed)
    matrix = np.where(rng.random((13, 13)) < 0.3, rng.integers(1, 100, (13, 13)), np.inf)
    for edge in rules.get("fixed", ()):
        matrix[edge] = 7
    matrix = np.minimum(matrix, matrix.T) if symmetric else matrix
    try:
        problem = TSP.from_matrix(matrix, fixed_edges=rules.get("fixed", ()), warn=False)
        problem = problem.route(rules.get("start"), rules.get("end"), rules.get("open", False))
    except InputError:
        pytest.skip("a city has no edge")
    best, findings = best_route(problem), []
    least = math.inf if best is None else problem.as_round_trip().length(best)
    proof.prove(findings.append, Brief(problem, None, math.inf, 1))
    assert findings[-1].is_final
    assert max(each.bound for each in findings) <= least == min(each.cost for each in findings)


def test_the_proof_finds_a_tour_that_the_search_did_not_or_says_that_there_is_none():
    graph = networkx.cycle_graph(np.random.default_rng(0).permutation(40).tolist())
    graph = networkx.compose(networkx.empty_graph(40), graph)
    assert permbees.solve(graph, "ba1", max_evaluations=9, prove=True).cost == 40
    with pytest.raises(NoSolutionError, match="proven that none exists"):
        permbees.solve(networkx.complete_bipartite_graph(7, 8), max_evaluations=99, prove=True)


@pytest.mark.parametrize("claim", [{"bound": 1e9}, {"cost": 1e9, "is_final": True}])
def test_a_bound_above_a_checked_cost_proves_nothing(monkeypatch, caplog, claim):
    findings = [Finding(bound=1), Finding(solution=np.arange(50, dtype=np.int32), **claim)]
    monkeypatch.setattr(ChildProcess, "run", lambda *_, **__: findings)
    result = permbees.solve("windy50", "ba1", max_evaluations=100, prove=True)
    assert result.stop_reason == "proof_failed"
    assert result.lower_bound is None
    assert "but a checked solution costs" in caplog.text
