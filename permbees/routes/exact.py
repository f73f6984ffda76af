"""The best route through a few stops with windows, by dynamic programming over their subsets.

A *label* is one way to visit a set of stops and to end at one of them. It is dropped if it is late,
or if another way to the same set and stop is both no dearer and no later (Dumas et al. 1995).
"""

import math
from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Array, Floats, Ints, Longs
from permbees.core.child import Report
from permbees.core.errors import PermbeesError
from permbees.core.proof import Brief, Finding
from permbees.routes.model.route import precedences_with_ends
from permbees.routes.model.timetable import lateness_of
from permbees.routes.problem import TSP
from permbees.tours.exact.few_cities import best_tour


class Labels(NamedTuple):
    visited: Longs  # a bit for each stop
    paths: Longs  # (labels, stops so far)
    lengths: Floats
    departures: Floats  # the earliest
    busy: Floats  # with travel and service
    last_starts: Floats  # that keep all windows so far

    def only(self, chosen: Array) -> "Labels":
        return Labels._make(each[chosen] for each in self)


def prove(report: Report, brief: Brief) -> None:
    """This serves algorithms other than `apiary`, which solves so few stops exactly by itself."""
    problem = brief.problem
    route = best_timed_route(problem) if problem.is_timed else best_route(problem)
    if route is None and problem.is_timed:
        raise PermbeesError("no route is on time")
    cost = math.inf if route is None else problem.cost(problem.standard_form(route))
    report(Finding(solution=route, cost=cost, is_final=True))


def best_route(problem: TSP) -> Ints | None:
    """Return it as a search holds it, with any hub, or None if every route is forbidden."""
    before = precedences_with_ends(problem) if len(problem.before) else problem.before
    first = problem.size if problem.is_open else problem.first_stop
    return best_tour(problem.as_round_trip(), first, before)


def best_timed_route(problem: TSP) -> Ints | None:
    """Return it as a search holds it, with any hub, or None if no route is on time."""
    timing, size = problem.timing, problem.size
    assert timing is not None
    before = precedences_with_ends(problem)
    before = before[before[:, 1] < size]
    needs = np.zeros(size, np.int64)  # for each stop, the set that must come before it
    np.bitwise_or.at(needs, before[:, 1], 1 << before[:, 0])
    labels = _first_labels(problem, needs)
    for _ in range(size - 1):
        labels = _undominated(
            _extended(problem, labels, needs),
            timing.objective == "duration" and timing.begin is None,
        )
    lengths, ends = labels.lengths, labels.departures
    busy, last_starts, is_usable = labels.busy, labels.last_starts, np.ones(len(ends), np.bool_)
    if not problem.is_open:
        last, first = labels.paths[:, -1], labels.paths[:, 0]
        lengths = lengths + problem.edge_costs(last, first)
        ends, busy = (each + problem.travel_times(last, first) for each in (ends, busy))
        last_starts = np.minimum(last_starts, timing.latest[first] - busy)
        is_usable = np.isfinite(lengths) & (lateness_of(ends, timing.latest[first]) == 0)
    if not is_usable.any():
        return None
    costs = np.maximum(busy, ends - last_starts) if timing.objective == "duration" else lengths
    best = labels.paths[np.lexsort((lengths, costs, ~is_usable))[0]]
    return (np.append(best, size) if problem.is_open else best).astype(np.int32)


def _first_labels(problem: TSP, needs: Longs) -> Labels:
    timing = problem.timing
    assert timing is not None
    stops = np.array([problem.first_stop]) if problem.has_set_start else np.flatnonzero(needs == 0)
    departures = begins = np.array([timing.leaving_time(stop) for stop in stops.tolist()])
    if not problem.has_set_start:
        departures = np.maximum(begins, timing.earliest[stops]) + timing.service[stops]
    busy = timing.service[stops] * (not problem.has_set_start)
    last_starts = timing.latest[stops] if timing.begin is None else begins
    labels = Labels(1 << stops, stops[:, None], np.zeros(len(stops)), departures, busy, last_starts)
    return labels.only(lateness_of(begins, timing.latest[stops]) == 0)


def _extended(problem: TSP, labels: Labels, needs: Longs) -> Labels:
    timing, visited = problem.timing, labels.visited[:, None]
    assert timing is not None
    is_open = (visited >> np.arange(problem.size) & 1 == 0) & (visited & needs == needs)
    rows, stops = np.nonzero(is_open)
    visited, paths, lengths, departures, busy, last_starts = labels.only(rows)
    ways = problem.travel_times(paths[:, -1], stops)
    arrivals = departures + ways
    with np.errstate(invalid="ignore"):  # a forbidden way is dropped below
        last_starts = np.minimum(last_starts, timing.latest[stops] - busy - ways)
    longer = Labels(
        visited | 1 << stops,
        np.column_stack([paths, stops]),
        lengths + problem.edge_costs(paths[:, -1], stops),
        np.maximum(arrivals, timing.earliest[stops]) + timing.service[stops],
        busy + ways + timing.service[stops],
        last_starts,
    )
    return longer.only(
        np.isfinite(longer.lengths) & (lateness_of(arrivals, timing.latest[stops]) == 0)
    )


def _undominated(labels: Labels, may_leave_later: bool) -> Labels:
    """In turn, each state's shortest label is kept, and drops those that it beats in all else."""
    states = labels.visited * 64 + labels.paths[:, -1]
    merits = [labels.departures, *([labels.busy, -labels.last_starts] * may_leave_later)]
    left = np.lexsort((*merits, labels.lengths, states))
    kept = [left[:0]]
    while len(left):
        is_first = np.diff(states[left], prepend=-1) != 0
        kept.append(left[is_first])
        rivals = kept[-1][is_first.cumsum() - 1]
        left = left[np.any([merit[left] < merit[rivals] for merit in merits], axis=0)]
    return labels.only(np.concatenate(kept))
