"""What a route's other tables and fields add to its stops: the depot, and rules by position."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, cast

import numpy as np

from permbees.core.errors import InputError
from permbees.core.wording import composed, quoted
from permbees.reading.document import Document, cell_text
from permbees.reading.formats import ADDED_TABLE, InputFile
from permbees.reading.headings import has_word
from permbees.reading.options import folded
from permbees.reading.recognition import format_among
from permbees.routes.files.roads import STOP_FORMATS
from permbees.routes.model.source import Source
from permbees.routes.model.timing import Timing
from permbees.routes.problem import TSP
from permbees.routes.stops.columns import FLEET_ROLES, STOPS, naming_columns
from permbees.routes.stops.rules import read_stop_rules

DEPOTS = "depot depots warehouse warehouses hub hubs lager"
VEHICLES = "vehicle vehicles fleet truck trucks van vans drivers fahrzeuge"

DEPOT_FIELDS = ("depot", "depot_index", "depot_id", "depots", "start_index")


def table_role(name: str) -> str | None:
    return ADDED_TABLE if has_word(name, f"{DEPOTS} {VEHICLES}") else None


def with_other_tables(problem: TSP, file: InputFile) -> TSP:
    """Takes what it uses out of `file.others` and the document's `fields`."""
    problem = _with_fields(problem, file)
    for table in (each for each in file.others if has_word(each.name, DEPOTS)):
        if problem.source and (format := format_among(table, STOP_FORMATS)):
            file.others = [each for each in file.others if each is not table]
            depots = cast(TSP, format.read(table))
            problem = with_depots(problem, depots, table.document)
            if depots.size == 1:
                start = problem.labels[problem.first_stop]
                file.document.notes.read_as += f"; it starts at {start}, from {quoted(table.name)}"
    return problem


def _with_fields(problem: TSP, file: InputFile) -> TSP:
    """A list with an entry for each stop is a column. Any other field is judged as one would be."""
    document = file.document
    fields = {key: it for key, it in document.fields.items() if not file.options.ignores(key)}
    for key, value in list(fields.items()):
        cells = [*map(cell_text, value)] if isinstance(value, list) else [cell_text(value)]
        if cause := STOPS.refusal(key.rpartition(".")[2], cells):
            raise document.error(None, cause)
        if STOPS.unplanned_in(key.rpartition(".")[2]):  # it asks nothing
            del document.fields[key], fields[key]
        elif not STOPS.find([key.rpartition(".")[2]]).keys().isdisjoint(FLEET_ROLES):
            del fields[key]  # a fleet takes it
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


def with_depots(stops: TSP, depots: TSP, document: Document) -> TSP:
    """They come first, except for those that are among the stops already."""
    if depots.places.metric is not stops.places.metric:
        raise document.error(None, "the depot's position is not given as the stops' are")
    assert depots.source
    assert stops.source
    labels = list(depots.labels)
    if depots.source.label_column is None:
        labels = ["Depot"] if depots.size == 1 else [f"Depot {label}" for label in labels]
    known = {composed(label): at for at, label in enumerate(stops.labels)}
    twins = [known.get(composed(label)) for label in labels]
    for at, twin in enumerate(twins):
        points = [it.coordinates for it in (stops, depots) if it.coordinates is not None]
        if twin is not None and points and not np.array_equal(points[0][twin], points[1][at]):
            labels[at], twins[at] = f"Depot {labels[at]}", None
    new = [at for at, twin in enumerate(twins) if twin is None]
    places = [new.index(at) if twin is None else twin + len(new) for at, twin in enumerate(twins)]
    namings = [
        map(composed, labels),
        *map(depots.source.column, naming_columns(depots.source.headings, (), ())),
    ]
    names = {
        name: place
        for naming in reversed(namings)
        for name, place in zip(naming, places, strict=True)
    }
    joined = replace(
        stops,
        places=replace(
            stops.places,
            labels=[*(labels[at] for at in new), *stops.labels] if new else stops.labels,
            coordinates=None
            if stops.coordinates is None or depots.coordinates is None
            else np.vstack([depots.coordinates[new], stops.coordinates]),
        ),
        before=stops.before + len(new),
        shipments=[(first + len(new), second + len(new)) for first, second in stops.shipments],
        start=places[0],
        end=None if stops.end is None else stops.end + len(new),
        depots=dict(sorted(names.items(), key=lambda it: places.index(it[1])))
        | {name: at + len(new) for name, at in stops.depots.items() if name not in names},
        source=_joined_source(depots.source, stops.source, {at: labels[at] for at in new}),
    )
    joined.given_timing = _joined_timing(depots, stops, new, document)
    return joined


def _joined_source(depots: Source, stops: Source, labels: Mapping[int, Hashable]) -> Source:
    """These depots' cells go under the stops' headings that have the same roles or names."""
    own, rows, firsts = STOPS.find(depots.headings), list(depots.rows()), []
    for at, label in labels.items():
        row = [*rows[at], *[""] * len(depots.headings)]
        cells = dict(zip(map(folded, depots.headings), row, strict=False))
        first = [cells.get(folded(heading), "") for heading in stops.headings]
        for role, (column, *_) in STOPS.find(stops.headings).items():
            first[column] = row[own[role][0]] if role in own else first[column]
        if stops.label_column is not None:
            first[stops.label_column] = str(label)
        firsts.append(first)
    lines = stops.lines and partial(_after, [0] * len(firsts), stops.lines)
    return stops._replace(rows=partial(_after, firsts, stops.rows), lines=lines)


def _after(firsts: list[Any], others: Callable[[], Iterable[Any]]) -> list[Any]:
    return [*firsts, *others()]


def _joined_timing(depot: TSP, stops: TSP, new: list[int], document: Document) -> Timing | None:
    if depot.given_timing is None and stops.given_timing is None:
        return None
    first, rest = (it.given_timing or Timing.blank(it.size) for it in (depot, stops))
    kinds = {(it.is_clock, it.window_unit, it.first_day) for it in (first, rest) if it.has_windows}
    if len(kinds) > 1:
        raise document.error(None, "the depot's hours are not written as the stops' windows are")
    model, place_of = rest if rest.has_windows else first, rest.place_of
    return replace(
        model,
        earliest=np.append(first.earliest[new], rest.earliest),
        latest=np.append(first.latest[new], rest.latest),
        given_service=np.pad(
            rest.given_service, (len(new), 0)
        ),  # a start's service is taken as done
        service_unit=rest.service_unit,
        headings=tuple(dict.fromkeys([*rest.headings, *first.headings])),
        place_of=partial(_place_of, document.place, len(new), place_of),
    )


def _place_of(depot: str, depots: int, others: Callable[[int], str] | None, stop: int) -> str:
    return others(stop - depots) if stop >= depots and others else depot
