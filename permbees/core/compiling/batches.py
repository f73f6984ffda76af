"""One piece of work for each of several solutions, shared among the threads."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from permbees.core.compiling.random import RandomState, new_states
from permbees.core.search import Search
from permbees.core.team import Team

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")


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
