"""One vehicle's way through all places, and the rules on it."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from permbees.core.arrays import Array, Floats, Longs, tidy_number
from permbees.core.errors import InputError, InvalidSolutionError, unknown_name
from permbees.core.notes import Notes
from permbees.order_search.precedences import NO_PRECEDENCES, without_cycles
from permbees.places.places import KM_IN, Places
from permbees.routes.model.source import Source
from permbees.routes.model.timing import Timing
from permbees.tours.round_trip import RoundTrip, checked_fixed_edges

NO_EDGES = np.empty((0, 2), np.int64)


@dataclass(eq=False, repr=False)
class Route:
    """With no rule it is a plain round trip. A tour is an array of positions, each of them once."""

    places: Places
    fixed_edges: Longs = field(default_factory=NO_EDGES.copy)
    _: KW_ONLY
    start: int | None = None
    end: int | None = None
    is_open: bool = False
    before: Longs = field(default_factory=NO_PRECEDENCES.copy)  # pairs of positions
    given_timing: Timing | None = None
    chosen_objective: str | None = None  # None while the objective is only the default
    # What a table has said that only a fleet can use: each name by which a depot goes, and pairs.
    depots: Mapping[str, int] = field(default_factory=dict)
    shipments: Sequence[tuple[int, int]] = ()
    name: str = ""
    best_known: float | None = None
    source: Source | None = None
    notes: Notes = field(default_factory=Notes)

    @property
    def labels(self) -> Sequence[Hashable]:
        """The name or number of each city, by its position."""
        return self.places.labels

    @property
    def size(self) -> int:
        """The number of cities."""
        return self.places.size

    @property
    def timing(self) -> Timing | None:
        """The times, or None while nothing says how long the ways take.

        A program may add that later.
        """
        timing, unit, metric = self.given_timing, self.places.unit, self.places.metric
        if timing is None or timing.speed is not None or timing.given_times is not None:
            return timing
        is_on_globe = metric is not None and metric.is_on_globe
        return None if is_on_globe or (unit in KM_IN and timing.is_clock) else timing

    @property
    def pace(self) -> float:
        """The time for one unit of the given times, or else of the costs."""
        timing = self.timing
        assert timing is not None
        if timing.speed is None:
            return timing.scale_of(timing.times_unit)
        return KM_IN.get(self.places.unit or "", 1.0) / timing.speed * timing.scale_of("hours")

    @property
    def first_stop(self) -> int:
        """Where a round trip begins: at its start, or else the first city that follows no other."""
        if self.start is not None or not len(self.before):
            return self.start or 0
        return int(np.bincount(self.before[:, 1], minlength=self.size).argmin())

    @property
    def has_set_start(self) -> bool:
        """A set start gets no service. A start that the search chooses is served like any stop."""
        return self.start is not None or not self.is_open

    @property
    def is_timed(self) -> bool:
        """Whether its times decide which route is best, and are not only reported."""
        return self.timing is not None and self.timing.binds

    @property
    def minimises_duration(self) -> bool:
        return self.timing is not None and self.timing.objective == "duration"

    @property
    def has_order_rules(self) -> bool:
        """Whether more than its edges decides if a route is allowed, and what it costs."""
        return len(self.before) > 0 or self.is_timed

    @property
    def is_reversible(self) -> bool:
        return self.places.symmetric and not self.has_order_rules

    def route(self, start: Hashable = None, end: Hashable = None, open: bool = False) -> Self:
        """Return the same cities as a route with a set start or end.

        Args:
            start: The label of its first stop.
            end: The label of its last stop. If that is not the start, the route does not return.
            open: Whether it may end anywhere.
        """
        first = self.start if start is None else self._position(start)
        last = self.end if end is None else self._position(end)
        if last is not None and first == last and self.size > 1:
            if open:
                raise InputError("an open route cannot end where it starts")
            route = replace(self, start=first, end=None, is_open=False)
        elif not (open or self.is_open or last is not None):
            route = replace(self, start=first)
        else:
            route = replace(self, start=first, end=last, is_open=True)
            route._edges_with_hub()
        route._check_ends()
        has_ends = route.is_open or self.is_open or self.has_order_rules
        is_same = (route.start, route.end, route.is_open) == (self.start, self.end, self.is_open)
        if has_ends and not is_same:
            route.best_known = None
        return route

    def ordered(self, pairs: ArrayLike) -> Self:
        """The first of each pair of positions comes before the second."""
        if not np.size(pairs):
            return self
        if len(self.fixed_edges):
            raise InputError("a route cannot have both fixed edges and precedences")
        before = without_cycles(np.vstack([self.before, pairs]), self.labels)
        route = replace(self, before=before, best_known=None)
        route._check_ends()
        return route

    def edge_costs(self, starts: ArrayLike, ends: ArrayLike) -> Floats:
        """The cost from each start to its end, both given as positions. Shapes broadcast."""
        return self.places.edge_costs(starts, ends)

    def travel_times(self, starts: ArrayLike, ends: ArrayLike) -> Floats:
        """Return times as `edge_costs` returns costs. The route must have a timing."""
        assert self.timing is not None
        times = self.timing.given_times
        starts, ends = np.asarray(starts), np.asarray(ends)
        ways = self.edge_costs(starts, ends) if times is None else times[starts, ends]
        return np.asarray(ways * self.pace)

    def legs(self, tour: Array) -> Floats:
        """Return the cost from each stop of `tour` to the next, without checking the tour."""
        legs = self.edge_costs(tour, np.roll(tour, -1))
        return legs[:-1] if self.is_open else legs

    def length(self, tour: Array) -> float:
        """The sum of the legs. It is an int when it is whole."""
        return tidy_number(self.legs(tour).sum())

    def positions(self, labels: Sequence[Hashable]) -> Longs:
        """The positions of the cities with these labels, or with labels that print like them."""
        return self.places.positions(labels)

    def passed(self, tour: Array) -> list[int]:
        """All the nodes passed, from the start to the end or back to the start."""
        return self.places.passed(tour.tolist() + ([] if self.is_open else [int(tour[0])]))

    def as_round_trip(self, places: Places | None = None) -> RoundTrip:
        """What a search works on. Other `places` give it other costs."""
        edges = self._edges_with_hub() if self.is_open else self.fixed_edges
        return RoundTrip.through(places or self.places, edges, self.is_open)

    def _edges_with_hub(self) -> Longs:
        """Raises InputError if the start or the end is at odds with the fixed edges."""
        hub = self.size
        ties = [edge for edge in ((hub, self.start), (self.end, hub)) if None not in edge]
        labels = [*self.labels, "at the route's end"] if len(self.fixed_edges) else range(hub + 1)
        edges: list[Any] = [*self.fixed_edges.tolist(), *ties]
        return checked_fixed_edges(edges, labels, directed=not self.places.symmetric)

    def _check_ends(self) -> None:
        ends = ("start", self.start, 1, "after"), ("end", self.end, 0, "before")
        for verb, stop, side, way in ends:
            if len(pairs := self.before[self.before[:, side] == stop]):
                pair = pairs[0].tolist()
                own, other = self.labels[pair[side]], self.labels[pair[1 - side]]
                raise InputError(f"the route cannot {verb} at {own}, which must come {way} {other}")

    def _position(self, label: Hashable) -> int:
        try:
            return int(self.positions([label])[0])
        except InvalidSolutionError:
            raise unknown_name("city", str(label), map(str, self.labels[:10_000])) from None


def precedences_with_ends(problem: Route) -> Longs:
    """The precedences, and more that keep the start first, and the end and the hub last."""
    cities, pairs = np.arange(problem.size), [problem.before]
    first = problem.start if problem.is_open else problem.first_stop
    for stop, side in (
        (first, 0),
        (problem.end, 1),
        (problem.size if problem.is_open else None, 1),
    ):
        if stop is not None:
            pairs.append(np.insert(cities[cities != stop, None], side, stop, axis=1))
    return np.vstack(pairs)


def from_first_stop(problem: Route, tour: Longs) -> Longs:
    """A round trip may be written from any of its stops."""
    return tour if problem.is_open else np.roll(tour, -int(np.argmax(tour == problem.first_stop)))


def in_standard_form(problem: Route, tour: Array) -> Longs:
    """Turn it to begin at its start, in a set direction if both cost the same. A hub is cut out."""
    tour = tour.astype(np.int64)
    may_turn = problem.is_reversible
    if not problem.is_open:
        tour = from_first_stop(problem, tour)
        if may_turn and len(tour) > 2 and tour[1] > tour[-1]:
            tour[1:] = tour[:0:-1]
        return tour
    if tour.max() == problem.size:
        tour = np.roll(tour, -int(tour.argmax()))[1:]
    is_backward = tour[0] > tour[-1]
    if problem.start is not None or problem.end is not None:
        is_backward = tour[-1] == problem.start or tour[0] == problem.end
    return tour[::-1].copy() if may_turn and is_backward else tour


def fitted_to_ends(problem: Route, tour: Longs) -> Longs:
    """An order read as a ring, and cut so that it begins and ends as the route must, if it can."""
    ways = [tour, tour[::-1]] if problem.is_reversible else [tour]
    if problem.start is not None:
        ways += [np.roll(way, -int(np.argmax(way == problem.start))) for way in ways]
    elif problem.end is not None:
        ways += [np.roll(way, -1 - int(np.argmax(way == problem.end))) for way in ways]
    for way in ways:
        if problem.start in (None, way[0]) and problem.end in (None, way[-1]):
            return way
    return tour
