"""A finished table, and how it is set in plain text, Markdown, LaTeX and HTML."""

import html
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from permbees.core.wording import printable
from permbees.experiments.reporting.latex import as_latex

MARKDOWN_SPECIALS = re.compile(r"[\\`*\[\]|$~]|(?<![^\W_])_|_(?![^\W_])")


class Bold(str):
    """A cell that holds the best of its group."""


@dataclass(frozen=True)
class Sheet:
    title: str
    note: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    text_columns: int = 1  # the columns after these are numbers, and are set flush right

    def as_text(self) -> str:
        lines = [[_one_line(cell) for cell in row] for row in (self.header, *self.rows)]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        sides = self._by_column("<", ">")
        layouts = [f"{side}{width}" for side, width in zip(sides, widths, strict=True)]
        table = ("  ".join(map(format, line, layouts)).rstrip() for line in lines)
        return "\n".join([_one_line(self.title), *table, _one_line(self.note)]).rstrip() + "\n"

    def as_markdown(self) -> str:
        header, *rows = self._cells(markdown_text, "**{}**".format)
        lines = (f"| {' | '.join(row)} |" for row in (header, self._by_column("---", "--:"), *rows))
        parts = (f"## {markdown_text(self.title)}", "\n".join(lines), markdown_text(self.note))
        return "\n\n".join(filter(None, parts)) + "\n"

    def as_latex(self) -> str:
        cells = self._cells(latex_text, r"\textbf{{{}}}".format)
        header, *rows = (" & ".join(row) + r" \\" for row in cells)
        return "\n".join(
            [
                rf"\begin{{longtable}}{{{''.join(self._by_column('l', 'r'))}}}",
                rf"\caption{{{latex_text(self.title)}. {latex_text(self.note)}}} \\",
                *(r"\toprule", header, r"\midrule", r"\endfirsthead"),
                *(r"\toprule", header, r"\midrule", r"\endhead"),
                *rows,
                r"\bottomrule",
                "\\end{longtable}\n",
            ]
        )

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
            for row in (self.header, *self.rows)
        ]


def figure(value: float | None, digits: int = 6) -> str:
    """A number to so many digits, but with all that stand before its decimal point."""
    if value is None:
        return "-"
    if 10 ** (digits - 1) <= abs(value) < 1e12:
        return f"{value:.0f}"
    return f"{value:z.{digits}g}"


def markdown_text(text: str) -> str:
    return MARKDOWN_SPECIALS.sub(r"\\\g<0>", html.escape(_one_line(text), quote=False))


def latex_text(text: str) -> str:
    return as_latex(_one_line(text))


def _one_line(text: str) -> str:
    return printable(" ".join(text.split()))
