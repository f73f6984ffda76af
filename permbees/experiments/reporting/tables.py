"""The tables of a report, as people read them."""

import math
from collections import defaultdict
from itertools import groupby

from permbees.core.wording import counted, listed
from permbees.experiments.reporting.analysis import Analysis
from permbees.experiments.reporting.comparisons import MIN_FOR_FRIEDMAN, SIGNIFICANCE, tallies
from permbees.experiments.reporting.samples import Summary
from permbees.experiments.reporting.sheets import Bold, Sheet, figure


def overview_sheets(report: Analysis) -> list[Sheet]:
    rivalry = [_standings(report)] if len(report.algorithms) > 1 else []
    return [_results(report), *rivalry]


def all_sheets(report: Analysis) -> list[Sheet]:
    tests = [_tests(report)] if report.comparisons else []
    return [*overview_sheets(report), *tests, _algorithms(report)]


def conditions(report: Analysis) -> str:
    """The limits and versions, in a sentence that a paper can use."""
    rules = (
        f"{name.replace('_', ' ')} {value}"
        for name, value in report.settings["rules"].items()
        if value is not None
    )
    versions = (
        ", ".join(f"{name} {version}" for name, version in each.items())
        for each in report.settings.get("versions", [])
    )
    runs = counted(report.settings["runs"], "run")
    made = " and with ".join(versions)
    return f"{runs} each; {', '.join(rules)}." + (f" Made with {made}." if made else "")


def _results(report: Analysis) -> Sheet:
    rows = []
    for _, members in groupby(report.summary, key=lambda summary: summary.instance):
        group = list(members)
        means = [each.mean for each in group if each.mean is not None]
        least = figure(min(means), 7) if len(means) > 1 else None
        rows += [_result_row(report, each, least) for each in group]
    notes = ["Errors are of the best and the mean cost. Evaluations and seconds are means."]
    if any(each.best_known == 0 for each in report.summary):
        notes.append("Where the best known is 0, the error is absolute.")
    if failed := sum(each.failed for each in report.summary):
        notes.append(f"Left out: {counted(failed, 'failed run')}.")
    if len(report.releases) > 1:
        counts = [f"{counted(runs, 'run')} of {name}" for name, runs in report.releases.items()]
        notes.append(f"This campaign mixes releases of permbees: {listed(counts, 10)}.")
    header = (
        *("instance", "algorithm", "encoding", "runs", "best", "mean", "median", "worst", "std"),
        *("best error", "mean error", "success", "evaluations", "seconds"),
    )
    return Sheet("Results", " ".join(notes), header, rows, text_columns=3)


def _result_row(report: Analysis, summary: Summary, least_mean: str | None) -> list[str]:
    digits = 4 if summary.best_known == 0 else 7
    mean = figure(summary.mean, digits)
    errors = [_percent(summary.best_error_rate, 3), _percent(summary.mean_error_rate, 3)]
    if summary.best_known == 0:
        errors = [figure(summary.best, 3), figure(summary.mean, 3)]
    return [
        summary.instance,
        summary.algorithm,
        report.encoding_of(summary.algorithm, summary.instance) or "-",
        f"{summary.runs} (+{summary.failed} failed)" if summary.failed else str(summary.runs),
        figure(summary.best, digits),
        Bold(mean) if figure(summary.mean, 7) == least_mean else mean,
        figure(summary.median, digits),
        figure(summary.worst, digits),
        figure(summary.std, 3),
        *errors,
        _percent(summary.success_rate, 0),
        figure(summary.evaluations, 1),
        figure(summary.seconds, 3),
    ]


