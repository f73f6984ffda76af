"""What the Tab key offers."""

import os
from collections.abc import Callable, Iterable
from pathlib import Path

from permbees.algorithms.lookup.registry import ALGORITHMS
from permbees.catalogue import table
from permbees.catalogue.lookup import known_names


def instances(incomplete: str) -> list[str]:
    return _unless_a_file_fits(known_names(), incomplete)


def instances_and_sets(incomplete: str) -> list[str]:
    return _unless_a_file_fits([*table.set_names(), *known_names()], incomplete)


def downloads(incomplete: str) -> list[str]:
    return among(table.selectable_names())(incomplete)


def _unless_a_file_fits(names: list[str], incomplete: str) -> list[str]:
    """The shell completes files by itself, but only when it is offered nothing."""
    if os.sep in incomplete or any(each.name.startswith(incomplete) for each in Path().iterdir()):
        return []
    return among(names)(incomplete) if incomplete else []


def among(words: Iterable[str]) -> Callable[[str], list[str]]:
    def complete(incomplete: str) -> list[str]:
        return [word for word in words if word.startswith(incomplete)]

    return complete


algorithms = among(ALGORITHMS)
