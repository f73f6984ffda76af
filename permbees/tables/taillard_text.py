"""The frame of Taillard's files: perhaps a title, a line of counts, and blocks of numbers."""

import re

from permbees.tables.document import Document
from permbees.tables.numbers import NumberText

HEAD_CHARACTERS = 2000
TITLE = re.compile(r"^[^\S\n]*+(nb|number)\sof\sjobs[^\S\n]*+,.*+$", re.IGNORECASE | re.MULTILINE)
BLOCK = re.compile(r"^[^\S\n]*+(processing times|times|machines)[ \t:]*+$", re.I | re.MULTILINE)
REMARK = re.compile(r"^[^\S\n]*+#.*+$", re.MULTILINE)


def has_times_alone(document: Document) -> bool:
    """Whether it has the heading of his flow shops, and none for routes."""
    if not BLOCK.search(document.text, 0, HEAD_CHARACTERS):
        return False
    return {word.lower() for word in BLOCK.findall(document.text)} == {"processing times"}


def check_one_instance(document: Document) -> None:
    if len(titles := TITLE.findall(document.text)) > 1:
        raise document.error(None, f"it holds several instances, {len(titles)}; keep one to a file")


def counts_and_body(document: Document) -> tuple[int, int, NumberText] | None:
    """The line of counts may go on with seeds and bounds."""
    text = document.text
    for words in (TITLE, BLOCK, REMARK):
        text = words.sub("", text)
    line = re.match(
        r"\s*+([1-9][0-9]{0,8})[^\S\n]++([1-9][0-9]{0,8})([^\S\n]++[0-9]++){0,4}[^\S\n]*+\n", text
    )
    if line is None:
        return None
    body = NumberText(document, text.count("\n", 0, line.end()) + 1, text[line.end() :])
    return int(line[1]), int(line[2]), body
