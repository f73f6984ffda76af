"""Giving a route its times and other costs, and what is missing or doubtful in them."""

from dataclasses import replace
from typing import TypeVar

import numpy as np

from permbees.core.arrays import Floats
from permbees.core.errors import InputError
from permbees.core.options import option
from permbees.core.wording import listed
from permbees.reading.cells.durations import SECONDS_IN
from permbees.reading.columns import or_ignore
from permbees.routes.model.route import Route
from permbees.routes.model.timing import Timing

Own = TypeVar("Own", bound=Route)


def costed(problem: Own, costs: Floats, unit: str | None = None) -> Own:
    return timed(_with_costs(problem, costs, unit), problem.given_timing)


def timed(problem: Own, timing: Timing | None) -> Own:
    if timing is None:
        return problem
    if len(problem.fixed_edges):
        raise InputError("a route cannot have both fixed edges and times")
    unit, times = problem.places.unit, timing.given_times
    if timing.speed is not None and (times is not None or unit in SECONDS_IN):
        raise InputError(f"there are travel times already, so {option('speed')} has no use")
    if timing.speed is None and times is None:
        timing = replace(timing, times_unit=unit if unit in SECONDS_IN else None)
    if times is not None and np.isinf(times).any():  # a way that takes forever is forbidden
        stops = np.arange(problem.size)
        costs = np.where(np.isinf(times), np.inf, problem.edge_costs(stops[:, None], stops))
        problem = _with_costs(problem, costs, unit)
    route = replace(problem, given_timing=timing)
    route.best_known = None if route.is_timed else route.best_known
    ways = route.places.matrix if times is None else times
    if route.timing is not None and ways is not None and ways.min() < 0:
        start, end = (route.labels[at] for at in divmod(int(ways.argmin()), route.size))
        raise InputError(f"the way from {start} to {end} cannot take a time below 0")
    return route


def check_pace(problem: Route) -> None:
    if problem.timing is None:
        raise InputError(f"nothing says how long the ways take; {_give_times()}")


def check_windows_can_hold(problem: Route) -> None:
    """A problem is read without its travel times, since a program may add them afterwards."""
    if problem.timing is None and (timing := problem.given_timing) and timing.has_deadlines:
        columns = listed([*map(repr, timing.headings)])
        cause = f"{problem.name}: the windows in {columns} need travel times"
        raise InputError(f"{cause}; {_give_times()}; or {or_ignore(*timing.headings)}")


def doubts(problem: Route) -> list[str]:
    timing = problem.timing
    is_guess = timing and timing.is_clock and timing.speed is None and timing.given_times is None
    if timing and is_guess and problem.places.unit == "length" and not timing.plain_unit:
        return [f"a distance of 1 is taken to need a minute; if it does not, {_give_times()}"]
    return []


def _give_times() -> str:
    return f"give the travel times with {option('speed')}, {option('times')} or {option('matrix')}"


def _with_costs(problem: Own, costs: Floats, unit: str | None) -> Own:
    if len(problem.fixed_edges):
        raise InputError("a route with fixed edges cannot take other costs")
    return replace(problem, places=problem.places.with_costs(costs, unit), best_known=None)
