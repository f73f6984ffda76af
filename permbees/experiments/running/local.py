"""Runs on this machine's processes."""

import os
import signal
import threading
import time
import warnings
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from contextlib import suppress
from itertools import islice
from typing import Any

from permbees.core.errors import InputWarning
from permbees.core.interrupts import TERMINATIONS
from permbees.core.team import POLL_SECONDS
from permbees.experiments.running.runs import Outcomes, RunOrder, RunReport, failure, perform

ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class _Worker:
    """A process with a pool of its own, so that a crash is blamed on its run and costs no other."""

    def __init__(self) -> None:
        self._pool: Any = None

    def start(self, job: RunOrder) -> "Future[RunReport]":
        import loky  # unlike multiprocessing, it works from a notebook or an unguarded script

        if self._pool is None:
            self._pool = loky.ProcessPoolExecutor(
                1, initializer=_settle_in, initargs=(os.getpid(),), env=ONE_THREAD
            )
        try:
            future: Future[RunReport] = self._pool.submit(perform, job)
        except BrokenExecutor:
            self.stop()
            return self.start(job)
        return future

    def stop(self) -> None:
        if self._pool is not None:
            self._pool.shutdown(kill_workers=True)
        self._pool = None


def run_locally(jobs: Iterator[RunOrder], processes: int) -> Outcomes:
    workers = [_Worker() for _ in range(processes)]
    try:
        first = zip(workers, jobs, strict=False)
        running = {worker.start(job): (worker, job) for worker, job in first}
        while running:
            for future in wait(running, POLL_SECONDS, FIRST_COMPLETED).done:
                worker, job = running.pop(future)
                try:
                    outcome = future.result()
                except BrokenExecutor:
                    worker.stop()
                    outcome = failure(job, "the worker process died, perhaps for want of memory")
                yield outcome
                running |= {worker.start(job): (worker, job) for job in islice(jobs, 1)}
    finally:
        for worker in workers:
            worker.stop()


def _settle_in(campaign_process: int) -> None:
    # Ctrl-C is the campaign's business. A run that it cut short must not be recorded.
    for each in (signal.SIGINT, *TERMINATIONS):
        signal.signal(each, signal.SIG_IGN)
    warnings.simplefilter("ignore", InputWarning)  # the campaign has told of them, or records them
    threading.Thread(target=_end_if_orphaned, args=(campaign_process,), daemon=True).start()


def _end_if_orphaned(campaign_process: int) -> None:
    import psutil

    with suppress(psutil.NoSuchProcess):
        campaign = psutil.Process(campaign_process)
        while campaign.is_running() and campaign.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.5)
    os._exit(1)
