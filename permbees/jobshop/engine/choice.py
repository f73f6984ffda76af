"""Which search a shop gets: tabu search where it can, and annealing under other rules."""

from permbees.algorithms.apiary import Apiary
from permbees.core.search import Search
from permbees.jobshop.engine.apiary import breed
from permbees.jobshop.engine.bound import lower_bound
from permbees.jobshop.engine.precedences import PlainView, suits_tabu_search
from permbees.jobshop.engine.ruled import strategy as ruled
from permbees.jobshop.engine.ruled.bound import ruled_bounds
from permbees.jobshop.engine.shop import new_routes, new_shop
from permbees.jobshop.model.ruled_arrays import RuledArrays
from permbees.jobshop.problem import JobShop


def run(problem: JobShop, settings: Apiary, search: Search) -> None:
    """Offer ever better plans to the search. Raises SearchOver when the budget ends."""
    arrays = problem.arrays
    if not isinstance(arrays, RuledArrays):
        breed(
            arrays,
            new_shop(arrays),
            new_routes(arrays),
            lower_bound(arrays, search),
            settings,
            search,
        )
    elif suits_tabu_search(arrays):
        view = PlainView(arrays)
        search.initial = None if search.initial is None else view.inward(search.initial)
        bound = ruled_bounds(arrays, search)[1]
        breed(view.arrays, view.shop, view.routes, bound, settings, search, view.outward)
    else:
        ruled.run(arrays, settings, search)
