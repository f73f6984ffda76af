"""AOOA. Phase and equation numbers are those of Al-Sharqi, Al-Obaidi and Al-mamory (2024)."""

import math
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from permbees.algorithms.parts.aooa_operators import (
    LAST_DAYS,
    OLDEST_WORKER,
    DiscreteOperators,
    Operators,
    VectorOperators,
)
from permbees.core.arrays import Longs
from permbees.core.checks import (
    check_choice,
    check_flag,
    check_number,
    check_population,
    check_share,
    check_whole,
)
from permbees.core.encoding import Bees, Encoding, Move, OwnMove, VectorEncoding, check_move
from permbees.core.search import Search

# Without `moves`, a worker's day is short enough for an evaluation limit to hold so many lives.
MIN_LIVES = 4


@dataclass
class Hive:
    queen: Bees
    drones: Bees
    workers: Bees
    ages: Longs  # of the workers, in days from 1
    reign: int = 0  # days since the queen was replaced

    def __len__(self) -> int:
        return 1 + len(self.drones) + len(self.workers)

    def take_on(self, young: Bees) -> None:
        self.workers += young
        self.ages = np.concatenate([self.ages, np.ones(len(young), np.int64)])

    def keep_workers(self, rows: Longs | slice) -> None:
        self.workers, self.ages = self.workers[rows], self.ages[rows]


