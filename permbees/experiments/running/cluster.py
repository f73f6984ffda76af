"""Runs on a Dask cluster. Its workers need permbees, and none of the user's files."""

import secrets
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import suppress
from itertools import islice
from typing import Any

from permbees.core.errors import InputError, missing_extra
from permbees.core.options import option
from permbees.experiments.running.runs import Outcomes, RunOrder, RunReport, failure, perform
from permbees.experiments.running.versions import Versions, mismatch, versions

CONNECT_SECONDS = 10
POLL_SECONDS = 2
QUEUED_PER_THREAD = 3


def run_on_cluster(
    jobs: Iterator[RunOrder],
    address: str,
    most: int | None,
    libraries: Sequence[str],
    on_versions: Callable[[Versions], None],
) -> Outcomes:
    """Only a few runs are handed over at a time, which keeps memory flat on both sides."""
    try:
        import distributed
    except ImportError:
        raise missing_extra(option("scheduler"), "cluster") from None
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address}") from error
    closed = getattr(distributed.client, "ClosedClientError", OSError)  # older ones lack it
    with client:
        try:
            yield from _keep_busy(client, jobs, most, _Workers(client, libraries, on_versions))
        except (CancelledError, OSError, closed) as error:
            raise InputError(f"the scheduler at {address} was lost; resume to go on") from error


class _Workers:
    """Each worker is asked for its versions when it is first seen."""

    def __init__(
        self, client: Any, libraries: Sequence[str], on_versions: Callable[[Versions], None]
    ) -> None:
        self._client, self._libraries, self._on_versions = client, libraries, on_versions
        self._ours = versions(libraries)
        self._known: set[str] = set()

    def threads(self) -> int:
        threads: dict[str, int] = self._client.nthreads()
        for address in threads.keys() - self._known:
            with suppress(OSError, KeyError):  # it has left meanwhile
                self._admit(address)
        return sum(threads.values())

    def _admit(self, address: str) -> None:
        def call(function: Callable[..., Any], *arguments: Any) -> Any:
            return self._client.run(function, *arguments, workers=[address])[address]

        try:
            theirs = versions(self._libraries, call)
        except ImportError as error:
            raise InputError(f"the worker at {address} lacks a package: {error}") from error
        if fault := mismatch(self._ours, theirs):
            raise InputError(f"the worker at {address} has {fault}; install the same on both")
        self._on_versions(theirs)
        self._known.add(address)


def _keep_busy(
    client: Any, jobs: Iterator[RunOrder], most: int | None, workers: _Workers
) -> Outcomes:
    import distributed

    running: dict[Any, RunOrder] = {}
    while True:
        threads = workers.threads()
        room = most or QUEUED_PER_THREAD * max(1, threads)
        for job in islice(jobs, max(0, room - len(running))):
            running[client.submit(_Call(job), key=f"permbees-{secrets.token_hex(8)}")] = job
        if not running:
            return
        try:
            with client.as_current():
                done = distributed.wait(list(running), POLL_SECONDS, "FIRST_COMPLETED").done
        except TimeoutError:  # workers may have joined meanwhile
            continue
        workers.threads()  # one that has just joined may have made these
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

    def __init__(self, job: RunOrder) -> None:
        self._job = job

    def __call__(self) -> RunReport:
        return perform(self._job)
