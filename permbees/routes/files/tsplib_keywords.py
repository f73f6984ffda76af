"""What becomes of a keyword or a section of a TSPLIB or VRPLIB file that its reader cannot use."""

import re
from collections.abc import Callable, Collection

from permbees.core.errors import unknown_name
from permbees.places.files.tsplib import BINDING_KEYWORDS, TsplibFile
from permbees.reading.account import leave_out_keys
from permbees.reading.columns import or_ignore
from permbees.reading.options import ReadOptions

SHARED_KEYWORDS = {"NAME", "COMMENT", "DISPLAY_DATA_TYPE", "EDGE_DATA_FORMAT", *BINDING_KEYWORDS}
REMARK_WORDS = re.compile(r"BEST|OPT|BKS|AUTHOR|DATE|SOURCE|NOTE|DESCR|VERSION|COMMENT")
# The rules that LKH-3 and PyVRP state in a header, each with the value that asks for nothing.
RULES = {
    "SALESMEN|VEHICLES": ("a fleet, which needs the TYPE CVRP or the like", "1"),
    "SCALE": ("a scale, by which you must multiply the coordinates yourself", "1"),
    r"DISTANCE|(VEHICLES_)?MAX_\w+": ("a limit that cannot be planned here", "0"),
}


def check_keywords(
    file: TsplibFile, own: Collection[str], options: ReadOptions, refuse_unknown: bool = False
) -> None:
    """Take out all but the reader's own keywords. A rule is refused, and the rest is reported."""
    others = [it for it in file.entries if it not in own or options.ignores(it)]
    others = [it for it in others if it not in SHARED_KEYWORDS]
    doubted = set()
    for keyword in others:
        entry = file.entries.pop(keyword)
        rule, idle = next((RULES[it] for it in RULES if re.fullmatch(it, keyword)), (None, None))
        is_idle = REMARK_WORDS.search(keyword) or entry.word.removesuffix(".0") == idle
        if is_idle or options.ignores(keyword):
            continue
        if rule or refuse_unknown:
            name = keyword[:40]
            cause = f"{name} asks for {rule}" if rule else unknown_name("keyword", name, own)
            raise file.document.error(entry.line, f"{cause}; {or_ignore(name)}")
        doubted.add(keyword)
    leave_out_keys(file.document, others, doubted, options)


def check_sections(
    file: TsplibFile, own: Collection[str], objection_to: Callable[[str], str | None]
) -> None:
    """An unknown section may state a rule, so skipping it could solve the wrong problem."""
    for keyword in (it for it in file.sections if it not in own):
        cause = objection_to(keyword) or str(unknown_name("section", keyword[:40], own))
        raise file.document.error(file.sections[keyword].first_line, cause)
