"""What orderings offer to the rest of the package."""

from typing import Any, Protocol, runtime_checkable

from permbees.core.problem import Problem
from permbees.core.search import Search
from permbees.family import Family, SavedSolution
from permbees.orderings.problem import Permutation
from permbees.plots.picture import Picture
from permbees.tables.document import Document
from permbees.tables.json_text import saved_numbers


class Orderings(Family[Permutation]):
    problem_type = Permutation

    def encoding(self, problem: Permutation, search: Search) -> Any:
        from permbees.orderings.encoding import OrderingEncoding

        return OrderingEncoding(search, problem.size, problem.unchecked_cost)

    def load_solution(self, problem: Permutation, document: Document) -> SavedSolution:
        return SavedSolution(saved_numbers(document, "tour"))

    def picture(self, problem: Permutation, solution: Any) -> Picture:
        return _order_picture(solution)


@runtime_checkable
class EncodesItself(Problem, Protocol):
    def encoding(self, search: Search) -> Any: ...


class SelfEncoded(Family[EncodesItself]):
    """A user's class that has no family, but makes its own encoding. It is drawn as an order."""

    problem_type = EncodesItself

    def encoding(self, problem: EncodesItself, search: Search) -> Any:
        return problem.encoding(search)

    def load_solution(self, problem: EncodesItself, document: Document) -> SavedSolution:
        return SavedSolution(saved_numbers(document, "x"))

    def picture(self, problem: EncodesItself, solution: Any) -> Picture:
        return _order_picture(solution)


def _order_picture(order: Any) -> Picture:
    from permbees.orderings.plot import draw_order

    return Picture(lambda axes: draw_order(axes, order))
