"""Files of bare numbers, such as Taillard's: read quickly, and traced to their line when wrong."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from permbees.core.arrays import Floats
from permbees.core.errors import InputError, unknown_name
from permbees.core.options import option
from permbees.core.wording import listed, quoted
from permbees.reading.cells.numbers import NUMBER
from permbees.reading.document import Document

PIECE_CHARACTERS = 2**20
WHITE_SPACE = re.compile(r"\s")
LINE = re.compile(r"^.*$", re.MULTILINE)

HEAD_CHARACTERS = 2000
TITLE = re.compile(r"^[^\S\n]*+(nb|number)\sof\sjobs[^\S\n]*+,.*+$", re.IGNORECASE | re.MULTILINE)
BLOCK = re.compile(r"^[^\S\n]*+(processing times|times|machines)[ \t:]*+$", re.I | re.MULTILINE)
REMARK = re.compile(r"^[^\S\n]*+#.*+$", re.MULTILINE)
COUNT, SPACE = r"([1-9][0-9]{0,8})", r"[^\S\n]"
COUNTS = re.compile(
    rf"\s*+{COUNT}(?:{SPACE}++{COUNT}(?:{SPACE}++[0-9]++){{0,4}}|{SPACE}*+\n\s*+{COUNT}){SPACE}*+\n"
)

NAMED = re.compile(r"^[^\S\n]*+instance[^\S\n]++(\S++)[^\S\n]*+$", re.IGNORECASE | re.MULTILINE)
CLOSING = re.compile(r"^[^\S\n]*+\+*+[^\S\n]*+(EOF|END OF DATA)\b", re.MULTILINE)
COLLECTION_HEAD = 100_000


@dataclass(frozen=True)
class NumberText:
    """Part of a document that holds only numbers."""

    document: Document
    first_line: int
    text: str

    def lines(self) -> Iterator[tuple[int, list[str]]]:
        """The number and the words of each line that has any."""
        for number, line in enumerate(LINE.finditer(self.text), start=self.first_line):
            if words := line.group().split():
                yield number, words

    def numbers(self) -> Floats:
        try:
            # In pieces, since a word costs eight times the memory of its number.
            return np.concatenate([_parse(piece) for piece in self._pieces()] or [np.empty(0)])
        except ValueError:
            for line, words in self.lines():
                for word in words:
                    if not NUMBER.fullmatch(word):
                        raise self.document.error(line, _why_not_a_number(word)) from None
            raise

    def error_at(self, index: int, cause: str) -> InputError:
        """An error on the line of the number at `index`, or on the last line if there are fewer."""
        last_line = self.first_line
        for line, words in self.lines():
            last_line, index = line, index - len(words)
            if index < 0:
                break
        return self.document.error(last_line, cause)

    def _pieces(self) -> Iterator[str]:
        start = 0
        while start < len(self.text):
            gap = WHITE_SPACE.search(self.text, start + PIECE_CHARACTERS)
            end = gap.end() if gap else len(self.text)
            yield self.text[start:end]
            start = end


def _parse(piece: str) -> Floats:
    words = piece.split()
    # Python would also accept 1_000, and the digits of other scripts.
    if "_" in piece or not (piece.isascii() or "".join(words).isascii()):
        raise ValueError("not plain numbers")
    return np.fromiter(map(float, words), np.float64, len(words))


def _why_not_a_number(word: str) -> str:
    advice = "; write decimals with a point, and separate numbers by spaces" if "," in word else ""
    return f"{quoted(word)} is not a number{advice}"


def has_times_alone(document: Document) -> bool:
    """Whether it has the heading of Taillard's flow shops, and none for machine orders."""
    if not BLOCK.search(document.text, 0, HEAD_CHARACTERS):
        return False
    return {word.lower() for word in BLOCK.findall(document.text)} == {"processing times"}


def counts_and_body(document: Document) -> tuple[int, int, NumberText] | None:
    """The counts stand on one line, which may go on with seeds and bounds, or each on its own."""
    text = document.text
    for words in (TITLE, BLOCK, REMARK):
        text = words.sub("", text)
    line = COUNTS.match(text)
    if line is None:
        return None
    body = NumberText(document, text.count("\n", 0, line.end()) + 1, text[line.end() :])
    return int(line[1]), int(line[2] or line[3]), body


def refuse_other_shops(body: NumberText, jobs: int, machines: int) -> None:
    """Flow shops of other kinds have the usual pairs of a machine and a time, and more."""
    lines = list(islice(body.lines(), jobs + 2))
    is_job = [
        len(words) == 2 * machines and words[::2] == list(map(str, range(machines)))
        for _, words in lines
    ]
    if len(lines) > jobs and len(lines[0][1]) == 1 and all(is_job[1 : jobs + 1]):
        cause = f"this is a flow shop that is distributed over {lines[0][1][0]} factories"
        raise body.document.error(lines[0][0], f"{cause}, which is not supported")
    if len(lines) > jobs > 1 and all(is_job[:jobs]) and not is_job[jobs]:
        cause = "further blocks, such as setups or due dates, follow the times of a flow shop"
        advice = "a table with a row for each operation can state those"
        raise body.document.error(lines[jobs][0], f"{cause}, and are not read; {advice}")


def one_instance(document: Document, wanted: str | int | None) -> Document:
    """The document, or the part of it that is wanted. Each line keeps its number."""
    text = document.text
    pattern = next((each for each in (NAMED, TITLE) if each.search(text, 0, COLLECTION_HEAD)), None)
    marks = list(pattern.finditer(text)) if pattern else []
    if len(marks) < 2 and wanted is None:
        return document
    if not marks:
        raise document.error(None, f"this is no collection, so it has no {option('pick')}")
    numbers = [str(number) for number in range(1, len(marks) + 1)]
    names = [mark[1] for mark in marks] if pattern is NAMED else numbers
    if wanted is None:
        cause = f"it holds several instances: {listed(names)}"
        raise document.error(None, f"{cause}; choose one, as with {option('pick', names[0])}")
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
