"""From a path or a name to a problem that knows its best-known value."""

import os
import warnings
from dataclasses import asdict, fields, replace
from pathlib import Path
from typing import Any, cast

from permbees.catalogue import storage, table
from permbees.core.checks import check_names, showing_keywords
from permbees.core.errors import InputError, InputWarning, unknown_name
from permbees.core.notes import Notes, notes_of
from permbees.core.problem import Problem
from permbees.families import FAMILIES, family_of, formats, named_problems, requested
from permbees.family_interface import Request
from permbees.reading import inspection
from permbees.reading.inputs import holds_one_problem, read_frames, read_instance
from permbees.reading.options import ReadOptions
from permbees.reading.sources.frames import are_frames, is_frame


@showing_keywords({"objective": None, **asdict(ReadOptions())})
def load(instance: Any, **options: Any) -> Problem:
    """Read a problem without solving it.

    The keywords settle what a file leaves open, and are seldom needed. A doubt about the input is
    raised as an `InputWarning`.

    Args:
        instance: A path, a data frame, a dictionary of data frames, or the name of an instance or a
            test function. An existing file goes before a name.
        objective: What a shop, a route or a fleet minimises.
        read_as: What the file holds, such as "points", "matrix" or "flow-shop".
        columns: The headings of the coordinates, or a dictionary with the heading for each role,
            such as {"job": "Part"}. A number from 1 serves as a heading.
        header: Whether the first row has headings.
        separator: What separates the cells: one character, "tab" or "space".
        decimal: The decimal mark, which is "point" or "comma".
        text_encoding: The file's code page, such as "cp1251".
        sheet: Which sheet to read, or a dictionary with the sheet for each table.
        range: The cells that hold the table, such as "B3:H9", or a dictionary of those by table.
        ignore: The columns and sheets that are to be left out.
        pick: Which instance of a collection to read, by name or by number from 1.
        literal: Whether -1 and 0 are costs like any other, and do not mean "no edge".
        begin: When a route leaves, or the date and time at which a plan begins.
        unit: The unit of times that name none, such as "minutes".
        dates: How to read 03/04/2027, which is "day-first" or "month-first".
        matrix: The costs between the stops, as a file, a data frame or an array.
        times: The travel times between the stops, in the same forms.
        speed: The km/h from which travel times follow.
        vehicles: How many vehicles share the stops.
        capacity: What each vehicle can carry, or a dictionary of that by the kind of load.
        rounding: How a fleet's distances are rounded: "nearest", "tenth" or "none".
    """
    check_names("option", options, ["objective", *(field.name for field in fields(ReadOptions))])
    objective = options.pop("objective", None)
    reading = ReadOptions(**options)
    return as_problem(_dated(_load(instance, reading), reading), objective)


def inspect(instance: str, **options: Any) -> inspection.Inspection:
    """Read as `load` does, but list all of a file's faults, and raise none."""
    objective, path = options.pop("objective", None), Path(instance)
    if os.path.exists(path):  # noqa: PTH110 (never raises)
        found = inspection.inspect(path, ReadOptions(**options), formats())
    else:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", InputWarning)
            problem = load(instance, **options)
        found = inspection.Inspection(problem, notes_of(problem))
    if found.problem is not None:
        try:
            found.problem.fingerprint()  # some limits show only in the compiled problem
            found.problem = as_problem(_dated(found.problem, ReadOptions(**options)), objective)
            family_of(found.problem).check(found.problem)
        except InputError as error:
            found.faults.append(str(error))
    return found


def _dated(problem: Problem, reading: ReadOptions) -> Problem:
    if reading.begin is None and reading.unit is None:
        return problem
    return cast(Problem, family_of(problem).with_dates(problem, reading))


def as_problem(instance: Any, objective: str | None = None) -> Problem:
    if isinstance(instance, str | os.PathLike):
        instance = _load(instance, ReadOptions())
    problem = instance if isinstance(instance, Problem) else problem_from(instance)
    return requested(problem, Request(objective))[0]


def _load(instance: Any, options: ReadOptions) -> Problem:
    if is_frame(instance) or are_frames(instance):
        return read_frames(instance, options, formats())
    if not isinstance(instance, str | os.PathLike):
        cause = f"expected a name, a path or a data frame, not {type(instance).__name__}"
        advice = "; give a TSP its roads by with_matrix and with_times" * bool(options.for_routes)
        raise InputError(cause + advice)
    path = Path(instance)
    is_file = os.path.exists(path) and not path.is_dir()  # noqa: PTH110 (never raises)
    if (
        isinstance(instance, str)
        and not is_file
        and not holds_one_problem(path, formats())
        and options.sheet is None
    ):
        if (entry := table.named(instance)) and not options.for_routes:
            return _load_entry(entry)
        if entry:
            path, options = storage.fetch(entry), replace(options, read_as=entry.read_as)
        if (example := storage.examples_folder() / instance.lower()) in storage.example_folders():
            path = example
        for named in named_problems():
            if (made := named.make(instance)) is not None:
                options.refuse_route_options(made.name)
                return made
    if isinstance(instance, str) and not os.path.exists(path):  # noqa: PTH110
        raise _not_found(instance)
    problem = read_instance(path, options, formats())
    if entry := table.with_fingerprint(problem.fingerprint(), path.name):
        problem.name, problem.best_known = entry.name, entry.best_known
    notes_of(problem).raise_warnings()
    return problem


def best_known(problem: Problem) -> float | None:
    """The problem's own value, or the catalogue's for an instance of the same content."""
    if problem.best_known is not None:
        return problem.best_known
    entry = table.with_fingerprint(problem.fingerprint())
    return entry.best_known if entry else None


def is_proven(problem: Problem, cost: float | None) -> bool:
    """Whether the catalogue knows this cost to be the problem's optimum."""
    entry = None if cost is None else table.with_fingerprint(problem.fingerprint())
    return entry is not None and entry.lower_bound == cost == entry.best_known


def known_names() -> list[str]:
    names = [entry.name for entry in table.entries()]
    names += [folder.name for folder in storage.example_folders()]
    return names + [name for named in named_problems() for name in named.names()]


def _load_entry(entry: table.Entry) -> Problem:
    path = storage.fetch(entry)
    problem = read_instance(path, ReadOptions(read_as=entry.read_as), formats())
    if problem.fingerprint() != entry.fingerprint:
        raise InputError(
            f"{path}: this is not the catalogue's {entry.name}; give its path to solve it as it is"
        )
    problem.name, problem.best_known = entry.name, entry.best_known
    problem.notes = Notes()  # type: ignore[attr-defined]  # the catalogue leaves no doubt
    return problem


def _not_found(instance: str) -> InputError:
    path = Path(instance)
    if not path.suffix and len(path.parts) <= 1:
        return unknown_name("file or instance", instance, known_names())
    entry = table.named(path.name.partition(".")[0])
    advice = f"; for the catalogue's instance, give just {entry.name}" if entry else ""
    return InputError(f"{instance}: no such file{advice}")


def problem_from(thing: object) -> Problem:
    for family in FAMILIES:
        problem: Problem | None = family.from_object(thing)
        if problem is not None:
            return problem
    if is_frame(thing) or are_frames(thing):
        return read_frames(thing, ReadOptions(), formats())
    if callable(thing):
        raise InputError(
            "a function alone is no instance; for the best order use Permutation(size, function), "
            "and for the best numbers minimize(function, bounds)"
        )
    raise InputError(
        "an instance is a name, a path, a problem, an array, a data frame or a graph, "
        f"not {type(thing).__name__}"
    )
