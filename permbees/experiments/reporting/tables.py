"""The tables of a report, as people read them."""

from itertools import chain, groupby

from permbees.core.wording import counted, listed
from permbees.experiments.reporting.analysis import Analysis
from permbees.experiments.reporting.comparisons import SIGNIFICANCE, tallies
from permbees.experiments.reporting.paper_table import (
    COST_DIGITS,
    Format,
    error_rates_table,
    fixed,
    format_for,
    p_value,
    paper_table,
    rate_format,
)
from permbees.experiments.reporting.ranking import MIN_FOR_FRIEDMAN
from permbees.experiments.reporting.samples import Summary
from permbees.experiments.reporting.sheets import Bold, ReportTable

SPOKEN_RULES = {
    "time_limit": "a time limit of {:g} s",
    "max_evaluations": "at most {:,} evaluations",
    "max_iterations": "at most {:,} iterations",
    "target": "the target {}",
    "tolerance": "a tolerance of {:g}",
    "threads": "threads: {}",
    "seed": "the campaign's seed: {}",
}


def overview_sheets(report: Analysis) -> list[ReportTable]:
    sheets = [error_rates_table(report), _results(report)]
    if len(report.algorithms) > 1:
        sheets = [paper_table(report), *sheets, _standings(report)]
    return [each for each in sheets if each.rows]


def detail_sheets(report: Analysis) -> list[ReportTable]:
    return [each for each in (_post_hoc(report), _tests(report), _algorithms(report)) if each.rows]


def conditions(report: Analysis) -> str:
    """The limits and versions, in a sentence that a paper can use."""
    given = report.settings["rules"]
    rules = (
        it.format(given[name]) for name, it in SPOKEN_RULES.items() if given.get(name) is not None
    )
    versions = (
        ", ".join(f"{name} {version}" for name, version in each.items())
        for each in report.settings.get("versions", [])
    )
    runs = counted(report.settings["runs"], "run")
    made = " and with ".join(versions)
    return f"{runs} each, with {'; '.join(rules)}." + (f" Made with {made}." if made else "")


def _results(report: Analysis) -> ReportTable:
    rows: list[list[str]] = []
    for _, group in groupby(report.summary, lambda each: each.instance):
        formats = _result_formats(own := list(group))
        rows += (_result_row(report, each, formats) for each in own)
    notes = ["The errors are those of the best and the mean cost, against the best known."]
    notes.append("Evaluations and seconds are means.")
    if any(each.best_known == 0 for each in report.summary):
        notes.append("Where the best known is 0, the cost itself is the error.")
    if failures := report.note_on_failures:
        notes.append(f"{failures.strip()} It is no success, and the other figures leave it out.")
    if len(report.releases) > 1:
        counts = [f"{counted(runs, 'run')} of {name}" for name, runs in report.releases.items()]
        notes.append(f"This campaign mixes releases of permbees: {listed(counts, 10)}.")
    header = (
        *("instance", "algorithm", "encoding", "runs", "best", "mean", "median", "worst"),
        *("deviation", "best error %", "mean error %", "success %", "evaluations", "seconds"),
    )
    return ReportTable("Results", " ".join(notes), header, rows, text_columns=3)


def _result_formats(summaries: list[Summary]) -> dict[str, Format]:
    """Return one instance's formats, by the fields of a summary in the order of their columns."""

    def column(name: str) -> list[float | None]:
        return [getattr(each, name) for each in summaries]

    costs = ("best", "mean", "median", "worst")
    formats = dict.fromkeys(costs, format_for(chain(*map(column, costs)), *COST_DIGITS))
    formats["std"] = format_for(column("std"))
    for name in ("best_error_rate", "mean_error_rate"):
        formats[name] = rate_format(column(name), 3)
    return formats | {"success_rate": fixed(0), "evaluations": fixed(0), "seconds": fixed(3)}


def _result_row(report: Analysis, summary: Summary, formats: dict[str, Format]) -> list[str]:
    figures = {name: as_text(getattr(summary, name)) for name, as_text in formats.items()}
    if len(report.algorithms) > 1 and summary.algorithm in report.leaders[summary.instance]:
        figures["mean"] = Bold(figures["mean"])
    return [
        summary.instance,
        summary.algorithm,
        report.encoding_of(summary.algorithm, summary.instance) or "-",
        f"{summary.runs} (+{summary.failed} failed)" if summary.failed else str(summary.runs),
        *figures.values(),
    ]


