"""The list of families. No other module outside a family imports from one."""

from typing import Any

from permbees.core.errors import InputError
from permbees.core.options import option
from permbees.core.problem import Problem
from permbees.family_interface import Family, NamedProblems, Request
from permbees.functions.family import Functions
from permbees.functions.problem import Function
from permbees.jobshop.family import Shops
from permbees.jobshop.model.objective import OBJECTIVES
from permbees.jobshop.model.roster import Machine, Resource
from permbees.jobshop.model.routings import Order
from permbees.jobshop.model.schedule import Schedule
from permbees.jobshop.model.shop import Mode
from permbees.jobshop.model.task import Task
from permbees.jobshop.problem import JobShop
from permbees.jobshop.rules.changeovers import Changeover
from permbees.jobshop.rules.downtime import Downtime
from permbees.jobshop.rules.holidays import Holiday
from permbees.jobshop.rules.shifts import Shift
from permbees.orderings.assignment import QuadraticAssignment
from permbees.orderings.family import Assignments, FlowShops, Orderings
from permbees.orderings.flow_shop import FlowShop
from permbees.orderings.problem import Permutation
from permbees.reading.formats import Formats
from permbees.routes.family import Tours
from permbees.routes.fleets.family import Fleets
from permbees.routes.fleets.model.fleet import FLEET_OBJECTIVES
from permbees.routes.fleets.model.vehicles import Vehicle
from permbees.routes.fleets.problem import Fleet
from permbees.routes.problem import TSP

# What the package and the command hand on to users.
__all__ = [
    "FLEET_OBJECTIVES",
    "OBJECTIVES",
    "TSP",
    "Changeover",
    "Downtime",
    "Fleet",
    "FlowShop",
    "Function",
    "Holiday",
    "JobShop",
    "Machine",
    "Mode",
    "Order",
    "Permutation",
    "QuadraticAssignment",
    "Resource",
    "Schedule",
    "Shift",
    "Task",
    "Vehicle",
]

FAMILIES: list[Family[Any]] = [
    Tours(),
    Fleets(),
    Shops(),
    Functions(),
    Orderings(),
    FlowShops(),
    Assignments(),
]


def register(family: Family[Any]) -> None:
    """Add a family from outside the package. It goes first, so that it may refine one of ours."""
    if all(type(known) is not type(family) for known in FAMILIES):
        FAMILIES.insert(0, family)


def family_of(problem: Problem) -> Family[Any]:
    for family in FAMILIES:
        if isinstance(problem, family.problem_type):
            return family
    raise InputError(f"{problem.name}: a {type(problem).__name__} belongs to no known family")


def requested(problem: Problem, request: Request, initial: Any = None) -> tuple[Problem, Any]:
    """Call its family's `posed`. What the family does not know is refused."""
    family = family_of(problem)
    for name in (name for name in request.given if name not in family.requests):
        lack = "has only one cost" if name == "objective" else "is no tour"
        lack = "is no job shop" if name in ("now", "changes", "freeze") else lack
        raise InputError(f"{problem.name} {lack}, so it cannot have {option(name)}")
    return family.posed(problem, request, initial)


def formats() -> Formats:
    return Formats(each for family in FAMILIES for each in family.formats)


def named_problems() -> list[NamedProblems]:
    return [family.named for family in FAMILIES if family.named is not None]
