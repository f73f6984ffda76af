"""Which engine a shop gets: of those that support its rules, the one that does better."""

from permbees.algorithms.apiary import Apiary
from permbees.core.search import Search
from permbees.jobshop.compiled.shop import CompiledShop
from permbees.jobshop.engine import makespan
from permbees.jobshop.engine.annealing import strategy as annealing
from permbees.jobshop.engine.tabu.view import pieces
from permbees.jobshop.problem import JobShop

MIN_PIECES = 3  # for a crossover, which takes each piece whole from one parent


def run(problem: JobShop, settings: Apiary, search: Search) -> None:
    """Offer ever better plans to the search. Raises SearchOver when the budget ends."""
    shop = problem.compiled
    (makespan if suits_tabu_search(shop) else annealing).run(shop, settings, search)


def suits_tabu_search(shop: CompiledShop) -> bool:
    if shop.is_plain:
        return True
    return not shop.unsupported(makespan.SUPPORTED) and pieces(shop).max() + 1 >= MIN_PIECES
