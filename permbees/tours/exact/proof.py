"""Proving a tour optimal with HiGHS.

The linear program gains cuts and edges until none is missing. Its prices then rule out most edges,
as too dear for a tour that would beat ours. The integer program on the rest is solved again and
again, each time with the last one's subtours forbidden, until nothing beats ours or it is a tour.
"""

import time

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import depth_first_order

from permbees.core.arrays import Flags, Floats, Ints, Longs, tidy_number
from permbees.core.child import Report
from permbees.core.proof import Brief, Finding
from permbees.tours.exact.relaxation import Relaxation, blossom_cuts, subtour_cuts, support_of
from permbees.tours.round_trip import RoundTrip, any_tour

TOLERANCE = 1e-9  # as a share of the tour, less the cheapest edge's cost on each leg
USUAL_COST = 10_000  # costs are scaled to it, since HiGHS's own tolerances are absolute
FIRST_NEIGHBOURS = 6
MAX_BLOSSOM_ROUNDS = 40
INFEASIBLE, OUT_OF_TIME = 2, 1  # SciPy's numbers


def prove(report: Report, brief: Brief) -> None:
    """This serves tours of more cities than `few_cities.py` takes."""
    ring = brief.problem.as_round_trip()
    first = brief.solution
    if first is None:
        first = any_tour(ring.size, ring.fixed_edges, ring.symmetric).astype(np.int32)
    proof, deadline = _Proof(ring, first, report), time.monotonic() + brief.seconds
    while proof.run(deadline):
        # The tolerance hangs on the tour in hand, so a far shorter one calls for a finer proof.
        if proof.far_shorter is None:
            report(Finding(is_final=True))
            return
        proof = _Proof(ring, proof.far_shorter, report)


class _Proof:
    def __init__(self, ring: RoundTrip, tour: Ints, report: Report) -> None:
        self._ring, self._report = ring, report
        self.far_shorter: Ints | None = None
        cities = np.arange(ring.size)
        costs = np.array([ring.edge_costs(city, cities) for city in cities], np.float64)
        np.fill_diagonal(costs, np.inf)
        self._is_whole = bool((costs == np.floor(costs)).all())
        is_fixed, in_tour = np.zeros((2, ring.size, ring.size), np.bool_)
        is_fixed[*ring.fixed_edges.T] = in_tour[tour, np.roll(tour, -1)] = True
        if ring.symmetric:
            is_fixed, in_tour = is_fixed | is_fixed.T, in_tour | in_tour.T
        self._base = _take_off_the_least(costs, is_fixed, ring)
        _allow_at_a_price(costs, in_tour)
        length = costs[tour, np.roll(tour, -1)].sum()
        costs[costs > length] = np.inf
        self._unit = length / ring.size / USUAL_COST or 1.0
        costs /= self._unit
        self._noise = TOLERANCE * length / self._unit / 2
        self._length = length / self._unit
        self._cutoff = self._length - max(self._is_whole / self._unit - self._noise, self._noise)
        is_first = in_tour
        for near in np.argpartition(costs, FIRST_NEIGHBOURS, axis=1).T[:FIRST_NEIGHBOURS]:
            is_first[cities, near] = is_first[near, cities] = True
        if ring.symmetric:
            costs[np.tri(ring.size, dtype=np.bool_)], is_fixed = np.inf, np.triu(is_fixed)
        self._program = Relaxation(costs, is_fixed, ring.symmetric)
        self._program.ends = np.array(np.nonzero(is_first & np.isfinite(costs)))

    def run(self, deadline: float) -> bool:
        """Returns whether it came to an end."""
        if not self._length:
            return True
        bound, reduced = self._tighten()
        self._program.ends = np.array(np.nonzero(bound + reduced <= self._cutoff))
        return bound > self._cutoff or self._branch(deadline)

    def _tighten(self) -> tuple[float, Floats]:
        """The bound of the linear program, and the reduced cost of each edge."""
        program, rounds = self._program, 0
        while True:
            result = program.solve()
            bound, reduced = program.priced(result)
            self._report_bound(bound)
            support = support_of(program.size, program.ends, result.x)
            is_missing = reduced < -1e-6
            is_missing[*program.ends] = False
            missing = np.array(np.nonzero(is_missing))
            missing = missing[:, reduced[*missing].argsort()[: 2 * program.size]]
            program.ends = np.hstack([program.ends, missing])
            has_grown = program.add_cuts(subtour_cuts(support))
            if not has_grown and rounds < MAX_BLOSSOM_ROUNDS:
                has_grown, rounds = program.add_cuts(blossom_cuts(support)), rounds + 1
            if bound > self._cutoff or not (has_grown or missing.size):
                is_tight = result.ineqlin.residual < 1e-6
                program.cuts = {
                    cut: None for cut, kept in zip(program.cuts, is_tight, strict=False) if kept
                }
                return bound, reduced

    def _branch(self, deadline: float) -> bool:
        program = self._program
        # HiGHS stops a little early, so that its bound arrives in time.
        while (seconds := 0.95 * (deadline - time.monotonic()) - 0.1) > 0:
            if not program.ends.size:
                return True
            result = program.solve_whole(self._cutoff, seconds)
            bound = result.get("mip_dual_bound")
            if result.status == INFEASIBLE or (bound or 0) > self._cutoff:
                return True
            if result.status > OUT_OF_TIME:
                raise ArithmeticError(result.message)
            self._report_bound(bound or 0)
            if result.x is None:
                continue
            cuts = subtour_cuts(support_of(program.size, program.ends, result.x.round()))
            if not program.add_cuts(cuts):
                tour = self._tour_along(program.ends[:, result.x > 0.5])
                if result.fun < self._length:
                    self._report(Finding(solution=tour, cost=self._ring.length(tour)))
                self.far_shorter = tour if 2 * result.fun < self._length else None
                return bool(result.success)
        return False

    def _tour_along(self, ends: Longs) -> Ints:
        graph = sparse.csr_matrix((np.ones(self._ring.size), ends), (self._ring.size,) * 2)
        return np.array(depth_first_order(graph, 0, not self._ring.symmetric)[0], np.int32)

    def _report_bound(self, bound: float) -> None:
        length = self._base + (min(bound, self._cutoff) - self._noise) * self._unit
        self._report(Finding(tidy_number(np.ceil(length)) if self._is_whole else float(length)))


def _allow_at_a_price(costs: Floats, in_tour: Flags) -> None:
    """The proof needs a tour in hand. Its forbidden edges each get a cost above any true tour's."""
    is_allowed = np.isfinite(costs)
    dearest = costs.max(axis=1, where=is_allowed, initial=0).sum()
    costs[in_tour & ~is_allowed] = 2 * dearest or 1


def _take_off_the_least(costs: Floats, is_fixed: Flags, ring: RoundTrip) -> float:
    """Leave costs of 0 or more that rank tours alike. Returns what each tour loses by that."""
    count, twice = ring.size - ring.has_hub, 1 + ring.symmetric  # a hub's edges cost 0 already
    base, inner = costs[is_fixed].sum() / twice, costs[:count, :count]
    costs[is_fixed] = np.inf
    least = inner.min() if np.isfinite(inner).any() else 0
    inner -= least
    costs[is_fixed] = 0
    return float(base + least * (count - ring.has_hub - is_fixed[:count, :count].sum() // twice))
