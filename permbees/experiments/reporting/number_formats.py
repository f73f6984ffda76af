"""One format for all the numbers of a column, so that they can be compared at a glance."""

import math
from collections.abc import Callable, Iterable

MAX_DECIMALS, MAX_WHOLE_DIGITS = 4, 10

Format = Callable[[float | None], str]


def format_for(
    values: Iterable[float | None], digits: int = 3, digits_of_powers: int = 3
) -> Format:
    """Fixed decimals if few give the smallest number so many digits, and else powers of ten."""
    sizes = [abs(value) for value in values if value and math.isfinite(value)]
    decimals = 0
    if any(size % 1 for size in sizes):
        decimals = max(1, digits - 1 - math.floor(math.log10(min(sizes))))
    if decimals <= MAX_DECIMALS and max(sizes, default=0) < 10**MAX_WHOLE_DIGITS:
        return fixed(decimals)
    return powers_of_ten(digits_of_powers)


def powers_of_ten(digits: int) -> Format:
    return _by_pattern(f"z.{digits - 1}e")


def fixed(decimals: int) -> Format:
    return _by_pattern(f"z.{decimals}f")


def p_value(p: float | None) -> str:
    return "<0.0001" if p is not None and p < 0.0001 else fixed(4)(p)


def _by_pattern(pattern: str) -> Format:
    return lambda value: "-" if value is None else format(value, pattern)
