"""The frame of Taillard's files: perhaps a title, a line of counts, and blocks of numbers."""

import re
from itertools import islice

from permbees.tables.document import Document
from permbees.tables.numbers import NumberText

HEAD_CHARACTERS = 2000
TITLE = re.compile(r"^[^\S\n]*+(nb|number)\sof\sjobs[^\S\n]*+,.*+$", re.IGNORECASE | re.MULTILINE)
BLOCK = re.compile(r"^[^\S\n]*+(processing times|times|machines)[ \t:]*+$", re.I | re.MULTILINE)
REMARK = re.compile(r"^[^\S\n]*+#.*+$", re.MULTILINE)
COUNT, SPACE = r"([1-9][0-9]{0,8})", r"[^\S\n]"
COUNTS = re.compile(
    rf"\s*+{COUNT}(?:{SPACE}++{COUNT}(?:{SPACE}++[0-9]++){{0,4}}|{SPACE}*+\n\s*+{COUNT}){SPACE}*+\n"
)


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
