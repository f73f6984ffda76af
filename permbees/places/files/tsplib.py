"""What all TSPLIB files share: `KEYWORD : value` lines, and sections of nodes and weights."""

import re
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from permbees.core.arrays import Floats, Longs, first_true
from permbees.core.errors import InputError
from permbees.core.wording import quoted
from permbees.places.checks import (
    LARGEST_MAGNITUDE,
)
from permbees.reading.document import Document
from permbees.reading.number_text import NumberText

# A line that begins with a word, unless the word spells a number.
KEYWORD_LINE = re.compile(
    r"^[^\S\n]*+(?!(?:nan|inf|infinity)\b)([a-z]\w*+)[^\S\n]*+(:?)(.*)$",
    re.IGNORECASE | re.MULTILINE,
)
BINDING_KEYWORDS = {
    "TYPE",
    "DIMENSION",
    "EDGE_WEIGHT_TYPE",
    "EDGE_WEIGHT_FORMAT",
    "NODE_COORD_TYPE",
}

# A triangle read by columns is the opposite triangle read by rows.
UPPER_BY_ROWS = ("UPPER_ROW", "UPPER_DIAG_ROW", "LOWER_COL", "LOWER_DIAG_COL")
LOWER_BY_ROWS = ("LOWER_ROW", "LOWER_DIAG_ROW", "UPPER_COL", "UPPER_DIAG_COL")


class KeywordLine(NamedTuple):
    line: int
    value: str

    @property
    def word(self) -> str:
        """The value's first word: some files add a remark, as in `TSP (M.~Hofmeister)`."""
        return (self.value.upper().split() or [""])[0]


@dataclass
class TsplibFile:
    document: Document
    entries: dict[str, KeywordLine] = field(default_factory=dict)
    sections: dict[str, NumberText] = field(default_factory=dict)

    def entry(self, keyword: str) -> KeywordLine:
        if keyword not in self.entries:
            line = min((part.first_line for part in self.sections.values()), default=1)
            raise self.document.error(line, f"the header has no {keyword}")
        return self.entries[keyword]

    def section(self, keyword: str) -> NumberText:
        if keyword not in self.sections:
            line = self.document.text.rstrip().count("\n") + 1
            raise self.document.error(line, f"the file has no {keyword}")
        return self.sections[keyword]

    def error(self, keyword: str, cause: str) -> InputError:
        return self.document.error(self.entries[keyword].line, cause)

    def dimension(self) -> int:
        value = self.entry("DIMENSION").value
        if not re.fullmatch(r"\+?0*[1-9][0-9]{0,17}(\.0*)?", value):
            cause = f"DIMENSION must be a whole number above 0, not {quoted(value)}"
            raise self.error("DIMENSION", cause)
        return int(value.partition(".")[0][-18:])


def split_tsplib(document: Document) -> TsplibFile:
    """Find the keywords and sections. Unknown keywords are kept and bind nothing."""
    file = TsplibFile(document)
    text = document.text
    open_section: str | None = None
    start, start_line = 0, 1  # of the text that follows the last keyword
    for match in KEYWORD_LINE.finditer(text):
        keyword = match[1].upper()
        colon = match[2]
        value = match[3].strip()
        block = NumberText(document, start_line, text[start : match.start()])
        line = start_line + block.text.count("\n")
        keyword = "FIXED_EDGES_SECTION" if keyword == "FIXED_EDGES" else keyword  # as in alb4000
        is_section = keyword.endswith("_SECTION")
        is_known = is_section or keyword in BINDING_KEYWORDS | {"EOF", "NAME", "COMMENT"}
        if open_section and not (is_known or colon):
            raise document.error(line, f"{quoted(match[1])} is not a number")
        _keep_block(file, open_section, block)
        if keyword == "EOF":
            _check_nothing_follows(NumberText(document, line, text[match.end() :]))
            return file
        if is_section and keyword in file.sections:
            raise document.error(line, f"{keyword} appears twice")
        if not is_section:
            _keep_entry(file, keyword, KeywordLine(line, value))
        open_section = keyword if is_section else None
        start, start_line = match.start(3) if is_section else match.end(), line
    _keep_block(file, open_section, NumberText(document, start_line, text[start:]))
    return file


def _keep_entry(file: TsplibFile, keyword: str, entry: KeywordLine) -> None:
    earlier = file.entries.setdefault(keyword, entry)
    if keyword in BINDING_KEYWORDS and earlier.word != entry.word:
        raise file.document.error(entry.line, f"{keyword} contradicts line {earlier.line}")


def _keep_block(file: TsplibFile, section: str | None, block: NumberText) -> None:
    if section is not None:
        file.sections[section] = block
        return
    for line, words in block.lines():
        if not words[0].startswith("#"):
            cause = f"expected a TSPLIB keyword, found {quoted(' '.join(words))}"
            raise file.document.error(line, cause)


def _check_nothing_follows(rest: NumberText) -> None:
    """Remarks after EOF are harmless, but data there would be dropped in silence."""
    for line, words in rest.lines():
        if words[0][0].isdigit() or words[0].upper().rstrip(":").endswith("_SECTION"):
            raise rest.document.error(line, "there is more data after EOF")


