"""Which method runs next. Each has a share of the calls, which grows when it finds a new best."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import takewhile
from statistics import fmean

import numpy as np

from permbees.algorithms.apiary import Apiary
from permbees.algorithms.rivals.cma import evolve_until_stuck, generations, usual_population
from permbees.core.arrays import Floats
from permbees.core.search import Rank, Search
from permbees.functions.engine.descent import can_descend, descend, step_whole_variables, sweep
from permbees.functions.engine.parameters import FUNCTIONS
from permbees.functions.engine.unit_box import Probe, UnitBox, best_of
from permbees.functions.problem import Function

ROUNDING, NOISE, SLIGHT_GAIN = 1e-12, 1e-9, 1e-6  # as shares of a value


@dataclass
class Attempter:
    attempt: Callable[[], None]
    share: float
    merit: float = 1.0
    calls: int = 0

    @property
    def debt(self) -> float:
        return self.calls / (self.share * self.merit)


def run(problem: Function, settings: Apiary, search: Search) -> None:
    """Raises SearchOver when the budget ends."""
    box = UnitBox(problem, search)
    search.patience = min(FUNCTIONS.patience * max(1, box.size), FUNCTIONS.max_patience)
    if not box.size:
        box.sample(np.empty((1, 0)))
        search.stop("optimal")
        return
    places = search.rng.random((2 + 2 * min(box.size, 10), box.size))
    if search.initial is not None:
        places[0] = box.place_of(search.initial)
    samples = box.sample(places)
    first, ranked = samples[0], sorted(samples, key=lambda sample: sample.rank)
    # On a slope of any shape, the centre of the best points is often better than each of them.
    centres = [
        np.mean([each.place for each in ranked[: len(ranked) // part]], axis=0) for part in (2, 4)
    ]
    box.sample(np.array(centres))
    if _is_noisy(box):
        _follow_the_centre(box, settings)
    if search.initial is not None and first is not box.best:
        descend(box, first, FUNCTIONS.first_descent_calls * box.size)
    Portfolio(box, settings).run()


class Portfolio:
    def __init__(self, box: UnitBox, settings: Apiary) -> None:
        self._box, self._search, self._rng = box, box.search, box.search.rng
        self._usual = _least_population(box, settings)
        self._population = self._usual * (1 if settings.population else FUNCTIONS.first_population)
        self._grid = FUNCTIONS.first_grid
        self._methods = [
            Attempter(self._sweep, share=0.1),
            Attempter(self._evolve_widely, share=1),
            Attempter(self._evolve_near_the_best, share=0.05),
        ]
        if can_descend(box):
            self._methods.insert(1, Attempter(self._descend_from_elsewhere, share=0.15))

    def run(self) -> None:
        box, search = self._box, self._search
        descend(box, box.best, FUNCTIONS.first_descent_calls * box.size)
        self._polish()
        while search.running:
            method = min(self._methods, key=lambda each: each.debt)
            before, first = box.best, search.evaluations
            method.attempt()
            method.calls += search.evaluations - first + 1
            is_gain = _is_gain(box.best, before)
            merit = method.merit * (FUNCTIONS.reward if is_gain else FUNCTIONS.fading)
            method.merit = min(max(merit, FUNCTIONS.least_merit), FUNCTIONS.max_merit)
            if is_gain:
                self._polish()

    def _calls_left(self) -> float:
        """Under a time limit, this is estimated from the speed so far."""
        search = self._search
        if search.budget.max_evaluations is not None or search.budget.is_open_ended:
            return search.evaluations_left
        return search.evaluations * (1 / max(search.progress, 1e-9) - 1)

    def _polish(self) -> None:
        box = self._box
        for _ in range(FUNCTIONS.max_repeats):
            start = box.best
            descend(
                box,
                start,
                min(FUNCTIONS.descent_calls * box.size, self._calls_left() / 5),
                is_precise=True,
            )
            if not _is_gain(box.best, start, ROUNDING):
                break
        for _ in range(FUNCTIONS.max_repeats):
            start = box.best
            step_whole_variables(box)
            if box.best is start:
                break

    def _sweep(self) -> None:
        """Finer and finer, for as long as that pays."""
        for _ in range(FUNCTIONS.max_repeats):
            before = self._box.best
            sweep(self._box, self._grid)
            self._grid = min(2 * self._grid, FUNCTIONS.largest_grid)
            if not _is_gain(self._box.best, before):
                return

    def _descend_from_elsewhere(self) -> None:
        """Descend from the best of a few random points, or of a few near the best so far."""
        box = self._box
        places = self._rng.random((4, box.size))
        if self._rng.random() < 0.3:
            places = np.clip(box.best.place + self._rng.uniform(0.05, 0.4) * (places - 0.5), 0, 1)
        descend(box, best_of(*box.sample(places)), FUNCTIONS.descent_calls * box.size / 2)

    def _evolve_widely(self) -> None:
        """The population grows each time, while the calls that are left allow."""
        box = self._box
        most = self._calls_left() / (FUNCTIONS.calls_for_each_member * box.size**0.7 + 50)
        population = int(max(self._usual, min(self._population, most, 1e6 / box.size)))
        self._evolve(
            self._rng.uniform(FUNCTIONS.wide_step, 1 - FUNCTIONS.wide_step, box.size),
            FUNCTIONS.wide_step,
            population,
        )
        self._population = int(FUNCTIONS.growth * population)

    def _evolve_near_the_best(self) -> None:
        step = FUNCTIONS.wide_step * 10 ** self._rng.uniform(-2, -0.3)
        self._evolve(self._box.best.place, step, self._usual * int(self._rng.integers(1, 3)))

    def _evolve(self, mean: Floats, step: float, population: int) -> None:
        def score(places: Floats) -> list[tuple[float, float]]:
            return [sample.rank for sample in self._box.sample(places)]

        def has_hope(generation: tuple[Floats, list[tuple[float, float]]]) -> bool:
            first, *_, last = generation[1]
            return bool(last[0]) or last[1] - first[1] >= self._box.hopeless_spread(first)

        runs = generations(score, mean, step, population, self._search)
        evolve_until_stuck(takewhile(has_hope, runs), len(mean))


def _least_population(box: UnitBox, settings: Apiary) -> int:
    return max(4, settings.population or usual_population(box.size))


def _is_gain(sample: Probe, before: Probe, share: float = SLIGHT_GAIN) -> bool:
    violation, value = before.rank
    return sample.rank < (violation * (1 - share), value - share * min(abs(value), 1e300))


def _is_noisy(box: UnitBox) -> bool:
    """Under constraints it is not asked, since the centre of a search may break them."""
    best = box.best
    if box.is_constrained or best.value == math.inf:
        return False
    again = box.sample(np.array([best.place] * 2))
    return not all(math.isclose(each.value, best.value, rel_tol=NOISE) for each in again)


def _follow_the_centre(box: UnitBox, settings: Apiary) -> None:
    """With noise, the best sample is merely the luckiest. The centre of CMA-ES is better.

    Its rate of learning adapts to the noise (Nomura et al. 2023). Raises SearchOver.
    """
    search, centre, box.offers_samples = box.search, box.best.place, False
    population = _least_population(box, settings)

    def score(places: Floats) -> list[float]:
        return [sample.value for sample in box.sample(places)]

    while True:
        runs = generations(score, centre, FUNCTIONS.wide_step, population, search, is_noisy=True)
        for centre, values in runs:
            if math.isfinite(estimate := fmean(values)):
                search.best_rank = Rank(0, math.inf)  # an earlier estimate counts for nothing
                search.offer(box.point_at(centre), estimate)
