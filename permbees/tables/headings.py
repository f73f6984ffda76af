"""What a table's columns are for, by their headings."""

import re
from collections.abc import Mapping, Sequence

Vocabulary = Mapping[str, str]  # for each role, its headings with spaces between

UNIT = re.compile(r"[(\[].{0,30}?[)\]]")
WORD_BREAK = re.compile(r"(?<=[a-z])(?=[A-Z])")


def roles(headings: Sequence[str], vocabulary: Vocabulary, fillers: str) -> dict[str, list[int]]:
    """The columns that each role could be. `fillers` are words that a heading may add."""
    found: dict[str, list[int]] = {}
    for column, heading in enumerate(headings[:1000]):
        if heading.lstrip("+-")[:1].isdigit():  # a wide matrix has thousands of these
            continue
        words = re.findall(r"[^\W_]+", WORD_BREAK.sub(" ", UNIT.sub("", heading[:200])).casefold())
        bare = "".join(word for word in words if word not in fillers.split())
        for role, known in vocabulary.items():
            if {bare, "".join(words)} & set(known.split()):
                found.setdefault(role, []).append(column)
    return found