def read_matrix(
    file: TsplibFile, size: int, directed: bool, may_repeat_size: bool = False
) -> Floats:
    layout = file.entry("EDGE_WEIGHT_FORMAT").word
    if layout not in ("FULL_MATRIX", *UPPER_BY_ROWS, *LOWER_BY_ROWS):
        cause = f"EDGE_WEIGHT_FORMAT {quoted(layout)} is not a matrix layout"
        raise file.error("EDGE_WEIGHT_FORMAT", cause)
    if directed and layout != "FULL_MATRIX":
        raise file.error(
            "EDGE_WEIGHT_FORMAT", f"an ATSP or a SOP needs a FULL_MATRIX, not {layout}"
        )
    weights = _read_weights(file, size, layout, may_repeat_size)
    if layout == "FULL_MATRIX":
        matrix = weights.reshape(size, size)
        if not directed:
            _check_symmetry(file, matrix)
        return matrix
    triangle = np.tri(size, k=0 if "DIAG" in layout else -1, dtype=bool)
    if layout in UPPER_BY_ROWS:
        triangle = triangle.T
    matrix = np.zeros((size, size))
    matrix[triangle] = weights
    matrix.T[triangle] = weights
    return matrix


def _read_weights(file: TsplibFile, size: int, layout: str, may_repeat_size: bool) -> Floats:
    section = file.section("EDGE_WEIGHT_SECTION")
    weights = section.numbers()
    if layout == "FULL_MATRIX":
        expected = size * size
    else:
        expected = size * (size + 1 if "DIAG" in layout else size - 1) // 2
    if may_repeat_size and len(weights) > 1 and weights[0] == size:  # the diagonal there is 0
        weights = weights[1:]
    if len(weights) != expected:
        cause = f"{layout} with DIMENSION {size} needs {expected} weights, found {len(weights)}"
        raise section.error_at(expected, cause)
    unusable = np.flatnonzero(~(weights >= -LARGEST_MAGNITUDE))
    if len(unusable):
        raise section.error_at(int(unusable[0]), f"a weight cannot be {weights[unusable[0]]}")
    return weights


def _check_symmetry(file: TsplibFile, matrix: Floats) -> None:
    differs = matrix != matrix.T
    if differs.any():
        index = int(differs.argmax())
        row, column = divmod(index, len(matrix))
        cause = (
            f"the weight from {row + 1} to {column + 1} differs from the way back; "
            "an asymmetric matrix needs TYPE: ATSP"
        )
        raise file.section("EDGE_WEIGHT_SECTION").error_at(index, cause)


def read_nodes(
    file: TsplibFile, keyword: str, size: int, widths: tuple[int, ...]
) -> tuple[Sequence[int], Floats]:
    """The node numbers in rising order, and their coordinates."""
    section = file.section(keyword)
    numbers = section.numbers()
    for line, words in section.lines():
        if len(words) - 1 not in widths:
            cause = f"expected a node number and {widths[0]} coordinates, found "
            raise file.document.error(line, cause + quoted(" ".join(words)))
        widths = (len(words) - 1,)
    columns = widths[0] + 1
    rows = numbers.reshape(-1, columns)
    if len(rows) != size:
        cause = f"DIMENSION is {size}, but {keyword} has {len(rows)} nodes"
        raise section.error_at(size * columns, cause)
    unusable = np.flatnonzero(~(np.abs(numbers) <= LARGEST_MAGNITUDE))
    if len(unusable):
        raise section.error_at(int(unusable[0]), f"{numbers[unusable[0]]} cannot be used here")
    nodes = node_numbers(section, rows[:, 0], stride=columns)
    rising = np.argsort(nodes, kind="stable")
    repeats = rising[1:][np.diff(nodes[rising]) == 0]
    if len(repeats):
        row = int(repeats.min())
        raise section.error_at(row * columns, f"node {nodes[row]} is listed twice")
    first, last = int(nodes.min()), int(nodes.max())
    labels = range(first, last + 1) if last - first + 1 == size else nodes[rising].tolist()
    return labels, rows[rising, 1:]


def node_numbers(section: NumberText, numbers: Floats, stride: int = 1) -> Longs:
    """The numbers as integers. In the section they stand `stride` numbers apart."""
    wrong = np.flatnonzero(~((numbers >= 0) & (numbers < 2**53) & (numbers == np.floor(numbers))))
    if len(wrong):
        cause = f"{numbers[wrong[0]]:g} is not a node number"
        raise section.error_at(int(wrong[0]) * stride, cause)
    return numbers.astype(np.int64)


def numbered_rows(
    file: TsplibFile, keyword: str, labels: Sequence[Hashable], width: int | None, noun: str
) -> Floats:
    """A row for each of these, without its number. With no `width`, the first line gives it."""
    section = file.section(keyword)
    numbers = section.numbers()
    width = width or max(1, len(next(section.lines(), (0, ""))[1]) - 1)
    if len(numbers) != (wanted := len(labels) * (width + 1)):
        cause = f"{keyword} needs each {noun}'s number and {width} more"
        raise section.error_at(min(len(numbers), wanted), cause)
    if (at := first_true(np.isnan(numbers))) is not None:
        raise section.error_at(at, "nan cannot be used here")
    rows = numbers.reshape(len(labels), -1)
    rows = rows[np.argsort(rows[:, 0])]
    if rows[:, 0].tolist() != list(labels):
        raise section.error_at(0, f"{keyword} must list each {noun} once")
    return rows[:, 1:]
