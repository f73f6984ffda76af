"""The versions with which runs are made, here or on a cluster's worker."""

import operator
import platform
from collections.abc import Callable, Iterable
from pkgutil import resolve_name
from typing import Any

Versions = dict[str, str]


def own_release() -> str:
    return str(resolve_name("permbees:__version__"))


def versions(libraries: Iterable[str], call: Callable[..., Any] = operator.call) -> Versions:
    """`call` is given only functions of the standard library, which any Python can unpickle."""
    from importlib.metadata import version  # slow to import

    packages = {name: call(version, name) for name in ("numpy", "numba", "scipy", *libraries)}
    return {
        "permbees": call(resolve_name, "permbees:__version__"),
        **packages,
        "python": call(platform.python_version),
        "system": f"{call(platform.system)} {call(platform.machine)}",
    }


def mismatch(ours: Versions, theirs: Versions) -> str | None:
    """Code travels as bytecode, which holds for one minor version of Python."""
    if theirs["python"].split(".")[:2] != ours["python"].split(".")[:2]:
        return f"Python {theirs['python']}, but this is {ours['python']}"
    if theirs["permbees"] != ours["permbees"]:
        return f"permbees {theirs['permbees']}, but this is {ours['permbees']}"
    return None
