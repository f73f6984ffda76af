"""Numbers as people read them."""

from collections.abc import Callable
from typing import Any

from permbees.core.arrays import Array


def format_cost(cost: float) -> str:
    return str(int(cost)) if float(cost).is_integer() and abs(cost) < 1e15 else f"{cost:.10g}"


def counted(count: int, singular: str, plural: str | None = None) -> str:
    return f"{count:,} {singular if count == 1 else plural or singular + 's'}"


def previewed(items: Array, word: Callable[[Any], str], most: int = 12) -> str:
    rest = [f"... ({len(items) - most:,} more)"] if len(items) > most else []
    return ", ".join([*map(word, items[:most].tolist()), *rest])
