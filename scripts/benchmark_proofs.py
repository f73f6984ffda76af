"""How long `--prove` takes on the TSPLIB tours of up to 200 cities, and on random ones."""

import numpy as np
from generated import load_shuffled

import permbees
from permbees.catalogue import table

SECONDS = 30


def measure(problem: permbees.TSP) -> bool:
    result = permbees.solve(problem, prove=True, time_limit=SECONDS, seed=1)
    assert result.lower_bound is not None
    assert result.lower_bound <= (problem.best_known or result.cost)
    print(
        f"{problem.name:<12} {result.seconds:5.1f} s  {result.lower_bound} to {result.cost}",
        flush=True,
    )
    return result.is_optimal


def main() -> None:
    for tours in ("tsplib", "atsp"):
        names = [entry.name for entry in table.select(tours) if int(entry.size) <= 200]
        print(
            f"{tours}: {sum(measure(load_shuffled(name)) for name in names)} of {len(names)} proven"
        )
    for seed in range(5):
        measure(permbees.TSP.from_coordinates(np.random.default_rng(seed).random((100, 2))))


if __name__ == "__main__":
    main()
