import numpy as np
import pytest

from permbees import TSP
from permbees.core.budget import Budget
from permbees.core.search import Search
from permbees.core.team import Team
from permbees.tours.engine.graph.candidate_graph import Incumbent, tour_length
from permbees.tours.engine.graph.preparation import prepare
from permbees.tours.engine.local_search.workers import greedy_tour, polish
from permbees.tours.engine.regions import improve_skeleton


@pytest.mark.parametrize("ends", [{}, {"open": True}, {"start": 7, "end": 9}])
def test_a_skeleton_shortens_the_whole_tour_and_keeps_its_rules(ends):
    rng = np.random.default_rng(1)
    points = rng.random((60, 2)).repeat(30, axis=0) + rng.normal(0, 0.002, (1800, 2))
    problem = TSP.from_coordinates(points, fixed_edges=[(0, 1000), (50, 51)]).route(**ends)
    search = Search(Budget(), 1)
    prepared = prepare(problem.as_round_trip(), search, Team(1))
    incumbent = Incumbent(prepared.graph, greedy_tour(prepared.graph, search))
    before = incumbent.length
    improve_skeleton(incumbent, search, polish, edges=200, share=1)
    assert incumbent.length == tour_length(prepared.graph, incumbent.order) < 0.95 * before
    assert problem.cost(problem.standard_form(prepared.cities(incumbent.order))) > 0
