"""The travelling salesman problem: cities, the costs between them, and what makes a tour."""

import hashlib
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from permbees.core.arrays import Array, Floats, Longs, tidy_number
from permbees.core.errors import InputError, InvalidSolutionError, raise_faults
from permbees.core.notes import Notes
from permbees.core.search import Rank
from permbees.core.wording import previewed
from permbees.places import conventions, graphs
from permbees.places.checks import coordinate_doubts
from permbees.places.metrics import Metric, metric_named
from permbees.places.places import Places
from permbees.places.tsplib95_problems import tsplib95_arguments
from permbees.reading.sources.frames import is_frame
from permbees.routes import given_values
from permbees.routes.model import descriptions, travel
from permbees.routes.model.checking import as_positions, check_edges, checked_visits
from permbees.routes.model.route import Route, fitted_to_ends, from_first_stop, in_standard_form
from permbees.routes.model.timetable import Itinerary, late_visits, lateness_warning, timetable_of
from permbees.routes.stops.columns import BESIDE_COSTS, FLEET_ROLES
from permbees.routes.stops.own_table import source_of
from permbees.routes.stops.reader import read_frame
from permbees.routes.stops.times import with_settings
from permbees.tours.round_trip import checked_fixed_edges


class TSP(Route):
    """The problem of the cheapest way through all cities. Build one with a `from_` method.

    A tour is an array of the cities' positions, which count from 0. The first is not repeated.

    Attributes:
        name: What summaries and plots call it.
        best_known: A cost against which the error rate is measured.
    """

    runs_user_code: ClassVar[bool] = False

    @classmethod
    def of(cls, route: Route, name: str) -> Self:
        return cls(**vars(replace(route, name=name)))

    @classmethod
    def from_coordinates(
        cls,
        coordinates: ArrayLike,
        *,
        metric: str | None = None,
        labels: Sequence[Hashable] | None = None,
        fixed_edges: ArrayLike = (),
        name: str = "points",
        warn: bool = True,
    ) -> Self:
        """Make a problem whose costs are the distances between points.

        Args:
            coordinates: A row of x, y and perhaps z for each city, or a data frame with such
                columns.
            metric: "euclidean", the default, which does not round; "great-circle", for rows of
                latitude and longitude; or one of TSPLIB's, such as "EUC_2D".
            labels: A name for each city. The default is its position.
            fixed_edges: Pairs of cities that every tour must join.
            name: What summaries and plots call it.
            warn: Whether doubts are raised, such as that the numbers look like degrees.
        """
        rule, stops = metric_named(metric or "euclidean"), None
        if is_frame(coordinates):
            stops = read_frame(coordinates, rule.is_on_globe if metric else None)
            assert stops.places.coordinates is not None
            _check_is_one_route(stops)
            coordinates, rule = (
                stops.places.coordinates,
                rule if metric else stops.places.metric or rule,
            )
            if labels is not None and stops.source:
                stops.source = stops.source._replace(label_column=None)
            labels = stops.labels if labels is None else labels
        places = Places.of_points(coordinates, rule, labels)
        route = replace(stops, places=places) if stops else Route(places)
        route.fixed_edges = checked_fixed_edges(fixed_edges, places.labels, directed=False)
        problem = travel.timed(cls.of(route, name), route.given_timing)
        if len(problem.fixed_edges) and len(problem.before):
            raise InputError("a route cannot have both fixed edges and precedences")
        problem.notes.warnings += coordinate_doubts(
            np.asarray(places.coordinates), rule
        ) + travel.doubts(problem)
        return problem.noted(problem.notes if warn else Notes())

    @classmethod
    def from_matrix(
        cls,
        matrix: ArrayLike,
        *,
        labels: Sequence[Hashable] | None = None,
        fixed_edges: ArrayLike = (),
        directed: bool = False,
        name: str = "matrix",
        warn: bool = True,
    ) -> Self:
        """Make a problem from a table of costs, each of which is taken as it stands.

        Args:
            matrix: A square array or data frame with the cost from each row's city to each
                column's. `inf` forbids an edge.
            labels: A name for each city. The default is its position.
            fixed_edges: Pairs of cities that every tour must join.
            directed: Whether fixed edges have a direction even though the matrix is symmetric.
            name: What summaries and plots call it.
            warn: Whether a matrix that has -1, or a half of zeros, gets a warning.
        """
        if is_frame(matrix):
            matrix, own_labels = conventions.frame_costs(matrix)
            labels = own_labels if labels is None else labels
        places = Places.of_matrix(matrix, labels, directed)
        fixed = checked_fixed_edges(fixed_edges, places.labels, directed=not places.symmetric)
        assert places.matrix is not None
        doubts = conventions.doubts(places.matrix) if warn else []
        return cls(places, fixed, name=name).noted(Notes(warnings=doubts))

    @classmethod
    def from_graph(
        cls, graph: Any, weight: str | None = "weight", *, shortest_paths: bool = False
    ) -> Self:
        """Make a problem whose tours use only the edges of a graph.

        Args:
            graph: A NetworkX graph, whose nodes become the labels.
            weight: The attribute that holds the cost. If no edge has a "weight", their only numeric
                attribute is used, or else each costs 1.
            shortest_paths: Whether a tour may pass nodes again on its way. `walk` then lists them
                all.
        """
        weight = graphs.weight_of(graph, weight)
        problem = cls(
            Places.of_graph(graph, weight, shortest_paths), name=str(graph.name or "graph")
        )
        return problem.noted(graphs.graph_notes(graph, weight, BESIDE_COSTS))

    @classmethod
    def from_tsplib95(cls, problem: Any) -> Self:
        """Convert a `problem` that tsplib95 has loaded. Its node numbers become the labels."""
        arguments = tsplib95_arguments(problem)
        if "matrix" in arguments:
            return cls.from_matrix(**arguments)
        return cls.from_coordinates(**arguments)

    def noted(self, notes: Notes) -> Self:
        """Keep these notes on how it was read, and raise their warnings."""
        self.notes = notes
        notes.raise_warnings()
        return self

    def with_precedences(self, pairs: Iterable[tuple[Hashable, Hashable]]) -> Self:
        """Return the same cities, of which some must come before others.

        A round trip is counted from its start, which by default is the first city that follows no
        other.

        Args:
            pairs: Pairs of labels. The first of each is visited before the second.
        """
        try:
            labels = [label for earlier, later in pairs for label in (earlier, later)]
        except (TypeError, ValueError):
            raise InputError("precedences are pairs of labels, such as [('A', 'B')]") from None
        try:
            return self.ordered(self.positions(labels).reshape(-1, 2))
        except InvalidSolutionError as error:
            raise InputError(str(error)) from None

    def with_times(
        self,
        *,
        earliest: Any = None,
        latest: Any = None,
        service: Any = None,
        times: Any = None,
        speed: float | None = None,
        begin: Any = None,
        unit: str | None = None,
    ) -> Self:
        """Return the same stops, with windows in which their service must start.

        A time is a number, or a time of day such as "08:30". Each of the first three arguments is
        one value for all stops, a list, or a dictionary by label.

        Args:
            earliest: When the service may start at the earliest.
            latest: When it must have started.
            service: How long it takes.
            times: A matrix of travel times. With neither this nor a speed, travel takes as long as
                it costs.
            speed: The km/h from which the travel times follow.
            begin: When the first stop is left.
            unit: The unit of plain numbers, such as "minutes".
        """
        timing = given_values.timing_with(self, earliest, latest, service, times)
        problem = travel.timed(self, with_settings(timing, speed, begin, unit))
        travel.check_pace(problem)
        return problem._with_new_doubts(self)

    def with_matrix(self, matrix: Any) -> Self:
        """Return the same stops, with the costs of `matrix`. A data frame is matched by name."""
        return travel.costed(self, given_values.square_for(self, matrix))._with_new_doubts(self)

    def _with_new_doubts(self, earlier: Self) -> Self:
        """Drop the warnings about travel that this change has settled, and raise any new ones."""
        settled, new = travel.doubts(earlier), travel.doubts(self)
        kept = [each for each in self.notes.warnings if not each.endswith(tuple(settled))]
        self.notes = replace(self.notes, warnings=kept + new)
        Notes(warnings=new).raise_warnings()
        return self

    @property
    def coordinates(self) -> Floats | None:
        """A row for each city, unless the costs come from a matrix."""
        return self.places.coordinates

    @property
    def metric(self) -> Metric | None:
        return self.places.metric

    @property
    def matrix(self) -> Floats | None:
        """The costs, unless they come from coordinates."""
        return self.places.matrix

    @property
    def symmetric(self) -> bool:
        return self.places.symmetric

    @property
    def cost_name(self) -> str:
        return descriptions.cost_name(self)

    def spoken_cost(self, cost: float) -> str:
        return descriptions.spoken_cost(self, cost)

    def __repr__(self) -> str:
        return f"<TSP {self.name}: {self.summary()}>"

    def summary(self) -> str:
        return descriptions.summary(self)

    def cost(self, solution: ArrayLike) -> float:
        """Return the length or the duration of the tour `solution`.

        Raises InvalidSolutionError, naming its faults, if it breaks a rule.
        """
        rank = self.rank(solution)
        if rank.violation:
            raise_faults(*late_visits(self, self.timetable(solution)))
        return rank.cost

    def rank(self, solution: ArrayLike) -> Rank:
        """Count as `cost` does, but measure lateness instead of refusing it."""
        travel.check_windows_can_hold(self)
        tour = checked_visits(self, solution)
        check_edges(self, tour)
        if not self.is_timed:
            return Rank(0, self.length(tour))
        table, length = self.timetable(tour), self.length(tour)
        cost = tidy_number(table.duration) if self.minimises_duration else length
        return Rank(float(table.lateness.sum()), cost, length)

    def timetable(self, solution: ArrayLike) -> Itinerary:
        """Return the `stops`, `arrivals`, `waits` and `departures` of the tour `solution`."""
        if self.timing is None:
            raise InputError(f"{self.name} has no times; give it some with with_times")
        return timetable_of(self, from_first_stop(self, checked_visits(self, solution)))

    def doubts_about(self, solution: Array) -> list[str]:
        if self.timing is None or not (table := self.timetable(solution)).late_stops:
            return []
        return [lateness_warning(self, table)]

    def walk(self, tour: Array) -> list[Hashable]:
        """Return the labels of all nodes that `tour` passes, including any return to its start."""
        return [self.labels[city] for city in self.passed(tour)]

    def standard_form(self, solution: Array) -> Longs:
        return in_standard_form(self, solution)

    def search_form(self, solution: Any) -> Array:
        """An array of whole numbers holds positions. A list may hold positions or labels."""
        tour = checked_visits(self, as_positions(self, solution))
        tour = fitted_to_ends(self, tour) if self.is_open else tour
        check_edges(self, tour)
        tour = self.standard_form(tour) if self.has_order_rules else tour
        return (np.append(tour, self.size) if self.is_open else tour).astype(np.int32)

    def solution_fields(self, solution: Array) -> dict[str, Any]:
        fields: dict[str, Any] = {"tour": [self.labels[city] for city in solution.tolist()]}
        if self.is_open:
            fields["open"] = True
        if self.places.predecessors is not None:
            fields["walk"] = self.walk(solution)
        if self.timing is not None:
            fields |= descriptions.time_fields(self, self.timetable(solution))
        return fields

    def preview(self, solution: Array) -> list[tuple[str, str]]:
        stops = previewed(solution, lambda city: str(self.labels[city]), most=20)
        times = descriptions.time_lines(self, self.timetable(solution)) if self.timing else []
        return [("route" if self.is_open else "tour", stops), *times]

    def fingerprint(self) -> str:
        """Names, comments, spelling and the order of free points do not change it."""
        if self.coordinates is None:
            rule, numbers = "MATRIX", self.matrix
        else:
            assert self.metric is not None
            rule, numbers = self.metric.name, self.coordinates
            if not (len(self.fixed_edges) or self.is_open or self.has_order_rules):
                numbers = numbers[np.lexsort(numbers.T)]
        assert numbers is not None
        ends = f" open {self.start} {self.end}" if self.is_open else ""
        digest = hashlib.sha256(f"{rule} {numbers.shape}{ends}".encode())
        for rows in np.array_split(numbers, 64):  # adding 0.0 turns -0.0 into 0.0
            digest.update((rows + 0.0).astype("<f8", copy=False).tobytes())
        digest.update(self.fixed_edges.astype("<i8").tobytes())
        if self.has_order_rules:
            digest.update(f"from {self.first_stop}".encode())
            digest.update(self.before.astype("<i8").tobytes())
        if self.timing is not None and self.timing.binds:
            digest.update(self.timing.as_bytes(self.pace))
        return digest.hexdigest()[:24]


def _check_is_one_route(stops: Route) -> None:
    source = source_of(stops)
    for at in (at for at, role in source.roles.items() if role in (*FLEET_ROLES, "depot")):
        if BESIDE_COSTS.refusal(source.headings[at], source.column(at)):
            raise InputError(f"{source.headings[at]!r} states a fleet's rule, so use permbees.load")
    if len(stops.depots) > 1:
        raise InputError("there are several depots, so use permbees.load")
