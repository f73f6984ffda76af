"""The papers' figures, from our runs. Matplotlib is imported only when one is drawn."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from permbees.experiments.papers.experiment import Rerun
from permbees.families import family_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

AOOA_GROUPS = {"F1 to F7": slice(7), "F8 to F13": slice(7, 13), "F14 to F23": slice(13, 23)}
AOOA_DECIMALS = 4  # to which its tables are printed
ALL_RIVALS = "all six"


def aooa_wins(
    published: Mapping[str, tuple[int, ...]], rerun: Rerun, title: str
) -> "Figure | None":
    """Draw on how many functions of each group it beats a rival's published mean, or ties all."""
    from permbees.plots.bars import bars_figure

    if rerun.instances != rerun.experiment.instances:
        return None
    rows = rerun.published("aooa")

    def wins(label: str, rival: str, group: slice) -> int:
        count = 0
        for row in rows[group]:
            ours = round(rerun.mean(row["instance"], label, "cost"), AOOA_DECIMALS)
            least = min(float(row[it]) for it in row if it != "instance" and "AOOA" not in it)
            count += ours <= least if rival == ALL_RIVALS else ours < float(row[rival])
        return count

    panels = {}
    for number, (name, group) in enumerate(AOOA_GROUPS.items()):
        counts = {"published": [each[number] for each in published.values()]}
        counts |= {label: [wins(label, it, group) for it in published] for label in rerun.columns}
        size = len(rows[group])
        panels[name] = {label: [100 * it / size for it in own] for label, own in counts.items()}
    measure = "is the least" if ALL_RIVALS in published else "beats the rival's"
    return bars_figure(title, f"% of functions on which its mean {measure}", [*published], panels)


def bees(rerun: Rerun, title: str) -> "Figure":
    from permbees.plots.figures import side_by_side

    pictures = {}
    for run in map(rerun.first_run_traced, rerun.instances):
        assert run.trace is not None
        pictures[run.problem.name] = family_of(run.problem).picture_of_bees(
            run.problem, run.trace.points
        )
    return side_by_side(title, {name: it for name, it in pictures.items() if it})


def best_and_mean(instance: str, rerun: Rerun, title: str) -> "Figure | None":
    from permbees.plots.figures import side_by_side
    from permbees.plots.traces import picture_of_costs

    if instance not in rerun.instances:
        return None
    run = rerun.first_run_traced(instance)
    assert run.trace is not None
    return side_by_side(title, {instance: picture_of_costs(run.trace.rows, run.best_known)})
