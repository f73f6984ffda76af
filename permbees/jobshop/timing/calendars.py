"""The functions of `compiled/calendars.py` for kernels. Reading a shop must not load Numba."""

from permbees.core.compiling.jit import helper, inlined
from permbees.jobshop.compiled.calendars import (
    Calendars,
    new_calendars,
    time_at,
    unbroken_start,
    worked_at,
)

__all__ = ["Calendars", "new_calendars", "time_at", "unbroken_start", "worked_at"]

inlined(worked_at)
inlined(time_at)
helper(unbroken_start)
