"""Schedules for the published algorithms: an order of operations, then an option for each.

In the order, an operation only stands for its job: the job's k-th entry means its k-th
operation. So every order is feasible, and the moves on permutations apply as they are.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from permbees.core.arrays import Array, Flags, Floats, Ints, Longs
from permbees.core.compiling.jit import kernel
from permbees.core.compiling.random import RandomState, below, uniform
from permbees.core.encoding import OwnMove
from permbees.core.errors import InputError
from permbees.core.search import Search
from permbees.encodings.moves import draw, make
from permbees.encodings.own_moves import move_each
from permbees.encodings.permutation import PermutationEncoding
from permbees.jobshop.engine.tabu.shop import TabuShop, new_shop
from permbees.jobshop.problem import JobShop
from permbees.jobshop.timing.plans import with_chains_in_order

REASSIGNING_SHARE = 0.4  # of the moves, in a shop that has a choice of machines


@dataclass(frozen=True)
class RowLayout:
    """A row is an order of the operations that have not started, and then an option for each.

    An *option* is one way to do an operation, on one machine.
    """

    shop: JobShop

    @property
    def size(self) -> int:
        return self.shop.compiled.size

    @property
    def operations(self) -> list[tuple[Any, Any]]:
        """The job and the name of each."""
        return [self.shop.model.name_of(number) for number in self.shop.compiled.numbers.tolist()]

    @property
    def jobs(self) -> Longs:
        """The number of each operation's job."""
        return self.shop.compiled.jobs.copy()

    @property
    def machines(self) -> Longs:
        """The place in `shop.machines` of each option's machine."""
        return self.shop.compiled.option_machines.copy()

    @property
    def durations(self) -> Floats:
        """The duration of each option."""
        return self.shop.compiled.durations.copy()

    def options_of(self, operation: int) -> range:
        return self.shop.compiled.options_of(operation)

    def order_of(self, row: Array) -> Array:
        """The operations that its first half means: a job's entries take their turns in order."""
        return with_chains_in_order(self.shop.compiled, row[: self.size])


class ShopEncoding(PermutationEncoding):
    def __init__(self, search: Search, problem: JobShop) -> None:
        self._compiled = compiled = problem.compiled
        super().__init__(search, compiled.size, extra_columns=compiled.size)
        self._jobs, self._shop = len(compiled.chain_starts) - 1, new_shop(compiled)
        self._firsts, self._counts = compiled.option_starts[:-1], np.diff(compiled.option_starts)
        self._flexible = np.flatnonzero(self._counts > 1)
        self.layout = RowLayout(problem)
        self._clocks = np.empty(2 * self._jobs + len(problem.machines), np.int64)

    def random(self, count: int) -> Ints:
        return self.from_keys(self.search.rng.random((count, self.dimension)))

    def from_keys(self, keys: Floats) -> Ints:
        """The second half of the keys picks each operation's option."""
        picks = np.clip(np.nan_to_num(keys[:, self.items :]) * self._counts, 0, self._counts - 1)
        options = (self._firsts + picks).astype(np.int32)
        return np.hstack([super().from_keys(keys[:, : self.items]), options])

    def to_keys(self, solution: Ints) -> Floats:
        picks = (solution[self.items :] - self._firsts + 0.5) / self._counts
        return np.concatenate([super().to_keys(solution[: self.items]), picks])

    def score(self, solutions: Ints) -> Floats:
        ticks = np.empty(len(solutions), np.int64)
        _decode(self._shop, solutions, self._clocks, ticks)
        return ticks / self._compiled.tick.per_unit

    def distances(self, solutions: Ints, others: Ints) -> Floats:
        return super().distances(self._by_job(solutions), self._by_job(others))

    def crossover(self, firsts: Ints, seconds: Ints, shares: Floats) -> Ints:
        children, seconds, shares = self._couples(firsts, seconds, shares)
        is_taken = np.empty(self._jobs, np.bool_)
        _cross_by_jobs(self._shop, children, seconds, shares, is_taken, self._state)
        return children

    def _vary(self, solutions: Ints, radii: Floats, moves: Longs) -> None:
        others = self._unless_reassigned(solutions)
        _vary_orders(solutions, others, self.items, radii, moves, self._state)

    def _vary_by(self, move: OwnMove, solutions: Ints, radii: Floats) -> None:
        """It gets only the order, so that a move that was written for tours works here too."""
        others = self._unless_reassigned(solutions)
        move_each(move, solutions, others, self.items, radii, self.search.rng)

    def _unless_reassigned(self, solutions: Ints) -> Longs:
        """Change a machine in some of the rows, and return the others."""
        others = np.empty(len(solutions), np.int64)
        return others[: _reassign_some(self._shop, self._flexible, solutions, others, self._state)]

    def _by_job(self, plans: Ints) -> Array:
        jobs = self._compiled.chain_of[plans[..., : self.items]]
        return np.concatenate([jobs, plans[..., self.items :]], axis=-1)

    def _as_rows(self, solutions: Array) -> Ints:
        rows = super()._as_rows(solutions)
        if not _have_own_options(self._shop, rows):
            raise InputError("expected rows that end with one of each operation's own options")
        return rows


