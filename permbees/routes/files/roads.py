"""Stops joined to their matrices of costs and times, which are other sheets or other files."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, cast

import numpy as np

from permbees.core.arrays import Floats
from permbees.core.errors import InputError
from permbees.core.options import option
from permbees.core.wording import counted, listed, quoted
from permbees.places.metrics import Metric, distances
from permbees.places.places import unit_in
from permbees.reading.cells.durations import SECONDS_IN
from permbees.reading.cells.words import counts_up
from permbees.reading.formats import InputFile
from permbees.reading.headings import has_word
from permbees.reading.recognition import format_among
from permbees.routes.given_values import rows_of_stops
from permbees.routes.model import travel
from permbees.routes.model.timing import Timing
from permbees.routes.problem import TSP
from permbees.routes.stops.columns import naming_columns
from permbees.routes.stops.times import with_settings

TIME_WORDS = "time times duration durations zeit zeiten fahrzeit fahrzeiten"
STOP_FORMATS = ("points", "lat-lon", "stops")
FAR_KM = 2  # a routing server moves a stop to the nearest road, but hardly this far
MATRIX_FORMATS = ("matrix", "edges", "tsplib")


class Tables(NamedTuple):
    costs: InputFile | None = None
    times: InputFile | None = None


def with_roads(problem: TSP, file: InputFile) -> TSP:
    """Takes the tables that it uses out of `file.others`. The options' times are applied too."""
    options, document = file.options, file.document
    if problem.matrix is not None and document.unit and (stops := _take_stops(file)):
        problem, tables = stops, Tables(file)  # one of a server's matrices was chosen
    else:
        tables = _take_tables(problem, file)
    problem.places = replace(problem.places, is_numbered=document.unit is not None)
    timing = problem.given_timing
    problem.given_timing = None
    if tables.costs is not None:
        problem = travel.costed(problem, _square(problem, tables.costs, file), _unit(tables.costs))
        _tell(file, "costs", tables.costs)
    elif problem.matrix is None and problem.coordinates is None:
        advice = f"add the columns lat and lon, or give their costs with {option('matrix')}"
        advice += "; if the rows are a shop's jobs, they need a machine and a duration"
        raise document.error(None, f"the stops have no coordinates; {advice}")
    if tables.times is not None:
        unit = _unit(tables.times)
        timing = replace(
            timing or Timing.blank(problem.size),
            given_times=_square(problem, tables.times, file),
            times_unit=unit if unit in SECONDS_IN else None,
        )
        _tell(file, "travel times", tables.times)
    if timing is not None or options.speed is not None:
        timing = timing or Timing.blank(problem.size)
        problem = travel.timed(
            problem, with_settings(timing, options.speed, options.begin, options.unit)
        )
    _check_unit_of_windows(problem, file)
    for doubt in travel.doubts(problem):
        document.warn(doubt)
    _tell_of_times(problem, file)
    return problem


def _check_unit_of_windows(problem: TSP, file: InputFile) -> None:
    """With a speed, plain numbers are minutes, unless they look like something else."""
    timing = problem.timing
    if timing and timing.speed and not (timing.is_clock or timing.window_unit or timing.plain_unit):
        last = timing.latest[np.isfinite(timing.latest)].max(initial=timing.earliest.max())
        if timing.has_windows and not 24 < last <= 24 * 60:
            unit = "hours" if last <= 24 else "seconds"
            advice = f"say which with {option('unit', unit)} or {option('unit', 'minutes')}"
            cause = f"windows that reach {last:.0f} may be in {unit} or in minutes"
            raise file.document.error(None, f"{cause}; {advice}")


def _take_tables(problem: TSP, file: InputFile) -> Tables:
    """A table that an option names comes first, then a sheet with a role, then any sheet."""
    given = {role: _of_option(file, role) for role in ("matrix", "times")}
    sheets = []
    if problem.source is not None:
        sheets = [each for each in file.others if not each.option and not _is_spare(each, file)]
        sheets = [each for each in sheets if _has_role(each) or format_among(each, MATRIX_FORMATS)]
    costs, times = _sorted_out(given["matrix"] or sheets)
    if given["times"]:
        times = next(filter(None, reversed(_sorted_out(given["times"]))))
    elif given["matrix"] and times is None:
        times = next(filter(_holds_times, sheets), None)
    if file.options.speed is not None and not given["times"]:
        times = None
    if costs is None and times is not None and not given["times"] and not _has_role(times):
        costs, times = times, None
    matrices = [*given["matrix"], *given["times"]]
    file.others = [  # the user is told of what is left here
        each
        for each in file.others
        if not _is_among(each, [costs, times]) and (not each.option or _is_among(each, matrices))
    ]
    return Tables(costs, times)


def _is_among(table: InputFile, tables: Sequence[InputFile | None]) -> bool:
    return any(table is each for each in tables)


def _of_option(file: InputFile, role: str) -> list[InputFile]:
    tables = [each for each in file.others if each.option == role]
    if len(tables) > 1:
        return [each for each in tables if format_among(each, MATRIX_FORMATS)] or tables[:1]
    return tables


