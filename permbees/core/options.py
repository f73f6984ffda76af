"""How a message names an option: as the command's flag, or else as Python's keyword."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

FLAGS = {"pick": "instance"}  # those that are not spelt like their keywords

_is_command = False  # for all threads, so it is no context variable


@contextmanager
def spelt_as_flags() -> Iterator[None]:
    global _is_command
    _is_command = True
    try:
        yield
    finally:
        _is_command = False


def option(name: str, value: Any = None) -> str:
    """Spell an option as the user would type it. Its value may be a list, or roles by name."""
    value = value[0] if isinstance(value, list) and len(value) == 1 else value
    if not _is_command:
        return f"`{name}`" if value is None else f"{name}={value!r}"
    flag = FLAGS.get(name, name).replace("_", "-")
    if value is None or isinstance(value, bool):
        return f"--no-{flag}" if value is False else f"--{flag}"
    if isinstance(value, Mapping):
        value = [f"{role}={each}" for role, each in value.items()]
    return f"--{flag} {in_quotes(','.join(map(str, value)) if isinstance(value, list) else value)}"


def in_quotes(word: object) -> str:
    """Double quotes are the only ones that every shell understands."""
    return str(word) if re.fullmatch(r"[\w.,:=/+-]+", str(word)) else f'"{word}"'


def spelt_options(given: Mapping[str, Any]) -> str:
    return (" " if _is_command else ", ").join(option(*each) for each in given.items())
