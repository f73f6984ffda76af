"""The public files that hold a fleet, and the evidence for each."""

from dataclasses import replace

from permbees.core.options import option
from permbees.core.problem import Problem
from permbees.reading.formats import Evidence, Format, InputFile
from permbees.routes.files.formats import is_vrplib
from permbees.routes.fleets.files.solomon import LI_AND_LIM, SOLOMON, read_solomon
from permbees.routes.fleets.files.vroom import is_request, read_request
from permbees.routes.fleets.files.vrplib import read_vrplib
from permbees.routes.fleets.problem import Fleet


def _has_solomon_layout(file: InputFile) -> bool:
    return bool(SOLOMON.match(file.document.text) or LI_AND_LIM.match(file.document.text))


def _with_options(fleet: Fleet, file: InputFile) -> Fleet:
    """`--vehicles` and `--capacity` overrule a public file's own."""
    options, vehicles = file.options, fleet.model.vehicles
    for name in options.for_routes.keys() - {"vehicles", "capacity", "rounding"}:
        raise file.document.error(None, f"it has its own ways, so it cannot have {option(name)}")
    if options.vehicles is not None and len(vehicles) > 1:
        raise file.document.error(
            None, f"its vehicles differ, so it cannot have {option('vehicles')}"
        )
    given = {"count": options.vehicles, "capacity": options.capacity}
    changes = {name: value for name, value in given.items() if value is not None}
    return (
        fleet.changed(vehicles=tuple(replace(it, **changes) for it in vehicles))
        if changes
        else fleet
    )


def _as_it_is(problem: Problem, file: InputFile) -> Problem:
    for name in file.options.for_routes.keys() & {"vehicles", "capacity", "rounding"}:
        raise file.document.error(
            None, f"it has its own vehicles, so it cannot have {option(name)}"
        )
    return problem


FORMATS = (
    Format("vrplib", Evidence.KEYWORD, is_vrplib, read_vrplib, complete=_with_options),
    Format("solomon", Evidence.KEYWORD, _has_solomon_layout, read_solomon, complete=_with_options),
    Format("vroom", Evidence.KEYWORD, is_request, read_request, complete=_as_it_is),
)
