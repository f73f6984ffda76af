"""Which engine a shop gets: of those that support its rules, the one that does better.

A real shop always has some rule, so one that hardly binds must not cost it the stronger engine.
"""

import numpy as np

from permbees.algorithms.apiary import Apiary
from permbees.core.compiling.ahead import compile_ahead
from permbees.core.search import Search
from permbees.jobshop.compiled.shop import CompiledShop
from permbees.jobshop.engine import asap, makespan, revising
from permbees.jobshop.engine import ruled as annealing
from permbees.jobshop.engine import with_needs as staffed
from permbees.jobshop.engine.kernel_groups import ANNEALING, STAFFED, kernel_groups
from permbees.jobshop.engine.tabu.view import pieces
from permbees.jobshop.problem import JobShop

MIN_PIECES = 3  # for a crossover, which takes each piece whole from one parent
# The tabu search moves only the ends of a run of operations, and dispatches with no eye to
# changeovers. Measured on `oddi` and generated factories, annealing wins once changeovers take this
# share of the work, if the machines also have so many jobs each, or have breaks, or if the shop
# has so few operations that the tabu search runs out of moves.
BINDING_CHANGEOVERS, LONG_QUEUE, TINY_SHOP = 0.025, 2, 30
# Nor does a critical path show how work is best packed into shifts. Annealing wins where that
# decides: in a shop of up to so many operations, and where work must not pause.
SMALL_SHOP = 60


def run(problem: JobShop, settings: Apiary, search: Search) -> None:
    """Offer ever better plans to the search. Raises SearchOver when the budget ends."""
    if problem.compiled.is_asap.any():
        asap.run(problem, settings, search, _run)
    else:
        _run(problem.compiled, settings, search)


def _run(shop: CompiledShop, settings: Apiary, search: Search) -> None:
    if shop.old_plan and search.initial is not None:
        revising.run(shop, settings, search, _run_afresh)
    else:
        _run_afresh(shop, settings, search)


def _run_afresh(shop: CompiledShop, settings: Apiary, search: Search) -> None:
    if shop.staffing:
        compile_ahead(kernel_groups, STAFFED, search.threads)
        staffed.run(shop, settings, search, _run_without_needs)
    else:
        _run_without_needs(shop, settings, search)


def _run_without_needs(shop: CompiledShop, settings: Apiary, search: Search) -> None:
    if suits_tabu_search(shop):
        makespan.run(shop, settings, search)
    else:
        compile_ahead(kernel_groups, ANNEALING, search.threads)
        annealing.run(shop, settings, search)


def suits_tabu_search(shop: CompiledShop) -> bool:
    if shop.is_plain:
        return True
    if shop.unsupported(makespan.SUPPORTED) or pieces(shop).max() + 1 < MIN_PIECES:
        return False
    has_shifts = any(each.week for each in shop.calendars)
    if has_shifts and (shop.size <= SMALL_SHOP or shop.is_unbroken.any()):
        return False
    has_long_queues = len(shop.chain_starts) - 1 > LONG_QUEUE * shop.machine_count
    do_changeovers_bind = _mean_changeover(shop) > BINDING_CHANGEOVERS * shop.least_ticks.mean()
    return not (
        do_changeovers_bind and (has_long_queues or shop.has_breaks or shop.size <= TINY_SHOP)
    )


def _mean_changeover(shop: CompiledShop) -> float:
    """The mean is between two operations that are drawn at random, on any machine."""
    shares = np.bincount(shop.families, minlength=shop.changeovers.shape[1]) / shop.size
    by_row = (shop.changeovers * shares).sum(axis=1)
    return float((by_row[shop.changeover_rows] * shares).sum(axis=1).mean())
