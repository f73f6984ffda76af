"""What a table's columns are for, by their headings. A heading is matched whole."""

import re
from collections.abc import Mapping, Sequence
from functools import cache
from typing import NamedTuple

# For each role its headings, as patterns without spaces, and with spaces between them.
Vocabulary = Mapping[str, str]

BRACKETS = re.compile(r"[(\[](.{0,30}?)[)\]]")
NO_WORD = frozenset(("", *"0123456789+-"))  # as the first character
MAX_HEADINGS = 1000  # that are matched. A wide matrix has many more
WORD_BREAK = re.compile(r"(?<=[a-z])(?=[A-Z])")


class Fillers(NamedTuple):
    """Words that mean nothing in a heading, or are units that the reader applies."""

    anywhere: str = ""
    last: str = ""  # only at the end, since "job no" is a job but "no wait" is not a wait


def roles(
    headings: Sequence[str], vocabulary: Vocabulary, fillers: Fillers
) -> dict[str, list[int]]:
    """The columns that each role could be.

    What stands in brackets is dropped only if the heading has no role with it. The account then
    warns, unless it knows those words.
    """
    found: dict[str, list[int]] = {}
    for column, heading in enumerate(headings[:MAX_HEADINGS]):
        if heading[:1] in NO_WORD:  # a wide matrix has thousands of these
            continue
        for text in dict.fromkeys((heading[:200], BRACKETS.sub(" ", heading[:200]))):
            spellings = _spellings(text, fillers)
            own = [
                role
                for role, known in vocabulary.items()
                if any(map(_pattern(known).fullmatch, spellings))
            ]
            for role in own:
                found.setdefault(role, []).append(column)
            if own:
                break
    return found


def words_in(heading: str) -> set[str]:
    """Each word without the number at its end, and all of them as one."""
    words = [word.rstrip("0123456789") for word in words_of(heading)]
    return {*words, "".join(words)} - {""}


def has_word(heading: str, words: str) -> bool:
    return not words_in(heading).isdisjoint(words.split())


def words_of(heading: str) -> list[str]:
    return re.findall(r"[^\W_]+", WORD_BREAK.sub(" ", heading[:200]).casefold())


def _spellings(heading: str, fillers: Fillers) -> set[str]:
    words = words_of(heading)
    anywhere = fillers.anywhere.split()
    last = fillers.last.split()
    kept = [word for word in words if word not in anywhere]
    spellings = {"".join(words), "".join(kept)}
    while kept and kept.pop() in last:
        spellings.add("".join(kept))
    return spellings


@cache
def _pattern(headings: str) -> re.Pattern[str]:
    return re.compile("|".join(headings.split()))
