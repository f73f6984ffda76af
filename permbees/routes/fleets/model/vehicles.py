"""A vehicle as users give it, and as plain numbers in the units of its fleet."""

import math
from collections.abc import Collection, Hashable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any, NamedTuple

from permbees.core.checks import as_floats, check_names, check_number, check_whole, checked_labels
from permbees.core.errors import InputError
from permbees.core.options import option
from permbees.core.wording import listed, printable
from permbees.reading.cells.moments import Moment, moment_in
from permbees.routes.model.timing import Timing
from permbees.routes.stops.times import as_text, is_blank, stay_in

OPEN = "open"
MAX_VEHICLES = 100_000
AMOUNTS = ("max_distance", "fixed_cost", "cost_per_distance", "cost_per_time")


@dataclass(frozen=True)
class Vehicle:
    """One vehicle of a `Fleet`, or several that are alike.

    Args:
        name: Its name. Several that are alike get a number after it.
        count: How many there are, or None for as many as are needed.
        capacity: What it can carry: a number, or one for each kind of load.
        start: The label of the depot that it leaves.
        end: The label of the depot at which it ends, or "open" for no return.
        earliest: When it may leave, as a number or a time of day.
        latest: When it must have ended.
        max_duration: The longest time from its leaving to its end.
        max_distance: The greatest length of its route.
        fixed_cost: What it costs if it is used at all.
        cost_per_distance: What each unit of its route's length costs.
        cost_per_time: What each unit of its route's duration costs.
        skills: Those that it has, which stops may ask for.
    """

    name: Hashable = None
    _: KW_ONLY
    count: int | None = 1
    capacity: float | Sequence[float] | Mapping[str, float] | None = None
    start: Hashable = None
    end: Hashable = None
    earliest: Any = None
    latest: Any = None
    max_duration: Any = None
    max_distance: float | None = None
    fixed_cost: float = 0
    cost_per_distance: float = 1
    cost_per_time: float = 0
    skills: Collection[str] = ()

    def __post_init__(self) -> None:
        if self.count is not None:
            check_whole(f"{self.title}: the count", self.count, 0, MAX_VEHICLES)
        for amount in AMOUNTS:
            if (given := getattr(self, amount)) not in (None, math.inf) or "cost" in amount:
                check_number(f"{self.title}: the {amount.replace('_', ' ')}", given, 0)

    @property
    def title(self) -> str:
        return "a vehicle" if self.name is None else printable(self.name)

    @property
    def has_times(self) -> bool:
        times = self.earliest, self.latest, self.max_duration
        return bool(self.cost_per_time) or not all(is_blank(as_text(each)) for each in times)


class Kind(NamedTuple):
    """Vehicles of equal kinds can take each other's routes. Places are positions."""

    capacity: tuple[float, ...]
    start: int
    end: int | None  # None if it does not return
    earliest: float
    last_start: float
    latest: float
    max_duration: float
    max_distance: float
    fixed_cost: float
    cost_per_distance: float
    cost_per_time: float
    barred: frozenset[int]  # the stops that it may not serve


def names_of(vehicles: Sequence[Vehicle], needed: int) -> list[list[Hashable]]:
    """List the names of all that each of these stands for. Those with no name count from 1."""
    names: list[list[Hashable]] = []
    total = 0
    for vehicle in vehicles:
        count = needed if vehicle.count is None else vehicle.count
        if (total := total + count) > MAX_VEHICLES + needed:
            raise InputError(f"a fleet may have {MAX_VEHICLES:,} vehicles")
        if vehicle.name is None:
            names.append([*range(total - count + 1, total + 1)])
        elif vehicle.count == 1:
            names.append([vehicle.name])
        else:
            names.append([f"{vehicle.name} {number}" for number in range(1, count + 1)])
    if not total:
        raise InputError("a fleet needs at least one vehicle")
    checked_labels([name for own in names for name in own], total, "vehicle")
    return names


def capacities_of(vehicle: Vehicle, loads: Sequence[str]) -> tuple[float, ...]:
    """Return a capacity for each of these kinds of load. It is infinite where none is given."""
    given = vehicle.capacity
    if given is None:
        return (math.inf,) * len(loads)
    if isinstance(given, Mapping):
        check_names("kind of load", given, loads)
        given = [given.get(name, math.inf) for name in loads]
    amounts = as_floats(given, f"the capacity of {vehicle.title}").ravel()
    if len(amounts) != len(loads):
        cause = f"{vehicle.title} needs a capacity for each of {listed(loads)}"
        raise InputError(f"{cause}, and not {len(amounts)}")
    if not (amounts >= 0).all():
        raise InputError(f"{vehicle.title}: a capacity must be a number from 0, not {given}")
    return tuple(amounts.tolist())


def with_clock_of(timing: Timing, vehicles: Sequence[Vehicle]) -> Timing:
    """The vehicles' hours must be times of day if the stops' windows are, and otherwise not."""
    is_settled = timing.has_windows or bool(timing.begin)
    for vehicle in vehicles:
        for side in ("earliest", "latest"):
            moment = _moment(vehicle, side)
            if moment is None or not (moment.time or moment.is_clock):
                continue
            if is_settled and moment.is_clock != timing.is_clock:
                kind = "a time of day" if timing.is_clock else "a plain number"
                cause = f"its {side} time must be {kind}, as the other times are"
                raise InputError(f"{vehicle.title}: {cause}")
            first_day = timing.first_day or moment.day
            timing, is_settled = (
                replace(timing, is_clock=moment.is_clock, first_day=first_day),
                True,
            )
    return timing


def hours_of(vehicle: Vehicle, timing: Timing) -> tuple[float, float, float]:
    """Its earliest and its latest time, and its longest duration."""
    midnight = Moment(0, True, timing.first_day)
    first, last = (_moment(vehicle, side) for side in ("earliest", "latest"))
    earliest = 0.0 if first is None else first.since(midnight)
    latest = math.inf if last is None else last.since(midnight)
    if latest < earliest:
        advice = "; write 26:00 for 02:00 on the next day" if timing.is_clock else ""
        raise InputError(f"{vehicle.title}: its hours end before they begin{advice}")
    if is_blank(text := as_text(vehicle.max_duration)):
        return earliest, latest, math.inf
    try:
        span = stay_in(text)
    except ValueError as error:
        raise InputError(f"{vehicle.title}: {error}") from None
    if span.unit and not timing.unit:
        cause = f"it may take {text}, but the other times have no unit"
        raise InputError(f"{vehicle.title}: {cause}; give {option('unit')}")
    return earliest, latest, span.amount * timing.scale_of(span.unit)


def _moment(vehicle: Vehicle, side: str) -> Moment | None:
    text = as_text(getattr(vehicle, side))
    try:
        return None if is_blank(text) else moment_in(text, ends_day=side == "latest")
    except ValueError as error:
        raise InputError(f"{vehicle.title}: {error}") from None
