"""What each part of BA1 and AOOA is worth on tours and shops, by switching it off."""

import itertools
from dataclasses import dataclass, replace
from statistics import mean, stdev
from typing import Any

import numpy as np

import permbees
from permbees.algorithms import AOOA, BA1
from permbees.algorithms.parts.aooa_operators import DiscreteOperators, Operators
from permbees.algorithms.parts.bees_loop import Colony, triangular_reaches
from permbees.core.arrays import Array, Longs
from permbees.core.encoding import Bees, Encoding, Move
from permbees.core.search import Search
from scripts.generators.plain import load_shuffled
from scripts.options import Options, Parts

SEEDS = range(1, 6)
WORK = {
    "tours": (["kroA200", "pcb442", "rat783"], 10_000_000),
    "shops": (["mk06", "mk10", "mk15"], 500_000),
}


class OnePatch(BA1):
    def found(self, encoding: Encoding, search: Search) -> Colony:
        colony = super().found(encoding, search)
        bees = colony.recruits.sum()
        recruits = np.array([bees])
        reaches = triangular_reaches(search.rng, recruits)
        return Colony(
            encoding, search, colony.sites.best(), recruits, patience=bees, reaches=reaches
        )


class EvenSpread(BA1):
    def found(self, encoding: Encoding, search: Search) -> Colony:
        colony = super().found(encoding, search)
        return replace(colony, reaches=itertools.repeat(np.ones(len(colony.ranks))))


class NoShrinking(BA1):
    def resizing(self, colony: Colony) -> float:
        return 1.0


class NoAbandoning(BA1):
    def abandon(self, colony: Colony) -> None:
        return


class NoCrossing(DiscreteOperators):
    def breed(self, queen: Array, drones: Array) -> Bees:
        copies = queen[None].repeat(len(drones), axis=0)
        return self.encoding.evaluate(self.without_clones(copies, queen, drones))


class WithClones(DiscreteOperators):
    def without_clones(self, young: Array, queen: Array, drones: Array) -> Array:
        return young


class NoStages(DiscreteOperators):
    def work(self, workers: Bees, ages: Longs, drones: Bees) -> None:
        self.encoding.climb(workers, Move.INSERT, self.moves)


@dataclass(frozen=True)
class OtherRules(AOOA):
    kind: type[DiscreteOperators]

    def operators(self, encoding: Encoding, search: Search) -> Operators:
        return self.kind(**vars(super().operators(encoding, search)))


class AllAgesFade(AOOA):
    def fade_out_young(self, hive: Any, rng: np.random.Generator) -> None:
        self.fade_out(hive)


VARIANTS: dict[str, tuple[Any, str]] = {
    "BA1, whole": (BA1(), "guided"),
    "native moves": (BA1(), "native"),
    "one patch, without clustering": (OnePatch(), "guided"),
    "no triangular spread": (EvenSpread(), "guided"),
    "no shrinking": (NoShrinking(), "guided"),
    "no abandoning": (NoAbandoning(), "guided"),
    "AOOA, whole": (AOOA(), "guided"),
    "native moves and crossover": (AOOA(), "native"),
    "no exchange of drones": (AOOA(exchanges=0), "guided"),
    "no crossover": (OtherRules(NoCrossing), "guided"),
    "clones are scored": (OtherRules(WithClones), "guided"),
    "no stages: all workers insert": (OtherRules(NoStages), "guided"),
    "workers of all ages fade out": (AllAgesFade(), "guided"),
    "no swarming": (AOOA(most_hives=AOOA.hives), "guided"),
}


def mean_error(algorithm: Any, encoding: str, instances: list[str], evaluations: int) -> str:
    """With its standard error over the seeds."""
    operators: dict[str, Any] = {"encoding": encoding, "max_evaluations": evaluations}
    errors = [
        mean(
            permbees.solve(load_shuffled(name), algorithm, seed=seed, **operators).error_rate or 0
            for name in instances
        )
        for seed in SEEDS
    ]
    return f"{mean(errors):.1f} ± {stdev(errors) / len(errors) ** 0.5:.1f}"


def switched_off(_: Options) -> None:
    for label, variant in VARIANTS.items():
        cells = [mean_error(*variant, *work) for work in WORK.values()]
        print("|", " | ".join([label, *cells]), "|", flush=True)


PARTS: Parts = {"all": switched_off}
