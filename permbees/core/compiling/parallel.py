"""Compiling in several processes at once, which meet in the store of kernels."""

import logging
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from functools import cache
from typing import Any, TypeVar

from permbees.core.child import ChildProcess, Report
from permbees.core.clock import clock
from permbees.core.errors import PermbeesError
from permbees.core.wording import progress_bar

log = logging.getLogger("permbees")
progress_log = logging.getLogger("permbees.compiling")  # each message replaces the last

Job = TypeVar("Job")

# Our own first job is the longest, so a child that needs this much longer still has hung.
GRACE_SECONDS = 20.0

_has_bar = threading.Event()


def announce_compilation() -> None:
    clock.compiling = True
    _say_once()


@cache
def _say_once() -> None:
    log.info("Compiling for this machine, outside the time limit. Later runs reuse it.")


def show_kernel(name: str | None) -> None:
    """The progress of a kernel that is compiled on its own. None clears it."""
    if not _has_bar.is_set():
        progress_log.debug(f"Compiling {name.strip('_').replace('_', ' ')} ..." if name else "")


def compile_in_parallel(
    work: Callable[[Job], None], jobs: Sequence[Job], workers: int
) -> list[Job]:
    """Call `work(job)` for each job, here or in a child. Returns those that a child left undone."""
    waiting, is_over = iter(jobs), threading.Event()
    done: list[Job] = []

    def note(*finished: Job) -> None:
        done.extend(finished)
        progress_log.debug(
            "Compiling %s %d of %d", progress_bar(len(done), len(jobs)), len(done), len(jobs)
        )

    def feed(child: ChildProcess) -> None:
        with suppress(PermbeesError):
            for job in waiting:
                list(child.run(_do, work, job, goes_on=lambda: not is_over.is_set()))
                if is_over.is_set():
                    return
                note(job)

    note()
    with ExitStack() as stack:
        stack.callback(progress_log.debug, "")
        stack.callback(is_over.set)
        stack.callback(_has_bar.clear)
        _has_bar.set()
        job, feeders = next(waiting, None), []  # the first is the longest, and we can start at once
        with suppress(OSError):  # no process can be started here
            for _ in range(min(workers, len(jobs)) - 1):
                child = stack.enter_context(ChildProcess(work.__module__))
                feeders.append(threading.Thread(target=feed, args=(child,), daemon=True))
                feeders[-1].start()
        began = time.monotonic()
        while job is not None:
            work(job)
            note(job)
            job = next(waiting, None)
        own_seconds = time.monotonic() - began
        deadline = time.monotonic() + own_seconds + GRACE_SECONDS
        for feeder in feeders:
            feeder.join(max(0.0, deadline - time.monotonic()))
    return [job for job in jobs if job not in done]


def _do(_: Report, work: Callable[[Any], None], job: Any) -> None:
    work(job)
