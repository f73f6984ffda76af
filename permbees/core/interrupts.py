"""Ctrl-C as a request to stop, so that the search can hand over its best solution."""

import logging
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from permbees.core.clock import clock
from permbees.core.search import Search

log = logging.getLogger("permbees")

# What Docker and Slurm send, and what a closing terminal does.
TERMINATIONS = [each for each in signal.Signals if each.name in ("SIGTERM", "SIGHUP")]


@contextmanager
def terminations_as_interrupts() -> Iterator[None]:
    """This is for our own command. A program that calls us must still end when it is told to."""
    is_main = threading.current_thread() is threading.main_thread()
    handled = [
        each for each in TERMINATIONS if is_main and signal.getsignal(each) is signal.SIG_DFL
    ]
    for each in handled:
        signal.signal(each, signal.default_int_handler)
    try:
        yield
    finally:
        for each in handled:
            signal.signal(each, signal.SIG_DFL)


@contextmanager
def stop_on_interrupt(search: Search) -> Iterator[None]:
    """The first Ctrl-C asks the search to stop. A second, or one in a compilation, breaks in."""

    def ask_to_stop(*_: object) -> None:
        asked_before = search.stop_reason == "interrupted"
        search.stop_reason = "interrupted"
        if asked_before or clock.compiling:
            raise KeyboardInterrupt

    try:
        with _interrupts_handled_by(ask_to_stop):
            yield
    except KeyboardInterrupt:
        search.stop_reason = "interrupted"
    if search.stop_reason == "interrupted" and search.best_solution is None:
        raise KeyboardInterrupt


@contextmanager
def finish_before_stopping(at_once: Callable[[], None]) -> Iterator[None]:
    """The first Ctrl-C or termination takes effect after the block. A second breaks in.

    What must not wait, since a kill may follow, is done `at_once`, wherever the block has got to.
    """
    was_asked = False

    def put_off(*_: object) -> None:
        nonlocal was_asked
        if was_asked:
            log.warning("Stopped at once. A file that was not finished has not been written.")
            raise KeyboardInterrupt
        was_asked = True
        at_once()

    with _interrupts_handled_by(put_off):
        yield
    if was_asked:
        raise KeyboardInterrupt


@contextmanager
def _interrupts_handled_by(handler: Callable[..., None]) -> Iterator[None]:
    """A program's own handlers are left in place, and only the main thread may set one."""
    is_main = threading.current_thread() is threading.main_thread()
    handled = [
        each
        for each in (signal.SIGINT, *TERMINATIONS)
        if is_main and signal.getsignal(each) is signal.default_int_handler
    ]
    for each in handled:
        signal.signal(each, handler)
    try:
        yield
    finally:
        for each in handled:
            signal.signal(each, signal.default_int_handler)
