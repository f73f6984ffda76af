"""Large shops with people, shifts and many late jobs: limits, saving, checkpoints and signals.

The parts are generated factories of so many operations.
"""

import signal
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

import permbees
from permbees import JobShop
from permbees.checkpoints import Checkpoint
from permbees.jobshop.files.plain_tables import shop_tables
from permbees.writing.tables import save_tables
from scripts.generators.planner_shops import factory
from scripts.options import Options, Parts

PEOPLE = 0.5  # for each machine, so few that most jobs are late
# The command, which shows its progress only to a terminal.
RUN = "from permbees.cli.app import main; import sys; sys.stderr.isatty = lambda: True; main()"


def seconds_of(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def limits_and_saving(shop: JobShop, folder: Path) -> None:
    for limit in (1, 3):
        started = time.perf_counter()
        result = permbees.solve(shop, time_limit=limit, seed=1)
        whole = time.perf_counter() - started
        print(f"  a limit of {limit} s: {result.seconds:.2f} s, and {whole:.2f} s with the check")
    print(f"  {len(result.solution.late_jobs):,} of {len(shop.jobs):,} jobs are late")
    for ending in ("xlsx", "json", "csv"):
        seconds = seconds_of(partial(result.save, folder / f"plan.{ending}"))
        print(f"  saving .{ending}: {seconds:.2f} s", flush=True)


def checkpoints(shop: JobShop, folder: Path, limit: float) -> None:
    spent: dict[str, list[float]] = {"update": [], "finish": []}

    def timed(name: str) -> Callable[..., None]:
        method = getattr(Checkpoint, name)
        return lambda *arguments: spent[name].append(seconds_of(lambda: method(*arguments)))

    with patch.multiple(Checkpoint, update=timed("update"), finish=timed("finish")):
        permbees.solve(shop, time_limit=limit, seed=1, checkpoint=folder / f"{limit}.json")
    share, last = sum(spent["update"]) / limit, sum(spent["finish"])
    print(f"  checkpoints in {limit} s: {share:.1%} of the search, and {last:.2f} s for the last")


def after_a_signal(folder: Path, ending: str, wait: float) -> float:
    """From SIGTERM, so many seconds after the first sign of progress, until the file is there."""
    shop, plan = str(folder / "shop"), folder / f"stopped after {wait}.{ending}"
    command = [sys.executable, "-c", RUN, "solve", shop, "--time-limit", "99", "-o", str(plan)]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as process:
        assert process.stderr is not None
        process.stderr.read(1)
        time.sleep(wait)
        process.send_signal(signal.SIGTERM)
        started = time.perf_counter()
        while not plan.exists() and process.poll() is None:
            time.sleep(0.005)
        seconds = time.perf_counter() - started
        process.kill()
    checking = [sys.executable, "-m", "permbees", "evaluate", shop, str(plan)]
    subprocess.run(checking, check=True, stdout=subprocess.DEVNULL)
    return seconds


def on_factory(size: int, options: Options) -> None:
    shop = factory(size, 2, people=PEOPLE)
    print(shop.summary())
    permbees.solve(factory(50, 2, people=PEOPLE), time_limit=0.1)  # which loads the kernels
    shop.fingerprint()  # as reading a file does
    with TemporaryDirectory() as name:
        folder = Path(name)
        limits_and_saving(shop, folder)
        for limit in (3, options.seconds or 20):
            checkpoints(shop, folder, limit)
        save_tables(folder / "shop", shop_tables(shop.model))
        for ending in ("xlsx", "json", "csv"):
            seconds = max(after_a_signal(folder, ending, wait) for wait in (0.3, 2.1))
            print(f"  .{ending} is on disk {seconds:.2f} s after SIGTERM", flush=True)


PARTS: Parts = {str(size): partial(on_factory, size) for size in (2000, 5000, 20_000)}
