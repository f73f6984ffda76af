"""The plain sentences with which a report opens."""

import math

from permbees.core.wording import counted, listed
from permbees.experiments.reporting.analysis import Analysis
from permbees.experiments.reporting.comparisons import SIGNIFICANCE, tallies
from permbees.experiments.reporting.ranking import MIN_FOR_FRIEDMAN


def findings(report: Analysis) -> str:
    ranks = report.ranking.mean_ranks
    sentences = [report.note_on_choice, _progress(report), report.note_on_failures.strip()]
    if not any(each.costs for each in report.samples.values()):
        sentences.append("No run has finished, so nothing is compared.")
    elif len(ranks) > 1:
        best, second = list(ranks)[:2]
        sentences += [
            _leader(report),
            _on_each_instance(report, best, second),
            _too_few_runs(report),
            _across_instances(report),
            _mixed_encodings(report),
        ]
    elif len(report.algorithms) > 1:
        sentences.append("No instance has runs of all the algorithms, so they are not ranked.")
    else:
        sentences.append("The campaign has only one algorithm, so nothing is compared.")
    return " ".join(filter(None, sentences))


def _progress(report: Analysis) -> str:
    planned = report.settings["runs"] * len(report.samples)
    made = sum(each.runs for each in report.samples.values())
    if made >= planned:
        return ""
    return f"Only {made:,} of the {planned:,} runs have been made, and what follows rests on those."


def _leader(report: Analysis) -> str:
    ranks, count = report.ranking.mean_ranks, report.ranking.instance_count
    least = min(ranks.values())
    leaders = [report.caption_of(name) for name, rank in ranks.items() if rank == least]
    subject = f"{leaders[0]} is best" if len(leaders) == 1 else f"{listed(leaders)} are level"
    if count == 1:
        measure = "failures and the mean cost" if report.note_on_failures else "mean cost"
        return f"{subject}, by the {measure} on the one instance."
    return f"{subject}, with a mean rank of {least:.2f} among {len(ranks)} on {count} instances."


def _on_each_instance(report: Analysis, best: str, second: str) -> str:
    wins, ties, losses = tallies(report.comparisons)[best, second]
    subject = f"Next comes {report.caption_of(second)}. Against it, {best} is"
    if not wins and not losses:
        return f"{subject} not significantly different on any instance."
    total = counted(wins + ties + losses, "instance")
    better, worse = wins or "none", losses or "none"
    return f"{subject} significantly better on {better} of {total}, and worse on {worse}."


def _too_few_runs(report: Analysis) -> str:
    level = SIGNIFICANCE / math.comb(len(report.ranking.mean_ranks), 2)  # Holm's strictest
    fewest = next(runs for runs in range(2, 100) if 2 / math.comb(2 * runs, runs) < level)
    if max(each.runs for each in report.samples.values()) >= fewest:
        return ""
    return f"With fewer than {fewest} runs, that test cannot find any difference."


def _across_instances(report: Analysis) -> str:
    if not report.post_hoc:
        return "A claim beyond this instance needs more instances."
    if report.ranking.is_rough:
        return f"A claim across instances needs at least {MIN_FOR_FRIEDMAN} of them."
    lead = report.post_hoc[0]
    if lead.is_significant:
        return f"Its lead over all the others is significant across instances (p = {lead.p:.2g})."
    if not lead.rank_difference:
        return ""
    beaten = [
        it.rival for it in report.post_hoc if it.algorithm == lead.algorithm and it.is_significant
    ]
    others = f" It is significantly ahead of {listed(beaten)}." if beaten else ""
    verdict = f"is not significant (p = {lead.p:.2f})"
    return f"Across instances its lead over {lead.rival} {verdict}.{others}"


def _mixed_encodings(report: Analysis) -> str:
    """An encoding often makes more of a difference than the algorithm does."""
    mixed = [
        instance
        for instance in report.instances
        if len({report.encoding_of(each, instance) for each in report.algorithms} - {None}) > 1
    ]
    if not mixed:
        return ""
    return (
        f"Warning: the algorithms ran with different encodings on {listed(mixed)}, so a win may be"
        " the encoding's. To compare the algorithms alone, give them all one with --encoding."
    )
