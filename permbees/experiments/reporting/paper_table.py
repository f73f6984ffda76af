"""The table that papers print: a row for each instance, and a column for each algorithm."""

import statistics

from permbees.experiments.reporting.analysis import Analysis
from permbees.experiments.reporting.comparisons import SIGNIFICANCE, tallies
from permbees.experiments.reporting.number_formats import fixed, format_for
from permbees.experiments.reporting.samples import significant
from permbees.experiments.reporting.sheets import Bold, Sheet

MINUS = "\N{MINUS SIGN}"
SIGNS = {"win": "+", "tie": "=", "loss": MINUS}


def paper_table(report: Analysis) -> Sheet:
    others = [name for name in report.algorithms if name != report.control]
    algorithms, cells = [report.control, *others], _cells(report)
    rows = [[each, *(cells[each, name] for name in algorithms)] for each in report.instances]
    counts, ranks = tallies(report.against_control), report.ranking.mean_ranks
    totals = [
        [f"+/=/{MINUS}", "control", *("/".join(map(str, counts[it, None])) for it in others)],
        ["mean rank", *(fixed(2)(ranks.get(name)) for name in algorithms)],
    ]
    header = ["instance", *map(report.caption_of, algorithms)]
    return Sheet("Comparison", _note(report), header, rows, totals=totals)


def _cells(report: Analysis) -> dict[tuple[str, str], str]:
    """They show the costs that the tests compare, so the bold and the signs agree with them."""
    means, deviations = {}, {}
    for (instance, algorithm), sample in report.samples.items():
        if costs := report.costs[instance][algorithm]:
            means[instance, algorithm] = statistics.mean(costs) - significant(sample.origin)
            deviations[instance, algorithm] = statistics.stdev(costs) if costs[1:] else None
    signs = {it[:2]: SIGNS[it.outcome] for it in report.against_control}
    as_text = format_for([*means.values(), *deviations.values()])
    cells = dict.fromkeys(report.samples, "-")
    for key, mean in means.items():
        text = as_text(mean)
        if deviations[key] is not None:
            text += f" ± {as_text(deviations[key])}"
        if key in signs:
            text += f" {signs[key]}"
        is_best = mean == min(means.get((key[0], name), mean) for name in report.algorithms)
        cells[key] = Bold(text) if is_best else text
    return cells


def _note(report: Analysis) -> str:
    measure = "the cost"
    if any(each.origin for each in report.samples.values()):
        are_all = all(it.variables and it.best_known is not None for it in report.samples.values())
        measure = (
            "the error above the minimum" if are_all else "the cost, less a function's minimum,"
        )
    return (
        f"Mean ± standard deviation of {measure} over {report.settings['runs']} runs, with the best"
        f" mean marked. An algorithm is significantly better (+) or worse ({MINUS}) than"
        f" {report.control}, or neither (=), by the Wilcoxon rank-sum test at {SIGNIFICANCE}, with"
        " Holm's correction over the comparisons in its row."
    )
