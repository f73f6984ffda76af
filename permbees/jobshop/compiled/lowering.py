"""From the features of a shop's rules to its arrays. Nothing here knows a rule."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import replace
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np

from permbees.core.arrays import Longs
from permbees.core.errors import InputError
from permbees.jobshop.compiled.calendars import FOR_EVER, CalendarTable
from permbees.jobshop.compiled.old_plan import old_plan_of
from permbees.jobshop.compiled.shop import JOB_COSTS, CompiledShop
from permbees.jobshop.compiled.staffing import Staffing, staffing_fields
from permbees.jobshop.model.features import FamilyPair, ModeKey
from permbees.jobshop.model.shop import Mode, Operation, Shop

MAX_CHANGEOVERS = 50_000_000

Fields = dict[str, Any]  # some of those of a `CompiledShop`
ChangeoverTables = dict[Hashable, Mapping[FamilyPair, float]]


def compile_shop(shop: Shop) -> CompiledShop:
    lowering = _Lowering(shop)
    compiled = CompiledShop(
        tick=shop.tick,
        objective=shop.objective,
        is_plain=shop.is_plain,
        features=_features_in_use(shop),
        **lowering.precedences(),
        **lowering.operations(),
        **lowering.options(),
        **lowering.jobs(),
        **lowering.machines(),
    )
    if shop.has_needs:
        compiled = lowering.staffed(compiled) if len(compiled.numbers) else compiled.without_needs()
    if shop.revision:
        has_open = len(compiled.numbers) > 0
        return (
            replace(compiled, old_plan=old_plan_of(shop, compiled))
            if has_open
            else compiled.afresh()
        )
    return compiled


def changeover_tables(shop: Shop) -> ChangeoverTables:
    return {machine: table for each in shop.features for machine, table in each.changeovers.items()}


def _features_in_use(shop: Shop) -> dict[str, list[str]]:
    titles: dict[str, list[str]] = {}
    for rule, features in zip(shop.rules, shop.features, strict=True):
        for name in sorted(features.in_use()):
            titles.setdefault(name, []).append(rule.title)
    if not shop.objective.is_makespan:
        titles[JOB_COSTS] = [f"the objective {shop.objective.name}"]
    return titles


class _Lowering:
    def __init__(self, shop: Shop) -> None:
        self._shop, self._ticks = shop, shop.tick.count
        self._numbers = np.delete(np.arange(len(shop.operations)), list(shop.started))
        self._open = [shop.operations[each] for each in self._numbers.tolist()]
        if not self._open:
            self._open = [Operation(0, None, (Mode(shop.machines[0], 0),))]
        # Each operation's number here, or -1 if it has started.
        self._places = np.full(len(shop.operations), -1)
        self._places[self._numbers] = range(len(self._numbers))
        self._machine_numbers = {name: number for number, name in enumerate(shop.machines)}
        self._changeovers = changeover_tables(shop)
        named = chain.from_iterable(chain.from_iterable(self._changeovers.values()))
        self._families = {name: at for at, name in enumerate(dict.fromkeys(named), start=1)}
        self._arcs = self._all_arcs()

    def precedences(self) -> Fields:
        arcs = self._places[self._arcs]
        arcs = np.ascontiguousarray(arcs[:, (arcs >= 0).all(axis=0)])
        follows_on = np.zeros(len(self._open) + 1, np.bool_)
        follows_on[arcs[1, arcs[0] + 1 == arcs[1]]] = True
        return {"arcs": arcs, "chain_starts": np.flatnonzero(~follows_on)}

    def operations(self) -> Fields:
        is_unbroken = np.zeros(len(self._open), np.bool_)
        for each in self._shop.features:
            places = self._places[list(each.unbroken)]
            is_unbroken[places[places >= 0]] = True
        return {
            "numbers": self._numbers,
            "jobs": np.fromiter((each.job for each in self._open), np.int64),
            "earliest_starts": self._earliest_starts(),
            "families": np.fromiter(map(self._family, self._open), np.int64),
            "is_unbroken": is_unbroken,
        }

    def options(self) -> Fields:
        """Each operation's are in the order of the machines."""
        modes, features = [mode for each in self._open for mode in each.modes], self._shop.features
        starts = np.cumsum([0, *(len(each.modes) for each in self._open)])
        owners = np.repeat(np.arange(len(self._open)), np.diff(starts))
        machines = np.fromiter((self._machine_numbers[mode.machine] for mode in modes), np.int64)
        durations = np.fromiter((mode.duration for mode in modes), np.float64)

        def by_option(given: Iterable[Mapping[ModeKey, float]], combine: np.ufunc) -> Any:
            values = np.zeros(len(modes))
            for each in filter(None, given):
                operations, places = np.array(list(each)).T
                is_open = self._places[operations] >= 0
                options = (starts[self._places[operations]] + places)[is_open]
                combine.at(values, options, np.array(list(each.values()))[is_open])
            return values

        kept = (owners * len(self._machine_numbers) + machines).argsort(kind="stable")
        ruled_out = by_option((dict.fromkeys(each.ruled_out, 1) for each in features), np.add)
        kept = kept[ruled_out[kept] == 0]
        done = {
            (number, place): length
            for (number, machine), length in self._shop.setups_done.items()
            for place, mode in enumerate(self._shop.operations[number].modes)
            if mode.machine == machine
        }
        return {
            "option_starts": np.searchsorted(owners[kept], np.arange(len(self._open) + 1)),
            "option_machines": machines[kept],
            "option_modes": kept - starts[owners[kept]],
            "durations": durations[kept],
            "ticks": self._ticks(durations[kept]),
            "setups": self._ticks(by_option((each.setups for each in features), np.add)[kept]),
            "lags": self._ticks(by_option((each.lags for each in features), np.maximum)[kept]),
            "setups_done": self._ticks(by_option([done], np.add)[kept]),
        }

    def jobs(self) -> Fields:
        shop, past_ends = self._shop, np.zeros(len(self._shop.jobs))
        for number, task in shop.started.items():
            job = shop.operations[number].job
            past_ends[job] = max(past_ends[job], task.end)
        dues = np.full(len(shop.jobs), FOR_EVER, np.int64)
        if role := shop.objective.counts_from:
            dated = [at for at, job in enumerate(shop.jobs) if getattr(job, role) is not None]
            dues[dated] = self._ticks([getattr(shop.jobs[at], role) for at in dated])
        weights = np.array([job.weight for job in shop.jobs], np.float64)
        return {
            "past_ends": self._ticks(past_ends),
            "dues": dues,
            "weights": weights,
            "is_asap": np.array([job.is_asap for job in shop.jobs]),
        }

    def machines(self) -> Fields:
        shop = self._shop
        families = np.zeros(len(shop.machines), np.int64)
        for number, task in sorted(shop.started.items(), key=lambda item: item[1][:2:-1]):
            families[self._machine_numbers[task.machine]] = self._family(shop.operations[number])
        for machine, family in shop.past_families.items():
            families[self._machine_numbers[machine]] = self._families.get(family, 0)
        return {
            "machine_ready": self._ready[: len(shop.machines)],
            "machine_families": families,
            "calendars": self._calendars[: len(shop.machines)],
            **self._changeover_rows(),
        }

    def staffed(self, whole: CompiledShop) -> CompiledShop:
        """`whole` has an option for each mode. Those on one machine become the ways of one."""
        owners = whole.option_operations
        keys = owners * whole.machine_count + whole.option_machines
        ways = np.lexsort((whole.ticks, keys))
        firsts = np.flatnonzero(np.diff(keys, prepend=-1))
        times = {name: getattr(whole, name)[ways] for name in ("ticks", "setups", "lags")}
        staffing = Staffing(
            way_starts=np.append(firsts, len(ways)),
            modes=whole.option_modes[ways],
            **times,
            **staffing_fields(self._shop, whole.numbers[owners], whole.option_modes[ways], owners),
            ready=self._ready,
            bookings=self._bookings(),
            calendars=self._calendars,
        )
        least: Fields = {name: np.minimum.reduceat(each, firsts) for name, each in times.items()}
        return replace(
            whole,
            option_starts=np.searchsorted(firsts, whole.option_starts),
            option_machines=whole.option_machines[firsts],
            option_modes=staffing.modes[firsts],
            durations=whole.durations[ways[firsts]],
            setups_done=whole.setups_done[firsts],
            staffing=staffing,
            **least,
        )

    @cached_property
    def _ready(self) -> Longs:
        """When each resource is done with what has started."""
        ready = dict.fromkeys(self._shop.resources, float(self._shop.now))
        for task in self._shop.started.values():
            ready[task.machine] = max(ready[task.machine], task.end)
            for start, end, names in task.work_parts if task.crew.resources else ():
                for name in names if start <= max(self._shop.now, task.start) else ():
                    ready[name] = max(ready[name], end)
        return self._ticks(list(ready.values()))

    def _bookings(self) -> Longs:
        shop, booked = self._shop, dict[Hashable, list[float]]()
        for task in shop.started.values():
            for start, end, names in task.work_parts[1:] if task.crew.handovers else ():
                for name in names if start > shop.now else ():
                    booked.setdefault(name, []).extend((start, end))
        spans = np.zeros((len(shop.resources), max(map(len, booked.values()), default=0)))
        for name, times in booked.items():
            spans[shop.resource_numbers[name], : len(times)] = times
        return self._ticks(spans.ravel()).reshape(spans.shape)

    def _all_arcs(self) -> Longs:
        """List each arc once, by the model's numbers: a job's order first, then the rules'."""
        shop = self._shop
        follows_on = np.full(len(shop.operations), shop.are_jobs_chains)
        follows_on[[job.operations.start for job in shop.jobs]] = False
        later = np.flatnonzero(follows_on)
        given = dict.fromkeys(arc for each in shop.features for arc in each.arcs)
        added = np.array(list(given), np.int64).reshape(-1, 2).T
        added = added[:, ~(follows_on[added[1]] & (added[0] + 1 == added[1]))]
        arcs = np.hstack([[later - 1, later], added])
        return arcs[:, arcs[1].argsort(kind="stable")]

    def _earliest_starts(self) -> Longs:
        shop = self._shop
        times = np.full(len(shop.operations), float(shop.now))
        for starts in (shop.earliest_starts, shop.revision.held_from if shop.revision else {}):
            times[list(starts)] = np.maximum(times[list(starts)], list(starts.values()))
        for earlier, later in self._arcs[:, self._places[self._arcs[0]] < 0].T.tolist():
            task = shop.started[earlier]
            mode = next(iter(shop.operations[earlier].modes_of(task)), 0)
            lag = max((each.lags.get((earlier, mode), 0) for each in shop.features), default=0)
            times[later] = max(times[later], task.end + lag)
        return self._ticks(times[self._numbers] if len(self._numbers) else [0])

    def _family(self, operation: Operation) -> int:
        return 0 if operation.family is None else self._families.get(operation.family, 0)

    @cached_property
    def _calendars(self) -> list[CalendarTable]:
        """Resources with the same hours share one."""
        features, tables, calendars = self._shop.features, {}, []
        for machine in self._shop.resources:
            shifts = tuple(
                hours
                for each in features
                for hours in each.shifts.get(machine) or each.shifts.get(None, ())
            )
            stops = tuple(
                stop
                for each in features
                for stop in (*each.stops.get(None, ()), *each.stops.get(machine, ()))
            )
            overtime = tuple(hours for each in features for hours in each.overtime.get(machine, ()))
            if (key := (shifts, stops, overtime)) not in tables:
                week = int(self._ticks(self._shop.clock.week)) if shifts else 0
                weekly, closed, added = (self._ticks(each).reshape(-1, 2) for each in key)
                tables[key] = CalendarTable(weekly, week, closed, added)
            calendars.append(tables[key])
        return calendars

    def _changeover_rows(self) -> Fields:
        """Each row holds the changeovers from one family. Machines share the rows for all."""
        number_of, count = self._families, len(self._families) + 1
        own = {
            machine: sorted({number_of[start] for start, _ in table})
            for machine, table in self._changeovers.items()
            if machine is not None
        }
        row_count = count + sum(map(len, own.values()))
        if row_count * count > MAX_CHANGEOVERS:
            raise InputError(f"{count - 1:,} families on {len(own) + 1:,} machines are too many")
        changeovers = np.zeros((row_count, count), np.int64)
        rows = np.tile(np.arange(count), (len(self._machine_numbers), 1))

        def enter(machine: Hashable, row_of: Longs) -> None:
            if table := self._changeovers.get(machine):
                starts, ends = ([number_of[pair[side]] for pair in table] for side in (0, 1))
                changeovers[row_of[starts], ends] = self._ticks(list(table.values()))

        enter(None, np.arange(count))
        first = count
        for machine, starts in own.items():
            row_of = rows[self._machine_numbers[machine]]
            row_of[starts] = range(first, first + len(starts))
            changeovers[row_of[starts]] = changeovers[starts]
            enter(machine, row_of)
            first += len(starts)
        return {"changeovers": changeovers, "changeover_rows": rows}
