"""A schedule for a browser. Each kind of bar is one trace, which keeps thousands of them quick."""

from collections.abc import Sequence
from typing import Any

from permbees.core.wording import listed
from permbees.jobshop.model.objective import JobEnd
from permbees.jobshop.model.schedule import Schedule
from permbees.jobshop.plot.pieces import (
    BAR_HEIGHT,
    BREAK_COLOUR,
    DOWN_COLOUR,
    SETUP_COLOUR,
    Piece,
    Pieces,
)
from permbees.jobshop.problem import JobShop
from permbees.plots.picture import Page, as_text
from permbees.plots.style import BLUE, INK, RED, job_colour
from permbees.tables.durations import SECONDS_IN

MAX_LABELS = 600
PIXELS_PER_ROW, MIN_ROWS_SCROLLED = 18, 36

Trace = dict[str, Any]


def gantt_page(shop: JobShop, schedule: Schedule) -> Page:
    chart = _Chart(shop, schedule)
    pieces, rows = chart.pieces, len(chart.pieces.row_of)
    stoppages = [
        chart.plain_bars("no shift", pieces.breaks, 1, BREAK_COLOUR),
        chart.plain_bars("downtime", pieces.stops, 1, DOWN_COLOUR),
        chart.plain_bars("setup", pieces.setups, BAR_HEIGHT / 2, SETUP_COLOUR),
    ]
    late = {number for number, job in enumerate(schedule.job_ends) if job.lateness}
    tasks = [
        [at for at, job in enumerate(chart.job_of) if (job in late) == is_late]
        for is_late in (False, True)
    ]
    work = [chart.work(each, name) for each, name in zip(tasks, ("work", "late job"), strict=True)]
    dues = {job.job: (job, row) for job, row in pieces.dues}
    highlights = {}
    for number, job in enumerate(schedule.job_ends):
        own = chart.work(shop.model.jobs[number].operations, "")
        marks = [chart.due_marks([dues[job.job]])] if job.job in dues else []
        name = f"{job.job} (late)" if job.lateness else str(job.job)
        highlights[name] = [each | {"showlegend": False} for each in (own, *marks)]
    now = {"type": "line", "yref": "paper", "y0": 0, "y1": 1, "line": {"color": BLUE}}
    layout = {
        "barmode": "overlay",
        "hovermode": "closest",
        "margin": {"t": 30, "r": 20, "b": 50},
        "legend": {"orientation": "h", "y": 1, "yanchor": "bottom"},
        "shapes": [now | dict.fromkeys(("x0", "x1"), shop.clock.text(shop.model.now))]
        * bool(shop.model.now),
        "xaxis": {
            "type": "date" if shop.clock.begin else "linear",
            "range": [shop.clock.text(0), shop.clock.text(1.01 * pieces.end or 1)],
            "zeroline": False,
        },
        "yaxis": {
            "tickvals": list(range(rows)),
            "ticktext": [as_text(machine) for machine in pieces.row_of],
            "range": [rows - 0.4, -0.6],
            **{"automargin": True, "showgrid": False, "zeroline": False},
        },
    } | ({"height": PIXELS_PER_ROW * rows} if rows >= MIN_ROWS_SCROLLED else {})
    traces = [each for each in (*stoppages, *work, chart.due_marks(pieces.dues)) if each["x"]]
    return Page(traces, layout, "job", highlights)


class _Chart:
    def __init__(self, shop: JobShop, schedule: Schedule) -> None:
        self._shop, self._schedule, self._clock = shop, schedule, shop.clock
        self.pieces, self.job_of = Pieces(schedule), [each.job for each in shop.model.operations]
        self._number_of = {job: number for number, job in enumerate(shop.jobs)}

    def plain_bars(self, name: str, bars: Sequence[Piece], height: float, colour: str) -> Trace:
        return self._bars(name, bars, height) | {"marker": {"color": colour}, "hoverinfo": "skip"}

    def work(self, numbers: Sequence[int], name: str) -> Trace:
        pieces = self.pieces
        parts = [
            (at, (row, *each))
            for at in numbers
            for row in pieces.rows[at]
            for each in pieces.work[at]
        ]
        bars = [bar for _, bar in parts]
        jobs = [self.job_of[number] for number, _ in parts]
        is_late = bool(jobs) and bool(self._schedule.job_ends[jobs[0]].lateness)
        line = {
            "color": RED if is_late else "white",
            "width": 1 if len(bars) <= MAX_LABELS else 0.4,
        }
        trace = self._bars(name, bars, BAR_HEIGHT) | {
            "marker": {"color": list(map(job_colour, jobs)), "line": line},
            "customdata": jobs,
            "hovertext": [self._tooltip(number) for number, _ in parts],
            "hoverinfo": "text",
        }
        if not name or self._shop.size <= MAX_LABELS:
            labels = [as_text(self._schedule[at][0 if name else 1]) for at, _ in parts]
            trace |= {
                "text": labels,
                "textposition": "inside",
                "insidetextanchor": "middle",
                "textangle": 0,
                "textfont": {"color": INK, "size": 11},
            }
        return trace

    def due_marks(self, dues: Sequence[tuple[JobEnd, int]]) -> Trace:
        numbers = [self._number_of[job.job] for job, _ in dues]
        line = {"width": 1, "color": [RED if job.lateness else INK for job, _ in dues]}
        return {
            **{"type": "scatter", "mode": "markers", "name": "due date", "hoverinfo": "text"},
            "x": [self._clock.text(job.due or 0) for job, _ in dues],
            "y": [row - 0.46 for _, row in dues],
            "marker": {
                "symbol": "triangle-down",
                "size": 9,
                "color": [*map(job_colour, numbers)],
                "line": line,
            },
            "customdata": numbers,
            "hovertext": [f"<b>{as_text(job.job)}</b><br>{self._due(job)}" for job, _ in dues],
        }

    def _bars(self, name: str, bars: Sequence[Piece], height: float) -> Trace:
        """On an axis of dates, a length is in milliseconds."""
        scale = 1000 * SECONDS_IN[self._clock.unit or ""] if self._clock.begin else 1
        return {
            **{"type": "bar", "orientation": "h", "name": name, "width": height},
            "y": [row for row, *_ in bars],
            "base": [self._clock.text(start) for _, start, _ in bars],
            "x": [(end - start) * scale for _, start, end in bars],
        }

    def _tooltip(self, number: int) -> str:
        task, clock = self._schedule[number], self._clock
        lines = [
            f"<b>{as_text(task.job)}: {as_text(task.operation)}</b>",
            f"on {as_text(task.machine)}",
            f"{clock.spoken(task.start)} to {clock.spoken(task.end)}",
        ]
        lines += [f"with {as_text(listed(task.resources, 9))}"] if task.resources else []
        details = self._shop.model.details_of(number).items()
        lines += [f"{as_text(heading)}: {as_text(cell)}" for heading, cell in details]
        if setup := sum(end - start for start, end in self._schedule.setups[number]):
            lines.append(f"after a setup of {clock.rough_length(setup)}")
        return "<br>".join(
            filter(None, [*lines, self._due(self._schedule.job_ends[self.job_of[number]])])
        )

    def _due(self, job: JobEnd) -> str:
        if job.due is None:
            return ""
        late = f", late by {self._clock.rough_length(job.lateness)}" * bool(job.lateness)
        return f"due {self._clock.spoken(job.due)}{late}"
