"""Any text in a form that pdfLaTeX sets with no further package."""

import re
import unicodedata

LOWER_GREEK = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi"
LOWER_GREEK += " o pi rho varsigma sigma tau upsilon phi chi psi omega"
UPPER_GREEK = (
    "A B Gamma Delta E Z H Theta I K Lambda M N Xi O Pi P - Sigma T Upsilon Phi X Psi Omega"
)
OPERATORS = "times - leq geq neq approx infty rightarrow cdot pm"
SYMBOLS = dict(zip("×−≤≥≠≈∞→·±", OPERATORS.split(), strict=True)) | {
    chr(first + place): name
    for first, names in ((0x3B1, LOWER_GREEK), (0x391, UPPER_GREEK))
    for place, name in enumerate(names.split())
}
SPECIALS = (
    {mark: f"\\{mark}" for mark in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}"}
    # At the start of a row, the \\ that ends the last one would take these as its own.
    | {mark: f"{{{mark}}}" for mark in "[]*"}
    | {mark: f"${name}$" if len(name) == 1 else f"$\\{name}$" for mark, name in SYMBOLS.items()}
)
# ASCII, and the letters and marks of the T1 fonts.
IS_SET = re.compile(
    "[ -~\xc0-\u0125\u0128-\u0137\u0139-\u013e\u0141-\u0148\u014a-\u0165\u0168-\u017e"
    "\u2013\u2014\u2018\u2019\u201c\u201d\xb0\xa7]"
)


def as_latex(text: str) -> str:
    return "".join(map(_letter, unicodedata.normalize("NFC", text)))


def _letter(letter: str) -> str:
    """A letter that the fonts lack loses its accents, or else is given by its code."""
    if letter in SPECIALS or IS_SET.match(letter):
        return SPECIALS.get(letter, letter)
    parts = [
        part for part in unicodedata.normalize("NFKD", letter) if not unicodedata.combining(part)
    ]
    if parts and parts != [letter]:
        return "".join(map(_letter, parts))
    return f"(U+{ord(letter):04X})"
