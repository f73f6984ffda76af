"""What the parts of the model need of a shop. `JobShop` has all of it."""

from collections.abc import Hashable, Iterator
from typing import Protocol

from permbees.core.arrays import Longs
from permbees.jobshop.model.clock import Clock
from permbees.jobshop.model.rules import Rules


class Outline(Protocol):
    name: str
    jobs: list[Hashable]
    machines: list[Hashable]
    operations: list[tuple[Hashable, Hashable]]
    alternatives: list[dict[Hashable, float]]
    job_starts: Longs
    rules: Rules
    clock: Clock
    objective: str

    @property
    def rounding(self) -> float:
        """The most by which a time in a search can differ from the user's."""


def job_numbers(shop: Outline) -> list[int]:
    """Each operation's job."""
    starts = shop.job_starts.tolist()
    return [job for job in range(len(shop.jobs)) for _ in range(starts[job], starts[job + 1])]


def precedences(shop: Outline) -> Iterator[tuple[int, int]]:
    """Each (earlier, later): an operation waits for the one before in its job, and its `after`."""
    firsts, rules = set(shop.job_starts.tolist()), shop.rules
    for later in range(len(shop.operations)):
        follows_on = rules.are_jobs_chains and later not in firsts
        if follows_on:
            yield later - 1, later
        if later in rules.after:
            for earlier in dict.fromkeys(rules.after[later]):
                if not (follows_on and earlier == later - 1):
                    yield earlier, later


def predecessors(shop: Outline) -> list[list[int]]:
    """What must end before each operation."""
    lists: list[list[int]] = [[] for _ in shop.operations]
    for earlier, later in precedences(shop):
        lists[later].append(earlier)
    return lists


def operation_name(operation: tuple[Hashable, ...]) -> str:
    return f"operation {operation[1]} of job {operation[0]}"
