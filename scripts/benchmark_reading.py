"""The time and memory that reading takes as files grow, and for a gzip that never ends.

    python scripts/benchmark_reading.py

Run nothing else meanwhile. Needs Linux.
"""

import gzip
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from generated import uniform_cities_text

READ = """
import re, sys, time, permbees
started = time.perf_counter()
try:
    outcome = permbees.load(sys.argv[1]).summary()
except permbees.InputError:
    outcome = "refused"
peak = int(re.findall(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[0])
print(f"{time.perf_counter() - started:6.2f} s {peak / 1024:6.0f} MB  {outcome}")
"""


def files() -> Iterator[tuple[str, bytes]]:
    rng = np.random.default_rng(1)
    for size in (100_000, 1_000_000):
        yield "TSPLIB", uniform_cities_text(size, seed=1).encode()
        places = enumerate(rng.uniform(-80, 80, (size, 2)).tolist())
        rows = "".join(f"stop {number};{a:.5f};{b:.5f}\n" for number, (a, b) in places)
        yield "places", f"name;lat;lon\n{rows}".replace(".", ",").encode()
    for size in (1000, 3000):
        costs = rng.integers(1, 10_000, (size, size)).tolist()
        yield "matrix", "".join(",".join(map(str, row)) + "\n" for row in costs).encode()
    yield "100 GB in gzip", gzip.compress(b"1,2\n" * 2**22) * 6000


def main() -> None:
    with TemporaryDirectory() as folder:
        path = Path(folder) / "instance"
        for name, content in files():
            path.write_bytes(content)
            print(f"{name:<15} {len(content) / 2**20:5.0f} MB file ", end="", flush=True)
            subprocess.run([sys.executable, "-c", READ, path], check=True)


if __name__ == "__main__":
    main()
