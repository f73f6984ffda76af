"""The user's own table of stops, as saved routes and pages hand it back."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from functools import cache
from typing import Any

from permbees.core.wording import composed
from permbees.reading.cells.words import unescaped, unused_heading
from permbees.routes.model.route import Route
from permbees.routes.model.source import Source
from permbees.writing.own_columns import OBJECTIVE
from permbees.writing.workbook import Rough

# The columns that a saved route gains.
LEG, TOTAL = "leg_to_next", "running_total"
TIMES = ("arrival", "wait", "departure", "late_by")


def own_table(problem: Route) -> tuple[list[str], Callable[[int], list[Any]]]:
    """The user's headings, and what gives a stop's cells. One column always has the labels."""
    source = source_of(problem)
    all_rows = cache(lambda: list(source.rows()))  # the file is read only if cells are wanted
    added = added_columns(source.headings)
    kept = [at for at in range(len(source.headings)) if at not in added]
    adds_label = source.label_column is None

    def cells(city: int) -> list[Any]:
        row = all_rows()[city]
        own = [row[at] if at < len(row) else "" for at in kept]
        return [problem.labels[city], *own] if adds_label else own

    headings = [source.headings[at] for at in kept]
    return [label_heading(problem), *headings] if adds_label else headings, cells


def label_heading(problem: Route) -> str:
    source = source_of(problem)
    if source.label_column is not None:
        return source.headings[source.label_column]
    return unused_heading("stop", source.headings)


def added_columns(headings: Sequence[str]) -> list[int]:
    """The columns that saving has added, if this table is a saved route."""
    ours = [at for at, heading in enumerate(headings) if heading in (LEG, TOTAL)]
    first = ours[0] if ours else 0
    while first and headings[first - 1].rstrip("_") in TIMES and len(ours) < 2 + len(TIMES):
        first -= 1
        ours.append(first)
    following = max(ours, default=len(headings)) + 1
    if following < len(headings) and headings[following].rstrip("_") == OBJECTIVE:
        ours.append(following)
    return ours


def source_of(problem: Route) -> Source:
    points = problem.places.coordinates
    if problem.source is not None:
        return problem.source
    if points is None or problem.places.metric is None:
        return Source([], lambda: [()] * problem.size, None)
    axes = ["latitude", "longitude"] if problem.places.metric.is_on_globe else list("xyz")
    return Source(
        axes[: points.shape[1]], lambda: (list(map(without_noise, p)) for p in points), None
    )


def without_noise(number: float) -> float:
    """Drop the noise that sums leave in the last digits."""
    return int(number) if number.is_integer() and abs(number) < 2**53 else float(f"{number:.15g}")


def roughly(cell: Any) -> Any:
    """A length for a workbook, which shows two decimals of it unless that hides too much."""
    return Rough(cell) if isinstance(cell, float) and abs(cell) >= 0.05 else cell


def as_label(cell: str, known: Mapping[str, Hashable]) -> Hashable:
    """`known` is what `labels_by_text` gives. A cell that names none stays as it is."""
    return known.get(" ".join(unescaped(cell).split()), cell)


def labels_by_text(labels: Iterable[Hashable]) -> dict[str, Hashable]:
    return {" ".join(composed(label).split()): label for label in labels}
