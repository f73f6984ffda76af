"""Checks on what users pass as keywords, limits, settings and data."""

import inspect
import math
from collections import Counter
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from numbers import Integral, Real
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from permbees.core.arrays import Floats, as_plain
from permbees.core.errors import InputError, unknown_name
from permbees.core.wording import counted, listed

Function = TypeVar("Function", bound=Callable[..., Any])

LARGEST_POPULATION = 100_000

# Other libraries' words for ours, which no likeness of spelling would find.
OTHER_WORDS = {
    "callback": "on_progress",
    "maxfev": "max_evaluations",
    "maxfun": "max_evaluations",
    "maxiter": "max_iterations",
    "method": "algorithm",
    "options": "settings",
    "random_state": "seed",
    "rng": "seed",
    "timeout": "time_limit",
}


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


def check_share(name: str, value: float) -> None:
    check_positive(name, value)
    check_number(name, value, maximum=1)


def check_population(name: str, value: object, minimum: int) -> None:
    check_whole(name, value, minimum, LARGEST_POPULATION)


def check_flag(name: str, value: object) -> None:
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{name} must be true or false, not {value!r}")


def check_choice(name: str, value: object, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise InputError(f"{name} must be {listed(choices, len(choices), 'or')}, not {value!r}")


def check_names(what: str, given: Iterable[str], known: Collection[str]) -> None:
    for name in given:
        if name not in known:
            raise unknown_name(what, name, known)


def as_floats(values: ArrayLike, what: str) -> Floats:
    try:
        if np.iscomplexobj(values):
            raise TypeError("they are complex")
        if np.ma.is_masked(values):  # or the hidden numbers would be used
            values = np.ma.filled(np.ma.asarray(values, np.float64), np.nan)
        return np.array(values, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{what} must be a table of numbers with rows of one length") from error


def as_cost(value: object) -> float:
    """What a user's function returned, which must be one real number."""
    if isinstance(value, np.ndarray) and value.size == 1:
        value = value.item()
    if isinstance(value, complex | np.ndarray) or not hasattr(value, "__float__"):
        raise InputError(f"the objective must return one number, not {type(value).__name__}")
    return float(value)


def checked_labels(
    labels: Iterable[Hashable] | None, count: int, noun: str, plural: str | None = None
) -> Sequence[Hashable]:
    if labels is None:
        return range(count)
    if isinstance(labels, range) and len(labels) == count:  # a million of them take no memory
        return labels
    try:
        names = [as_plain(label) for label in labels]
        counts = Counter(names)
    except TypeError:
        raise InputError("the labels must be a list of names or numbers") from None
    if len(names) != count:
        raise InputError(
            f"there are {counted(count, noun, plural)}, but {counted(len(names), 'label')}"
        )
    if len(counts) < count:
        raise InputError(f"more than one {noun} has the label {counts.most_common(1)[0][0]!r}")
    return names


class UnknownKeywordError(InputError, TypeError):
    """It is a TypeError too, as Python's own would be."""


def check_keywords(given: Iterable[str], *functions: Callable[..., Any]) -> None:
    """The known ones are the named parameters of these functions."""
    for name in given:
        parameters = (
            each for one in functions for each in inspect.signature(one).parameters.values()
        )
        known = [each.name for each in parameters if each.kind is not each.VAR_KEYWORD]
        if name in OTHER_WORDS:
            raise UnknownKeywordError(
                f"unknown keyword {name!r}; did you mean {OTHER_WORDS[name]}?"
            )
        if name not in known:
            raise UnknownKeywordError(str(unknown_name("keyword", name, known)))


def showing_keywords(defaults: Mapping[str, Any]) -> Callable[[Function], Function]:
    """Let `help` and the reference show these in the place of a function's `**keywords`."""

    def decorate(function: Function) -> Function:
        signature, kind = inspect.signature(function), inspect.Parameter.KEYWORD_ONLY
        *own, _ = signature.parameters.values()
        own += (inspect.Parameter(name, kind, default=value) for name, value in defaults.items())
        function.__signature__ = signature.replace(parameters=own)  # type: ignore[attr-defined]
        return function

    return decorate
