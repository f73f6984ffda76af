"""Runs of numbers in a text file: read quickly, and traced back to their line when wrong."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from permbees.core.arrays import Floats
from permbees.core.errors import InputError
from permbees.tables.document import Document, quoted

PIECE_CHARACTERS = 2**20
NUMBER = re.compile(r"[+-]?((\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?|inf(inity)?|nan)", re.I | re.ASCII)
WHITE_SPACE = re.compile(r"\s")
LINE = re.compile(r"^.*$", re.MULTILINE)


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
