"""What the Tab key offers."""

import os
from collections.abc import Callable, Iterable
from pathlib import Path

from permbees.algorithms.lookup.registry import ALGORITHMS
from permbees.catalogue.lookup import known_names


def instances(incomplete: str) -> list[str]:
    """Nothing if a file fits, since the shell then completes files by itself."""
    if os.sep in incomplete or any(each.name.startswith(incomplete) for each in Path().iterdir()):
        return []
    return among(known_names())(incomplete) if incomplete else []


def among(words: Iterable[str]) -> Callable[[str], list[str]]:
    def complete(incomplete: str) -> list[str]:
        return [word for word in words if word.startswith(incomplete)]

    return complete


algorithms = among(ALGORITHMS)
