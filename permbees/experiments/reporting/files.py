"""A report as files: CSV, Markdown, LaTeX, plots, and one page that holds everything."""

import base64
import html
from collections.abc import Iterator, Sequence
from pathlib import Path

from permbees.core.checks import check_choice
from permbees.core.files import write_output
from permbees.experiments.reporting.analysis import Analysis
from permbees.experiments.reporting.comparisons import Comparison, Standing
from permbees.experiments.reporting.findings import findings
from permbees.experiments.reporting.iohanalyzer import archive
from permbees.experiments.reporting.pictures import figures
from permbees.experiments.reporting.ranking import RankTest
from permbees.experiments.reporting.samples import Summary
from permbees.experiments.reporting.sheets import ReportTable, latex_text, markdown_text
from permbees.experiments.reporting.tables import conditions, detail_sheets, overview_sheets
from permbees.plots.figures import rendered, save_figure, title_of
from permbees.writing.tables import format_csv

LATEX_PREAMBLE = r"""\documentclass{article}
\usepackage[landscape,margin=1cm]{geometry}
\usepackage[T1]{fontenc}
\usepackage{booktabs,graphicx,longtable}
\begin{document}
\scriptsize
"""
STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; color: #2b2b2b; background: #fff;
       max-width: 86rem; margin: 2rem auto; padding: 0 1rem }
h1 { border-bottom: 3px solid #d98e04 } h2 { margin: 2rem 0 0 }
p, figcaption { color: #555 } figure { margin: 2rem 0 }
.wide { overflow-x: auto } img { max-width: 100%; display: block; margin: 1rem 0 }
table { border-collapse: collapse; font-size: 13px; font-variant-numeric: tabular-nums }
th, td { padding: .25rem .6rem; text-align: right; white-space: nowrap }
.text { text-align: left } .text:last-child { white-space: normal }
th { border-bottom: 2px solid #2b2b2b } tbody tr:nth-child(even) { background: #f7f4ee }
"""


def write_report(report: Analysis, plots: str | None, out: Path) -> list[Path]:
    if plots is not None:
        check_choice("the plots' format", plots, ("png", "svg", "pdf"))
    overview, details = overview_sheets(report), detail_sheets(report)
    sheets, title = overview + details, f"Campaign {report.folder.resolve().name}"
    opening = [findings(report), conditions(report)]
    markdown = [f"# {markdown_text(title)}\n", *(markdown_text(each) + "\n" for each in opening)]
    tables = {f"tables/{sheet.file_name}.tex": sheet.as_latex() for sheet in sheets}
    latex = [LATEX_PREAMBLE, *(latex_text(each) + "\n" for each in opening), *tables.values()]
    (out / "tables").mkdir(parents=True, exist_ok=True)
    pictures = dict(_save_plots(report, plots, out / "plots")) if plots else {}
    contents: dict[str, str | bytes] = {
        **_csv_texts(report),
        "report.md": "\n".join(markdown + [sheet.as_markdown() for sheet in sheets]),
        "report.tex": "\n".join([*latex, "\\end{document}\n"]),
        "report.html": _page(title, opening, overview, list(pictures.values()), details),
        "iohanalyzer.zip": archive(report),
        **tables,
    }
    return [*(write_output(out / name, it) for name, it in contents.items()), *pictures]


def _csv_texts(report: Analysis) -> dict[str, str]:
    """The encodings and failures come last, so that the other columns keep their places."""
    used, failed = report.encoding_of, report.failures_of

    def of_pairs(fields: Sequence[str], tests: Sequence[Comparison | RankTest]) -> str:
        rows: list[Sequence[object]] = [
            (*fields, "encoding", "rival_encoding", "failed", "rival_failed")
        ]
        for each in tests:
            pair, instance = (each.algorithm, each.rival), getattr(each, "instance", None)
            rows.append(
                (*each, *(told(name, instance) for told in (used, failed) for name in pair))
            )
        return format_csv(rows)

    summary = [(*each, used(each.algorithm, each.instance)) for each in report.summary]
    ranks = [(*each, used(each.algorithm), failed(each.algorithm)) for each in report.standings]
    return {
        "summary.csv": format_csv([(*Summary._fields, "encoding"), *summary]),
        "comparisons.csv": of_pairs(Comparison._fields, report.comparisons),
        "control.csv": of_pairs(Comparison._fields, report.against_control),
        "post-hoc.csv": of_pairs(RankTest._fields, report.post_hoc),
        "ranks.csv": format_csv([(*Standing._fields, "encoding", "failed"), *ranks]),
    }


def _page(
    title: str,
    opening: list[str],
    overview: list[ReportTable],
    pictures: list[str],
    details: list[ReportTable],
) -> str:
    parts = [f"<p>{html.escape(paragraph)}</p>\n" for paragraph in opening]
    parts += map(ReportTable.as_html, overview)
    if pictures:
        parts += ["<h2>Plots</h2>\n", *pictures]
    parts += map(ReportTable.as_html, details)
    return (
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{html.escape(title)}</title>\n<style>{STYLE}</style>\n</head>\n<body>\n"
        f"<h1>{html.escape(title)}</h1>\n{''.join(parts)}</body>\n</html>\n"
    )


def _save_plots(report: Analysis, ending: str, folder: Path) -> Iterator[tuple[Path, str]]:
    """Each plot's file, and the element that shows it on the page."""
    folder.mkdir(exist_ok=True)
    for name, figure, caption in figures(report):
        path = save_figure(figure, folder / f"{name}.{ending}")
        picture = path.read_bytes() if ending == "png" else rendered(figure, "png", dpi=120)[0]
        source = "data:image/png;base64," + base64.b64encode(picture).decode()
        image = f'<img alt="{html.escape(title_of(figure))}" src="{source}">'
        yield path, f"<figure>{image}<figcaption>{html.escape(caption)}</figcaption></figure>\n"
