"""Tables that were pasted from Markdown. Each line keeps its number."""

import re
from dataclasses import replace

from permbees.tables.document import Document

HEAD_CHARACTERS = 20_000
FENCE = re.compile(r"^[^\S\n]*+(?:```|~~~).*+$", re.MULTILINE)
RULE = re.compile(r"^(?=[^|\n]*+\|)(?=[^-\n]*+--)[-|:+ \t]++$", re.MULTILINE)
BORDER = re.compile(r"^[^\S\n]*+\||\|[^\S\n]*+$|\*\*", re.MULTILINE)


def without_markdown(document: Document) -> Document:
    if FENCE.search(document.text, 0, HEAD_CHARACTERS):
        above, inside, *below = FENCE.split(document.text)
        if len(below) > 1:
            raise document.error(None, "there are several fenced blocks; keep one")
        document = replace(document, text="\n" * above.count("\n") + inside)
    if RULE.search(document.text, 0, HEAD_CHARACTERS):
        text = BORDER.sub("", RULE.sub("", document.text))
        document = replace(document, text=text, separator="|")
    return document
