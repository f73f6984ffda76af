"""How far a new plan may depart from the old: the price of a change, what is frozen, and pins."""

from collections.abc import Hashable, Mapping
from typing import Any

from permbees.core.arrays import tidy_number
from permbees.core.errors import InputError
from permbees.core.options import option
from permbees.core.wording import listed
from permbees.jobshop.model.changes import fair_price
from permbees.jobshop.model.clock import Clock
from permbees.jobshop.model.features import Revision
from permbees.jobshop.model.shop import Shop
from permbees.jobshop.model.task import Task, operation_name
from permbees.jobshop.replanning.facts import is_set
from permbees.jobshop.rules.progress import KeptPlan
from permbees.reading.cells.durations import span_in

CHOICES = ("none", "few", "any")


def old_plan(
    shop: Shop, tasks: Mapping[int, Task], changes: Any, freeze: Any
) -> tuple[KeptPlan, list[str]]:
    """Return the terms and any warnings, for a shop whose progress is settled."""
    choice = checked_changes(shop.clock, changes)
    length = checked_freeze(shop.clock, freeze)
    is_open = {at: task for at, task in tasks.items() if at not in shop.started}
    lines: dict[Hashable, list[int]] = {}
    for number, task in sorted(is_open.items(), key=lambda item: item[1][3:]):
        lines.setdefault(task.machine, []).append(number)
    ruled_out = {key for each in shop.features for key in each.ruled_out}
    strays = {
        number
        for number, task in is_open.items()
        if not any(
            mode.machine == task.machine and (number, place) not in ruled_out
            for place, mode in enumerate(shop.operations[number].modes)
        )
    }
    pins = {at: is_open[at].start for at, record in shop.records.items() if record.pin}
    if pinned_strays := strays & pins.keys():
        task = tasks[min(pinned_strays)]
        raise InputError(f"{operation_name(task)} is pinned, but cannot be done on {task.machine}")
    # What is restarted has the whole choice of its machines.
    restarted = {
        at for at in shop.part_done if tasks[at].start < shop.now and is_set(tasks[at], "restart")
    }
    settled = is_open.keys() - strays - restarted
    starts = ((at, tasks[at].start) for at in sorted(settled) if length)
    held = {at: start for at, start in starts if shop.is_later(shop.now + length, start)}
    frozen = settled if choice == "none" else set(held)
    price = choice if not isinstance(choice, str) else 0
    if choice == "few":
        price = fair_price(shop, tasks)
    revision = Revision(tasks, lines, price, frozen, pins, held)
    names = [
        f"{tasks[at].job}/{tasks[at].operation} on {tasks[at].machine}" for at in sorted(strays)
    ]
    warnings = [f"the shop does not allow {listed(names)}, so that must change"] if names else []
    return KeptPlan({at: tasks[at] for at in (*frozen, *pins)}, revision), warnings


def checked_changes(clock: Clock, changes: Any) -> str | float:
    word = str(changes).strip().casefold()
    if word in CHOICES:
        return word
    return _length(
        clock, changes, f"{option('changes')} must be none, few, any or the price of one change"
    )


def checked_freeze(clock: Clock, freeze: Any) -> float:
    return _length(
        clock, freeze or 0, f"{option('freeze')} must be a length of time, such as 240 or 4h"
    )


def _length(clock: Clock, given: Any, rule: str) -> float:
    try:
        if isinstance(given, str):
            span = span_in(given)
            if span.unit and not clock.unit:
                raise InputError("the shop's times have no unit")
            given = span.counted_in(clock.unit)
        return tidy_number(clock.length(given, rule))
    except (InputError, ValueError):
        raise InputError(f"{rule}, not {given!r}") from None
