"""Where a search starts. Ways of dispatching race, and the winner founds the population."""

import math
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Floats, Ints
from permbees.core.compiling.random import new_states
from permbees.core.search import Search
from permbees.core.team import Team
from permbees.jobshop.engine.bounds import weigh_machines
from permbees.jobshop.engine.first_plans.consensus import agreed_plans
from permbees.jobshop.engine.first_plans.dispatching import (
    BACKWARD,
    BEST,
    FORWARD,
    Series,
    UrgencyRule,
    new_pass_space,
    new_series,
    run_passes,
)
from permbees.jobshop.engine.parameters import FIRST_PLANS
from permbees.jobshop.engine.tabu.shop import TabuShop
from permbees.jobshop.engine.tabu.workers import TabuSearchers

EVALUATIONS_PER_PASS = 20  # it takes about as long as so many tabu steps
OPTIONS_PER_SLICE = 200_000


class Policy(NamedTuple):
    """How a pass treats the options that cost more than their operation's cheapest."""

    tolerance: float  # the greatest excess that is allowed, as a share of the cheapest
    penalty: float  # the urgency that each tick of excess takes off
    pricing: float  # how far a machine's time is priced by its scarcity, from 0 to 1


class Runner(NamedTuple):
    """One way of dispatching, and what it has found."""

    series: Series
    urgency_rule: UrgencyRule
    policy: Policy

    @property
    def makespan(self) -> int:
        return int(self.series.counts[BEST])


