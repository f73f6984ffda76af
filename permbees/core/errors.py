"""The errors that permbees raises on purpose. Each message is one line that names the cause."""

from collections.abc import Iterable
from difflib import get_close_matches

EXTRAS = {
    "cec": "minionpy>=1.0.1",
    "cluster": "dask[distributed]>=2024.1",
    "exact": "pyjobshop>=0.0.9",
    "html": "plotly>=6.0",
    "rivals": "niapy>=2.5.1",
}


class PermbeesError(Exception):
    """The base of all our errors."""


class InputError(PermbeesError, ValueError):
    """A file, name, array or setting cannot be used."""


class InvalidSolutionError(PermbeesError, ValueError):
    """A solution breaks a constraint of its problem."""


class NoSolutionError(PermbeesError):
    """The search ended without a feasible solution."""


class InputWarning(UserWarning):
    """An input was read, but perhaps not as it was meant, or a rule in it is not applied."""


def unknown_name(what: str, name: str, known: Iterable[str]) -> InputError:
    """An error for a misspelt name, with the nearest known names."""
    by_lower_case = {candidate.lower(): candidate for candidate in known}
    nearest = get_close_matches(name.lower(), by_lower_case, n=3, cutoff=0.55)
    if nearest:
        advice = "; did you mean " + " or ".join(by_lower_case[key] for key in nearest) + "?"
    elif 0 < len(by_lower_case) <= 20:
        advice = "; choose from " + ", ".join(by_lower_case.values())
    else:
        advice = ""
    return InputError(f"unknown {what} {name!r}{advice}")


def missing_extra(what: str, extra: str) -> InputError:
    """The advice names the library, since `permbees[extra]` is right only for some installations.

    Double quotes are the only ones that every shell understands.
    """
    return InputError(f'{what} needs the {extra} extra: python -m pip install "{EXTRAS[extra]}"')
