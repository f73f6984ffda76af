"""The error for a keyword that a function does not have."""

import inspect
from collections.abc import Callable, Iterable
from typing import Any

from permbees.core.errors import InputError, unknown_name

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
