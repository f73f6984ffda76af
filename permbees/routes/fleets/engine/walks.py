"""Annealing a fleet's plan in rounds, on all threads."""

import math

import numpy as np

from permbees.core.arrays import Array, Ints
from permbees.core.search import Rank, Search
from permbees.core.team import Team
from permbees.routes.fleets.engine import parameters
from permbees.routes.fleets.engine.network import Network
from permbees.routes.fleets.engine.records import DIALS
from permbees.routes.fleets.engine.workers import NO_PLAN, Progress, Task, Worker, parts_of
from permbees.routes.fleets.model.rows import count_routes

ROUND_SECONDS = 0.02
MIN_ROUNDS = 150  # so that the temperature falls in small steps
BUILT_PER_CALL = 1000
NEVER = 1e250  # the price of an overload that is never to pay


class Walks:
    """A large plan is cut into parts, which threads anneal side by side.

    A small one is annealed several times over, and now and then the worse walks give way.
    """

    def __init__(self, network: Network, search: Search, team: Team) -> None:
        self.network, self._search, self._team = network, search, team
        self.workers = [Worker(network) for _ in range(team.size)]
        self.best, self.best_rank = NO_PLAN, Rank(math.inf, math.inf)
        self.dials = new_dials(network)
        self.most_routes = int(network.counts.sum())
        self.edge = 1.0  # the mean cost of a way between two stops
        self.ranks: list[Rank] = []  # of what each walk has last found
        self._walks: list[Task] = []
        self._parts, self._attempts = 1, 20.0
        self._is_soft = False

    def whole(self, plan: Ints) -> Task:
        network = self.network
        prices = network.records["price"].copy()
        return Task(plan, network.stops, network.counts, self.most_routes, prices)

    def built(self, proposal: Ints) -> Ints:
        """Its routes keep the stops that fit. Then the others each go to their cheapest place."""
        is_stop = proposal >= 0
        leaders = np.maximum.accumulate(np.where(is_stop, 0, np.arange(len(proposal)))) + 1
        guides = proposal[leaders - (leaders == np.arange(len(proposal)))]
        self.workers[0].board.stops["guide"][proposal[is_stop]] = guides[is_stop]
        return self.completed(self._with(NO_PLAN, proposal[is_stop], is_guided=True))

    def completed(self, plan: Ints) -> Ints:
        network = self.network
        waiting = np.setdiff1d(network.stops, plan).astype(np.int32)
        order = np.lexsort((-network.reach[waiting], ~network.records["is_required"][waiting]))
        return self._with(plan, waiting[order], is_guided=False)

    def _with(self, plan: Ints, waiting: Ints, is_guided: bool) -> Ints:
        dials, ends = new_dials(self.network), np.zeros(1, np.bool_)
        dials["is_building"], dials["is_guided"], dials["routes_scanned"] = True, is_guided, 1000
        dials["blink"] = dials["opening"] = dials["reassigning"] = 0
        for start in range(0, len(waiting), BUILT_PER_CALL):
            if self._search.is_out_of_time:
                break
            members = np.concatenate(
                [waiting[start:], np.setdiff1d(self.network.stops, waiting[start:])]
            )
            count = min(BUILT_PER_CALL, len(waiting) - start)
            task = self.whole(plan)._replace(members=members)
            plan = self.workers[0].work(task, dials, count, ends).plan
        return plan

    def offer(self, plan: Ints) -> Rank:
        rank = self.workers[0].rank(plan)
        if rank < self.best_rank:
            self.best, self.best_rank = plan, rank
            self._search.offer_ranked(self.network.for_problem(plan), rank)
        return rank

    def start_from(self, plan: Ints) -> None:
        tuned, network = parameters.FLEETS, self.network
        routes, stops = count_routes(plan), len(network.stops)
        most = min(self._team.size, stops // tuned.least_part, routes // tuned.least_routes)
        self._parts = max(1, int(most))
        self._walks = [self.whole(plan) for _ in range(self._team.size // self._parts)]
        self.ranks = [self.workers[0].rank(plan)] * len(self._walks)
        longest = max(1, min(tuned.longest_string, (len(plan) - routes) / max(1, routes)))
        self.dials["longest_string"] = math.ceil(longest)
        self.dials["strings"] = max(2, 4 * tuned.mean_removed / (1 + longest) - 1)

    def measure_edge(self, plan: Ints) -> None:
        """The temperatures and the price of an overload follow from it."""
        network = self.network
        stops = plan[plan >= 0] if (plan >= 0).any() else network.stops
        near = network.near[1, stops, :6]
        ways = network.ways(stops[:, None], near) if near.size else network.reach[stops]
        if network.distances.has_forbidden:
            ways = ways[ways < network.distances.table.max()]
        kinds = network.kinds
        pace = network.model.timed_route.pace if network.model.timing else 1
        price = (kinds["per_distance"] + pace * kinds["per_time"]).mean()
        self.edge = float(ways.sum() / max(1, ways.size) * price) or 1e-3
        demands = network.records["demand"][network.stops]
        is_large = count_routes(plan) > parameters.FLEETS.most_soft_routes and len(kinds) == 1
        self._is_soft = bool(network.has_plain_loads and demands.any() and not is_large)
        if self._is_soft:
            self.dials["overload_price"] = 10 * self.edge / demands.mean()

    def run_round(self, temperature: float) -> None:
        """Raises SearchOver when the budget ends."""
        search, dials = self._search, self.dials
        dials["temperature"] = temperature * self.edge
        tasks = [parts_of(self.network, it, self._parts, search.rng) for it in self._walks]
        flat = [part for parts in tasks for part in parts]
        attempts, began = self._share(len(flat)), search.seconds
        ends = np.zeros(1, np.bool_)

        def work(worker: int) -> Progress:
            outcome = self.workers[worker].work(flat[worker], dials, attempts, ends)
            ends[0] = not self._is_repeatable  # the others need not keep this thread waiting
            return outcome

        outcomes = self._team.run(work, len(flat))
        self._pace(attempts, search.seconds - began)
        self._tune_overload(outcomes)
        done = sum(each.attempts for each in outcomes)
        for at, parts in enumerate(tasks):
            own, outcomes = outcomes[: len(parts)], outcomes[len(parts) :]
            self._walks[at] = self._walks[at]._replace(plan=np.concatenate([it.plan for it in own]))
            bests = [it.best for it in own if it.best is not None]
            if len(bests) == len(own):
                self.ranks[at] = self.offer(np.concatenate(bests))
        search.iterations += 1
        search.account(done, None)

    def overrate_prizes(self, factor: float) -> None:
        records = self.network.records
        is_optional = ~records["is_required"]
        for walk in self._walks:
            walk.prices[is_optional] = factor * records["price"][is_optional]

    def select(self) -> None:
        """The worse half of the walks go on from where the better half are."""
        order = sorted(range(len(self._walks)), key=self.ranks.__getitem__)
        for better, worse in zip(order[: len(order) // 2], reversed(order), strict=False):
            walk = self._walks[better]
            self._walks[worse] = walk._replace(prices=walk.prices.copy())

    @property
    def _is_repeatable(self) -> bool:
        return self._search.budget.limits_work or self._search.budget.time_limit is None

    def _share(self, tasks: int) -> int:
        """The attempts for each task in this round."""
        search = self._search
        if self._is_repeatable:
            per_route = len(self.network.stops) / max(1, count_routes(self._walks[0].plan))
            planned = search.budget.max_evaluations or search.patience
            self._attempts = min(4000 / (1 + per_route / 50), planned / MIN_ROUNDS / tasks)
        return max(1, min(int(self._attempts), search.evaluations_left // tasks))

    def _pace(self, attempts: int, seconds: float) -> None:
        wanted = min(ROUND_SECONDS, (self._search.budget.time_limit or math.inf) / MIN_ROUNDS)
        self._attempts = attempts * min(4, max(wanted, 0.002) / max(seconds, 1e-6)) + 1

    def _tune_overload(self, outcomes: list[Progress]) -> None:
        if self._is_soft:
            share = min(each.feasible / max(1, each.attempts) for each in outcomes)
            price = self.dials["overload_price"] * math.exp(
                0.5 * (parameters.FLEETS.feasible_share - share)
            )
            self.dials["overload_price"] = np.clip(price, 1e-200, 1e200)


def new_dials(network: Network) -> Array:
    tuned, dials, model = parameters.FLEETS, np.zeros(1, DIALS), network.model
    for name in set(DIALS.names or ()) & set(tuned._fields):
        dials[name] = getattr(tuned, name)
    has_windows = model.timing is not None and model.timing.has_deadlines
    count = tuned.timed_neighbours if has_windows else tuned.neighbours
    dials["neighbours"] = min(count, network.near.shape[2])
    dials["may_reverse"] = network.distances.symmetric and not has_windows
    dials["crossing"] *= not len(model.route.before)
    dials["overload_price"] = NEVER
    return dials
