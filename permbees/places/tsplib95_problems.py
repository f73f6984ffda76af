"""The problem objects of the tsplib95 package, as arguments for our constructors."""

from typing import Any

from permbees.core.errors import InputError
from permbees.places.checks import check_matrix_size


def is_tsplib95(thing: object) -> bool:
    return all(hasattr(thing, name) for name in ("get_nodes", "get_weight", "edge_weight_type"))


def tsplib95_arguments(problem: Any) -> dict[str, Any]:
    if not is_tsplib95(problem):
        raise InputError(f"expected a tsplib95 problem, not {type(problem).__name__}")
    kind, name = (problem.type or "TSP").split()[0], problem.name or "tsplib95"
    if kind not in ("TSP", "ATSP"):
        raise InputError(f"{name}: TYPE {kind} is not supported, only TSP and ATSP")
    nodes = list(problem.get_nodes())
    if problem.dimension not in (0, None, len(nodes)):
        raise InputError(f"{name}: DIMENSION is {problem.dimension}, but {len(nodes)} nodes came")
    # It may number nodes from 0, while the file's fixed edges count from 1.
    is_explicit = problem.edge_weight_type == "EXPLICIT"
    shift = int(is_explicit and not problem.node_coords and not problem.display_data)
    position = {node + shift: index for index, node in enumerate(nodes)}
    fixed = [[position.get(node, -1) for node in edge] for edge in problem.fixed_edges or ()]
    common = {"labels": nodes, "fixed_edges": fixed, "name": name}
    if not is_explicit and problem.edge_weight_type not in ("SPECIAL", "XRAY1", "XRAY2"):
        points = [problem.node_coords.get(node, ()) for node in nodes]
        return {"coordinates": points, "metric": problem.edge_weight_type, **common}
    check_matrix_size(len(nodes))
    try:
        matrix = [[problem.get_weight(start, end) for end in nodes] for start in nodes]
    except IndexError:
        raise InputError(f"{name}: there are too few edge weights") from None
    return {"matrix": matrix, "directed": kind == "ATSP" and bool(fixed), **common}
