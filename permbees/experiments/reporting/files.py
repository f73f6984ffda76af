"""A report as files: CSV, Markdown, LaTeX, plots, and one page that holds everything."""

import base64
import html
import re
from collections.abc import Iterator
from pathlib import Path

from matplotlib.figure import Figure

from permbees.core.checks import check_choice
from permbees.core.files import write_output
from permbees.experiments.reporting.analysis import Analysis
from permbees.experiments.reporting.comparisons import Comparison, Standing
from permbees.experiments.reporting.samples import Summary
from permbees.experiments.reporting.sheets import Sheet, latex_text, markdown_text
from permbees.experiments.reporting.tables import all_sheets, conditions
from permbees.plots.campaigns import instance_figure, overall_figure
from permbees.plots.files import rendered, save_figure
from permbees.tables.csv_text import format_csv

LATEX_PREAMBLE = r"""\documentclass{article}
\usepackage[landscape,margin=1cm]{geometry}
\usepackage[T1]{fontenc}
\usepackage{booktabs,longtable}
\begin{document}
\scriptsize
"""
STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; color: #2b2b2b; background: #fff;
       max-width: 86rem; margin: 2rem auto; padding: 0 1rem }
h1 { border-bottom: 3px solid #d98e04 } h2 { margin: 2rem 0 0 } p { color: #555 }
.wide { overflow-x: auto } img { max-width: 100%; display: block; margin: 1rem 0 }
table { border-collapse: collapse; font-size: 13px; font-variant-numeric: tabular-nums }
th, td { padding: .25rem .6rem; text-align: right; white-space: nowrap }
.text { text-align: left } .text:last-child { white-space: normal }
th { border-bottom: 2px solid #2b2b2b } tbody tr:nth-child(even) { background: #f7f4ee }
"""


def write_report(report: Analysis, plots: str | None) -> list[Path]:
    if plots is not None:
        check_choice("the plots' format", plots, ("png", "svg", "pdf"))
    sheets, title = all_sheets(report), f"Campaign {report.folder.resolve().name}"
    introduction = conditions(report)
    markdown = [f"# {markdown_text(title)}\n\n{markdown_text(introduction)}\n"]
    latex = [LATEX_PREAMBLE + latex_text(introduction) + "\n"]
    pictures = dict(_save_plots(report, plots)) if plots else {}
    texts = {
        **_csv_texts(report),
        "report.md": "\n".join(markdown + [sheet.as_markdown() for sheet in sheets]),
        "report.tex": "\n".join([*latex, *(s.as_latex() for s in sheets), "\\end{document}\n"]),
        "report.html": _page(title, introduction, sheets, list(pictures.values())),
    }
    return [*(write_output(report.folder / name, text) for name, text in texts.items()), *pictures]


def _csv_texts(report: Analysis) -> dict[str, str]:
    """The encodings come last, so that the other columns keep their places."""
    used = report.encoding_of
    summary = [(*each, used(each.algorithm, each.instance)) for each in report.summary]
    comparisons = [
        (*each, used(each.algorithm, each.instance), used(each.rival, each.instance))
        for each in report.comparisons
    ]
    ranks = [(*each, used(each.algorithm)) for each in report.standings]
    return {
        "summary.csv": format_csv([(*Summary._fields, "encoding"), *summary]),
        "comparisons.csv": format_csv(
            [(*Comparison._fields, "encoding", "rival_encoding"), *comparisons]
        ),
        "ranks.csv": format_csv([(*Standing._fields, "encoding"), *ranks]),
    }


def _page(title: str, introduction: str, sheets: list[Sheet], pictures: list[str]) -> str:
    tables = [sheet.as_html() for sheet in sheets]
    gallery = ["<h2>Plots</h2>\n", *pictures] if pictures else []
    return (
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{html.escape(title)}</title>\n<style>{STYLE}</style>\n</head>\n<body>\n"
        f"<h1>{html.escape(title)}</h1>\n<p>{html.escape(introduction)}</p>\n"
        f"{''.join([*tables[:2], *gallery, *tables[2:]])}</body>\n</html>\n"
    )


def _save_plots(report: Analysis, ending: str) -> Iterator[tuple[Path, str]]:
    """Each plot's file, and the element that shows it on the page."""
    folder = report.folder / "plots"
    folder.mkdir(exist_ok=True)
    for number, (name, figure) in enumerate(_figures(report), start=1):
        path = folder / f"{number:02}-{re.sub(r'[^A-Za-z0-9_]+', '-', name)[:60]}.{ending}"
        path = save_figure(figure, path)
        picture = path.read_bytes() if ending == "png" else rendered(figure, "png", dpi=120)[0]
        source = "data:image/png;base64," + base64.b64encode(picture).decode()
        yield path, f'<img alt="{html.escape(name)}" src="{source}">\n'


def _figures(report: Analysis) -> Iterator[tuple[str, Figure]]:
    rules = report.settings["rules"]
    by_time = rules["time_limit"] is not None and rules["max_evaluations"] is None
    rated = [each for each in report.summary if each.mean_error_rate is not None]
    if len({each.instance for each in rated}) > 1:
        rates = {
            name: [each.mean_error_rate or 0.0 for each in rated if each.algorithm == name]
            for name in report.algorithms
        }
        yield "all instances", overall_figure(rates)
    for instance, description in report.settings["instances"].items():
        histories = {name: report.samples[instance, name].histories for name in report.algorithms}
        if any(histories.values()):
            yield instance, instance_figure(instance, histories, description["best_known"], by_time)
