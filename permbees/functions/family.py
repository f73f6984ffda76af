"""What continuous functions offer to the rest of the package."""

from collections.abc import Sequence
from typing import Any

from permbees.core.arrays import Array
from permbees.core.search import Search
from permbees.family_interface import Engine, Family, SavedSolution
from permbees.functions.benchmarks.names import NamedFunctions
from permbees.functions.problem import Function
from permbees.plots.picture import Picture
from permbees.reading.document import Document
from permbees.reading.sources.json_text import saved_numbers


class Functions(Family[Function]):
    problem_type = Function
    named = NamedFunctions()
    is_continuous = True

    def encoding(self, problem: Function, search: Search) -> Any:
        from permbees.functions.encoding import FunctionEncoding

        return FunctionEncoding(search, problem)

    def engine(self, problem: Function) -> Engine:
        from permbees.functions.engine import portfolio

        return portfolio.run

    def load_solution(self, problem: Function, document: Document) -> SavedSolution:
        return SavedSolution(saved_numbers(document, "x"))

    def picture(self, problem: Function, solution: Any) -> Picture:
        from permbees.functions.plot import draw_point

        return Picture(lambda axes: draw_point(axes, problem, solution))

    def picture_of_bees(self, problem: Function, points: Sequence[Array]) -> Picture:
        from permbees.functions.plot import draw_bees

        return Picture(lambda axes: draw_bees(axes, problem, points))
