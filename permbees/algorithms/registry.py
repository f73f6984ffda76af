"""Algorithms and their settings by name."""

import dataclasses
from collections.abc import Mapping
from typing import Any

from permbees import algorithms
from permbees.core.encoding import Algorithm
from permbees.core.errors import InputError, unknown_name

ALGORITHMS: dict[str, type[Any]] = {
    kind.name: kind
    for kind in (
        algorithms.Apiary,
        algorithms.BA1,
        algorithms.AOOA,
        algorithms.BA,
        algorithms.StandardBA,
        algorithms.BA2,
        algorithms.BAF,
        algorithms.ANSSA,
        algorithms.BAMSAN,
        algorithms.Firefly,
        algorithms.HFBA,
        algorithms.HBAFA,
        algorithms.ABC,
        algorithms.MABCSS,
    )
}


def make_algorithm(algorithm: Any, settings: Mapping[str, Any] | None = None) -> Any:
    """An algorithm from its name, its class or itself, with these settings changed."""
    if isinstance(algorithm, str):
        if algorithm.lower() not in ALGORITHMS:
            raise unknown_name("algorithm", algorithm, ALGORITHMS)
        algorithm = ALGORITHMS[algorithm.lower()]
    if isinstance(algorithm, type):
        algorithm = algorithm()
    if not isinstance(algorithm, algorithms.Apiary | Algorithm):
        raise InputError(f"{algorithm!r} is not an algorithm: it needs a run(encoding, search)")
    known = settings_of(algorithm)
    for name in settings or {}:
        if name not in known:
            raise unknown_name("setting", name, known)
    chosen: Any = algorithm
    return dataclasses.replace(chosen, **settings) if settings else chosen


def name_of(algorithm: Any) -> str:
    """A subclass does not inherit the name, since its results are not the paper's."""
    own = getattr(algorithm, "__dict__", {}).get("name")
    return str(own or vars(type(algorithm)).get("name") or type(algorithm).__name__)


def settings_of(algorithm: Any) -> dict[str, Any]:
    if not dataclasses.is_dataclass(algorithm):
        return {}
    return {field.name: getattr(algorithm, field.name) for field in dataclasses.fields(algorithm)}
