"""How far the lower bound on a tour lies below the best known, and how long a proof takes."""

from statistics import mean

import numpy as np

import permbees
from permbees.catalogue import table
from permbees.tours.engine.apiary import MAX_CITIES_WITH_A_BOUND
from scripts.generators.plain import load_shuffled
from scripts.options import Options, Parts


def bounds(options: Options) -> None:
    """A target ends each run once its bound is found."""
    limit = options.seconds or 10
    for instance_set in ("tsplib", "atsp"):
        gaps, seconds = {}, []
        for entry in table.select(instance_set):
            if entry.best_known and int(entry.size) <= MAX_CITIES_WITH_A_BOUND:
                result = permbees.solve(
                    load_shuffled(entry.name), time_limit=limit, target=1e12, seed=1
                )
                assert result.lower_bound is not None
                assert result.lower_bound <= entry.best_known, entry.name
                gaps[entry.name] = 100 * (1 - result.lower_bound / entry.best_known)
                seconds.append(result.seconds)
        widest = sorted(gaps, key=lambda name: -gaps[name])[:5]
        print(
            f"{len(gaps)} of {instance_set}: mean {mean(gaps.values()):.2f}% below; "
            f"{mean(seconds):.3f} s on average and at most {max(seconds):.3f} s; "
            f"widest {', '.join(f'{name} {gaps[name]:.1f}%' for name in widest)}"
        )


def is_proven(problem: permbees.TSP, seconds: float) -> bool:
    result = permbees.solve(problem, prove=True, time_limit=seconds, seed=1)
    assert result.lower_bound is not None
    assert result.lower_bound <= (problem.best_known or result.cost)
    print(
        f"{problem.name:<12} {result.seconds:5.1f} s  {result.lower_bound} to {result.cost}",
        flush=True,
    )
    return result.is_optimal


def proofs(options: Options) -> None:
    """On the TSPLIB tours of up to 200 cities, and on random ones."""
    seconds = options.seconds or 30
    for tours in ("tsplib", "atsp"):
        names = [entry.name for entry in table.select(tours) if int(entry.size) <= 200]
        proven = sum(is_proven(load_shuffled(name), seconds) for name in names)
        print(f"{tours}: {proven} of {len(names)} proven")
    for seed in range(5):
        is_proven(
            permbees.TSP.from_coordinates(np.random.default_rng(seed).random((100, 2))), seconds
        )


PARTS: Parts = {"bounds": bounds, "proofs": proofs}
