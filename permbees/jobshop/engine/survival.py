"""Who stays in a population: the best, as long as they differ enough."""

from typing import Any, Protocol, TypeVar

import numpy as np

from permbees.core.arrays import Array

FIRST_DISTANCE = 0.5  # as a share of the distance between founders
LEAST_DISTANCE = 3


class Ranked(Protocol):
    @property
    def rank(self) -> Any: ...

    @property
    def traits(self) -> Array: ...


Member = TypeVar("Member", bound=Ranked)


def survivors(pool: list[Member], count: int, apart: float) -> list[Member]:
    """In turn, the best that keeps its distance from those chosen, or else the farthest."""
    pool = sorted(pool, key=lambda member: member.rank)
    traits, nearest = np.array([member.traits for member in pool]), np.full(len(pool), np.inf)
    chosen = []
    for _ in range(count):
        is_far = nearest >= apart
        index = int(is_far.argmax() if is_far.any() else nearest.argmax())
        chosen.append(pool[index])
        nearest = np.minimum(nearest, (traits != traits[index]).sum(axis=1))
        nearest[index] = -1
    return chosen


def mean_distance(members: list[Member]) -> float:
    traits = np.array([member.traits for member in members])
    return float((traits != np.roll(traits, 1, axis=0)).sum(axis=1).mean())


def distance_to_keep(spread: float, progress: float) -> float:
    return max(LEAST_DISTANCE, FIRST_DISTANCE * spread * (1 - progress))
