"""Generated routes with windows and pickups. A part is a number of stops."""

from functools import partial

import permbees
from scripts.generators.couriers import courier_day
from scripts.options import CORES, Options, Parts, peak_megabytes

WIDTHS = (2, 10, 50, 200)


def measure(stops: int, options: Options) -> None:
    for width in WIDTHS:
        for seed in options.each_seed(3):
            day, planted = courier_day(stops, width, seed)
            result = permbees.solve(day, time_limit=options.seconds or 5, threads=CORES, seed=seed)
            verdict = f"on time after {result.history[0].seconds:.1f} s"
            print(
                f"{day.name}, seed {seed}: {verdict if result.is_feasible else 'LATE'}, "
                f"{result.cost / day.cost(planted):.1%} of the planted length",
                flush=True,
            )
    print(f"peak memory: {peak_megabytes()} MB")


PARTS: Parts = {str(stops): partial(measure, stops) for stops in (100, 1000)}
