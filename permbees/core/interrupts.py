"""Ctrl-C as a request to stop, so that the search can hand over its best solution."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from permbees.core.clock import clock
from permbees.core.search import Search


@contextmanager
def stop_on_interrupt(search: Search) -> Iterator[None]:
    """The first Ctrl-C asks the search to stop. A second, or one in a compilation, breaks in."""

    def ask_to_stop(*_: object) -> None:
        asked_before = search.stop_reason == "interrupted"
        search.stop_reason = "interrupted"
        if asked_before or clock.compiling:
            raise KeyboardInterrupt

    # A program's own handler is left in place, and only the main thread may set one.
    may_handle = (
        threading.current_thread() is threading.main_thread()
        and signal.getsignal(signal.SIGINT) is signal.default_int_handler
    )
    if may_handle:
        signal.signal(signal.SIGINT, ask_to_stop)
    try:
        yield
    except KeyboardInterrupt:
        search.stop_reason = "interrupted"
    finally:
        if may_handle:
            signal.signal(signal.SIGINT, signal.default_int_handler)
    if search.stop_reason == "interrupted" and search.best_solution is None:
        raise KeyboardInterrupt
