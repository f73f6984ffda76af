"""A clock that stands still while kernels are compiled or loaded, as time limits require."""

import threading
import time


class _Clock:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._pauses = 0  # they nest, and overlap across threads
        self._paused_at = 0.0
        self._lost = 0.0
        self.compiling = False  # in a pause that compiles, rather than loads from the cache

    def now(self) -> float:
        with self._lock:
            return (self._paused_at if self._pauses else time.perf_counter()) - self._lost

    def pause(self) -> None:
        with self._lock:
            if not self._pauses:
                self._paused_at = time.perf_counter()
            self._pauses += 1

    def resume(self) -> None:
        with self._lock:
            self._pauses -= 1
            if not self._pauses:
                self._lost += time.perf_counter() - self._paused_at
                self.compiling = False


clock = _Clock()
