"""The layout that all TSPLIB files share: `KEYWORD : value` lines, and sections of numbers."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from permbees.core.errors import InputError
from permbees.tables.document import Document, quoted
from permbees.tables.numbers import NumberText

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


class Entry(NamedTuple):
    line: int
    value: str

    @property
    def word(self) -> str:
        """The value's first word: some files add a remark, as in `TSP (M.~Hofmeister)`."""
        return (self.value.upper().split() or [""])[0]


@dataclass
class TsplibFile:
    document: Document
    entries: dict[str, Entry] = field(default_factory=dict)
    sections: dict[str, NumberText] = field(default_factory=dict)

    def entry(self, keyword: str) -> Entry:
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
            _keep_entry(file, keyword, Entry(line, value))
        open_section = keyword if is_section else None
        start, start_line = match.start(3) if is_section else match.end(), line
    _keep_block(file, open_section, NumberText(document, start_line, text[start:]))
    return file


def _keep_entry(file: TsplibFile, keyword: str, entry: Entry) -> None:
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
