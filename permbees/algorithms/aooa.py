"""AOOA. Phase and equation numbers are those of Al-Sharqi, Al-Obaidi and Al-mamory (2024)."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from permbees.algorithms.parts.aooa_rules import OLDEST_WORKER, Rules, rules_for
from permbees.core.arrays import Longs
from permbees.core.bees import Bees
from permbees.core.checks import (
    check_choice,
    check_number,
    check_population,
    check_share,
    check_whole,
)
from permbees.core.encoding import Encoding
from permbees.core.search import Search


@dataclass
class Hive:
    queen: Bees
    drones: Bees
    workers: Bees
    ages: Longs  # of the workers, in days from 1

    def __len__(self) -> int:
        return 1 + len(self.drones) + len(self.workers)

    def keep_workers(self, rows: Longs | slice) -> None:
        self.workers, self.ages = self.workers[rows], self.ages[rows]


@dataclass(frozen=True, kw_only=True)
class AOOA:
    """The apiary algorithm: hives whose queens breed with drones, and whose workers age."""

    name: ClassVar[str] = "aooa"

    hives: int = 3  # h
    bees: int = 30  # b, in each hive
    drone_ratio: float = 0.2  # d
    fertility: float = 0.4  # fert_ratio: the share of drones that mate
    brood: int = 4  # K: the young of each mating
    fading: float = 0.2  # fd_ratio: the share of b that dies in each iteration
    exchanges: int = 1  # exch_ratio
    threshold: float = 0.0  # theta: by how much a bee must beat the queen
    swarm_at: float = 2.0  # S_ratio, as a multiple of b
    most_hives: int | None = None  # None is twice h
    steps: str = "signed"  # how Eq. 2 and 3 are read: "signed", "printed" or "relative"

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

    def run(self, encoding: Encoding, search: Search) -> None:
        rules = rules_for(encoding, search.rng, self.steps)
        apiary = [self.found(encoding.sample(self.bees)) for _ in range(self.hives)]  # Eq. 1
        for _ in search.loop():
            self.exchange_drones(apiary, search.rng)
            for hive in list(apiary):
                self.fertilise(hive, rules)
                self.live_a_day(hive, rules)
                self.invest_queen(hive)
                self.fade_out(hive)
                self.swarm(hive, apiary)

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

    def fertilise(self, hive: Hive, rules: Rules) -> None:
        """Phase 3: the best drones mate with the queen. Their young fill up the drones first."""
        fathers = hive.drones.best(max(1, round(self.fertility * len(hive.drones))))
        young = rules.breed(hive.queen.solutions[0], fathers.solutions.repeat(self.brood, axis=0))
        wanted = max(0, self._drones_among(len(hive) + len(young)) - len(hive.drones))
        hive.drones, hive.workers = hive.drones + young[:wanted], hive.workers + young[wanted:]
        hive.ages = np.concatenate([hive.ages, np.ones(len(young[wanted:]), np.int64)])

    def live_a_day(self, hive: Hive, rules: Rules) -> None:
        """Phase 4: each worker tries the move of its age, and keeps it if it is better."""
        if len(hive.workers):
            rules.work(hive.workers, hive.ages, hive.drones)
        hive.ages = hive.ages + 1

    def invest_queen(self, hive: Hive) -> None:
        """Phase 5: a bee that beats the queen takes her place, and she dies."""
        for caste in (hive.workers, hive.drones):
            if len(caste) and caste.costs.min() < hive.queen.costs[0] - self.threshold:
                hive.queen = caste.best()

    def fade_out(self, hive: Hive) -> None:
        """Phase 6: workers die of age, and the worst drones and workers fade out (Eq. 4)."""
        fading = round(self.fading * self.bees)
        fading_drones = min(self._drones_among(fading), fading, len(hive.drones) - 1)
        hive.drones = hive.drones.best(len(hive.drones) - fading_drones)
        workers_left = max(self.bees // 2, len(hive.workers) - (fading - fading_drones))
        fittest = hive.workers.costs.argsort(kind="stable")[:workers_left]
        hive.keep_workers(fittest[hive.ages[fittest] <= OLDEST_WORKER])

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
