"""SciPy's global optimisers."""

import inspect
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from permbees.algorithms.rivals.rival import CountedCost, Rival
from permbees.core.arrays import Floats
from permbees.core.checks import check_names
from permbees.core.encoding import VectorEncoding
from permbees.core.errors import InputError, unknown_name
from permbees.core.search import Search

ENDLESS = 10**15
MAX_NUMBERS = 100_000_000  # in a population, of which SciPy holds several copies

# Our budget ends a run, and no local search is added to it unless a setting asks for one.
DEFAULTS: dict[str, dict[str, Any]] = {
    "differential_evolution": {"maxiter": ENDLESS, "tol": 0, "polish": False, "popsize": 15},
    "dual_annealing": {"maxiter": ENDLESS, "maxfun": ENDLESS, "no_local_search": True},
}
OURS_TO_SET = {"func", "bounds", "args", "seed", "rng", "callback", "workers", "vectorized"}


class SciPyRival(Rival):
    library = "scipy"

    def __init__(self, method: str, settings: Mapping[str, Any]) -> None:
        if method not in DEFAULTS:
            raise unknown_name("optimiser of SciPy", method, DEFAULTS)
        super().__init__(method, DEFAULTS[method] | dict(settings))
        arguments = inspect.signature(self._optimiser).parameters
        check_names("setting", settings, [each for each in arguments if each not in OURS_TO_SET])

    @property
    def _optimiser(self) -> Any:
        from scipy import optimize

        return getattr(optimize, self.method)

    def minimise(self, cost: CountedCost, box: VectorEncoding, search: Search) -> None:
        def count_iteration(*_: object, **__: object) -> bool:
            search.iterations += 1
            return not search.running

        if self.settings.get("popsize", 0) * box.dimension**2 > MAX_NUMBERS:
            population = f"popsize × {box.dimension:,} points of {box.dimension:,} numbers"
            raise InputError(f"{self.name} would hold {population}, which is too many")
        bounds = np.column_stack([box.lower, box.upper])
        seed = np.random.default_rng(search.new_seed())
        if self.method == "dual_annealing":
            self._optimiser(_counting_chains(cost, box, search), bounds, seed=seed, **self.settings)
        else:
            self._optimiser(cost, bounds, seed=seed, callback=count_iteration, **self.settings)


def _counting_chains(
    cost: CountedCost, box: VectorEncoding, search: Search
) -> Callable[[Floats], float]:
    """`dual_annealing` calls back at each new minimum, and not after each iteration.

    Its iteration is one chain at one temperature, which tries two points for each variable.
    """

    def counted(point: Floats) -> float:
        value = cost(point)
        search.iterations = search.evaluations // (2 * box.dimension)
        return value

    return counted