def _has_role(table: InputFile) -> bool:
    return table.has_role and table.name in ("matrix", "costs", "times")


def _is_spare(table: InputFile, file: InputFile) -> bool:
    """If the user picks the sheet of stops, other sheets count only when given a role."""
    return file.is_picked and not table.has_role


def _sorted_out(tables: Sequence[InputFile]) -> Tables:
    if len(tables) == 1 and tables[0].option:
        return Tables(tables[0])
    costs = [each for each in tables if not _holds_times(each)]
    times = [each for each in tables if _holds_times(each)]
    if len(costs) > 1 or len(times) > 1:
        names = listed([quoted(str(each.document.sheet)) for each in tables])
        raise InputError(
            f"{tables[0].document.path}: of {names}, it is not plain which has the costs and which "
            f"the times; say so with {option('sheet', {'matrix': 'NAME', 'times': 'NAME'})}, "
            f"or name one in {option('ignore')}"
        )
    return Tables(next(iter(costs), None), next(iter(times), None))


def _holds_times(table: InputFile) -> bool:
    if _has_role(table):
        return table.name == "times"
    return has_word(table.name, TIME_WORDS) or _unit(table) in SECONDS_IN


def _unit(table: InputFile) -> str | None:
    document = table.document
    if document.unit is not None:
        return document.unit
    head = table.table.head[:2]
    if any(":" in cell for cell in head[-1].cells[1:3]):  # a matrix counts 1:30 in minutes
        return "minutes"
    return unit_in(document.sheet or document.stem)


def _take_stops(file: InputFile) -> TSP | None:
    for table in file.others:
        if table.document.unit is not None and (format := format_among(table, STOP_FORMATS)):
            file.others = [each for each in file.others if each is not table]
            return cast(TSP, format.read(table))
    return None


def _square(stops: TSP, table: InputFile, file: InputFile) -> Floats:
    """The table's matrix, with its rows and columns in the order of the stops."""
    format = format_among(table, MATRIX_FORMATS) or next(
        each for each in file.formats if each.name == "matrix"
    )
    matrix = cast(TSP, format.read(table))
    if len(matrix.before) or len(matrix.fixed_edges) or matrix.timing is not None:
        raise table.document.error(None, "this has rules of its own, and not only a matrix")

    def fault(stop: int, cause: str) -> InputError:
        cause = f"{stops.labels[stop]}: {cause.replace('the matrix', table.document.place)}"
        return stops.source.error(stop, cause) if stops.source else file.document.error(None, cause)

    names = None if isinstance(matrix.labels, range) else matrix.labels
    spelt = [str(name) for name in names or ()]
    if table.document.unit and (counts_up(spelt) or set(spelt) != set(map(str, stops.labels))):
        names = None  # a server's names are those of streets, and its order is that of the request
    rows = rows_of_stops(_namings(stops), names, matrix.size, fault)
    if rows is None:
        rows = np.arange(stops.size)
        _check_places(stops, table, file)
    elif unused := matrix.size - len(set(rows.tolist())):
        table.document.leave_out(f"{counted(unused, 'other stop')} of {table.document.file_name}")
    return matrix.edge_costs(rows[:, None], rows)


def _namings(stops: TSP) -> list[Sequence[Any]]:
    """The labels, and any column of names or numbers."""
    namings: list[Sequence[Hashable]] = [stops.labels]
    if stops.source is not None:
        for at in naming_columns(stops.source.headings, (), ()):
            namings.append([row[at] if at < len(row) else "" for row in stops.source.rows()])
    return namings


def _check_places(stops: TSP, table: InputFile, file: InputFile) -> None:
    """A server's table that is matched by position must be for these stops, in this order."""
    own, theirs = stops.places.on_globe, table.document.places
    if own is None or theirs is None:
        return
    apart = distances(Metric.GREAT_CIRCLE, own[:, ::-1], np.array(theirs, np.float64)[:, ::-1])
    if apart.max() > FAR_KM:
        stop = int(apart.argmax())
        file.document.warn(
            f"{table.document.file_name} is matched by position, but its place {stop + 1} is "
            f"{apart[stop]:.0f} km from {stops.labels[stop]}; are both in the same order?"
        )


def _tell(file: InputFile, what: str, table: InputFile) -> None:
    document, unit = table.document, _unit(table)
    name = document.file_name if document.sheet is None else quoted(document.sheet)
    in_unit = f", in {unit}" if unit not in (None, "length") else ""
    file.document.notes.read_as += f"; {what} from {name}{in_unit}"


def _tell_of_times(problem: TSP, file: InputFile) -> None:
    notes, timing = file.document.notes, problem.timing
    if timing is None and problem.given_timing is not None:
        notes.carried += problem.given_timing.headings
    if timing is not None and timing.headings:
        notes.read_as += f"; times at the stops from {listed([*map(repr, timing.headings)])}"
    if timing is not None and timing.is_clock:
        notes.read_as += f"; a time with no unit is in {timing.plain_unit or 'minutes'}"
