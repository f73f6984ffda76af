"""How long the command takes, on its first run and later."""

import os
import subprocess
import sys
import tempfile
import time
from statistics import median


def seconds(arguments: str, cache: str) -> float:
    command = [sys.executable, "-m", "permbees", *arguments.split()]
    started = time.perf_counter()
    subprocess.check_output(command, env={**os.environ, "PERMBEES_CACHE": cache})
    return time.perf_counter() - started


def main() -> None:
    solve = "solve bee1187 --seed 1 --quiet"
    with tempfile.TemporaryDirectory() as cache:
        print(f"first solve, which compiles: {seconds(solve, cache):.1f} s")
        print(f"later solves: {median(seconds(solve, cache) for _ in range(7)):.2f} s")
        print(f"compile, for the rest: {seconds('compile --quiet', cache):.0f} s")
        print(f"--help: {median(seconds('--help', cache) for _ in range(7)):.2f} s")


if __name__ == "__main__":
    main()
