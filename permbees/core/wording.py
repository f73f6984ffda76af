"""Numbers as people read them."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from typing import Any

from permbees.core.arrays import Array

CONTROL_CODE = re.compile(r"[\x00-\x1f\x7f-\x9f]")


def format_cost(cost: float) -> str:
    return str(int(cost)) if float(cost).is_integer() and abs(cost) < 1e15 else f"{cost:.10g}"


def counted(count: int, singular: str, plural: str | None = None) -> str:
    return f"{count:,} {singular if count == 1 else plural or singular + 's'}"


def listed(names: Sequence[object], most: int = 5, last: str = "and") -> str:
    """Join names as in "a, b and c", or "a, b and 7 more"."""
    words = [printable(name) for name in names[:most]]
    if len(names) > most:
        words.append(f"{len(names) - most:,} more")
    return f" {last} ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def cycle_text(names: Sequence[str]) -> str:
    """Spell a cycle as in "a before b before a". A long one gets only its two ends."""
    return " before ".join(names if len(names) <= 9 else [*names[:4], "...", *names[-4:]])


def previewed(items: Array, word: Callable[[Any], str], most: int = 12) -> str:
    rest = [f"... ({len(items) - most:,} more)"] if len(items) > most else []
    return ", ".join([*map(word, items[:most].tolist()), *rest])


def printable(text: object) -> str:
    """A user's text on one line, with no control code that a terminal would obey."""
    return CONTROL_CODE.sub(lambda mark: ascii(mark[0])[1:-1], str(text))


def composed(name: object) -> str:
    """One spelling for names that look the same, such as ö as one character or as two."""
    return unicodedata.normalize("NFC", str(name))


def progress_bar(done: int, total: int, width: int = 30) -> str:
    return f"[{'#' * (width * done // total):-<{width}}]"


def quoted(text: str) -> str:
    """A piece of a file, short and printable enough for a one-line message."""
    text = text.strip()
    return repr(text if len(text) <= 40 else text[:37] + "...")


def shortened(text: str, most: int) -> str:
    """It loses its middle, since the end often tells two names apart."""
    tail = most // 3
    return text if len(text) <= most else f"{text[: most - tail - 1]}…{text[-tail:]}"
