"""A shop with rules as numbers, for the searches. Only what has not started is in it.

What `ShopArrays` calls a job is here a *chain*: a row of operations, each after the last.
"""

import graphlib
import math
from collections.abc import Hashable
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

    def rule_numbers(self) -> list[Array]:
        """All that the rules add, for a fingerprint."""
        arcs = [
            (earlier, later) for later, each in enumerate(self.before) for earlier in sorted(each)
        ]
        calendars = [[*each.opens, *each.worked_before, each.week] for each in self.calendars]
        aim = [OBJECTIVES.index(self.objective), self.ticks_per_unit]
        machines = (
            self.changeovers,
            self.changeover_tables,
            self.machine_families,
            self.machine_ready,
        )
        jobs = (self.releases, self.true_jobs, self.job_floors, self.weights, self.dues)
        parts = (aim, arcs, self.setups, self.waits, self.families, *jobs, *machines, *calendars)
        return [np.ravel(np.array(part, np.float64)) for part in parts]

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
            change = self.changeovers[self.changeover_tables[machine], family[machine], own]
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
        """Family 0 is any that has no changeover, and table 0 is that of all machines."""
        shop, rules = self._shop, self._shop.rules
        named = dict.fromkeys(
            name for table in rules.changeovers.values() for pair in table for name in pair
        )
        number_of = {name: number for number, name in enumerate(named, start=1)}
        tables = [None, *(machine for machine in rules.changeovers if machine is not None)]
        if len(tables) * (len(named) + 1) ** 2 > MOST_CHANGEOVERS:
            raise InputError(f"{len(named):,} families on {len(tables):,} machines are too many")
        self.changeovers = np.zeros((len(tables), len(named) + 1, len(named) + 1), np.int64)
        for index, machine in enumerate(tables):
            self.changeovers[index] = self.changeovers[0]
            if given := rules.changeovers.get(machine):
                starts, ends = ([number_of[pair[side]] for pair in given] for side in (0, 1))
                self.changeovers[index, starts, ends] = self.in_ticks(list(given.values()))
        table_of = {machine: index for index, machine in enumerate(tables)}
        self.changeover_tables = np.array(
            [table_of.get(each, 0) for each in shop.machines], np.int64
        )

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

    def _calendar(self, machine: Hashable) -> Calendar:
        rules = self._shop.rules
        shifts = rules.shifts_of(machine)
        downtime: list[Spell] = [*rules.downtime.get(None, []), *rules.downtime.get(machine, [])]
        spells = (self.in_ticks(each).reshape(-1, 2) for each in (shifts, downtime))
        return Calendar(next(spells), int(self.in_ticks(rules.week)), next(spells))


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
