"""The threads of a run. Kernels release the GIL, so threads are enough to use every core."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Self, TypeVar

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")


def allowed_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Team:
    """The calling thread is worker 0, so a team of one starts no thread."""

    def __init__(self, size: int) -> None:
        self.size = size
        self._pool = ThreadPoolExecutor(max(1, size - 1), thread_name_prefix="permbees")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error_type: type[BaseException] | None, *_: object) -> None:
        self._pool.shutdown(wait=error_type is None, cancel_futures=True)

    def run(self, job: Callable[[int], Outcome], workers: int | None = None) -> list[Outcome]:
        """Call `job(worker)` for all workers at once, or the first few, and wait for them."""
        others = [self._pool.submit(job, worker) for worker in range(1, workers or self.size)]
        return [job(0), *(future.result() for future in others)]

    def share(self, job: Callable[[int, Item], None], items: Sequence[Item]) -> None:
        """Call `job(worker, item)` for each item, on whichever worker is free."""
        waiting = iter(items)

        def take_items(worker: int) -> None:
            for item in waiting:
                job(worker, item)

        self.run(take_items, max(1, min(self.size, len(items))))
