"""People and tools in CP-SAT's model, in which each mode is one of our ways."""

from collections import Counter, defaultdict
from dataclasses import replace
from typing import Any

import numpy as np

from permbees.core.arrays import Array
from permbees.jobshop.compiled.shop import CompiledShop
from permbees.jobshop.model.crews import BOTH
from permbees.jobshop.timing.plans import plan_parts


def with_ways_as_options(compiled: CompiledShop) -> CompiledShop:
    if (own := compiled.staffing) is None:
        return compiled
    return replace(
        compiled,
        option_starts=own.way_starts[compiled.option_starts],
        option_machines=compiled.option_machines.repeat(np.diff(own.way_starts)),
        option_modes=own.modes,
        ticks=own.ticks,
        setups=own.setups,
        lags=own.lags,
    )


class Crews:
    """A *pool* is a group that shares no member with another, so only its number in use matters."""

    def __init__(self, compiled: CompiledShop, model: Any, variables: Any) -> None:
        assert compiled.staffing
        self._compiled, self._staffing = compiled, compiled.staffing
        self._picks: dict[tuple[int, int], dict[int, Any]] = {}  # by way and group, then by member
        whole, pools = with_ways_as_options(compiled), self._pools()
        held, drawn = defaultdict(list), defaultdict(list)  # intervals by resource, and by group
        for way, operation in enumerate(whole.option_operations.tolist()):
            start, is_chosen = variables.task_vars[operation].start, variables.mode_vars[way]
            machine, ticks = int(whole.option_machines[way]), int(whole.ticks[way])
            start, ticks = start - self._setup(way), ticks + self._setup(way)
            interval = model.new_optional_fixed_size_interval_var(start, ticks, is_chosen, "")
            held[machine].append(interval)
            uses = defaultdict(list, {machine: [is_chosen]})
            for group, count in self._counts(way).items():
                drawn[group].append((interval, count))
                if group not in pools:
                    picks = {each: model.new_bool_var("") for each in self._members(group)}
                    self._picks[way, group] = picks
                    model.add(sum(picks.values()) == count * is_chosen)
                    for member, pick in picks.items():
                        uses[member].append(pick)
                        held[member].append(
                            model.new_optional_fixed_size_interval_var(start, ticks, pick, "")
                        )
            for picks_of_one in uses.values():
                model.add_at_most_one(picks_of_one)
        for intervals in held.values():
            model.add_no_overlap(intervals)
        for group, draws in drawn.items():
            model.add_cumulative(*zip(*draws, strict=True), len(self._members(group)))

    def plan(self, answer: Any, ways: list[int], starts: list[int]) -> Array:
        """In the order of time, each takes those of a pool that have been free for longest."""
        compiled, staffing = self._compiled, self._staffing
        order = sorted(
            compiled.in_order.tolist(), key=lambda at: (starts[at], staffing.ticks[ways[at]])
        )
        options = np.searchsorted(staffing.way_starts, ways, "right") - 1
        parts = plan_parts(compiled, np.append(order, options))
        frees = np.zeros(len(staffing.ready))
        parts.ways[:] = ways
        for operation, way in (
            (at, ways[at])
            for at in sorted(order, key=lambda at: starts[at] - self._setup(ways[at]))
        ):
            chosen = {}
            for group, count in self._counts(way).items():
                picks = self._picks.get((way, group))
                members = [
                    at for at in self._members(group) if not picks or answer.value(picks[at])
                ]
                chosen[group] = sorted(members, key=frees.__getitem__)[:count]
            crew = [chosen[staffing.slot_groups[slot]].pop() for slot in staffing.slots(way)]
            parts.crews[operation, : len(crew)] = crew
            frees[crew] = starts[operation] + staffing.ticks[way]
        return parts.joined()

    def _setup(self, way: int) -> int:
        """Return the setup's length if the crew does it too, and else 0."""
        staffing = self._staffing
        is_attended = (staffing.slot_phases[staffing.slots(way)] == BOTH).any()
        return int(staffing.setups[way]) if is_attended else 0

    def _pools(self) -> set[int]:
        """CP-SAT lets work of no length pass through a full pool, so with that there are none."""
        staffing = self._staffing
        uses = Counter([*staffing.members.tolist(), *range(self._compiled.machine_count)])
        groups = range(len(staffing.member_starts) - 1 if staffing.ticks.all() else 0)
        return {at for at in groups if all(uses[member] == 1 for member in self._members(at))}

    def _counts(self, way: int) -> Counter[int]:
        return Counter(int(self._staffing.slot_groups[slot]) for slot in self._staffing.slots(way))

    def _members(self, group: int) -> list[int]:
        return [int(each) for each in self._staffing.group(group)]
