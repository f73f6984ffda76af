"""Calls of a function at many points: here one by one, all at once, or in other processes."""

import signal
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np

from permbees.core.arrays import Floats
from permbees.core.checks import as_cost
from permbees.core.search import Search
from permbees.core.team import POLL_SECONDS, allowed_cores
from permbees.functions.constraints import NO_EXCESS, Constraint, Excess, excess_at
from permbees.functions.problem import Function


class Evaluated(NamedTuple):
    value: float
    excess: Excess


FAILED = Evaluated(np.inf, NO_EXCESS)
_in_this_worker: list[Callable[[Floats], Evaluated]] = []


class Calls:
    def __init__(self, problem: Function, search: Search) -> None:
        self._problem, self._search = problem, search
        self._call = partial(_outcome_at, problem.objective, problem.constraints)

    def at(self, points: Floats) -> Iterator[Evaluated]:
        """The outcome at each point, in order. Fewer come if the search must halt.

        An exception in the function ends the search in good order, so that nothing is lost.
        """
        problem = self._problem
        if problem.vectorized:
            excesses = (excess_at(problem.constraints, point) for point in points)
            return map(Evaluated, problem.values(points).tolist(), excesses)
        if callable(problem.workers):
            return iter(list(problem.workers(self._call, points)))
        return self._one_by_one(points) if problem.workers == 1 else self._in_workers(points)

    def _one_by_one(self, points: Floats) -> Iterator[Evaluated]:
        for point in points:
            yield self._unless_it_fails(partial(self._call, point))
            if self._search.must_halt:
                return

    def _in_workers(self, points: Floats) -> Iterator[Evaluated]:
        """A point is sent only when a worker is free, so that a stop leaves no call uncounted."""
        (pool, size), sent = self._pool, list[Future[Evaluated]]()
        running: set[Future[Evaluated]] = set()
        for point in points:
            while len(running) >= size:
                running = wait(running, POLL_SECONDS, FIRST_COMPLETED).not_done
            if sent and self._search.must_halt:
                break
            sent.append(pool.submit(_call_in_worker, point))
            running.add(sent[-1])
        return (self._unless_it_fails(each.result) for each in sent)

    def _unless_it_fails(self, call: Callable[[], Evaluated]) -> Evaluated:
        try:
            return call()
        except Exception as error:
            self._search.fail(error)
            return FAILED

    @cached_property
    def _pool(self) -> tuple[Any, int]:
        import loky  # slow to import; unlike `multiprocessing`, it can send a lambda

        workers = self._problem.workers
        size = allowed_cores() if callable(workers) or workers == -1 else int(workers)
        pool = loky.ProcessPoolExecutor(size, initializer=_settle_in, initargs=(self._call,))
        self._search.closing.callback(pool.shutdown, kill_workers=True)
        return pool, size


def _outcome_at(
    objective: Callable[[Floats], Any], constraints: Sequence[Constraint], point: Floats
) -> Evaluated:
    return Evaluated(as_cost(objective(point.copy())), excess_at(constraints, point))


def _settle_in(call: Callable[[Floats], Evaluated]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the search, which then stops us
    _in_this_worker.append(call)


def _call_in_worker(point: Floats) -> Evaluated:
    return _in_this_worker[-1](point)
