"""What a route's other tables and fields add to its stops: the depot, and rules by position."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import replace
from functools import partial
from typing import Any, cast

import numpy as np

from permbees.core.errors import InputError
from permbees.core.wording import quoted
from permbees.reading.columns import or_ignore
from permbees.reading.document import Document, cell_text
from permbees.reading.formats import ADDED_TABLE, InputFile
from permbees.reading.headings import has_word
from permbees.reading.recognition import format_among
from permbees.reading.table import folded
from permbees.routes.files.roads import STOP_FORMATS
from permbees.routes.model.source import Source
from permbees.routes.model.timing import Timing
from permbees.routes.problem import TSP
from permbees.routes.stops.columns import STOPS
from permbees.routes.stops.rules import read_stop_rules

DEPOTS = "depot depots warehouse warehouses hub hubs lager"
VEHICLES = "vehicle vehicles fleet truck trucks van vans drivers fahrzeuge"

DEPOT_FIELDS = ("depot", "depot_index", "depot_id", "depots", "start_index")


def table_role(name: str) -> str | None:
    return ADDED_TABLE if has_word(name, f"{DEPOTS} {VEHICLES}") else None


def with_other_tables(problem: TSP, file: InputFile) -> TSP:
    """Takes what it uses out of `file.others` and the document's `fields`."""
    for table in (each for each in file.others if not each.option and not file.is_picked):
        if has_word(table.name, VEHICLES) and not format_among(table, ("matrix", "edges")):
            _check_vehicles(table)
    problem = _with_fields(problem, file)
    for table in (each for each in file.others if has_word(each.name, DEPOTS)):
        if problem.source and (format := format_among(table, STOP_FORMATS)):
            file.others = [each for each in file.others if each is not table]
            return _with_depot(problem, cast(TSP, format.read(table)), table.document, file)
    return problem


def _check_vehicles(table: InputFile) -> None:
    """One vehicle of which only the name is known is what every route has."""
    header, *rows = table.table.head
    facts = [it for it in header.cells if not has_word(it, "id name no number plate description")]
    if len(rows) > 1 or facts:
        rule = "several vehicles" if len(rows) > 1 else f"a vehicle's {quoted(facts[0])}"
        advice = or_ignore(str(table.document.sheet))
        raise table.document.error(None, f"{rule} cannot be planned; {advice}")


def _with_fields(problem: TSP, file: InputFile) -> TSP:
    """A list with an entry for each stop is a column. Any other field is judged as one would be."""
    document, ignored = file.document, set(map(folded, file.options.ignored))
    fields = {key: it for key, it in document.fields.items() if folded(key) not in ignored}
    for key, value in list(fields.items()):
        cells = [*map(cell_text, value)] if isinstance(value, list) else [cell_text(value)]
        if cause := STOPS.refusal(key.rpartition(".")[2], cells):
            raise document.error(None, cause)
        if STOPS.unplanned_in(key.rpartition(".")[2]):  # such as one vehicle, which asks nothing
            del document.fields[key], fields[key]
    columns = {
        key: it for key, it in fields.items() if isinstance(it, list) and len(it) == problem.size
    }
    source = Source(
        [it.rpartition(".")[2] for it in columns], partial(zip, *columns.values()), None
    )
    try:
        rules = read_stop_rules(source, problem.labels) if columns else None
    except InputError as error:
        raise document.error(None, str(error)) from None
    if rules is not None and rules.roles:
        if problem.given_timing is not None and rules.timing is not None:
            raise document.error(None, "both the stops and a list beside them give times")
        problem = rules.on(problem)
        for at in rules.roles:
            del document.fields[list(columns)[at]]
    for key in (key for key in fields if key.rpartition(".")[2].lower() in DEPOT_FIELDS):
        problem = problem.route(_depot_named(problem, fields[key], document))
        document.notes.read_as += f"; it starts at {problem.labels[problem.start or 0]}"
        document.fields.pop(key, None)
    return problem