@kernel
def _have_own_options(shop: TabuShop, plans: Ints) -> bool:
    size, starts, strays = len(shop.job_of), shop.option_starts, 0
    for plan in plans:
        for operation in range(size):
            option = plan[size + operation]
            strays += (option < starts[operation]) | (option >= starts[operation + 1])
    return not strays


@kernel
def _decode(shop: TabuShop, plans: Ints, clocks: Longs, makespans: Longs) -> None:
    """Start each operation as soon as its job and its machine are free."""
    size, jobs = len(shop.job_of), len(shop.job_starts) - 1
    done, job_ready, machine_ready = clocks[:jobs], clocks[jobs : 2 * jobs], clocks[2 * jobs :]
    for row in range(len(plans)):
        for index in range(len(clocks)):
            clocks[index] = 0
        makespan = 0
        for entry in plans[row, :size]:
            job = shop.job_of[entry]
            option = plans[row, size + shop.job_starts[job] + done[job]]
            machine = shop.option_machines[option]
            end = max(job_ready[job], machine_ready[machine]) + shop.option_ticks[option]
            job_ready[job] = machine_ready[machine] = end
            done[job] += 1
            makespan = max(makespan, end)
        makespans[row] = makespan


@kernel
def _vary_orders(
    plans: Ints, chosen: Longs, size: int, radii: Floats, moves: Longs, state: RandomState
) -> None:
    for row in chosen:
        make(plans[row, :size], draw(state, moves[row], size, radii[row], False))


@kernel
def _reassign_some(
    shop: TabuShop, flexible: Longs, plans: Ints, others: Longs, state: RandomState
) -> int:
    size, count = len(shop.job_of), 0
    for row in range(len(plans)):
        if len(flexible) and uniform(state) < REASSIGNING_SHARE:
            operation = flexible[below(state, len(flexible))]
            first, end = shop.option_starts[operation], shop.option_starts[operation + 1]
            other = first + below(state, np.int64(end) - first - 1)
            plans[row, size + operation] = other + (other >= plans[row, size + operation])
        else:
            others[count] = row
            count += 1
    return count


@kernel
def _cross_by_jobs(
    shop: TabuShop,
    children: Ints,
    seconds: Ints,
    shares: Floats,
    is_taken: Flags,
    state: RandomState,
) -> None:
    """Precedence-preserving crossover: some jobs take the second's order and its machines."""
    size = len(shop.job_of)
    for row in range(len(children)):
        child, second, source = children[row], seconds[row], 0
        for job in range(len(is_taken)):
            is_taken[job] = uniform(state) < shares[row]
        for place in range(size):
            if is_taken[shop.job_of[child[place]]]:
                while not is_taken[shop.job_of[second[source]]]:
                    source += 1
                child[place] = second[source]
                source += 1
            if is_taken[shop.job_of[place]]:
                child[size + place] = second[size + place]
