"""The engines' kernels with sample arguments, in groups that can be compiled side by side."""

import numpy as np

from permbees.core.compiling.ahead import Call
from permbees.core.compiling.random import RandomState
from permbees.jobshop.engine import bounds
from permbees.jobshop.engine.annealing import dispatching
from permbees.jobshop.engine.annealing.annealing import anneal, new_annealer
from permbees.jobshop.engine.bounds import earliest_times
from permbees.jobshop.engine.first_plans.dispatching import (
    UrgencyRule,
    new_pass_space,
    new_series,
    run_passes,
)
from permbees.jobshop.engine.staffed import annealing as lineups
from permbees.jobshop.engine.staffed.dispatching import new_dispatch_space, tune
from permbees.jobshop.engine.tabu.graph import load_plan, new_graph
from permbees.jobshop.engine.tabu.shop import new_routes, new_shop
from permbees.jobshop.engine.tabu.steps import new_tabu, take_steps
from permbees.jobshop.engine.tabu.timing import new_timing
from permbees.jobshop.problem import JobShop
from permbees.jobshop.timing import timetable
from permbees.jobshop.timing.lineups import hold_all, load_lineup, store_lineup
from permbees.jobshop.timing.shop import new_ruled_shop
from permbees.jobshop.timing.staff import new_staff

# Each engine's groups, the longest first.
ANNEALING = ("annealing", "tuning", "timetable", "bound")
STAFFED = ("lineup annealing", "lineup tuning", "lineup", "bound")
PLAIN_TABU_SEARCH = ("plain steps", "plain passes", "bound")
TIMED_TABU_SEARCH = ("timed steps", "timed passes", "bound")


def kernel_groups() -> dict[str, list[Call]]:
    sample = JobShop([[{0: 1, 1: 2}, {1: 1}]] * 2).compiled
    plan, state = np.zeros(2 * sample.size, np.int32), np.zeros(1, np.uint64)
    longs = np.zeros(2, np.int64)
    floats = np.zeros(2)
    pairs = np.zeros((2, 2), np.int64)
    annealed = new_ruled_shop(sample)
    annealer, queues = new_annealer(annealed), dispatching.new_queues(annealed, sample)
    tuning = dispatching.new_tuning(annealed, dispatching.USUAL_WEIGHTS)
    groups: dict[str, list[Call]] = {
        "annealing": [(anneal, annealed, annealer, 0, 0.0, state)],
        "tuning": [(dispatching.tune, annealed, annealer.table, queues, tuning, 0, 0.0, state)],
        "timetable": [(timetable.load_plan, annealed, annealer.table, plan)],
        "bound": [
            (bounds.one_machine_bound, pairs, pairs),
            (earliest_times, annealed, longs, longs, np.zeros((3, 2), np.int64)),
            (bounds.load_lightest, longs, longs, longs, floats, floats),
        ],
    }
    shop, routes = new_shop(sample), new_routes(sample)
    graph = new_graph(shop)
    space = new_pass_space(shop, routes)
    series = new_series(routes.work_left)
    for kind, timing in (("plain", None), ("timed", new_timing(sample))):
        groups[f"{kind} steps"] = [(take_steps, shop, graph, timing, new_tabu(shop), 0, state)]
        groups[f"{kind} passes"] = [
            (load_plan, shop, graph, timing, plan),
            (
                run_passes,
                shop,
                space,
                graph,
                timing,
                floats,
                series,
                UrgencyRule(0.0, 0.0, 0.0),
                0,
                state,
            ),
        ]
    return groups | _staffed_groups(state)


def _staffed_groups(state: RandomState) -> dict[str, list[Call]]:
    sample = JobShop([[{0: 1}]] * 2, needs={0: "helper"}).compiled
    shop, staff = new_ruled_shop(sample.without_needs()), new_staff(sample)
    annealer = lineups.new_annealer(sample, shop, staff)
    space = new_dispatch_space(shop, staff, sample)
    lineup, plan = annealer.lineup, annealer.best_plan
    tuning = dispatching.new_tuning(shop, dispatching.USUAL_WEIGHTS)
    return {
        "lineup annealing": [(lineups.anneal, shop, staff, annealer, 0, 0.0, state)],
        "lineup tuning": [(tune, shop, staff, lineup, space, tuning, 0, 0.0, False, state)],
        "lineup": [
            (load_lineup, shop, staff, lineup, plan),
            (store_lineup, shop, lineup, plan),
            (hold_all, shop, staff, lineup),
        ],
    }
