"""The errors that permbees raises on purpose. Each message is one line that names the cause."""

import re
from collections.abc import Iterable
from difflib import SequenceMatcher, get_close_matches

EXTRAS = {
    "bbob": "ioh>=0.3.18",
    "cec": "minionpy>=1.0.1",
    "cluster": "dask[distributed]>=2024.1",
    "exact": "pyjobshop>=0.0.9",
    "rivals": "niapy>=2.5.1",
}


class PermbeesError(Exception):
    """The base of all errors that permbees raises on purpose."""


class InputError(PermbeesError, ValueError):
    """A file, name, array or setting cannot be used."""


class UnknownNameError(InputError):
    name = ""
    is_near_miss = False  # it is more likely a slip than the name of something else
    is_idle = False  # it is known, but plays no part in this problem


class InvalidSolutionError(PermbeesError, ValueError):
    """A solution breaks a rule of its problem.

    Args:
        first: The first fault, which is the message.
        others: Any further faults.

    Attributes:
        faults: All of them, as a list.
    """

    def __init__(self, first: str = "", others: Iterable[str] = ()) -> None:
        super().__init__(first)
        self.faults = [first, *others]


class NoSolutionError(PermbeesError):
    """The search ended without a feasible solution."""


class InputWarning(UserWarning):
    """An input was read, but perhaps not as it was meant, or a rule in it is not applied."""


def raise_faults(*faults: str) -> None:
    """Raise InvalidSolutionError with these faults, if there are any."""
    if faults:
        raise InvalidSolutionError(faults[0], faults[1:])


def unknown_name(what: str, name: str, known: Iterable[str]) -> UnknownNameError:
    """An error for a misspelt name, with the nearest known names."""
    by_lower_case = {candidate.lower(): candidate for candidate in known}
    nearest = get_close_matches(name.lower(), by_lower_case, n=3, cutoff=0.55)
    if nearest:
        advice = "; did you mean " + " or ".join(by_lower_case[key] for key in nearest) + "?"
    elif 0 < len(by_lower_case) <= 20:
        advice = "; choose from " + ", ".join(by_lower_case.values())
    else:
        advice = ""
    error = UnknownNameError(f"unknown {what} {name!r}{advice}")
    error.name, error.is_near_miss = name, any(is_near_miss(name, each) for each in nearest)
    return error


def is_near_miss(name: str, other: str) -> bool:
    """Laser 1 and Laser 2 are two machines, and so are Booth A and Booth B. Lasr 1 is a slip."""
    words, others = (re.findall(r"\d+|[^\W\d_]+", each.casefold()) for each in (name, other))
    marks, other_marks = (
        [each.lstrip("0") for each in some if each.isdecimal() or len(each) == 1]
        for some in (words, others)
    )
    if marks and other_marks and marks != other_marks:
        return False
    letters, other_letters = "".join(words), "".join(others)
    if sorted(letters) == sorted(other_letters) or (
        bool(marks) and marks == other_marks and len(words) == len(marks)
    ):
        return True
    return SequenceMatcher(None, letters, other_letters).ratio() >= 0.75


def missing_extra(what: str, extra: str) -> InputError:
    """The advice names the library, since `permbees[extra]` is right only for some installations.

    Double quotes are the only ones that every shell understands.
    """
    return InputError(f'{what} needs the {extra} extra: python -m pip install "{EXTRAS[extra]}"')