@dataclass(frozen=True, kw_only=True)
class AOOA:
    """The apiary algorithm: hives whose queens breed with drones, and whose workers age.

    The paper's symbols are in brackets.

    Args:
        hives: The number of hives at the start (h).
        bees: The number of bees in each (b).
        drone_ratio: The share of a hive that is drones (d).
        fertility: The share of the drones that mate (fert_ratio).
        brood: The young of each mating (K).
        fading: The share of `bees` that dies in each iteration (fd_ratio).
        exchanges: The swaps of drones in each iteration (exch_ratio).
        threshold: By how much a bee must beat the queen to replace her (theta).
        swarm_at: The multiple of `bees` at which a hive splits (S_ratio).
        most_hives: The most hives that there may be. With None, it is twice `hives`.
        steps: On vectors, "relative", or Equations 2 and 3 as "printed" or "signed", which both
            favour the origin.
        moves: On orders, the moves that a worker tries in a day. With None, it suits the problem's
            size.
        own_move: A Numba function of (row, radius, rng), which workers of all ages use in place of
            the paper's moves.
        crossover: On orders, whether a child takes from a drone too, or only from the queen.
        avoiding_clones: On orders, whether a copy of a parent gets a move before it is scored.
        stages: On orders, whether a worker's move goes by its age, or is always an insertion.
        sparing_the_old: On orders, whether only the day's young may fade out.
    """

    name: ClassVar[str] = "aooa"

    hives: int = 3
    bees: int = 30
    drone_ratio: float = 0.2
    fertility: float = 0.4
    brood: int = 4
    fading: float = 0.2
    exchanges: int = 1
    threshold: float = 0.0
    swarm_at: float = 2.0
    most_hives: int | None = None
    steps: str = "relative"
    moves: int | None = None
    own_move: OwnMove | None = None
    crossover: bool = True
    avoiding_clones: bool = True
    stages: bool = True
    sparing_the_old: bool = True

    def __post_init__(self) -> None:
        check_whole("hives", self.hives, 1, 1000)
        check_population("bees", self.bees, 4)
        check_number("drone_ratio", self.drone_ratio, 0, 0.5)
        check_share("fertility", self.fertility)
        check_whole("brood", self.brood, 1, 1000)
        check_number("fading", self.fading, 0, 1)
        check_whole("exchanges", self.exchanges, 0, 1000)
        check_number("threshold", self.threshold, 0)
        check_number("swarm_at", self.swarm_at, 1.5, 100)
        if self.most_hives is not None:
            check_whole("most_hives", self.most_hives, self.hives)
        check_choice("steps", self.steps, ("signed", "printed", "relative"))
        if self.moves is not None:
            check_whole("moves", self.moves, 1)
        check_move(self.own_move)
        for part in ("crossover", "avoiding_clones", "stages", "sparing_the_old"):
            check_flag(part, getattr(self, part))

    def run(self, encoding: Encoding, search: Search) -> None:
        operators, patience = self.operators(encoding, search), search.patience
        search.patience = math.inf  # until it is known what a day takes
        apiary = [self.found(encoding.sample(self.bees)) for _ in range(self.hives)]  # Eq. 1
        on_vectors = isinstance(operators, VectorOperators)
        if not on_vectors:  # so that every stage has workers from the first day
            for hive in apiary:
                hive.ages = np.linspace(1, OLDEST_WORKER, len(hive.workers)).astype(np.int64)
        search.watch(lambda: _described(apiary))
        for day in search.loop():
            self.exchange_drones(apiary, search.rng)
            for hive in list(apiary):
                self.fertilise(hive, operators)
                self.live_a_day(hive, operators)
                self.invest_queen(hive)
                if on_vectors or not self.sparing_the_old:
                    self.fade_out(hive)
                else:
                    self.fade_out_young(hive, search.rng)
                self.swarm(hive, apiary)
            # Each stage of a life has a move of its own, so no shorter wait shows a stall.
            search.patience = max(patience, (OLDEST_WORKER + 1) * search.evaluations / (day + 1))

    def operators(self, encoding: Encoding, search: Search) -> Operators:
        if isinstance(encoding, VectorEncoding):
            return VectorOperators(encoding, search.rng, self.steps, self.own_move)
        working_days = MIN_LIVES * OLDEST_WORKER * self.hives * self.bees
        affordable = max(1, search.evaluations_left // working_days)
        moves = self.moves or min(encoding.usual_moves, affordable)
        move = self.own_move or (None if self.stages else Move.INSERT)
        return DiscreteOperators(
            encoding, search.rng, moves, move, self.crossover, self.avoiding_clones
        )

    def found(self, bees: Bees) -> Hive:
        """Phase 1: the best bee is the queen, and the next best are the drones."""
        ranked, workers_from = bees.best(len(bees)), 1 + self._drones_among(len(bees))
        workers = ranked[workers_from:]
        return Hive(ranked[:1], ranked[1:workers_from], workers, np.ones(len(workers), np.int64))

    def exchange_drones(self, apiary: list[Hive], rng: np.random.Generator) -> None:
        """Phase 2: two random hives swap a random drone."""
        if len(apiary) == 1:
            return
        for _ in range(self.exchanges):
            first, second = (apiary[index].drones for index in rng.permutation(len(apiary))[:2])
            leaving, arriving = [rng.integers(len(first))], [rng.integers(len(second))]
            first[leaving], second[arriving] = second[arriving], first[leaving]

    def fertilise(self, hive: Hive, operators: Operators) -> None:
        """Phase 3: the best drones mate with the queen, and their young become workers."""
        fathers = hive.drones.best(max(1, round(self.fertility * len(hive.drones))))
        young = operators.breed(
            hive.queen.solutions[0], fathers.solutions.repeat(self.brood, axis=0)
        )
        # On orders, the drones are old workers instead.
        if not isinstance(operators, DiscreteOperators):
            wanted = max(0, self._drones_among(len(hive) + len(young)) - len(hive.drones))
            hive.drones, young = hive.drones + young[:wanted], young[wanted:]
        hive.take_on(young)

    def live_a_day(self, hive: Hive, operators: Operators) -> None:
        """Phase 4: each worker tries the move of its age, and keeps it if it is better."""
        if len(hive.workers):
            operators.work(hive.workers, hive.ages, hive.drones)
        hive.ages = hive.ages + 1

    def invest_queen(self, hive: Hive) -> None:
        """Phase 5: a bee that beats the queen takes her place, and she dies."""
        hive.reign += 1
        for caste in (hive.workers, hive.drones):
            if len(caste) and caste.costs.min() < hive.queen.costs[0] - self.threshold:
                hive.queen, hive.reign = caste.best(), 0

    def fade_out(self, hive: Hive) -> None:
        """Phase 6: workers die of age, and the worst drones and workers fade out (Eq. 4)."""
        fading = round(self.fading * self.bees)
        fading_drones = min(self._drones_among(fading), fading, len(hive.drones) - 1)
        hive.drones = hive.drones.best(len(hive.drones) - fading_drones)
        workers_left = max(self.bees // 2, len(hive.workers) - (fading - fading_drones))
        fittest = hive.workers.costs.argsort(kind="stable")[:workers_left]
        hive.keep_workers(fittest[hive.ages[fittest] <= OLDEST_WORKER])

    def fade_out_young(self, hive: Hive, rng: np.random.Generator) -> None:
        """Phase 6 on orders: the worst of the day's young fade out, and those who stay grow old.

        The young are near the queen, so if all workers competed, none would reach a later stage.
        """
        is_old, is_young = hive.ages > OLDEST_WORKER, hive.ages == 2
        hive.drones = (hive.drones + hive.workers[is_old]).best(self._drones_among(self.bees))
        young = np.flatnonzero(is_young)
        staying = len(young) if is_young.all() else self._vacancies(hive, len(young), rng)
        fittest = young[hive.workers.costs[young].argsort(kind="stable")[:staying]]
        hive.keep_workers(np.concatenate([np.flatnonzero(~is_old & ~is_young), fittest]))
        if not len(hive.workers):  # a hive whose young are all clones would fall idle
            hive.take_on(hive.drones.best())

    def _vacancies(self, hive: Hive, young: int, rng: np.random.Generator) -> int:
        """Count the young that replace the old.

        A stalled hive takes more, and so comes to swarm.
        """
        workers = (1 - self.fading) * self.bees - 1 - len(hive.drones)
        steady = int(max(1, workers) / OLDEST_WORKER + rng.random())
        if hive.reign <= OLDEST_WORKER:
            return steady
        return max(steady, young - round(self.fading * self.bees))

    def swarm(self, hive: Hive, apiary: list[Hive]) -> None:
        """Phase 7: half of a crowded hive leaves. With no room for it, the surplus dies."""
        surplus = len(hive) - round(self.swarm_at * self.bees)
        if surplus < 0:
            return
        if len(apiary) >= (self.most_hives or 2 * self.hives):
            hive.keep_workers(slice(max(1, len(hive.workers) - surplus)))
            return
        worst_first = np.arange(len(hive.drones))[::-1]
        drones, workers = hive.drones[worst_first[::2]], hive.workers[1::2]
        apiary.append(Hive((drones + workers).best(), drones, workers, hive.ages[1::2]))
        if len(hive.drones) > 1:  # a lone drone serves both hives
            hive.drones = hive.drones[worst_first[1::2]]
        hive.keep_workers(slice(None, None, 2))

    def _drones_among(self, bees: int) -> int:
        return max(1, round(self.drone_ratio * bees))


def _described(apiary: list[Hive]) -> tuple[Bees, dict[str, Any]]:
    castes = [caste for hive in apiary for caste in (hive.queen, hive.drones, hive.workers)]
    ages, firsts = np.concatenate([hive.ages for hive in apiary]), [1, *(LAST_DAYS[:-1] + 1)]
    stages = zip(firsts, LAST_DAYS, np.histogram(ages, [*firsts, np.inf])[0].tolist(), strict=True)
    return sum(castes[1:], castes[0]), {
        "hive cost": [hive.queen.costs[0] for hive in apiary],
        "hive size": list(map(len, apiary)),
        "workers aged": {f"{first} to {last}": count for first, last, count in stages},
    }
