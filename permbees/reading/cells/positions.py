"""A position in a cell: two coordinates, or degrees, minutes and seconds."""

import re

from permbees.core.errors import InputError
from permbees.reading.cells.numbers import number_in

COORDINATE = r"([-+−]?\d++(?:\.\d++)?(?:e[-+]?\d++)?)°?"
PAIR = re.compile(
    rf"(POINT ?)?[(\[]? ?{COORDINATE} ?([NS])?(?: ?[,;] ?| ){COORDINATE} ?([EW])? ?[)\]]?",
    re.I | re.ASCII,
)
ONE_NUMBER = re.compile(r"[-+−]?\d++[, ]\d++(\.\d++)?")  # such as 48,1 or 1,234.5
AMOUNT = r"(\d{1,3}(?:[.,]\d++)?)"
ANGLE = rf"([NSEW+−-]?) ?{AMOUNT} ?[°º] ?(?:{AMOUNT} ?['′’] ?)?(?:{AMOUNT} ?(?:[\"″”]|'') ?)?"
ONE_ANGLE = re.compile(rf"{ANGLE}([NSEW]?)")
TWO_ANGLES = re.compile(rf"({ANGLE}[NS]?)[,;]? ?({ANGLE}[EW]?)")


def is_pair(cell: str) -> bool:
    return PAIR.fullmatch(cell) is not None and not ONE_NUMBER.fullmatch(cell)


def pair_in(cell: str) -> tuple[float, float]:
    if not (found := PAIR.fullmatch(cell)):
        raise InputError(f"expected two coordinates in one cell, not {cell[:40]!r}")
    first, second = (number_in(found[group], ".") for group in (2, 4))
    return -first if found[3] in ("S", "s") else first, -second if found[5] in (
        "W",
        "w",
    ) else second


def degrees_in(text: str, sides: str) -> float:
    """`sides` is NS or EW."""
    found = ONE_ANGLE.fullmatch(text)
    marks = found[1] + found[5] if found else ""
    parts = [float((it or "0").replace(",", ".")) for it in found.groups()[1:4]] if found else []
    if not parts or max(parts[1:]) >= 60 or len(marks) > 1 or marks not in f"{sides}+−-":
        raise InputError(f"expected degrees such as 45°32′39″{sides[0]}, not {text[:40]!r}")
    degrees = parts[0] + parts[1] / 60 + parts[2] / 3600
    return -degrees if marks and marks in "SW−-" else degrees
