"""NiaPy's algorithms (Vrbančič et al. 2018)."""

import inspect
import logging
import math
from collections.abc import Mapping
from functools import cache
from typing import Any

from permbees.algorithms.rivals.rival import CountedCost, Rival
from permbees.core.arrays import Floats
from permbees.core.checks import check_names
from permbees.core.encoding import VectorEncoding
from permbees.core.errors import InputError, missing_extra, unknown_name
from permbees.core.search import Search

OURS_TO_SET = {"self", "seed", "args", "kwargs", "_args", "_kwargs"}


class NiaPyRival(Rival):
    library = "niapy"

    def __init__(self, method: str, settings: Mapping[str, Any]) -> None:
        kind = _class_named(method)
        super().__init__(kind.__name__, settings)
        check_names("setting", settings, _settings_of(kind))  # NiaPy ignores what it does not know
        try:
            kind(**settings)
        except Exception as error:
            raise InputError(f"{self.name} refuses these settings: {error}") from error

    def minimise(self, cost: CountedCost, box: VectorEncoding, search: Search) -> None:
        budget = search.budget
        if self.method == "RandomSearch" and not (budget.max_evaluations or budget.max_iterations):
            raise InputError(f"{self.name} draws all its points first, so it needs their number")
        algorithm = _class_named(self.method)(seed=search.new_seed(), **self.settings)
        algorithm.run(_task(cost, box, search))
        if algorithm.bad_run():  # outside the main thread, NiaPy keeps an exception to itself
            raise algorithm.exception


@cache
def _classes() -> dict[str, Any]:
    handlers = list(logging.root.handlers)
    try:
        from niapy.algorithms import basic, modified, other
    except ImportError:
        raise missing_extra("an algorithm of NiaPy", "rivals") from None
    finally:
        logging.root.handlers[:] = handlers  # NiaPy adds one, which would print our messages twice
    offered = (getattr(group, name) for group in (basic, modified, other) for name in group.__all__)
    return {each.__name__: each for each in offered if isinstance(each, type)}


def _class_named(name: str) -> Any:
    """Find a class by its full name in any case, or by an abbreviation that only one has."""
    classes = _classes()
    by_name = [kind for full, kind in classes.items() if full.lower() == name.lower()]
    found = by_name or [kind for kind in classes.values() if name.upper() in kind.Name]
    if not found and (name.upper() == "WOA" or "whale" in name.lower()):
        raise InputError("this release of NiaPy has no whale optimisation algorithm")
    if len(found) != 1:
        raise unknown_name("algorithm of NiaPy", name, [each.__name__ for each in found] or classes)
    return found[0]


def _settings_of(kind: Any) -> list[str]:
    constructors = (vars(each).get("__init__") for each in kind.__mro__[:-1])
    names = (name for each in constructors if each for name in inspect.signature(each).parameters)
    return [name for name in dict.fromkeys(names) if name not in OURS_TO_SET]


def _task(cost: CountedCost, box: VectorEncoding, search: Search) -> Any:
    from niapy.problems import Problem
    from niapy.task import Task

    class Box(Problem):  # type: ignore[misc]
        def _evaluate(self, point: Floats) -> float:
            return cost(point)

    class Budgeted(Task):  # type: ignore[misc]
        def stopping_condition(self) -> bool:
            # Many schedules, such as the grey wolf's, go by the share of these that is spent.
            budget, progress = search.budget, search.progress
            self.max_evals = _horizon(self.evals, progress, budget.max_evaluations)
            self.max_iters = _horizon(self.iters + 1, progress, budget.max_iterations)
            # The cost ends the run at any other limit.
            return search.iterations >= (budget.max_iterations or math.inf)

        def next_iter(self) -> None:
            self.iters += 1
            search.iterations += 1

    limits = search.budget.max_evaluations or math.inf, search.budget.max_iterations or math.inf
    problem = Box(box.dimension, box.lower, box.upper)
    return Budgeted(problem, max_evals=limits[0], max_iters=limits[1])


def _horizon(done: int, progress: float, limit: int | None) -> float:
    """The limit, or else what the count will come to at the present rate."""
    return limit or (max(done + 1, round(done / progress)) if progress else math.inf)
