"""The defaults with which campaigns of earlier formats were run, and with which they go on."""

from collections.abc import Mapping
from typing import Any

from permbees.core.problem import Problem
from permbees.families import family_of
from permbees.method_choice import default_encoding

# Up to format 2, by the algorithm's class, which a user's own may be derived from.
EARLIER_SETTINGS = {
    "AOOA": {"steps": "signed"},
    "ANSSA": {"coordinates": "all"},
    "BAMSAN": {"coordinates": "all"},
    "MABCSS": {"coordinates": "one"},
}


def default_encoding_in(format_version: int, problem: Problem, algorithm: Any) -> str | None:
    """Format 1 had no guided encoding. In format 2, BA1 did without it on tours."""
    usual = default_encoding(problem, algorithm)
    was_exempt = isinstance(algorithm, family_of(problem).native_in_format_2)
    was_native = format_version == 1 or (format_version == 2 and was_exempt)
    return "native" if usual == "guided" and was_native else usual


def kept_settings(format_version: int, algorithm: Any, stored: Mapping[str, Any]) -> dict[str, Any]:
    """Return the stored settings that were the default then, and are not now."""
    kinds = type(algorithm).__mro__ if format_version <= 2 else ()
    earlier = (it for kind in kinds for it in EARLIER_SETTINGS.get(kind.__name__, {}).items())
    return {name: value for name, value in earlier if stored.get(name) == value}
