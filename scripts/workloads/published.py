"""Quality and speed of the published algorithms. The speed comparison needs the `peers` extra."""

import time
from statistics import mean, median

from niapy.algorithms.basic import ArtificialBeeColonyAlgorithm, BeesAlgorithm
from niapy.problems import Rastrigin
from niapy.task import Task

import permbees
from scripts.instance_sets import SMALL_TOURS
from scripts.options import Options, Parts

SEEDS = range(1, 6)
SPEED_EVALUATIONS = 150_000


def runs(instance: str, algorithm: str, evaluations: int, seeds: range) -> list[permbees.Result]:
    return [
        permbees.solve(instance, algorithm, seed=seed, max_evaluations=evaluations)
        for seed in seeds
    ]


def on_tours(algorithm: str, seeds: range) -> None:
    results = [run for name in SMALL_TOURS for run in runs(name, algorithm, 10_000_000, seeds)]
    error, longest = mean(r.error_rate or 0 for r in results), max(r.seconds for r in results)
    print(f"{algorithm}, 12 tours, {len(seeds)} seeds: {error:.2f}%, longest run {longest:.1f} s")


def on_function(algorithm: str, function: str, evaluations: int) -> None:
    costs = [run.cost for run in runs(function, algorithm, evaluations, SEEDS)]
    print(f"{algorithm}, {function}: mean {mean(costs):.2g}, worst {max(costs):.2g}")


def against_niapy(algorithm: str, theirs: type) -> None:
    ours, peer = [], []
    for seed in SEEDS:  # in turn, so that both see the same machine
        (result,) = runs("rastrigin:30", algorithm, SPEED_EVALUATIONS, range(seed, seed + 1))
        ours.append(result.evaluations / result.seconds)
        task, started = Task(Rastrigin(30), max_evals=SPEED_EVALUATIONS), time.perf_counter()
        theirs(seed=seed).run(task)
        peer.append(task.evals / (time.perf_counter() - started))
    print(
        f"{algorithm}: {median(ours):,.0f} evaluations a second, NiaPy {median(peer):,.0f}: "
        f"{median(ours) / median(peer):.1f} times as many"
    )


def speed(_: Options) -> None:
    against_niapy("ba-standard", BeesAlgorithm)
    against_niapy("abc", ArtificialBeeColonyAlgorithm)


def quality(_: Options) -> None:
    for number in (1, 2, 6, 9, 10, 12, 13):
        on_function("ba1", f"classic23:F{number}", 500_000)
    for algorithm in ("abc", "mabc-ss"):
        on_function(algorithm, "rastrigin:30", 150_000)
    on_tours("ba1", range(1, 4))
    on_tours("aooa", range(1, 2))


PARTS: Parts = {"speed": speed, "quality": quality}
