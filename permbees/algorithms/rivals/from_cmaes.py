"""CMA-ES, with a population that doubles at each restart (Auger and Hansen 2005)."""

from collections.abc import Mapping
from typing import Any

from permbees.algorithms.rivals.cma_runs import evolve_until_stuck, generations, usual_population
from permbees.algorithms.rivals.rival import CountedCost, Rival, Unwind
from permbees.core.arrays import Floats
from permbees.core.checks import check_names, check_population, check_share
from permbees.core.encoding import VectorEncoding
from permbees.core.errors import unknown_name
from permbees.core.search import Search

DEFAULTS = {"population_size": None, "sigma": 0.2}  # the step is a share of the box
MAX_POPULATION = 5000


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
