"""The *crew* of an operation: the resources that fill its needs, each in a *slot* of its own."""

from collections import Counter
from collections.abc import Callable, Collection, Hashable, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from permbees.core.errors import InputError
from permbees.jobshop.model.needs import Needs

WORK, SETUP, BOTH = 1, 2, 3  # when a slot is held; the last is the other two as bits
MAX_STEPS = 200_000  # of the search for one crew

Members = tuple[Hashable, ...]


class Slot(NamedTuple):
    members: Members
    phase: int
    may_pass: bool = False


class Handover(NamedTuple):
    """From this time on, these go on with the setup or the work."""

    at: Any
    resources: Members


class Crew(NamedTuple):
    """What a task has beside its five fields. The setup is given only in a shop with setters.

    The resources are those who begin the work and the setup.
    """

    resources: Members = ()
    setup_resources: Members = ()
    setup_start: float | None = None
    setup_end: float | None = None
    handovers: tuple[Handover, ...] = ()

    @property
    def everybody(self) -> Members:
        takers = (name for each in self.handovers for name in each.resources)
        return tuple(dict.fromkeys((*self.setup_resources, *self.resources, *takers)))

    def renamed(self, own: Callable[[Hashable], Hashable]) -> "Crew":
        work, setup = (tuple(map(own, names)) for names in self[:2])
        handovers = tuple(Handover(at, tuple(map(own, names))) for at, names in self.handovers)
        return self._replace(resources=work, setup_resources=setup, handovers=handovers)


@lru_cache(maxsize=2**14)
def slots_of(needs: Needs, setup_needs: Needs) -> tuple[Slot, ...]:
    """A name among both is held throughout. Those with the least choice come first."""
    for_setup = {need.name: need.count for need in setup_needs}
    kept = {need.name: min(need.count, for_setup.get(need.name, 0)) for need in needs}
    slots = [
        Slot(need.members, BOTH, need.may_pass) for need in needs for _ in range(kept[need.name])
    ]
    for phase, own in ((SETUP, setup_needs), (WORK, needs)):
        for need in own:
            slots += [Slot(need.members, phase, need.may_pass)] * (
                need.count - kept.get(need.name, 0)
            )
    return tuple(sorted(slots, key=lambda slot: len(slot.members)))


def pass_freely(slots: Sequence[Slot]) -> bool:
    """Whether nobody who could take one over could fill another, so that any free one will do."""
    uses = Counter(member for slot in slots for member in slot.members)
    return all(uses[member] == 1 for slot in slots if slot.may_pass for member in slot.members)


def in_phase(slots: Sequence[Slot], picks: Sequence[Hashable], phase: int) -> Members:
    """There may be fewer picks than slots."""
    return tuple(pick for slot, pick in zip(slots, picks, strict=False) if slot.phase & phase)


def find_picks(
    slots: Sequence[Slot],
    machine: Hashable,
    is_possible: Callable[[Members], bool] = lambda picks: True,
    kind_of: Callable[[Hashable], Hashable] = lambda member: None,
) -> Members | None:
    """A member for each slot, such that the picks so far are always possible.

    Members of one kind that fit the same slots are alike, so only the first of them is tried.
    """
    groups, steps = [set(members) for members in dict.fromkeys(each.members for each in slots)], 0

    def extended(picks: Members) -> Members | None:
        nonlocal steps
        if len(picks) == len(slots):
            return picks
        if (steps := steps + 1) > MAX_STEPS:
            raise InputError("the needs overlap in too many ways to find a crew for them")
        slot = slots[len(picks)]
        tried = set()
        first = 0
        if picks and slots[len(picks) - 1] == slot:  # like slots take their members in order
            first = slot.members.index(picks[-1]) + 1
        taken = {machine, *in_phase(slots, picks, slot.phase)}
        for member in (each for each in slot.members[first:] if each not in taken):
            kind = kind_of(member), member in picks, *(member in group for group in groups)
            if kind not in tried:
                tried.add(kind)
                if is_possible((*picks, member)) and (found := extended((*picks, member))):
                    return found
        return None

    return extended(())


def picks_of(slots: Sequence[Slot], machine: Hashable, crew: Crew) -> Members | None:
    """The crew's members by slot, if they fill the needs exactly.

    A task without a setup needs nobody for it, so those slots get None. One that has passed to
    somebody else by the start of the work gets the one who began the setup.
    """
    picks = _picks(tuple(slots), machine, *crew[:2])
    if picks is not None or not crew.setup_resources:
        return picks
    passing = [slot for slot in slots if slot.may_pass and slot.phase == BOTH]
    parted = [slot._replace(phase=SETUP) if slot in passing else slot for slot in slots]
    parted += [slot._replace(phase=WORK) for slot in passing]
    picks = _picks(tuple(parted), machine, *crew[:2])
    return picks and picks[: len(slots)]


@lru_cache(maxsize=2**16)
def _picks(
    slots: tuple[Slot, ...], machine: Hashable, workers: Members, setters: Members
) -> Members | None:
    named: dict[int, Collection[Hashable]] = {WORK: workers, BOTH: workers}
    if setters:
        named[SETUP] = setters
        named[BOTH] = set(workers) & set(setters)
    filled = [slot for slot in slots if slot.phase in named]
    for phase in named.keys() - {BOTH}:
        if sum(1 for slot in filled if slot.phase & phase) != len(named[phase]):
            return None
    narrowed = [
        Slot(tuple(filter(named[it.phase].__contains__, it.members)), it.phase) for it in filled
    ]
    only = tuple(slot.members[0] for slot in narrowed if len(slot.members) == 1)
    is_plain = len({machine, *only}) == 1 + len(narrowed)
    if (picks := only if is_plain else find_picks(narrowed, machine)) is None:
        return None
    waiting = iter(picks)
    return tuple(next(waiting) if slot.phase in named else None for slot in slots)
