"""permbees as a `method=` of NetworkX's `traveling_salesman_problem`."""

from collections.abc import Hashable
from typing import Any

from permbees.families import TSP
from permbees.solving import solve


def tsp_method(
    graph: Any, weight: str | None = "weight", source: Hashable = None, **options: Any
) -> list[Hashable]:
    """A cycle through all nodes, with the first repeated. The options are those of `solve`."""
    # NetworkX hands over a graph of its own, whose weights may not have the caller's name.
    if weight is not None and not any(weight in details for *_, details in graph.edges(data=True)):
        has_own = any("weight" in details for *_, details in graph.edges(data=True))
        weight = "weight" if has_own else None
    problem = TSP.from_graph(graph, weight).route(start=source)
    return problem.walk(solve(problem, **options).solution)