def _standings(report: Analysis) -> ReportTable:
    order = [standing.algorithm for standing in report.standings]
    all_counts = tallies(report.comparisons)

    def score(algorithm: str, rival: str | None) -> str:
        counts = all_counts[algorithm, rival]
        return "/".join(map(str, counts)) if any(counts) else "-"

    rows = [
        [
            each.algorithm,
            report.encoding_of(each.algorithm) or "-",
            fixed(2)(each.mean_rank),
            *([str(report.failures_of(each.algorithm))] if report.note_on_failures else ()),
            *(score(each.algorithm, rival) for rival in (None, *order)),
        ]
        for each in report.standings
    ]
    note = "On how many instances each one wins/ties/loses, by the rank-sum test at"
    note += f" {SIGNIFICANCE} with Holm's correction over all pairs."
    note += report.note_on_failures + _friedman_note(report)
    if any(not each.runs for each in report.samples.values()):
        note += " Ranks leave out instances on which an algorithm has not run."
    against = (f"against {rival}" for rival in order)
    failed = ["failed runs"] if report.note_on_failures else []
    header = ("algorithm", "encoding", "mean rank", *failed, "against all", *against)
    return ReportTable("Ranks", note, header, rows, text_columns=2)


def _friedman_note(report: Analysis) -> str:
    if len(report.algorithms) < 3:
        return ""
    count = report.ranking.instance_count
    too_few = f"too few instances ({count}); it needs at least {MIN_FOR_FRIEDMAN}"
    if report.friedman_p is None:
        return f" Friedman's test has {too_few}." if count < MIN_FOR_FRIEDMAN else ""
    note = f" Friedman's test of the ranks gives p = {report.friedman_p:.3g}"
    return note + (f", but has {too_few} to be trusted." if count < MIN_FOR_FRIEDMAN else ".")


def _post_hoc(report: Analysis) -> ReportTable:
    rows = [
        [
            report.caption_of(each.algorithm),
            report.caption_of(each.rival),
            "yes" if each.is_significant else "unknown" if report.ranking.is_rough else "no",
            fixed(2)(each.rank_difference),
            p_value(each.p),
        ]
        for each in report.post_hoc
    ]
    note = "The two-sided sign test, on which algorithm has the lower mean cost."
    if (critical := report.ranking.critical_difference) is not None:
        note = f"Nemenyi's test of the mean ranks, whose critical difference is {critical:.2f}."
        note += " A lead is significant only if Friedman's test finds a difference too."
        note += _friedman_note(report)
    header = ("algorithm", "ranks above", "significantly", "lead in mean rank", "p")
    return ReportTable(
        "Across instances", note + report.note_on_failures, header, rows, text_columns=3
    )


def _tests(report: Analysis) -> ReportTable:
    rows = [
        [
            each.instance,
            _with_failures(report, each.algorithm, each.instance),
            report.encoding_of(each.algorithm, each.instance) or "-",
            _with_failures(report, each.rival, each.instance),
            report.encoding_of(each.rival, each.instance) or "-",
            each.outcome,
            *map(p_value, (each.rank_sum_p, each.holm_p, each.welch_p)),
        ]
        for each in report.comparisons
    ]
    header = (
        *("instance", "algorithm", "encoding", "rival", "its encoding", "outcome"),
        *("rank-sum p", "with Holm's correction", "Welch's t-test p"),
    )
    note = "Both tests are two-sided. Holm's correction is over the pairs on one instance."
    return ReportTable("Tests", note + report.note_on_failures, header, rows, text_columns=6)


def _with_failures(report: Analysis, algorithm: str, instance: str | None = None) -> str:
    failed = report.failures_of(algorithm, instance)
    return f"{algorithm} ({failed:,} failed)" if failed else algorithm


def _algorithms(report: Analysis) -> ReportTable:
    rows = [
        [
            _with_failures(report, label),
            each["name"],
            report.encodings_by_instance(label),
            ", ".join(f"{name}={value}" for name, value in each["settings"].items()),
        ]
        for label, each in report.settings["algorithms"].items()
    ]
    return ReportTable(
        "Algorithms", "", ("label", "name", "encoding", "settings"), rows, text_columns=4
    )