def _standings(report: Analysis) -> Sheet:
    order = [standing.algorithm for standing in report.standings]
    all_counts = tallies(report.comparisons)

    def score(algorithm: str, rival: str | None) -> str:
        counts = all_counts[algorithm, rival]
        return "/".join(map(str, counts)) if any(counts) else "-"

    rows = [
        [
            f"{place}. {each.algorithm}",
            report.encoding_of(each.algorithm) or "-",
            "-" if each.mean_rank is None else f"{each.mean_rank:.2f}",
            *(score(each.algorithm, rival) for rival in (None, *order)),
        ]
        for place, each in enumerate(report.standings, start=1)
    ]
    note = f"Wins/ties/losses by the rank-sum test with Holm's correction, at {SIGNIFICANCE}."
    note += _friedman_note(report)
    if any(not each.runs for each in report.summary):
        note += " Ranks leave out instances on which an algorithm has no result."
    runs = min(50, max(each.runs for each in report.summary))
    if 2 * math.comb(len(order), 2) / math.comb(2 * runs, runs) >= SIGNIFICANCE:
        note += " So few runs can hardly give a win."
    against = (f"against {place}." for place in range(1, len(order) + 1))
    header = ("algorithm", "encoding", "mean rank", "against all", *against)
    return Sheet("Ranks", note + _encodings_warning(report), header, rows, text_columns=2)


def _encodings_warning(report: Analysis) -> str:
    """An encoding often makes more of a difference than the algorithm does."""
    mixed = [
        instance
        for instance in report.instances
        if len({report.encoding_of(each, instance) for each in report.algorithms} - {None}) > 1
    ]
    if not mixed:
        return ""
    return (
        f" Warning: the algorithms ran with different encodings on {listed(mixed)}, so a win may be"
        " the encoding's. To compare the algorithms alone, give them all the same encoding."
    )


def _friedman_note(report: Analysis) -> str:
    if len(report.algorithms) < 3:
        return ""
    incomplete = {each.instance for each in report.summary if not each.runs}
    count = len(report.instances) - len(incomplete)
    too_few = f"too few instances ({count}); it needs at least {MIN_FOR_FRIEDMAN}"
    if report.friedman_p is None:
        return f" Friedman's test has {too_few}." if count < MIN_FOR_FRIEDMAN else ""
    note = f" Friedman's test of the ranks gives p = {report.friedman_p:.3g}"
    return note + (f", but has {too_few} to be trusted." if count < MIN_FOR_FRIEDMAN else ".")


def _tests(report: Analysis) -> Sheet:
    rows = [
        [
            each.instance,
            each.algorithm,
            report.encoding_of(each.algorithm, each.instance) or "-",
            each.rival,
            report.encoding_of(each.rival, each.instance) or "-",
            each.outcome,
            *(figure(p, 3) for p in (each.rank_sum_p, each.holm_p, each.welch_p)),
        ]
        for each in report.comparisons
    ]
    header = (
        *("instance", "algorithm", "encoding", "rival", "its encoding", "outcome"),
        *("rank-sum p", "Holm p", "Welch p"),
    )
    note = "Both tests are two-sided. Holm's correction is over the pairs on one instance."
    return Sheet("Tests", note, header, rows, text_columns=6)


def _algorithms(report: Analysis) -> Sheet:
    rows = [
        [
            label,
            each["name"],
            _encodings(report, label),
            ", ".join(f"{name}={value}" for name, value in each["settings"].items()),
        ]
        for label, each in report.settings["algorithms"].items()
    ]
    return Sheet("Algorithms", "", ("label", "name", "encoding", "settings"), rows, text_columns=4)


def _encodings(report: Analysis, algorithm: str) -> str:
    """The default differs from one kind of problem to another, so the runs say which it was."""
    instances = defaultdict(list)
    for instance in report.instances:
        for encoding in sorted(report.samples[instance, algorithm].encodings):
            instances[encoding].append(instance)
    if len(instances) < 2:
        return next(iter(instances), report.settings["algorithms"][algorithm]["encoding"] or "-")
    return "; ".join(f"{encoding} on {listed(names)}" for encoding, names in instances.items())


def _percent(value: float | None, decimals: int) -> str:
    if value is None:
        return "-"
    return f"{value:z.{decimals}f}%" if abs(value) < 1e5 else f"{value:.2e}%"
