"""A shop with rules as numbers, for the searches. Only what has not started is in it.

What `ShopArrays` calls a job is here a *chain*: a row of operations, each after the last.
"""

import graphlib
import math
from collections.abc import Hashable, Iterator
from itertools import chain

import numpy as np

from permbees.core.arrays import Array, Floats, Longs
from permbees.core.errors import InputError
from permbees.jobshop.model.arrays import MOST_TICKS, ShopArrays
from permbees.jobshop.model.calendars import FOR_EVER, Calendar
from permbees.jobshop.model.outline import Outline, job_numbers, predecessors
from permbees.jobshop.model.rules import MOST_WEEKS, OBJECTIVES, Spell, Task
from permbees.tables.durations import SECONDS_IN

MOST_CHANGEOVERS = 50_000_000


class RuledArrays(ShopArrays):
    def __init__(self, shop: Outline) -> None:
        rules, before = shop.rules, predecessors(shop)
        self._shop, self.objective = shop, shop.objective
        self.ticks_per_unit, self.is_exact = _scale(shop)
        # The shop's number of each operation here. If all have started, one stands in for nothing.
        self.numbers = [each for each in range(len(before)) if each not in rules.started]
        place_of = {number: place for place, number in enumerate(self.numbers)}
        self.before = [
            [place_of[each] for each in before[number] if each in place_of]
            for number in self.numbers
        ] or [[]]
        chains = [at for at, earlier in enumerate(self.before) if at - 1 not in earlier]
        alternatives = [shop.alternatives[each] for each in self.numbers] or [{shop.machines[0]: 0}]
        super().__init__(
            np.array([*chains, len(self.before)], np.int64),
            alternatives,
            shop.machines,
            self.ticks_per_unit,
        )
        self.in_order = list(
            graphlib.TopologicalSorter(dict(enumerate(self.before))).static_order()
        )
        self._set_options()
        self._set_jobs(before)
        self._set_machines()

    @property
    def rounding(self) -> float:
        return 0 if self.is_exact else 2 / self.ticks_per_unit

    def in_ticks(self, times: object) -> Longs:
        return np.rint(np.array(times, np.float64) * self.ticks_per_unit).astype(np.int64)

    def cost(self, job_ends: Longs) -> float:
        """In the user's unit."""
        if self.objective == "makespan":
            return self.time(int(job_ends.max()))
        lateness = job_ends - self.dues
        if self.objective == "late-jobs":
            return float(self.weights[lateness > 0].sum())
        return float((self.weights * np.maximum(lateness, 0)).sum()) / self.ticks_per_unit

    def changeover(self, machine: int, before: int, after: int) -> int:
        return int(self.changeovers[self.changeover_rows[machine, before], after])

    def rule_numbers(self) -> Iterator[Array]:
        """All that the rules add, for a fingerprint: each part after its length, in pieces."""
        arcs = [
            (earlier, later) for later, each in enumerate(self.before) for earlier in sorted(each)
        ]
        calendars = [[*each.opens, *each.worked_before, each.week] for each in self.calendars]
        aim = [OBJECTIVES.index(self.objective), self.ticks_per_unit]
        jobs = (self.releases, self.true_jobs, self.job_floors, self.weights, self.dues)
        yield from map(with_length, (aim, arcs, self.setups, self.waits, self.families, *jobs))
        # Stored campaigns know a shop by whole tables: that for all machines, and each one's own.
        machines, count = self._shop.machines, self.changeovers.shape[1]
        owners = [each for each in self._shop.rules.changeovers if each is not None]
        yield np.array([(1 + len(owners)) * count**2])
        yield self.changeovers[:count]
        for owner in owners:
            yield self.changeovers[self.changeover_rows[machines.index(owner)]]
        table_of = {owner: number for number, owner in enumerate(owners, start=1)}
        tables = [table_of.get(each, 0) for each in machines]
        yield from map(with_length, (tables, self.machine_families, self.machine_ready, *calendars))

    def tasks(self, plan: Array) -> list[Task]:
        """Each operation starts as soon as it can. The order must keep the precedences."""
        shop, options = self._shop, plan[self.size :].tolist()
        free, family = self.machine_ready.tolist(), self.machine_families.tolist()
        releases = self.releases.tolist()
        frees = [0] * self.size
        tasks = list(shop.rules.started.values())
        for operation in plan[: len(self.numbers)].tolist():
            option, own = options[operation], self.families[operation]
            machine = self.option_machines[option]
            ready = max([releases[operation], *(frees[each] for each in self.before[operation])])
            change = self.changeover(machine, family[machine], own)
            preparation = int(self.setups[option] + change)
            start, end = self.calendars[machine].place(
                ready, free[machine], preparation, int(self.ticks[option])
            )
            free[machine] = end
            family[machine] = own
            frees[operation] = end + int(self.waits[option])
            job, name = shop.operations[self.numbers[operation]]
            tasks.append(Task(job, name, shop.machines[machine], self.time(start), self.time(end)))
        return tasks

    def plan_like(self, tasks: dict[int, Task], turns: dict[int, int] | None = None) -> Array:
        """The order and machines of these tasks, as far as they go. `turns` break ties in time."""
        options = self.option_starts[:-1].copy()
        keys: dict[int, tuple[float, float, int]] = {}
        for operation in self.in_order[: len(self.numbers)]:
            number = self.numbers[operation]
            task, own = tasks.get(number), range(*self.option_starts[operation : operation + 2])
            kept = [
                at
                for at in own
                if task and self._shop.machines[self.option_machines[at]] == task.machine
            ]
            options[operation] = min(kept or own, key=self.ticks.__getitem__)
            key = (task.start, task.end, (turns or {}).get(number, 0)) if task else (math.inf, 0, 0)
            keys[operation] = max([key, *(keys[each] for each in self.before[operation])])
        return np.array([*(sorted(keys, key=keys.__getitem__) or [0]), *options], np.int32)

    def _set_options(self) -> None:
        shop = self._shop
        numbers = np.repeat(self.numbers or [-1], np.diff(self.option_starts)).tolist()
        keys = [
            (number, shop.machines[at])
            for number, at in zip(numbers, self.option_machines.tolist(), strict=True)
        ]
        self.setups = self.in_ticks([shop.rules.setups.get(key, 0) for key in keys])
        self.waits = self.in_ticks([shop.rules.waits.get(key, 0) for key in keys])

    def _set_jobs(self, before: list[list[int]]) -> None:
        """Flow time is tardiness against the release. A job's floor is where its past work ends."""
        rules, job_of, jobs = self._shop.rules, job_numbers(self._shop), range(len(self._shop.jobs))
        started, floors = rules.started, [0.0] * len(jobs)
        for number, task in started.items():
            floors[job_of[number]] = max(floors[job_of[number]], task.end)

        def release(number: int) -> float:
            done = (
                started[at].end + rules.waits.get((at, started[at].machine), 0)
                for at in before[number]
                if at in started
            )
            return max(rules.now, rules.releases.get(job_of[number], 0), *done)

        self.releases = self.in_ticks([release(number) for number in self.numbers] or [0])
        self.true_jobs = np.array([job_of[number] for number in self.numbers] or [0], np.int64)
        self.is_last = np.full(self.size, bool(self.numbers))  # nothing of its own job follows it
        for operation, earlier in enumerate(self.before):
            own = [at for at in earlier if self.true_jobs[at] == self.true_jobs[operation]]
            self.is_last[own] = False
        self.job_floors = self.in_ticks(floors)
        self.weights: Floats = np.array([rules.weights.get(job, 1) for job in jobs], np.float64)
        self.dues = np.full(len(jobs), FOR_EVER, np.int64)
        if self.objective == "flow-time":
            self.dues = self.in_ticks([rules.releases.get(job, 0) for job in jobs])
        elif self.objective != "makespan":
            self.dues[list(rules.dues)] = self.in_ticks(list(rules.dues.values()))

    def _set_machines(self) -> None:
        """Family 0 is any that has no changeover."""
        shop, rules = self._shop, self._shop.rules
        named = dict.fromkeys(
            name for table in rules.changeovers.values() for pair in table for name in pair
        )
        number_of = {name: number for number, name in enumerate(named, start=1)}
        self._set_changeovers(number_of)

        def family(number: int) -> int:
            return number_of.get(rules.families[number], 0) if number in rules.families else 0

        last = {
            task.machine: number
            for number, task in sorted(rules.started.items(), key=lambda item: item[1][3:])
        }
        self.families = np.array([family(number) for number in self.numbers or [-1]], np.int64)
        self.machine_families = np.array(
            [family(last.get(each, -1)) for each in shop.machines], np.int64
        )
        frees = (rules.started[last[each]].end if each in last else 0 for each in shop.machines)
        self.machine_ready = self.in_ticks([max(rules.now, end) for end in frees])
        self.has_breaks = bool(rules.shifts or rules.downtime)
        self.calendars = [self._calendar(machine) for machine in shop.machines]

    def _set_changeovers(self, number_of: dict[Hashable, int]) -> None:
        """Each row holds the changeovers from one family. Machines share the rows for all."""
        shop, given, count = self._shop, self._shop.rules.changeovers, len(number_of) + 1
        own = {
            machine: sorted({number_of[start] for start, _ in table})
            for machine, table in given.items()
            if machine is not None
        }
        rows = count + sum(map(len, own.values()))
        if rows * count > MOST_CHANGEOVERS:
            raise InputError(f"{count - 1:,} families on {len(own) + 1:,} machines are too many")
        self.changeovers = np.zeros((rows, count), np.int64)
        self.changeover_rows = np.tile(np.arange(count), (len(shop.machines), 1))

        def enter(machine: Hashable, row_of: Longs) -> None:
            if table := given.get(machine):
                starts, ends = ([number_of[pair[side]] for pair in table] for side in (0, 1))
                self.changeovers[row_of[starts], ends] = self.in_ticks(list(table.values()))

        enter(None, np.arange(count))
        first = count
        for machine, starts in own.items():
            row_of = self.changeover_rows[shop.machines.index(machine)]
            row_of[starts] = range(first, first + len(starts))
            self.changeovers[row_of[starts]] = self.changeovers[starts]
            enter(machine, row_of)
            first += len(starts)

    def _calendar(self, machine: Hashable) -> Calendar:
        rules = self._shop.rules
        shifts = rules.shifts_of(machine)
        downtime: list[Spell] = [*rules.downtime.get(None, []), *rules.downtime.get(machine, [])]
        spells = (self.in_ticks(each).reshape(-1, 2) for each in (shifts, downtime))
        return Calendar(next(spells), int(self.in_ticks(rules.week)), next(spells))


