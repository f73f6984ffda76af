"""The threads of a run. Kernels release the GIL, so threads are enough to use every core."""

from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from typing import Self, TypeVar

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

POLL_SECONDS = 0.2  # on Windows, Ctrl-C does not break into a wait that has no end


def allowed_cores() -> int:
    """Count the cores within the process's affinity and any container's quota."""
    import loky  # slow to import

    return int(loky.cpu_count())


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
        return [job(0), *map(_result, others)]

    def share(self, job: Callable[[int, Item], None], items: Sequence[Item]) -> None:
        """Call `job(worker, item)` for each item, on whichever worker is free."""
        waiting = iter(items)

        def take_items(worker: int) -> None:
            for item in waiting:
                job(worker, item)

        self.run(take_items, max(1, min(self.size, len(items))))


def _result(future: "Future[Outcome]") -> Outcome:
    while not future.done():
        with suppress(TimeoutError):
            future.exception(POLL_SECONDS)
    return future.result()
