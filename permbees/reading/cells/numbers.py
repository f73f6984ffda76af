"""A number in a cell, with a point or a comma, and perhaps with its thousands apart."""

import re

from permbees.core.errors import InputError
from permbees.core.options import option
from permbees.core.wording import quoted

NUMBER_LIKE = re.compile(
    r"[+−-]?+((\d[\d.,'’\u00a0\u202f]*+|[.,]\d++)(e[+-]?+\d++)?+|inf(inity)?+|∞|nan)", re.IGNORECASE
)
NUMBER = re.compile(r"[+-]?((\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?|inf(inity)?|nan)", re.I | re.ASCII)
OTHER_MARK = {".": ",", ",": "."}
GROUPED = {
    mark: re.compile(rf"[+−-]?[1-9]\d{{0,2}}([{other}'’ \u00a0\u202f]\d{{3}})+([{mark}]\d*)?")
    for mark, other in OTHER_MARK.items()
}
SPELLINGS = str.maketrans({"−": "-", "∞": "inf"})


def is_number(cell: str) -> bool:
    return cell.isdecimal() or NUMBER_LIKE.fullmatch(cell) is not None


def number_in(cell: str, mark: str | None = None) -> float:
    """`mark` is the file's decimal mark. With none, the cell alone must show it."""
    if (own := mark or mark_in(cell)) is None:
        raise InputError(f"{quoted(cell)} may have decimals or thousands")
    text = re.sub(rf"[^\d{own}+−-]", "", cell) if GROUPED[own].fullmatch(cell) else cell
    is_mixed = OTHER_MARK[own] in text
    text = text.replace(own, ".").translate(SPELLINGS)
    if not cell:
        raise InputError("a number is missing")
    if is_mixed and mark:
        style = "a decimal point" if mark == "." else "a decimal comma"
        advice = f"as the file is read (see {option('decimal')})"
        raise InputError(f"{quoted(cell)} is not a number with {style}, {advice}")
    if is_mixed or not NUMBER.fullmatch(text):
        raise InputError(f"{quoted(cell)} is not a number")
    return float(text)


def mark_in(cell: str) -> str | None:
    """Return the decimal mark, or None if it is in doubt, as in 1,234."""
    if cell.rfind(",") <= cell.rfind(".") or cell.count(",") > 1:
        return "."
    return None if GROUPED["."].fullmatch(cell) else ","
