"""`apiary` when there is an earlier plan: annealing from it, with a price on each change."""

from collections.abc import Callable
from functools import partial

from permbees.algorithms.apiary import Apiary
from permbees.algorithms.parts.generations import evolve
from permbees.core.arrays import Ints
from permbees.core.compiling.ahead import compile_ahead
from permbees.core.search import Search
from permbees.core.team import Team
from permbees.jobshop.compiled.shop import CompiledShop
from permbees.jobshop.engine.annealers import Annealers
from permbees.jobshop.engine.annealing.annealing import AnnealedPlan
from permbees.jobshop.engine.branches import Engine, plan_from
from permbees.jobshop.engine.kernel_groups import ANNEALING, STAFFED, kernel_groups
from permbees.jobshop.engine.parameters import ANNEAL, REVISING
from permbees.jobshop.engine.ruled import child, race


def run(compiled: CompiledShop, settings: Apiary, search: Search, afresh: Engine) -> None:
    """Offer ever better plans to the search. Raises SearchOver when the budget ends."""
    assert compiled.old_plan
    groups = STAFFED if compiled.staffing else ANNEALING
    compile_ahead(kernel_groups, [each for each in groups if "tuning" not in each], search.threads)
    with Team(search.threads) as team:
        workers = Annealers(compiled, search, team)
        assert search.initial is not None
        terms, best = workers.shop.terms, workers.timed(search.initial)
        if terms.is_all_frozen:
            _fit_new_jobs(workers, best, search)
        if terms.price or terms.is_frozen.any() or len(terms.pinned):
            _anneal(workers, best, search, partial(_fresh, workers, settings, search, afresh))
        fresh = _fresh(
            workers, settings, search, afresh, REVISING.fresh_share, search.budget.target
        )
        _undo_idle_changes(workers, min(best, fresh, key=_rank), search)


def _rank(member: AnnealedPlan) -> tuple[float, ...]:
    return member.rank


def _fit_new_jobs(workers: Annealers, best: AnnealedPlan, search: Search) -> None:
    """It is brief, since a planner who allows no change waits for the answer."""
    count, size = len(workers.shop.terms.new), workers.compiled.size
    work = size * (10 if workers.compiled.staffing else 1)
    trials = min(
        REVISING.fitting_trials * count, 1 + REVISING.fitting_work * max(1, count // 10) // work
    )
    for heat in (*REVISING.heats[::-1], *REVISING.heats) if count else ():
        best = _annealed(workers, best, trials, heat, search)
        search.iterations += 1
    search.stop("unchanged")
    search.check()


def _anneal(
    workers: Annealers, best: AnnealedPlan, search: Search, fresh: Callable[[float], AnnealedPlan]
) -> None:
    """Breeding, if the budget allows: of the old plan's like, and of plans that began afresh."""
    size, before, spent = workers.compiled.size, search.progress, search.evaluations
    best = _annealed(workers, best, min(100 * size, ANNEAL.lone_trials), REVISING.heats[0], search)
    trials, usual = REVISING.trials * size, workers.shop.usual_ticks
    each = (search.progress - before) * trials / (search.evaluations - spent)
    if each * REVISING.population * REVISING.least_generations > 1 - search.progress:
        race(workers, [best], ANNEAL.lone_shares, search)

    def improve(children: list[Ints], parents: list[AnnealedPlan]) -> list[AnnealedPlan]:
        heat = (
            REVISING.melting
            if size <= REVISING.tiny_shop and search.iterations % 2
            else REVISING.first_heat
        )
        return workers.annealed(children, max(trials, 1000), REVISING.shares, heat * usual)

    members = [best, *(_annealed(workers, best, trials, heat, search) for heat in REVISING.heats)]
    members += improve(
        [fresh(REVISING.founding_share).plan] * (REVISING.population - len(members)), members
    )
    evolve(
        members, REVISING.population, partial(child, workers.compiled, search.rng), improve, search
    )


def _annealed(
    workers: Annealers, best: AnnealedPlan, trials: int, heat: float, search: Search
) -> AnnealedPlan:
    temperature = 0.1 * workers.shop.usual_ticks
    if workers.compiled.size <= REVISING.tiny_shop and heat > REVISING.heats[0]:
        temperature = REVISING.melting * workers.shop.usual_ticks
        trials = max(trials, REVISING.melting_trials)
    members = workers.annealed([best.plan] * search.threads, trials, (heat, heat / 10), temperature)
    return min([*members, best], key=_rank)


def _fresh(
    workers: Annealers,
    settings: Apiary,
    search: Search,
    engine: Engine,
    share: float,
    target: float | None = None,
) -> AnnealedPlan:
    plan = plan_from(engine, workers.compiled.afresh(), settings, search, share, target)
    with_old_crews = plan[: 2 * workers.compiled.size]
    plans = [plan, with_old_crews] if len(with_old_crews) < len(plan) else [plan]
    return min(map(workers.timed, plans), key=_rank)


def _undo_idle_changes(workers: Annealers, best: AnnealedPlan, search: Search) -> None:
    """Anneal with no heat, so that the cost stays, until a round has undone nothing."""
    for _ in search.loop():
        plans, trials = [best.plan] * search.threads, 100 * workers.compiled.size
        member = min(workers.annealed(plans, trials, (1e-9, 1e-9), 1e-9), key=_rank)
        if member.rank >= best.rank and search.budget.is_open_ended:
            search.stop("stalled")
        best = min(member, best, key=_rank)