class Dispatcher:
    def __init__(self, workers: TabuSearchers, search: Search, team: Team) -> None:
        self._workers, self._search, self._team = workers, search, team
        self._spaces = [new_pass_space(workers.shop, workers.routes) for _ in range(team.size)]
        idle = np.zeros(workers.compiled.machine_count, np.int64)
        self._scarcities = len(idle) * weigh_machines(workers.compiled, idle, search)[1]
        self._last_handicaps: dict[int, tuple[Policy, Floats]] = {}
        self._slice_seconds = 0.0

    def advance(self, runners: list[Runner], passes: int) -> list[Runner]:
        """Give each so many passes more, and return them with the best first. Raises SearchOver."""
        search, shop = self._search, self._workers.shop
        affordable = search.evaluations_left // (EVALUATIONS_PER_PASS * len(runners))
        passes = max(1, min(passes, affordable))
        per_slice = max(1, OPTIONS_PER_SLICE // len(shop.option_ticks))
        states, done = new_states(search.rng, len(runners)), [0] * len(runners)

        def work(thread: int, index: int) -> None:
            series, urgency_rule, policy = runners[index]
            while done[index] < passes and (index + done[index] == 0 or self._has_time):
                count, began = min(per_slice, passes - done[index]), search.seconds
                space, handicaps = self._spaces[thread], self._handicaps(thread, policy)
                graph, timing = self._workers.graphs[thread], self._workers.timings[thread]
                run_passes(
                    shop,
                    space,
                    graph,
                    timing,
                    handicaps,
                    series,
                    urgency_rule,
                    count,
                    states[index],
                )
                done[index] += count
                self._slice_seconds = search.seconds - began

        self._team.share(work, range(len(runners)))
        runners = sorted(runners, key=lambda runner: runner.makespan)
        best, evaluations = runners[0], EVALUATIONS_PER_PASS * sum(done)
        self._workers.report(best.series.best_plan, best.makespan, evaluations)
        if not self._has_time:
            search.stop("time_limit")
            search.check()
        return runners

    @property
    def _has_time(self) -> bool:
        """On a giant shop one pass takes seconds, and it cannot be broken off."""
        search, limit = self._search, self._search.budget.time_limit or math.inf
        return not search.must_halt and search.seconds + self._slice_seconds / 2 < limit

    def _handicaps(self, thread: int, policy: Policy) -> Floats:
        if thread not in self._last_handicaps or self._last_handicaps[thread][0] != policy:
            compiled, prices = self._workers.compiled, 1 + policy.pricing * (self._scarcities - 1)
            costs = prices[compiled.option_machines] * compiled.ticks
            cheapest = np.minimum.reduceat(costs, compiled.option_starts[:-1])[
                self._spaces[0].owners
            ]
            is_allowed = costs - cheapest <= policy.tolerance * (cheapest + 1e-9)
            handicaps = np.where(is_allowed, policy.penalty * (costs - cheapest), np.inf)
            self._last_handicaps[thread] = policy, handicaps
        return self._last_handicaps[thread][1]


URGENCY_RULES = [UrgencyRule(*each) for each in FIRST_PLANS.urgency_rules]
POLICIES = [
    Policy(tolerance, penalty, pricing)
    for tolerance, penalty in FIRST_PLANS.tolerances_and_penalties
    for pricing in FIRST_PLANS.pricings
]

Found = tuple[int, Ints]  # a makespan and its plan


class FirstPlans:
    """Raises SearchOver when the budget ends."""

    def __init__(self, workers: TabuSearchers, search: Search, team: Team) -> None:
        self._workers, self._search, self._threads = workers, search, team.size
        self._compiled, self._routes = workers.compiled, workers.routes
        self._dispatcher = Dispatcher(workers, search, team)
        by_rule = self._by_rules()
        found = self._by_consensus(by_rule)
        runners = self._raced(
            [self._runner(urgency_rule, by_rule.policy) for urgency_rule in URGENCY_RULES]
        )
        found += [(each.makespan, each.series.best_plan) for each in (by_rule, *runners)]
        self._plans = [plan for _, plan in sorted(found, key=lambda each: each[0])]
        self._winner = runners[0]

    def best(self) -> list[Ints]:
        """Return a plan for each thread."""
        return [plan.copy() for plan in (self._plans * self._threads)[: self._threads]]

    def founders(self, count: int) -> list[Ints]:
        """Each begins by favouring other jobs."""
        runners = [
            self._runner(self._winner.urgency_rule, self._winner.policy) for _ in range(count)
        ]
        for runner in runners:
            haste = self._search.rng.lognormal(0, 0.3, len(self._compiled.chain_starts))
            runner.series.urgencies[:] *= haste[self._routes.pieces]
        self._dispatcher.advance(runners, self._affordable(FIRST_PLANS.founding_passes, count))
        return [runner.series.best_plan for runner in runners]

    def _affordable(self, passes: int, runners: int) -> int:
        """Allow few passes for a tiny shop, and at most a twentieth of a limit on evaluations."""
        most = self._search.evaluations_left // (20 * EVALUATIONS_PER_PASS * runners)
        return max(1, min(passes, most, self._compiled.size))

    def _runner(self, urgency_rule: UrgencyRule, policy: Policy) -> Runner:
        return Runner(new_series(self._routes.work_left.copy()), urgency_rule, policy)

    def _by_rules(self) -> Runner:
        """First a policy for choosing machines, and then a rule for choosing operations."""
        policy, found = POLICIES[0], []
        if len(self._compiled.ticks) > self._compiled.size:
            passes = min(
                FIRST_PLANS.policy_passes, FIRST_PLANS.operations_per_policy // self._compiled.size
            )
            runners = (self._runner(UrgencyRule(0.0, 0.5, 0.0), each) for each in POLICIES)
            found = [self._best_of(runners, self._affordable(passes, len(POLICIES)))]
            policy = found[0].policy
        runners = (
            Runner(new_series(urgencies, direction), URGENCY_RULES[0], policy)
            for direction in (FORWARD, BACKWARD)
            for urgencies in self._usual_urgencies()
        )
        return min([*found, self._best_of(runners, 1)], key=lambda runner: runner.makespan)

    def _usual_urgencies(self) -> Iterator[Floats]:
        """Yield those of the usual dispatching rules, forward and backward, the likeliest first."""
        compiled, work_left = self._compiled, self._routes.work_left
        own = compiled.least_ticks
        done = np.arange(compiled.size) - compiled.chain_starts[compiled.chain_of]
        steps_left = np.array([np.diff(compiled.chain_starts)[compiled.chain_of] - done, done + 1])
        scale = max(1.0, own.mean())  # a policy's penalties are in ticks
        yield work_left.copy()  # the most work left
        yield scale * steps_left  # the most operations left
        yield work_left - own  # the most work left after this operation
        yield work_left.max() * work_left / (1 + work_left.sum(axis=0))  # the least share done
        for brevity in (1e6, 3, 10, 30, -1e6):  # from the shortest operation to the longest
            yield work_left - brevity * own

    def _best_of(self, runners: Iterable[Runner], passes: int) -> Runner:
        """A few at a time, since each takes memory."""
        best: list[Runner] = []
        waiting = iter(runners)
        while batch := list(islice(waiting, self._threads)):
            leader = self._dispatcher.advance(batch, passes)[0]
            best = [min([*best, leader], key=lambda runner: runner.makespan)]
        return best[0]

    def _raced(self, runners: list[Runner]) -> list[Runner]:
        """Those that lag drop out, and the rest go on for as long as they gain."""
        passes = idle = 0
        best, patience = math.inf, min(FIRST_PLANS.patience, self._compiled.size)
        while idle < patience and (not passes or self._search.progress < FIRST_PLANS.max_share):
            step = max(4, passes // 3)
            runners = self._dispatcher.advance(runners, step)
            passes, idle = passes + step, 0 if runners[0].makespan < best else idle + step
            best = runners[0].makespan
            if passes >= FIRST_PLANS.passes_before_dropping and len(runners) > self._threads:
                runners.pop()
        return runners

    def _by_consensus(self, by_rule: Runner) -> list[Found]:
        """A consensus is sought only where the jobs are so long that they can hardly wait."""
        shop, bound = self._workers.shop, self._workers.bound
        options = by_rule.series.best_plan[self._compiled.size :]
        found: list[Found] = []
        for horizon in FIRST_PLANS.horizons if _can_hardly_wait(shop, options, bound) else ():
            if horizon * bound < min([by_rule.makespan, *(makespan for makespan, _ in found)]):
                found += self._agreed(options, horizon * bound, by_rule.makespan)
        return sorted(found, key=lambda each: each[0])[:1]

    def _agreed(self, options: Ints, horizon: float, rival: int) -> list[Found]:
        """It gives up sooner while it lags behind the rival's makespan."""
        workers, idle = self._workers, 0
        best: list[Found] = []
        plans = agreed_plans(workers.shop, self._routes, options, horizon)
        while idle < FIRST_PLANS.max_idle_plans and self._search.progress < FIRST_PLANS.max_share:
            plan = next(plans)
            makespan = workers.makespan(plan)
            workers.report(plan, makespan, FIRST_PLANS.evaluations_per_plan)
            if not best or makespan < best[0][0]:
                best, idle = [(makespan, plan)], 0
            else:
                idle += 1 if best[0][0] < rival else 3
        return best


def _can_hardly_wait(shop: TabuShop, options: Ints, bound: int) -> bool:
    if shop.movable_slots < shop.line_starts[-1]:  # a consensus knows no precedences between jobs
        return False
    work = int(shop.option_ticks[options].sum())
    of_a_job, of_a_machine = (
        work / (len(each) - 1) for each in (shop.job_starts, shop.line_starts)
    )
    return (
        of_a_job > FIRST_PLANS.long_jobs * bound
        and max(of_a_job, of_a_machine) > FIRST_PLANS.hardly_idle * bound
    )
