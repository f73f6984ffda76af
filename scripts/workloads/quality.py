"""The error that `apiary` reaches in a given time, and its peak memory, through the command.

Needs Linux.
"""

import json
import os
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from statistics import mean
from tempfile import TemporaryDirectory
from typing import Any

from permbees.catalogue import table
from scripts.generators.plain import as_argument
from scripts.instance_sets import SETS
from scripts.options import Options, Parts


def run(instance: str, best_known: float | None, seconds: float, seed: int) -> dict[str, Any]:
    # The target only ends a run that has nothing left to find.
    options = f"--time-limit {seconds} --seed {seed} --json --quiet".split()
    options += ["--target", "bks", "--bks", str(best_known)] if best_known else []
    command = [sys.executable, "-m", "permbees", "solve", instance, *options]
    started = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        assert process.stdout is not None
        result: dict[str, Any] = json.load(process.stdout)
        result["megabytes"] = os.wait4(process.pid, 0)[2].ru_maxrss / 1024
    result["whole_seconds"] = time.perf_counter() - started
    return result


def describe(name: str, runs: list[dict[str, Any]]) -> str:
    errors = [run["error_rate"] for run in runs]
    if None in errors:
        quality = f"costs {[run['cost'] for run in runs]}, lower bound {runs[0]['lower_bound']}"
    else:  # a run below the best known counts as 0, so that it hides no other's error
        quality = f"mean error {mean(max(0, error) for error in errors):7.4f}%   "
        quality += f"best known in {sum(error <= 0 for error in errors)}/{len(runs)}"
    return (
        f"{name:<14} {quality}   "
        f"longest {max(run['seconds'] for run in runs):6.2f} s   "
        f"whole command {max(run['whole_seconds'] for run in runs):6.2f} s   "
        f"peak {max(run['megabytes'] for run in runs):5.0f} MB"
    )


def measure(name: str, options: Options) -> None:
    instances, seconds, seeds = SETS[name]
    seconds, everything = options.seconds or seconds, []
    for instance in instances:
        with TemporaryDirectory() as folder:
            # In a process of its own, since a run would inherit this one's peak of memory.
            with ProcessPoolExecutor(1) as pool:
                argument = pool.submit(as_argument, instance, Path(folder)).result()
            best = entry.best_known if (entry := table.named(instance)) else None
            runs = [run(argument, best, seconds, seed) for seed in options.each_seed(seeds)]
        print(" ", describe(instance, runs), flush=True)
        everything += runs
    print(describe(f"{name}, {seconds:g} s", everything), flush=True)


PARTS: Parts = {name: partial(measure, name) for name in SETS}