def with_length(numbers: object) -> Floats:
    flat = np.ravel(np.array(numbers, np.float64))
    return np.append(len(flat), flat)


def _scale(shop: Outline) -> tuple[float, bool]:
    """The fewest ticks to a unit that make every time whole, if any do within the horizon."""
    rules = shop.rules
    changeovers = [length for table in rules.changeovers.values() for length in table.values()]
    lengths = [length for each in shop.alternatives for length in each.values()]
    lengths += [*rules.setups.values(), *rules.waits.values()]
    spells = [*chain.from_iterable((*rules.downtime.values(), *rules.shifts.values()))]
    moments = [
        *rules.releases.values(),
        *rules.dues.values(),
        *chain.from_iterable(spells),
        rules.now,
    ]
    moments += [task.end for task in rules.started.values()]
    longest = max([*lengths, *changeovers, *rules.releases.values(), rules.now])
    if rules.shifts and longest > MOST_WEEKS * rules.week:
        cause = f"a time of {shop.clock.spoken_length(longest)} is more than ten years"
        raise InputError(f"{shop.name}: {cause}, which is the limit in a shop with shifts")
    work = sum(lengths) + max(changeovers, default=0) * len(shop.operations)
    shortest = min(
        (end - start for each in rules.shifts.values() for start, end in each), default=0
    )
    weeks = 2 * len(shop.operations) + work / shortest if shortest else 0
    horizon = max(map(abs, moments)) + work + weeks * rules.week
    times = np.unique(np.abs(np.array([*lengths, *changeovers, *moments, rules.week], np.float64)))
    seconds = SECONDS_IN.get(shop.clock.unit or "", 1)
    most = min(300, math.floor(math.log10(16 * MOST_TICKS / seconds / horizon))) if horizon else 0
    scales = sorted(
        {factor * 10.0**digits for factor in (1, seconds) for digits in range(most + 1)}
    )
    for scale in scales:
        if (np.abs(times * scale - np.rint(times * scale)) <= 1e-14 * times * scale).all():
            return scale, True
    return seconds * 10.0**most, False
