"""What fleets offer to the rest of the package."""

from typing import Any

from permbees.core.checks import check_choice
from permbees.family_interface import Engine, Family, Request
from permbees.routes.fleets.files import formats
from permbees.routes.fleets.model.fleet import FLEET_OBJECTIVES
from permbees.routes.fleets.problem import Fleet


class Fleets(Family[Fleet]):
    problem_type = Fleet
    formats = tuple(each._replace(complete=lambda fleet, file: fleet) for each in formats.FORMATS)
    requests = ("objective",)

    def engine(self, problem: Fleet) -> Engine:
        from permbees.routes.fleets.engine import strategy

        return strategy.run

    def posed(self, problem: Fleet, request: Request, initial: Any) -> tuple[Fleet, Any]:
        if request.objective is not None:
            check_choice("a fleet's objective", request.objective, FLEET_OBJECTIVES)
            problem = problem.changed(objective=request.objective)
        return problem, initial
