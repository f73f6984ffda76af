"""What the parts of the model need of a shop. `JobShop` has all of it."""

from collections.abc import Hashable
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


def predecessors(shop: Outline) -> list[list[int]]:
    """What must end before each operation: the one before it in its job, and its `after`."""
    firsts, rules = set(shop.job_starts.tolist()), shop.rules
    return [
        [
            *dict.fromkeys(
                [number - 1] * (rules.are_jobs_chains and number not in firsts)
                + rules.after.get(number, [])
            )
        ]
        for number in range(len(shop.operations))
    ]


def operation_name(operation: tuple[Hashable, ...]) -> str:
    return f"operation {operation[1]} of job {operation[0]}"
