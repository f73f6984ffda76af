"""Algorithms and their settings by name."""

import dataclasses
import inspect
import json
from collections.abc import Mapping
from difflib import get_close_matches
from typing import Any

from permbees import algorithms
from permbees.algorithms.lookup.specs import load_class, split_settings
from permbees.algorithms.rivals.cma import CMARival
from permbees.algorithms.rivals.from_niapy import NiaPyRival
from permbees.algorithms.rivals.from_scipy import SciPyRival
from permbees.algorithms.rivals.rival import Rival
from permbees.core.checks import check_names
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
RIVALS: dict[str, type[Rival]] = {"niapy": NiaPyRival, "scipy": SciPyRival, "cmaes": CMARival}
RIVAL_EXAMPLES = "niapy:GreyWolfOptimizer or scipy:differential_evolution"


def make_algorithm(algorithm: Any, settings: Mapping[str, Any] | None = None) -> Any:
    """An algorithm from its name, its class or itself, with these settings changed."""
    if isinstance(algorithm, str):
        name, typed = split_settings(algorithm)
        settings = typed | dict(settings or {})
        library, _, method = name.partition(":")
        library = "cmaes" if library.lower() == "cma-es" else library
        if library.lower() in RIVALS:
            if not (method := method or RIVALS[library.lower()].default_method):
                raise InputError(f"name one of that library's algorithms, as in {RIVAL_EXAMPLES}")
            return RIVALS[library.lower()](method, settings)
        algorithm = _class_named(name)
    kind = algorithm if isinstance(algorithm, type) else type(algorithm)
    if kind.__module__.startswith("niapy."):
        raise InputError(f"give an algorithm of NiaPy by name, as 'niapy:{kind.__name__}'")
    if isinstance(algorithm, type):
        algorithm, settings = _instance_of(algorithm, settings or {}), None
    if not isinstance(algorithm, algorithms.Apiary | Algorithm):
        raise InputError(f"{algorithm!r} is not an algorithm: it needs a run(encoding, search)")
    check_names("setting", settings or {}, settings_of(algorithm))
    chosen: Any = algorithm
    return dataclasses.replace(chosen, **settings) if settings else chosen


def name_of(algorithm: Any) -> str:
    """A subclass does not inherit the name, since its results are not the paper's."""
    own = getattr(algorithm, "__dict__", {}).get("name")
    return str(own or vars(type(algorithm)).get("name") or type(algorithm).__name__)


def settings_of(algorithm: Any) -> dict[str, Any]:
    if isinstance(algorithm, Rival):
        return algorithm.settings
    if not dataclasses.is_dataclass(algorithm):
        return {}
    return {field.name: getattr(algorithm, field.name) for field in dataclasses.fields(algorithm)}


def recorded_settings(algorithm: Any) -> dict[str, Any]:
    """Return the settings for JSON. A class that is no dataclass gives its public attributes."""
    settings = settings_of(algorithm)
    if not (settings or isinstance(algorithm, Rival)):
        settings = getattr(algorithm, "__dict__", {})
    return {name: _recordable(it) for name, it in settings.items() if not name.startswith("_")}


def _recordable(value: Any) -> Any:
    """Any other object goes by its name: a repr may hold an address, which differs in each run."""

    def plain(part: Any) -> Any:
        if hasattr(part, "tolist"):
            return part.tolist()
        return getattr(part, "__qualname__", type(part).__qualname__)

    try:
        return json.loads(json.dumps(value, default=plain, skipkeys=True), parse_constant=str)
    except (ValueError, RecursionError):  # it refers to itself
        return type(value).__qualname__


def _class_named(name: str) -> Any:
    if ":" in name:
        try:
            return load_class(name)
        except InputError as error:
            library = name.partition(":")[0]
            is_missing = getattr(error.__cause__, "name", None) == library
            if is_missing and get_close_matches(library.lower(), RIVALS, cutoff=0.75):
                raise unknown_name("library", library, RIVALS) from None
            raise
    if name.lower() not in ALGORITHMS:
        raise unknown_name("algorithm", name, [*ALGORITHMS, "cmaes", *RIVAL_EXAMPLES.split(" or ")])
    return ALGORITHMS[name.lower()]


def _instance_of(kind: type[Any], settings: Mapping[str, Any]) -> Any:
    signature = inspect.signature(kind)
    if all(each.kind != each.VAR_KEYWORD for each in signature.parameters.values()):
        check_names("setting", settings, signature.parameters)
    try:
        signature.bind(**settings)
    except TypeError as error:
        raise InputError(f"{kind.__name__}: {error}") from None
    return kind(**settings)
