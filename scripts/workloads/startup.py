"""How long the command takes, on its first run and later, in multiples of importing Numba."""

import compileall
import os
import subprocess
import sys
import tempfile
import time
from statistics import median

import permbees
from scripts.options import Options, Parts

IMPORT = "import numba"
FIRST_RUNS = {name: f"solve {name} --max-evaluations 99999" for name in ("bee1187", "joinery")}
LATER_RUNS = ("--help", "solve --help", "solve berlin52 --target bks")


def seconds(arguments: str, cache: str) -> float:
    words = ["-c", IMPORT] if arguments == IMPORT else ["-m", "permbees", *arguments.split()]
    environment, started = {**os.environ, "PERMBEES_CACHE": cache}, time.perf_counter()
    subprocess.run([sys.executable, *words], env=environment, capture_output=True, check=True)
    return time.perf_counter() - started


def runs(_: Options) -> None:
    compileall.compile_dir(permbees.__path__[0], quiet=1)  # as pip does
    times = {}
    for name, arguments in FIRST_RUNS.items():
        with tempfile.TemporaryDirectory() as cache:
            times[f"first solve of {name}"] = seconds(arguments, cache)
    with tempfile.TemporaryDirectory() as cache:
        turns = [[seconds(each, cache) for each in (IMPORT, *LATER_RUNS)] for _ in range(10)]
    times |= zip((IMPORT, *LATER_RUNS), map(median, zip(*turns[1:], strict=True)), strict=True)
    for name, each in times.items():
        print(f"{name:<30} {each:6.2f} s {each / times[IMPORT]:6.2f}")


def compiling(_: Options) -> None:
    with tempfile.TemporaryDirectory() as cache:
        print(f"compile: {seconds('compile', cache):.0f} s")


PARTS: Parts = {"runs": runs, "compile": compiling}
