"""Checks on the numbers that users pass as limits and settings."""

import math
from numbers import Integral, Real

from permbees.core.errors import InputError


def check_whole(name: str, value: object, minimum: int, maximum: float = math.inf) -> None:
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise InputError(f"{name} must be a whole number, not {value!r}")
    check_number(name, value, minimum, maximum)


def check_number(
    name: str, value: object, minimum: float = -math.inf, maximum: float = math.inf
) -> None:
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        raise InputError(f"{name} must be a finite number, not {value!r}")
    if float(value) < minimum:
        raise InputError(f"{name} must be at least {minimum:,}, not {value}")
    if float(value) > maximum:
        raise InputError(f"{name} must be at most {maximum:,}, not {value}")


def check_positive(name: str, value: float) -> None:
    check_number(name, value)
    if value <= 0:
        raise InputError(f"{name} must be above 0, not {value}")
