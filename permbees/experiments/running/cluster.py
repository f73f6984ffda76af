"""Runs on a Dask cluster. Its workers need permbees, and none of the user's files."""

import secrets
from collections.abc import Iterator
from concurrent.futures import CancelledError
from itertools import islice
from typing import Any

from permbees.core.errors import InputError, missing_extra
from permbees.experiments.running.runs import Job, Outcome, Outcomes, failure, perform

CONNECT_SECONDS = 10
POLL_SECONDS = 2
QUEUED_PER_THREAD = 3


def run_on_cluster(jobs: Iterator[Job], address: str, most: int | None) -> Outcomes:
    """Only a few runs are handed over at a time, which keeps memory flat on both sides."""
    try:
        import distributed
    except ImportError:
        raise missing_extra("--scheduler", "cluster") from None
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address}") from error
    with client:
        try:
            yield from _keep_busy(client, jobs, most)
        except (CancelledError, OSError, distributed.client.ClosedClientError) as error:
            raise InputError(f"the scheduler at {address} was lost; resume to go on") from error


def _keep_busy(client: Any, jobs: Iterator[Job], most: int | None) -> Outcomes:
    import distributed

    running: dict[Any, Job] = {}
    while True:
        room = most or QUEUED_PER_THREAD * max(1, sum(client.nthreads().values()))
        for job in islice(jobs, max(0, room - len(running))):
            running[client.submit(_Call(job), key=f"permbees-{secrets.token_hex(8)}")] = job
        if not running:
            return
        try:
            with client.as_current():
                done = distributed.wait(list(running), POLL_SECONDS, "FIRST_COMPLETED").done
        except TimeoutError:  # workers may have joined meanwhile
            continue
        for future in done:
            job = running.pop(future)
            try:
                yield future.result()
            except distributed.KilledWorker:
                yield failure(job, "every worker that tried this run died")
            except ImportError as error:
                raise InputError(f"a worker of the cluster lacks a package: {error}") from error


class _Call:
    """Hides a job from Dask, which would take its tuples apart in search of other tasks."""

    def __init__(self, job: Job) -> None:
        self._job = job

    def __call__(self) -> Outcome:
        return perform(self._job)
