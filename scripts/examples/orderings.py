"""The bundled flow shop, assignment and route with precedences. Brute force proves their optima."""

from collections.abc import Iterable
from itertools import chain, permutations

import numpy as np

from permbees.catalogue.storage import examples_folder
from permbees.core.arrays import Array

SIZE = 10
LOAVES = "Baguette Rye Ciabatta Brioche Bagel Focaccia Pretzel Challah Spelt Sourdough"
LOAF = ("job", "Stage 1 (min)", "Stage 2 (min)", "Stage 3 (min)", "Stage 4 (min)")

Example = tuple[str, str, object, int]


def ordering_examples() -> list[Example]:
    every = np.fromiter(chain.from_iterable(permutations(range(SIZE))), np.int8).reshape(-1, SIZE)
    return [make(every, np.random.default_rng(1)) for make in (bakery, clinic, courier)]


def bakery(orders: Array, rng: np.random.Generator) -> Example:
    times = rng.integers(8, 60, (SIZE, len(LOAF) - 1))
    ends = np.zeros((len(LOAF), len(orders)), np.int16)
    for jobs in orders.T:
        for stage, column in enumerate(times.T, start=1):
            ends[stage] = np.maximum(ends[stage], ends[stage - 1]) + column[jobs]
    rows = [(name, *row) for name, row in zip(LOAVES.split(), times, strict=True)]
    _write("bakery.csv", [LOAF, *rows], ",")
    return "bakery.csv", "flowshop", f"{SIZE}x{len(LOAF) - 1}", int(ends[-1].min())


def clinic(orders: Array, rng: np.random.Generator) -> Example:
    """Rooms on both sides of a corridor, and the walks of a day between departments."""
    rooms = np.array(np.divmod(np.arange(SIZE), 2)).T * (6, 8)
    distances = np.abs(rooms[:, None] - rooms).sum(axis=2)
    walks = np.triu(rng.integers(1, 8, (SIZE, SIZE)) ** 2 * (rng.random((SIZE, SIZE)) < 0.5), 1)
    walks += walks.T
    costs = sum(walks[a, b] * distances[orders[:, a], orders[:, b]] for a, b in np.argwhere(walks))
    _write("clinic10.dat", [[SIZE], [], *walks, [], *distances])
    return "clinic10.dat", "qap", SIZE, int(np.min(costs))


def courier(orders: Array, rng: np.random.Generator) -> Example:
    """Five parcels, each picked up before it is delivered, on the way from one depot to another."""
    size, pickups = SIZE + 2, np.arange(1, SIZE, 2)
    points = rng.integers(0, 100, (size, 2))
    matrix = np.rint(np.linalg.norm(points[:, None] - points, axis=2)).astype(int)
    places = orders[(orders[:, ::2] < orders[:, 1::2]).all(axis=1)]
    routes = np.pad(places.argsort(axis=1) + 1, ((0, 0), (1, 1)), constant_values=(0, size - 1))
    optimum = int(matrix[routes[:, :-1], routes[:, 1:]].sum(axis=1).min())
    matrix[1:, 0] = matrix[-1, :-1] = matrix[pickups + 1, pickups] = -1
    head = ["NAME: courier12", "TYPE: SOP", f"DIMENSION: {size}", "EDGE_WEIGHT_TYPE: EXPLICIT"]
    head += ["EDGE_WEIGHT_FORMAT: FULL_MATRIX", "EDGE_WEIGHT_SECTION", str(size)]
    _write("courier12.sop", [*([line] for line in head), *matrix, ["EOF"]])
    return "courier12.sop", "sop", size, optimum


def _write(name: str, rows: Iterable[Iterable[object]], separator: str = " ") -> None:
    text = "".join(separator.join(map(str, row)) + "\n" for row in rows)
    (examples_folder() / name).write_text(text)
