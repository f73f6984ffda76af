"""Algorithms and their settings by name."""

import dataclasses
from collections.abc import Mapping
from typing import Any

from permbees.algorithms.apiary import Apiary
from permbees.core.errors import InputError, unknown_name

ALGORITHMS: dict[str, type[Any]] = {kind.name: kind for kind in (Apiary,)}


def make_algorithm(algorithm: Any, settings: Mapping[str, Any] | None = None) -> Any:
    """An algorithm from its name, its class or itself, with these settings changed."""
    if isinstance(algorithm, str):
        if algorithm.lower() not in ALGORITHMS:
            raise unknown_name("algorithm", algorithm, ALGORITHMS)
        algorithm = ALGORITHMS[algorithm.lower()]
    if isinstance(algorithm, type):
        algorithm = algorithm()
    if not isinstance(algorithm, Apiary):
        raise InputError(f"{algorithm!r} is not an algorithm")
    known = settings_of(algorithm)
    for name in settings or {}:
        if name not in known:
            raise unknown_name("setting", name, known)
    return dataclasses.replace(algorithm, **settings) if settings else algorithm


def settings_of(algorithm: Any) -> dict[str, Any]:
    if not dataclasses.is_dataclass(algorithm):
        return {}
    return {field.name: getattr(algorithm, field.name) for field in dataclasses.fields(algorithm)}
