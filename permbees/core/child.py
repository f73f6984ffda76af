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
KILLED = -9  # the status after SIGKILL, which is what the system sends when memory runs out

Report = Callable[[Any], None]


class _End(NamedTuple):
    fault: str | None


class ChildProcess:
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
            # Ctrl-C is for the parent to answer. Each of these serves one kind of system.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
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
        # A large job fills the pipe, and a child that hangs would never empty it.
        request = pickle.dumps((job, arguments))
        threading.Thread(target=self._hand_over, args=(request,), daemon=True).start()
        while goes_on():
            with suppress(queue.Empty):
                message = self._messages.get(timeout=POLL_SECONDS)
                if not isinstance(message, _End):
                    yield message
                elif message.fault:
                    raise PermbeesError(message.fault)
                else:
                    return

    def _hand_over(self, request: bytes) -> None:
        with suppress(OSError, ValueError):  # `run` notices a death
            _send(self._process.stdin, request)

    def _note_death(self) -> _End:
        try:
            status = self._process.wait(timeout=1)
        except subprocess.TimeoutExpired:
            return _End("its process sent a message that could not be read")
        if status == KILLED:
            return _End("its process was killed, perhaps for lack of memory")
        return _End(f"its process ended early, with the exit status {status}")


def serve(preload: str) -> None:
    """The child's main program. It ends as soon as its parent is gone."""
    from_parent, to_parent = _take_pipes()
    lock = threading.Lock()

    def report(message: Any) -> None:
        with lock:
            _send(to_parent, pickle.dumps(message))

    try:
        importlib.import_module(preload)
    except Exception as error:
        report(_End(f"a library could not be imported: {type(error).__name__}: {error}"))
        return
    jobs = _read_ahead(from_parent, lambda: os._exit(0))
    while True:
        job, arguments = jobs.get()
        try:
            job(report, *arguments)
            report(_End(None))
        except Exception as error:
            report(_End(f"{type(error).__name__}: {error}"))


def _take_pipes() -> tuple[IO[bytes], IO[bytes]]:
    """Move the parent's pipes off the standard descriptors, which libraries use as they like.

    On Windows, loading a library such as BLAS waits for any read of descriptor 0 to return.
    """
    from_parent, to_parent = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    null = os.open(os.devnull, os.O_RDWR)
    os.dup2(null, 0)
    os.dup2(null, 1)
    os.close(null)
    return from_parent, to_parent


def _send(pipe: IO[bytes] | None, message: bytes) -> None:
    assert pipe is not None
    pipe.write(message)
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
