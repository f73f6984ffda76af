"""Every child is a tour, and is shorter than its queen by what was predicted."""

from collections import Counter

import numpy as np
import pytest

from permbees.core.compiling.jit import kernel
from permbees.core.compiling.random import new_state
from permbees.core.compiling.structures import new_counter
from permbees.tours.engine.breeding.ab_cycles import new_cycles, trace_cycles
from permbees.tours.engine.breeding.child import Parent, replace_parent
from permbees.tours.engine.breeding.crossover import Mating, apply_cycle, breed, new_workspace
from permbees.tours.engine.breeding.hive import count_of, enrol, entropy_loss, new_hive, publish
from permbees.tours.engine.breeding.subtours import join_subtours
from permbees.tours.engine.graph.candidate_graph import tour_length
from permbees.tours.engine.local_search.workers import Worker
from tests.helpers import TOUR_KINDS, checked_cost, prepared, random_tsp

MEMBERS = 8

traced = kernel(trace_cycles)


def random_hive(graph, rng):
    hive = new_hive(MEMBERS, len(graph.fixed), rng)
    for member in range(MEMBERS):
        hive.orders[member] = Worker(graph).build(new_state(rng), is_wild=True)
        hive.lengths[member] = tour_length(graph, hive.orders[member])
        enrol(hive, member, 1)
    return hive


def edges(nodes):
    return [tuple(sorted(edge)) for edge in zip(nodes, np.roll(nodes, -1), strict=True)]


@pytest.mark.parametrize("kind", TOUR_KINDS)
@pytest.mark.parametrize("in_blocks", [False, True])
def test_children_are_tours_of_the_predicted_length(kind, in_blocks):
    crowned = 0
    for seed, size in enumerate([6, 9, 25, 80, 200]):
        rng, ready = np.random.default_rng(seed), prepared(random_tsp(kind, size, seed))
        hive, space = random_hive(ready.graph, rng), new_workspace(len(ready.graph.fixed))
        for _ in range(15):
            ring, before = rng.permutation(MEMBERS).astype(np.int32), hive.lengths.copy()
            breed(ready.graph, hive, space, Mating(ring, MEMBERS, new_counter(), 5, in_blocks))
            publish(hive, ring)
            assert (hive.lengths <= before).all()
            crowned += (hive.lengths < before).sum()
            for order, length in zip(hive.orders, hive.lengths, strict=True):
                checked_cost(ready, order)
                assert tour_length(ready.graph, order) == length
        for edge, count in Counter(edge for order in hive.orders for edge in edges(order)).items():
            assert count_of(hive.edges, *edge) == count
    assert crowned > 50


@pytest.mark.parametrize("seed", range(10))
def test_cycles_alternate_and_use_each_differing_edge_once(seed):
    rng = np.random.default_rng(seed)
    hive = random_hive(prepared(random_tsp("points", 60, seed)).graph, rng)
    cycles = new_cycles(60)
    for queen in range(1, MEMBERS):  # the working space is reused, as it is in a search
        count = traced(hive.links[queen], hive.links[0], cycles, new_state(rng), 1000)
        walked = [edges(nodes) for nodes in np.split(cycles.nodes, cycles.starts[1:])[:count]]
        a, b = set(edges(hive.orders[queen])), set(edges(hive.orders[0]))
        assert sorted(edge for cycle in walked for edge in cycle[::2]) == sorted(a - b)
        assert sorted(edge for cycle in walked for edge in cycle[1::2]) == sorted(b - a)


def entropy(orders):
    counts = Counter(edge for order in orders for edge in edges(order))
    return sum(-count / MEMBERS * np.log(count / MEMBERS) for count in counts.values())


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.filterwarnings("ignore:overflow")  # the generator wraps round, here as plain Python
def test_the_loss_of_entropy_is_what_a_recount_gives(seed):
    rng, graph = np.random.default_rng(seed), prepared(random_tsp("points", 60, seed)).graph
    hive, space = random_hive(graph, rng), new_workspace(60)
    queen, before = Parent(hive.orders[0], hive.places[0]), entropy(hive.orders)
    traced(hive.links[0], hive.links[1], space.cycles, new_state(rng), 1)
    apply_cycle(queen, space.child, space.cycles, 0)
    kernel(join_subtours)(graph, queen, space.child, 2**60)
    predicted = entropy_loss(hive.edges, queen, space.child)
    replace_parent(queen, space.child)
    assert predicted == pytest.approx(before - entropy(hive.orders))
