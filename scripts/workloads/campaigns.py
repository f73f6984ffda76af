"""A campaign's throughput on one and two workers, and its memory and resuming at 10,000 runs.

Needs Linux.
"""

import re
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from scripts.options import Options, Parts

SECOND_LONG = "rastrigin -a ba1 --max-evaluations 1000000 --runs 30"
TINY = "sphere:2 -a ba1 --max-evaluations 200 --runs 10000"


def bench(arguments: str, folder: Path) -> tuple[float, list[float]]:
    """The wall time, and the megabytes of the campaign and its workers as it went."""
    command = [sys.executable, "-m", "permbees", "bench", *arguments.split(), "--out", str(folder)]
    started, megabytes = time.perf_counter(), []
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        while process.poll() is None:
            megabytes.append(resident_megabytes(process.pid))
            time.sleep(0.05)
    assert process.returncode == 0
    return time.perf_counter() - started, megabytes


def resident_megabytes(process: int) -> float:
    try:
        own = re.findall(r"VmRSS:\s*(\d+)", Path(f"/proc/{process}/status").read_text())
        lists = Path(f"/proc/{process}/task").glob("*/children")
        children = [int(child) for each in lists for child in each.read_text().split()]
    except OSError:  # it has just ended
        return 0.0
    return sum(map(int, own)) / 1024 + sum(map(resident_megabytes, children))


def scaling(_: Options) -> None:
    with TemporaryDirectory() as name:
        root = Path(name)
        bench(f"{TINY} --runs 1", root / "compile")
        one, two = (bench(f"{SECOND_LONG} --jobs {jobs}", root / str(jobs))[0] for jobs in (1, 2))
        print(f"30 runs: {one:.1f} s on one worker, {two:.1f} s on two: {one / two:.2f} times")
        seconds, megabytes = bench(TINY, root / "tiny")
        along = [round(megabytes[len(megabytes) * tenth // 10]) for tenth in (3, 5, 7, 9)]
        print(f"10,000 tiny runs: {seconds:.1f} s; MB at 30, 50, 70 and 90% of that: {along}")
        print(f"resuming them: {bench(TINY, root / 'tiny')[0]:.2f} s")


PARTS: Parts = {"scaling": scaling}
