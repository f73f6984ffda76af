"""The bundled tours, and proofs of their optima."""

from pathlib import Path

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

import permbees
from permbees.catalogue.storage import examples_folder
from permbees.core.arrays import Array, Flags, Floats
from permbees.families import formats
from permbees.reading.inputs import read_instance
from permbees.reading.options import ReadOptions

SEED = 2024
LATTICE_STEP = 100


def sunflower(size: int) -> Floats:
    """Seeds at the golden angle."""
    ranks = np.arange(1, size + 1)
    spiral = 100 * np.sqrt(ranks) * np.exp(1j * ranks * np.pi * (3 - np.sqrt(5)))
    return np.round(np.column_stack([spiral.real, spiral.imag]))


def meadows(size: int, rng: np.random.Generator) -> Floats:
    """Six patches of flowers round a seventh."""
    centres = np.append(1000 * np.exp(1j * np.pi * np.arange(6) / 3), 0)[np.arange(size) % 7]
    flowers = centres + 330 * np.sqrt(rng.random(size)) * np.exp(2j * np.pi * rng.random(size))
    return np.round(np.column_stack([flowers.real, flowers.imag]))


def bee() -> Floats:
    """The points of a triangular lattice that lie within a bee."""
    rows, columns = np.mgrid[-40:40, -40:40].reshape(2, -1)
    x, y = columns + rows % 2 / 2, rows * np.sqrt(3) / 2

    def oval(centre: complex, length: float, width: float, degrees: float = 0) -> Flags:
        turned = (np.abs(x) + 1j * y - centre) * np.exp(-1j * np.radians(degrees))
        return np.asarray((turned.real / length) ** 2 + (turned.imag / width) ** 2 <= 1)

    body = oval(14j, 4.6, 4.2) | oval(5.5j, 5.6, 5.8) | oval(-10.5j, 7.2, 11.5)
    wings = oval(16.5 + 11j, 13.2, 4.7, 24) | oval(13.5 + 0.2j, 10, 3.2, -17)
    feelers = oval(3.6 + 20.5j, 5.2, 1.3, 60)
    points = LATTICE_STEP * np.column_stack([x, y])[body | wings | feelers]
    while True:  # a tour of shortest edges needs two of them at each point
        counts = KDTree(points).query_ball_point(points, 1.1 * LATTICE_STEP, return_length=True)
        if counts.min() > 2:
            return np.asarray(np.round(points, 1))
        points = points[counts > 2]


def windy(size: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """Flight times in a wind that circles the middle, so that each way costs differently."""
    places = 1000 * np.sqrt(rng.random(size)) * np.exp(2j * np.pi * rng.random(size))
    legs, middles = places - places[:, None], (places + places[:, None]) / 2
    tailwind = 0.5 * np.cos(np.angle(legs) - np.angle(1j * middles))
    points = np.round(np.column_stack([places.real, places.imag]))
    return points, np.round(np.abs(legs) / (1 + tailwind))


def exact_optimum(problem: permbees.TSP) -> int:
    """Integer programming with subtour cuts (Dantzig, Fulkerson and Johnson 1954)."""
    size = problem.size
    pairs = np.tri(size, k=-1, dtype=bool) if problem.symmetric else ~np.eye(size, dtype=bool)
    starts, ends = np.nonzero(pairs)
    leaves, enters = (
        sparse.csr_array((np.ones(len(side)), (side, np.arange(len(side)))), (size, len(side)))
        for side in (starts, ends)
    )
    rules = [LinearConstraint(leaves + enters, 2, 2)]
    rules += [] if problem.symmetric else [LinearConstraint(leaves, 1, 1)]
    costs, exactly = problem.edge_costs(starts, ends), {"mip_rel_gap": 0}
    while True:
        best = milp(costs, integrality=1, bounds=Bounds(0, 1), constraints=rules, options=exactly)
        used = best.x > 0.5
        graph = sparse.csr_array((best.x[used], (starts[used], ends[used])), (size, size))
        loops, loop_of = connected_components(graph, directed=False)
        if loops == 1:
            return int(costs[used].sum())
        for inside in loop_of == np.arange(loops)[:, None]:
            rules.append(LinearConstraint(inside[starts] & inside[ends], ub=inside.sum() - 1))


def lattice_optimum(problem: permbees.TSP) -> int:
    """No edge is shorter than the lattice's step, so a tour of such steps is optimal."""
    cities = np.arange(problem.size)
    costs = problem.edge_costs(cities[:, None], cities)
    bound = problem.size * int(costs[costs > 0].min())
    if permbees.solve(problem, seed=SEED, target=bound, time_limit=60).cost != bound:
        raise SystemExit(f"{problem.name} has no tour of shortest edges")
    return bound


def write_tsplib(name: str, comment: str, points: Floats, matrix: Floats | None = None) -> Path:
    def lines(table: Array) -> list[str]:
        return [" ".join(f"{number + 0:g}" for number in row) for row in table]

    name, kind = f"{name}{len(points)}", "TSP" if matrix is None else "ATSP"
    text = [f"NAME: {name}", f"COMMENT: {comment}", f"TYPE: {kind}", f"DIMENSION: {len(points)}"]
    if matrix is None:
        text += ["EDGE_WEIGHT_TYPE: EUC_2D", "NODE_COORD_SECTION"]
    else:
        text += ["EDGE_WEIGHT_TYPE: EXPLICIT", "EDGE_WEIGHT_FORMAT: FULL_MATRIX"]
        text += ["DISPLAY_DATA_TYPE: TWOD_DISPLAY", "EDGE_WEIGHT_SECTION", *lines(matrix)]
        text += ["DISPLAY_DATA_SECTION"]
    text += lines(np.column_stack([np.arange(1, len(points) + 1), points]))
    path = examples_folder() / f"{name}.{kind.lower()}"
    path.write_text("\n".join([*text, "EOF", ""]))
    return path


def tour_examples() -> list[tuple[str, str, object, int]]:
    rng = np.random.default_rng(SEED)
    proofs = {
        write_tsplib("bee", "A bee on a triangular lattice", bee()): lattice_optimum,
        write_tsplib("sunflower", "Seeds at the golden angle", sunflower(200)): exact_optimum,
        write_tsplib("meadows", "Seven patches of flowers", meadows(140, rng)): exact_optimum,
        write_tsplib("windy", "Flights in a circling wind", *windy(50, rng)): exact_optimum,
    }
    rows: list[tuple[str, str, object, int]] = []
    for path, prove in proofs.items():
        problem = read_instance(path, ReadOptions(), formats())
        assert isinstance(problem, permbees.TSP)
        rows.append((path.name, path.suffix[1:], problem.size, prove(problem)))
        print(*rows[-1])
    return rows
