"""Files that hold several instances, as Taillard's and the OR-Library's do."""

import re
from dataclasses import replace

from permbees.core.errors import unknown_name
from permbees.core.wording import listed
from permbees.tables.document import Document
from permbees.tables.taillard_text import TITLE

NAMED = re.compile(r"^[^\S\n]*+instance[^\S\n]++(\S++)[^\S\n]*+$", re.IGNORECASE | re.MULTILINE)
CLOSING = re.compile(r"^[^\S\n]*+\+*+[^\S\n]*+(EOF|END OF DATA)\b", re.MULTILINE)
HEAD_CHARACTERS = 100_000


def one_instance(document: Document, wanted: str | int | None) -> Document:
    """The document, or the part of it that is wanted. Each line keeps its number."""
    text = document.text
    pattern = next((each for each in (NAMED, TITLE) if each.search(text, 0, HEAD_CHARACTERS)), None)
    marks = list(pattern.finditer(text)) if pattern else []
    if len(marks) < 2 and wanted is None:
        return document
    if not marks:
        raise document.error(None, "this is no collection, so it has no --instance")
    numbers = [str(number) for number in range(1, len(marks) + 1)]
    names = [mark[1] for mark in marks] if pattern is NAMED else numbers
    if wanted is None:
        cause = f"it holds several instances: {listed(names)}"
        raise document.error(None, f"{cause}; choose one, as with --instance {names[0]}")
    for known in ([name.casefold() for name in names], numbers):
        if str(wanted).casefold() in known:
            return _part(document, marks, known.index(str(wanted).casefold()), names)
    raise document.error(None, str(unknown_name("instance", str(wanted), names)))


def _part(document: Document, marks: list[re.Match[str]], at: int, names: list[str]) -> Document:
    text, start = document.text, marks[at].start()
    after = marks[at + 1] if at + 1 < len(marks) else CLOSING.search(text, start)
    own = "\n" * text.count("\n", 0, start) + text[start : after.start() if after else None]
    title = f"{document.stem}-{names[at]}" if names[at].isdecimal() else names[at]
    return replace(document, text=own, title=title)
