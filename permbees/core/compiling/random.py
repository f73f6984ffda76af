"""Random numbers inside kernels: SplitMix64, with its state in a one-element array.

Each of several solutions gets its own state, so threads may share the work in any way.
"""

from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from permbees.core.arrays import Array
from permbees.core.compiling.jit import helper, inlined
from permbees.core.search import Search
from permbees.core.team import Team

RandomState = NDArray[np.uint64]

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")


def new_states(rng: np.random.Generator, count: int) -> RandomState:
    """A state in each row. Rows are padded to a cache line, since threads share the array."""
    return rng.integers(0, 2**64, size=(count, 8), dtype=np.uint64)


def new_state(rng: np.random.Generator) -> RandomState:
    return rng.integers(0, 2**64, size=1, dtype=np.uint64)


@inlined
def _next_bits(state: RandomState) -> np.uint64:
    state[0] += np.uint64(0x9E3779B97F4A7C15)
    bits: np.uint64 = state[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@inlined
def uniform(state: RandomState) -> float:
    """A number in [0, 1)."""
    return float(np.int64(_next_bits(state) >> np.uint64(11))) / 2.0**53


@inlined
def below(state: RandomState, count: int) -> int:
    """A whole number in [0, count)."""
    return int(uniform(state) * count)


@helper
def shuffle(state: RandomState, items: Array) -> None:
    for last in range(len(items) - 1, 0, -1):
        other = below(state, last + 1)
        items[last], items[other] = items[other], items[last]


def work_on_each(
    items: Sequence[Item],
    work: Callable[[int, Item, RandomState], Outcome],
    search: Search,
    team: Team,
) -> list[Outcome]:
    """Call `work(thread, item, state)`. Once the search must halt, only the first is still done.

    Each item has its own random state, so no outcome depends on the thread that takes it.
    """
    states, outcomes = new_states(search.rng, len(items)), {}

    def take(thread: int, index: int) -> None:
        if index == 0 or not search.must_halt:
            outcomes[index] = work(thread, items[index], states[index])

    team.share(take, range(len(items)))
    return [outcomes[index] for index in sorted(outcomes)]
