"""CMA-ES from the `cmaes` package: one run, which `apiary` uses too, and the restarting rival."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from permbees.algorithms.rivals.rival import CountedCost, Rival, Unwind
from permbees.core.arrays import Floats
from permbees.core.checks import check_names, check_population, check_share
from permbees.core.encoding import VectorEncoding
from permbees.core.errors import unknown_name
from permbees.core.search import Search

MAX_VARIABLES_IN_FULL = 100  # beyond this, only each variable's own scale is learnt

DEFAULTS = {"population_size": None, "sigma": 0.2}  # the step is a share of the box
MAX_POPULATION = 5000


def usual_population(variables: int) -> int:
    """Hansen's, made even so that two workers share it."""
    return 2 * math.ceil((4 + int(3 * math.log(max(2, variables)))) / 2)


def folded(places: Floats) -> Floats:
    """Mirrored at the walls of the box, so that the strategy itself needs no bounds."""
    return np.asarray(np.abs((places + 1) % 2 - 1))


def generations(
    score: Callable[[Floats], Sequence[Any]],
    mean: Floats,
    step: float,
    population: int,
    search: Search,
    is_noisy: bool = False,
) -> Iterator[tuple[Floats, list[Any]]]:
    """Yield each generation's centre and its sorted scores, which need only compare.

    It ends when the steps have shrunk to nothing, or its numbers have broken down.
    """
    import cmaes

    size, seed = len(mean), search.new_seed() % 2**32
    mean = np.resize(mean, max(2, size))  # the package needs two variables, so one may be idle
    if size > MAX_VARIABLES_IN_FULL:
        strategy = cmaes.SepCMA(mean, step, seed=seed, population_size=population)
    else:
        strategy = cmaes.CMA(mean, step, seed=seed, population_size=population, lr_adapt=is_noisy)
    while True:
        with np.errstate(all="ignore"):
            tries = np.array([strategy.ask() for _ in range(population)])
        if not np.abs(tries).max() < 1e6 or np.ptp(tries[:, :size], axis=0).max() < 1e-15:
            return
        scores = score(folded(tries[:, :size]))
        order = sorted(range(population), key=scores.__getitem__)
        with np.errstate(all="ignore"):
            strategy.tell([(tries[row], rank) for rank, row in enumerate(order)])
        search.iterations += 1
        yield folded(strategy.mean[:size]), [scores[row] for row in order]


def evolve_until_stuck(runs: Iterator[tuple[Floats, list[Any]]], variables: int) -> None:
    """The scores are tuples of numbers. It is stuck once they are all alike, or no longer fall."""
    medians = []
    for _, scores in runs:
        medians.append(scores[len(scores) // 2])
        span = 10 + 30 * variables // len(scores)
        recent = [*medians[-span // 4 :], scores[0], scores[-1 - len(scores) // 4]]
        if len(medians) > span // 4 and _are_alike(min(recent), max(recent)):
            return
        if len(medians) > 3 * span and len(medians) % 10 == 0:
            third = max(span, len(medians) // 5)
            if (
                sorted(medians[-third:])[third // 2]
                >= sorted(medians[-2 * third : -third])[third // 2]
            ):
                return


def _are_alike(one: Sequence[float], other: Sequence[float]) -> bool:
    return all(
        math.isclose(*pair, rel_tol=1e-13, abs_tol=1e-20) for pair in zip(one, other, strict=True)
    )


class CMARival(Rival):
    library = "cmaes"
    default_method = "CMA"

    def __init__(self, method: str, settings: Mapping[str, Any]) -> None:
        if method.upper() != self.default_method:
            raise unknown_name("optimiser of cmaes", method, [self.default_method])
        check_names("setting", settings, DEFAULTS)
        super().__init__(self.default_method, DEFAULTS | dict(settings))
        check_share("sigma", self.settings["sigma"])
        if self.settings["population_size"] is not None:
            check_population("population_size", self.settings["population_size"], 4)

    def minimise(self, cost: CountedCost, box: VectorEncoding, search: Search) -> None:
        def score(places: Floats) -> list[tuple[float]]:
            try:
                costs = box.evaluate(box.lower + places * (box.upper - box.lower)).costs
            except Exception as error:
                raise Unwind(error) from None
            return [(each,) for each in costs.tolist()]

        population = self.settings["population_size"] or usual_population(box.dimension)
        while search.running:
            mean = search.rng.random(box.dimension)
            runs = generations(score, mean, self.settings["sigma"], population, search)
            evolve_until_stuck(runs, box.dimension)
            population = max(population, min(2 * population, MAX_POPULATION))
