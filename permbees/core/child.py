"""A job in a process of its own: for compiling in parallel, and for solvers that cannot be stopped.

The job reports as it goes, so nothing is lost when the process is killed. Unlike those of
`multiprocessing`, the process needs no guard in a user's script, and a daemon may start it.
"""

import importlib
import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import IO, Any, NamedTuple, Self

from permbees.core.errors import PermbeesError

POLL_SECONDS = 0.02

Report = Callable[[Any], None]


class _End(NamedTuple):
    fault: str | None


class Child:
    """It imports the module `preload` at once, so that it is ready when its job comes."""

    def __init__(self, preload: str) -> None:
        program = f"from {__name__} import serve; serve({preload!r})"
        paths = os.pathsep.join(os.fspath(path) or os.curdir for path in sys.path)
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", program],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={**os.environ, "PYTHONPATH": paths, "OPENBLAS_NUM_THREADS": "1"},
            start_new_session=True,  # Ctrl-C is for the parent to answer
        )
        self._messages = _read_ahead(self._process.stdout, self._note_death)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._process.kill()
        with suppress(OSError):
            self._process.stdin.close()  # type: ignore[union-attr]
        self._process.wait()

    def run(
        self, job: Callable[..., None], *arguments: Any, goes_on: Callable[[], bool]
    ) -> Iterator[Any]:
        """Yield what `job(report, *arguments)` reports, for as long as the caller `goes_on`."""
        with suppress(OSError):  # a death is noticed below
            _send(self._process.stdin, (job, arguments))
        while goes_on():
            with suppress(queue.Empty):
                message = self._messages.get(timeout=POLL_SECONDS)
                if not isinstance(message, _End):
                    yield message
                elif message.fault:
                    raise PermbeesError(message.fault)
                else:
                    return

    def _note_death(self) -> _End:
        return _End("its process ended early, perhaps for lack of memory")


def serve(preload: str) -> None:
    """The child's main program. It ends as soon as its parent is gone."""
    pipe, lock = os.fdopen(os.dup(1), "wb"), threading.Lock()
    os.dup2(2, 1)  # solvers print
    importlib.import_module(preload)
    jobs = _read_ahead(sys.stdin.buffer, lambda: os._exit(0))

    def report(message: Any) -> None:
        with lock:
            _send(pipe, message)

    while True:
        job, arguments = jobs.get()
        try:
            job(report, *arguments)
            report(_End(None))
        except Exception as error:
            report(_End(f"{type(error).__name__}: {error}"))


def _send(pipe: IO[bytes] | None, message: Any) -> None:
    assert pipe is not None
    pickle.dump(message, pipe)
    pipe.flush()


def _read_ahead(pipe: IO[bytes] | None, last: Callable[[], Any]) -> "queue.SimpleQueue[Any]":
    """A thread fills the queue from the pipe, and puts `last()` in it at the end."""
    assert pipe is not None
    messages: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def read() -> None:
        with pipe, suppress(Exception):
            while True:
                messages.put(pickle.load(pipe))
        messages.put(last())

    threading.Thread(target=read, daemon=True).start()
    return messages