def _depot_named(problem: TSP, given: Any, document: Document) -> Hashable:
    """A number is a label if the stops have numbers of their own, and else a place from 0."""
    given = given[0] if isinstance(given, list) and len(given) == 1 else given
    has_own_numbers = list(problem.labels) != list(range(1, problem.size + 1))
    if isinstance(given, str | int) and has_own_numbers and given in problem.labels:
        return given
    if type(given) is int and 0 <= given < problem.size:
        has_ids = problem.source is not None and problem.source.label_column is not None
        return given if has_ids and given in problem.labels else problem.labels[given]
    raise document.error(None, f"the depot {quoted(str(given))} is not one of the stops")


def _with_depot(stops: TSP, depot: TSP, document: Document, file: InputFile) -> TSP:
    """It comes first, unless it is among the stops already."""
    if depot.size > 1:
        advice = or_ignore(str(document.sheet))
        raise document.error(None, f"several depots cannot be planned; {advice}")
    if depot.places.metric is not stops.places.metric:
        raise document.error(None, "the depot's position is not given as the stops' are")
    assert depot.source
    assert stops.source
    label = depot.labels[0] if depot.source.label_column is not None else "Depot"
    if label in stops.labels:
        at = list(stops.labels).index(label)
        if stops.coordinates is None or np.array_equal(stops.coordinates[at], depot.coordinates[0]):  # type: ignore[index]
            return stops.route(label)
        label = f"Depot {label}"
    file.document.notes.read_as += f"; it starts at {label}, from {quoted(str(document.sheet))}"
    places = [it.coordinates for it in (depot, stops) if it.coordinates is not None]
    return replace(
        stops,
        places=replace(
            stops.places,
            labels=[label, *stops.labels],
            coordinates=np.vstack(places) if places else None,
        ),
        before=stops.before + 1,
        start=0,
        end=None if stops.end is None else stops.end + 1,
        source=_joined_source(depot.source, stops.source, label),
        given_timing=_joined_timing(depot, stops, document),
    )


def _joined_source(depot: Source, stops: Source, label: Hashable) -> Source:
    """The depot's cells go under the stops' headings that have the same roles or names."""
    own, row = STOPS.find(depot.headings), [*next(iter(depot.rows())), *[""] * len(depot.headings)]
    cells = dict(zip(map(folded, depot.headings), row, strict=False))
    first = [cells.get(folded(heading), "") for heading in stops.headings]
    for role, (at, *_) in STOPS.find(stops.headings).items():
        first[at] = row[own[role][0]] if role in own else first[at]
    if stops.label_column is not None:
        first[stops.label_column] = str(label)
    lines = stops.lines and partial(_after, 0, stops.lines)
    return stops._replace(rows=partial(_after, first, stops.rows), lines=lines)


def _after(first: Any, others: Callable[[], Iterable[Any]]) -> list[Any]:
    return [first, *others()]


def _joined_timing(depot: TSP, stops: TSP, document: Document) -> Timing | None:
    if depot.given_timing is None and stops.given_timing is None:
        return None
    first, rest = (it.given_timing or Timing.blank(it.size) for it in (depot, stops))
    kinds = {(it.is_clock, it.window_unit, it.first_day) for it in (first, rest) if it.has_windows}
    if len(kinds) > 1:
        raise document.error(None, "the depot's hours are not written as the stops' windows are")
    model, place_of = rest if rest.has_windows else first, rest.place_of
    return replace(
        model,
        earliest=np.append(first.earliest, rest.earliest),
        latest=np.append(first.latest, rest.latest),
        given_service=np.append(0, rest.given_service),  # a start's service is taken as done
        service_unit=rest.service_unit,
        headings=tuple(dict.fromkeys([*rest.headings, *first.headings])),
        place_of=partial(_place_of, document.place, place_of),
    )


def _place_of(depot: str, others: Callable[[int], str] | None, stop: int) -> str:
    return others(stop - 1) if stop and others else depot
