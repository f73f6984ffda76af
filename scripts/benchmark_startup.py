"""What the command costs besides the search."""

import json
import os
import subprocess
import sys
import tempfile
import time
from statistics import median


def overhead(arguments: str, cache: str) -> float:
    """Wall time, less the search's own."""
    command = [sys.executable, "-m", "permbees", *arguments.split()]
    started = time.perf_counter()
    output = subprocess.check_output(command, env={**os.environ, "PERMBEES_CACHE": cache})
    searched = json.loads(output)["seconds"] if "--json" in arguments else 0
    return time.perf_counter() - started - searched


def main() -> None:
    solve = "solve sunflower200 --time-limit 0.5 --json --quiet"
    with tempfile.TemporaryDirectory() as cache:
        print(f"first solve, which compiles: {overhead(solve, cache):.1f} s")
        print(f"later solves: {median(overhead(solve, cache) for _ in range(7)):.2f} s")
        print(f"--help: {median(overhead('--help', cache) for _ in range(7)):.2f} s")


if __name__ == "__main__":
    main()
