"""`apiary` on shops and orderings: breed, improve, and keep the best that differ enough.

The distance that members must keep falls to nothing as the budget runs out (Constantino and
Segura 2022), so the population converges at the end of any budget, and not before.
"""

from collections.abc import Callable
from typing import Any, Protocol, TypeVar

import numpy as np

from permbees.core.arrays import Array, Ints
from permbees.core.search import Search

FIRST_DISTANCE = 0.5  # as a share of the distance between founders
LEAST_DISTANCE = 3


class Ranked(Protocol):
    @property
    def rank(self) -> Any: ...

    @property
    def traits(self) -> Array: ...


Member = TypeVar("Member", bound=Ranked)


def evolve(
    members: list[Member],
    size: int,
    cross: Callable[[Member, Member], Ints],
    improve: Callable[[list[Ints], list[Member]], list[Member]],
    search: Search,
) -> None:
    """`improve` gets the children and the present members. Raises SearchOver."""
    spread = _mean_distance(members)
    for _ in search.loop():
        couples = [_couple(members, search.rng) for _ in range(max(size, search.threads))]
        children = improve([cross(*couple) for couple in couples], members)
        apart = max(LEAST_DISTANCE, FIRST_DISTANCE * spread * (1 - search.planned_progress))
        members = _survivors(children + members, size, apart)


def _couple(members: list[Member], rng: np.random.Generator) -> tuple[Member, Member]:
    """The queen is the better of two, and the drone is any other."""
    queen = min(rng.integers(len(members), size=2), key=lambda index: members[index].rank)
    return members[queen], members[(queen + 1 + rng.integers(len(members) - 1)) % len(members)]


def _survivors(pool: list[Member], count: int, apart: float) -> list[Member]:
    """Choose in turn the best that keeps its distance from those chosen, or else the farthest."""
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


def _mean_distance(members: list[Member]) -> float:
    traits = np.array([member.traits for member in members])
    return float((traits != np.roll(traits, 1, axis=0)).sum(axis=1).mean())
