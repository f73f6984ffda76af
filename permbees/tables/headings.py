"""What a table's columns are for, by their headings."""

import re
from collections.abc import Collection, Mapping, Sequence

from permbees.core.notes import Notes
from permbees.core.wording import listed

Vocabulary = Mapping[str, str]  # for each role, its headings with spaces between

UNIT = re.compile(r"[(\[].{0,30}?[)\]]")
WORD_BREAK = re.compile(r"(?<=[a-z])(?=[A-Z])")


def roles(headings: Sequence[str], vocabulary: Vocabulary, fillers: str) -> dict[str, list[int]]:
    """The columns that each role could be. `fillers` are words that a heading may add."""
    found: dict[str, list[int]] = {}
    known_of = {role: set(known.split()) for role, known in vocabulary.items()}
    idle = set(fillers.split())
    for column, heading in enumerate(headings[:1000]):
        if heading.lstrip("+-")[:1].isdigit():  # a wide matrix has thousands of these
            continue
        words = _words(UNIT.sub("", heading[:200]))
        spellings = {"".join(word for word in words if word not in idle), "".join(words)}
        for role, known in known_of.items():
            if spellings & known:
                found.setdefault(role, []).append(column)
    return found


def words_in(heading: str) -> set[str]:
    """Each word without the number at its end, and all of them as one."""
    words = [word.rstrip("0123456789") for word in _words(heading[:200])]
    return {*words, "".join(words)} - {""}


def unused_columns(
    headings: Sequence[str], used: Collection[int | None], rule_words: str, warning: str
) -> Notes:
    """Names them all, and warns of those that look like rules. `warning` has {} for these."""
    unused = [
        heading or f"column {at + 1}" for at, heading in enumerate(headings) if at not in used
    ]
    words = set(rule_words.split())
    rules = [repr(heading) for heading in unused if words_in(heading) & words]
    return Notes(unused=unused, warnings=[warning.replace("{}", listed(rules, 20))] * bool(rules))


def _words(heading: str) -> list[str]:
    return re.findall(r"[^\W_]+", WORD_BREAK.sub(" ", heading).casefold())
