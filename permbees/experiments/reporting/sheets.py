"""A finished table, and how it is set in plain text, Markdown, LaTeX and HTML."""

import html
import re
import textwrap
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from permbees.core.wording import printable

MARKDOWN_SPECIALS = re.compile(r"[\\`*\[\]|$~]|(?<![^\W_])_|_(?![^\W_])")
MAX_ROWS_ON_A_PAGE = 40
MAX_LETTERS_TO_SHRINK = 2000  # in a row; TeX cannot measure a much wider box
FIT_TO_WIDTH = r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%"
TEXT_WIDTH = 100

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


class Bold(str):
    """A cell that holds the best of its group."""


@dataclass(frozen=True)
class ReportTable:
    title: str
    note: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    text_columns: int = 1  # the columns after these are numbers, and are set flush right
    totals: Sequence[Sequence[str]] = ()  # rows that sum the others up

    @property
    def file_name(self) -> str:
        return self.title.lower().replace(" ", "-")

    def as_text(self) -> str:
        lines = self._cells(_one_line, "*{}".format)
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        sides = self._by_column("<", ">")
        layouts = [f"{side}{width}" for side, width in zip(sides, widths, strict=True)]
        table = ("  ".join(map(format, line, layouts)).rstrip() for line in lines)
        return "\n".join([_one_line(self.title), *table, wrapped(self.note)]).rstrip() + "\n"

    def as_markdown(self) -> str:
        header, *rows = self._cells(markdown_text, "**{}**".format)
        lines = (f"| {' | '.join(row)} |" for row in (header, self._by_column("---", "--:"), *rows))
        parts = (f"## {markdown_text(self.title)}", "\n".join(lines), markdown_text(self.note))
        return "\n\n".join(filter(None, parts)) + "\n"

    def as_latex(self) -> str:
        """A float that shrinks to fit the page's width, unless it is too large for one page."""
        cells = self._cells(latex_text, r"\textbf{{{}}}".format)
        header, *rows = (" & ".join(row) + r" \\" for row in cells)
        if self.totals:
            rows.insert(len(self.rows), r"\midrule")
        columns, head = "".join(self._by_column("l", "r")), [r"\toprule", header, r"\midrule"]
        caption = latex_text(f"{self.title}. {self.note}")
        caption = rf"\caption{{{caption}}}\label{{tab:{self.file_name}}}"
        if len(rows) > MAX_ROWS_ON_A_PAGE or max(map(len, [header, *rows])) > MAX_LETTERS_TO_SHRINK:
            lines = [rf"\begin{{longtable}}{{{columns}}}", rf"{caption} \\"]
            lines += [*head, r"\endfirsthead", *head, r"\endhead", *rows, r"\bottomrule"]
            return "\n".join([*lines, "\\end{longtable}\n"])
        lines = [r"\begin{table*}", r"\centering", caption, FIT_TO_WIDTH]
        lines += [rf"\begin{{tabular}}{{{columns}}}", *head, *rows, r"\bottomrule"]
        return "\n".join([*lines, r"\end{tabular}}", "\\end{table*}\n"])

    def as_html(self) -> str:
        header, *rows = self._cells(
            lambda cell: html.escape(_one_line(cell)), "<strong>{}</strong>".format
        )
        classes = self._by_column(' class="text"', "")

        def line(tag: str, cells: list[str]) -> str:
            marked = (f"<{tag}{kind}>{c}</{tag}>" for kind, c in zip(classes, cells, strict=True))
            return f"<tr>{''.join(marked)}</tr>\n"

        return (
            f"<h2>{html.escape(self.title)}</h2>\n<p>{html.escape(self.note)}</p>\n"
            f'<div class="wide"><table>\n<thead>{line("th", header)}</thead>\n'
            f"<tbody>\n{''.join(line('td', row) for row in rows)}</tbody></table></div>\n"
        )

    def _by_column(self, for_text: str, for_numbers: str) -> list[str]:
        columns = range(len(self.header))
        return [for_text if column < self.text_columns else for_numbers for column in columns]

    def _cells(self, escape: Callable[[str], str], bold: Callable[[str], str]) -> list[list[str]]:
        return [
            [bold(escape(cell)) if isinstance(cell, Bold) else escape(cell) for cell in row]
            for row in (self.header, *self.rows, *self.totals)
        ]


def wrapped(text: str) -> str:
    return textwrap.fill(
        _one_line(text), TEXT_WIDTH, break_long_words=False, break_on_hyphens=False
    )


def markdown_text(text: str) -> str:
    return MARKDOWN_SPECIALS.sub(r"\\\g<0>", html.escape(_one_line(text), quote=False))


def latex_text(text: str) -> str:
    return as_latex(_one_line(text))


def _one_line(text: str) -> str:
    return printable(" ".join(text.split()))


def as_latex(text: str) -> str:
    """Escape the text in a form that pdfLaTeX sets with no further package."""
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
