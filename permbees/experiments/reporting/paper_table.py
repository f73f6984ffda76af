"""The tables that papers print: a row for each instance, and a column for each algorithm."""

import math
import statistics
from collections.abc import Callable, Iterable
from typing import cast

from permbees.core.wording import counted, listed
from permbees.experiments.reporting.analysis import Analysis
from permbees.experiments.reporting.comparisons import SIGNIFICANCE, tallies
from permbees.experiments.reporting.samples import finished, significant
from permbees.experiments.reporting.sheets import Bold, ReportTable

MAX_DECIMALS, MAX_WHOLE_DIGITS = 4, 10
COST_DIGITS = 4, 7  # of the least cost; and in powers of ten, where a tour's length must show
LARGEST_FIXED_RATE = 1e5

Format = Callable[[float | None], str]

MINUS = "\N{MINUS SIGN}"
SIGNS = {"win": "+", "tie": "=", "loss": MINUS}


def format_for(
    values: Iterable[float | None], digits: int = 3, digits_of_powers: int = 3
) -> Format:
    """Fixed decimals if few give the smallest number so many digits, and else powers of ten."""
    sizes = [abs(value) for value in values if value and math.isfinite(value)]
    decimals = 0
    if any(size % 1 for size in sizes):
        decimals = max(1, digits - 1 - math.floor(math.log10(min(sizes))))
    if decimals <= MAX_DECIMALS and max(sizes, default=0) < 10**MAX_WHOLE_DIGITS:
        return fixed(decimals)
    return powers_of_ten(digits_of_powers)


def powers_of_ten(digits: int) -> Format:
    return _by_pattern(f"z.{digits - 1}e")


def fixed(decimals: int) -> Format:
    return _by_pattern(f"z.{decimals}f")


def p_value(p: float | None) -> str:
    return "<0.0001" if p is not None and p < 0.0001 else fixed(4)(p)


def _by_pattern(pattern: str) -> Format:
    return lambda value: "-" if value is None else format(value, pattern)


def paper_table(report: Analysis) -> ReportTable:
    others = [name for name in report.algorithms if name != report.control]
    algorithms, cells = [report.control, *others], _cells(report)
    rows = [[each, *(cells[each, name] for name in algorithms)] for each in report.instances]
    counts, ranks = tallies(report.against_control), report.ranking.mean_ranks
    totals = [
        [f"+/=/{MINUS}", "control", *("/".join(map(str, counts[it, None])) for it in others)],
        ["mean rank", *(fixed(2)(ranks.get(name)) for name in algorithms)],
    ]
    header = ["instance", *map(report.caption_of, algorithms)]
    return ReportTable("Comparison", _note(report), header, rows, totals=totals)


def _cells(report: Analysis) -> dict[tuple[str, str], str]:
    """They show the costs that the tests compare, so the bold and the signs agree with them."""
    means, deviations = {}, {}
    for (instance, algorithm), sample in report.samples.items():
        if costs := finished(report.costs[instance][algorithm]):
            means[instance, algorithm] = statistics.mean(costs) - significant(sample.origin)
            deviations[instance, algorithm] = statistics.stdev(costs) if costs[1:] else None
    signs = {it[:2]: SIGNS[it.outcome] for it in report.against_control}
    cells = {}
    for key, sample in report.samples.items():
        row = [(key[0], name) for name in report.algorithms]
        as_text = format_for(figures.get(it) for it in row for figures in (means, deviations))
        parts = [as_text(means[key])] if key in means else []
        if deviations.get(key) is not None:
            parts.append(f"± {as_text(deviations[key])}")
        if sample.failed:
            parts.append(f"({sample.failed:,} of {sample.runs:,} failed)")
        text = " ".join([*parts, *signs.get(key, ())]) or "-"
        cells[key] = Bold(text) if key[1] in report.leaders[key[0]] else text
    return cells


def error_rates_table(report: Analysis) -> ReportTable:
    """Tabulate the error rates in the form of the BA1 paper's Table 4."""
    summaries = {(each.instance, each.algorithm): each for each in report.summary}
    rates = {
        instance: [summaries[instance, name].mean_error_rate for name in report.algorithms]
        for instance in report.instances
    }
    rated = {name: cast(list[float], own) for name, own in rates.items() if None not in own}
    rows = []
    for instance, own in rated.items():
        best_known = report.settings["instances"][instance]["best_known"]
        means = [summaries[instance, name].mean for name in report.algorithms]
        as_text, marked = format_for(means, *COST_DIGITS), _with_least_marked(own)
        cells = (cell for pair in zip(map(as_text, means), marked, strict=True) for cell in pair)
        rows.append([instance, format_for([best_known], *COST_DIGITS)(best_known), *cells])
    averages = _with_least_marked(list(map(statistics.fmean, zip(*rated.values(), strict=True))))
    totals = [["average", "", *(cell for each in averages for cell in ("", each))]]
    header = [it for name in report.algorithms for it in (report.caption_of(name), "error %")]
    note = "Each algorithm's mean cost, and how far that lies above the best known."
    if left_out := [name for name in report.instances if name not in rated]:
        note += f" It leaves out {listed(left_out)}, where some error rate is not defined."
    note += report.note_on_failures and " The means leave out failed runs."
    return ReportTable("Error rates", note, ["instance", "best known", *header], rows, 1, totals)


def rate_format(rates: Iterable[float | None], decimals: int) -> Format:
    is_vast = any(abs(rate or 0) >= LARGEST_FIXED_RATE for rate in rates)
    return powers_of_ten(3) if is_vast else fixed(decimals)


def _with_least_marked(rates: list[float]) -> list[str]:
    texts = list(map(rate_format(rates, 2), rates))
    least = min(map(float, texts), default=0)
    return [Bold(text) if float(text) == least and texts[1:] else text for text in texts]


def _note(report: Analysis) -> str:
    measure = "the cost"
    if any(each.origin for each in report.samples.values()):
        are_all = all(it.variables and it.best_known is not None for it in report.samples.values())
        measure = (
            "the error above the minimum" if are_all else "the cost, less a function's minimum,"
        )
    counts = sorted({len(each.costs) for each in report.samples.values() if each.costs}) or [0]
    runs = counted(counts[0], "run") if len(counts) == 1 else f"{counts[0]} to {counts[-1]} runs"
    if any(each.failed for each in report.samples.values()):
        runs = f"the {runs} that finished"
    mixed = [name for name in report.algorithms if len(report.choices_of(name)) > 1]
    encodings = "".join(f" {name} is {report.encodings_by_instance(name)}." for name in mixed)
    return (
        f"Mean ± standard deviation of {measure} over {runs}, with the best marked."
        f"{report.note_on_failures}{encodings} An algorithm is significantly better (+) or worse"
        f" ({MINUS}) than {report.control}, or neither (=), by the Wilcoxon rank-sum test at"
        f" {SIGNIFICANCE}, with Holm's correction over the comparisons in its row."
    )
