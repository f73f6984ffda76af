"""The time and memory that reading takes as files grow, and for files that are made to explode.

Needs Linux.
"""

import gzip
import io
import subprocess
import sys
import zipfile
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from scripts.generators.plain import uniform_cities_text
from scripts.options import Options, Parts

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
        whole = rng.integers(1, 10_000, (size, size)) * ~np.eye(size, dtype=bool)
        for name, costs in (("matrix", whole), ("with decimals", whole / 100)):
            yield name, "".join(",".join(map(str, row)) + "\n" for row in costs.tolist()).encode()
    yield "100 GB in gzip", gzip.compress(b"1,2\n" * 2**22) * 6000
    yield "2 GB in zip", zipped("points.csv", b"1,2\n" * 2**22, times=128)
    yield "nested JSON", b"[" * 2**24
    entities = "".join(f"<!ENTITY e{n + 1} '" + f"&e{n};" * 10 + "'>" for n in range(12))
    yield "XML entities", f'<!DOCTYPE gpx [<!ENTITY e0 "a">{entities}]><gpx>&e12;</gpx>'.encode()


def zipped(name: str, block: bytes, times: int) -> bytes:
    buffer = io.BytesIO()
    archive = zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED)
    with archive, archive.open(name, "w", force_zip64=True) as member:
        for _ in range(times):
            member.write(block)
    return buffer.getvalue()


def read_all(_: Options) -> None:
    with TemporaryDirectory() as folder:
        path = Path(folder) / "instance"
        for name, content in files():
            path.write_bytes(content)
            print(f"{name:<15} {len(content) / 2**20:5.0f} MB file ", end="", flush=True)
            subprocess.run([sys.executable, "-c", READ, path], check=True)


PARTS: Parts = {"all": read_all}
