"""A schedule as a page for a wall screen or a phone. `page.html` draws what is gathered here."""

import datetime
from collections.abc import Hashable, Iterator
from typing import Any

from permbees.core.wording import listed, printable
from permbees.jobshop.model.accounts import change_rows, spoken_handovers, spoken_part
from permbees.jobshop.model.changes import changes_of
from permbees.jobshop.model.crews import SETUP, WORK
from permbees.jobshop.model.holds import Hold
from permbees.jobshop.model.reasons import reasons_of
from permbees.jobshop.model.schedule import Schedule
from permbees.jobshop.plot.pieces import Piece, Pieces
from permbees.jobshop.plot.time_axis import TimeAxis
from permbees.plots.picture import Page, page_from
from permbees.plots.style import job_colour


def gantt_page(schedule: Schedule) -> Page:
    return page_from("permbees.jobshop.plot", _Facts(schedule).gathered())


class _Facts:
    """Each time is given as its place on the axis, from 0 to 1, or else in words."""

    def __init__(self, schedule: Schedule) -> None:
        self._schedule, self._shop, self._clock = schedule, schedule.model, schedule.model.clock
        self._pieces = Pieces(schedule)
        self._axis = TimeAxis(self._shop, 1.02 * max(self._pieces.end, self._shop.now) or 1)

    def gathered(self) -> dict[str, Any]:
        shop, pieces, when = self._shop, self._pieces, self._when
        last_rows = {job.job: row for job, row in pieces.dues}
        return {
            "ticks": [[self._place(time), *rest] for time, *rest in self._axis.candidate_ticks()],
            "now": [self._place(shop.now), when(shop.now)] if shop.now else None,
            "rows": [self._row(name) for name in pieces.row_of],
            "jobs": [
                {
                    "name": printable(job.job),
                    "colour": job_colour(number),
                    "due": None if job.due is None else when(job.due),
                    "late": self._clock.rough_length(job.lateness) if job.lateness else None,
                    "mark": [last_rows[job.job], self._place(job.due)]
                    if job.due is not None and 0 <= job.due <= pieces.end
                    else None,
                }
                for number, job in enumerate(self._schedule.job_ends)
            ],
            "tasks": list(map(self._task, range(len(self._schedule)))),
            "closed": [self._piece(each) for each in pieces.breaks],
            "stops": [[*self._piece(each), when(each[1]), when(each[2])] for each in pieces.stops],
            "late": list(self._late_rows()) if shop.has_due_dates else None,
            "changes": self._change_rows(),
        }

    def _when(self, time: float) -> str:
        """Without the year, if the plan is too short for that to be in doubt."""
        clock = self._clock
        if clock.begin is None or clock.unit == "seconds" or abs(time) > 26 * clock.week:
            return clock.rough(time)
        return f"{clock.outward(time) + datetime.timedelta(seconds=30):%a %d %b %H:%M}"

    def _place(self, time: float) -> float:
        return round(self._axis.share(0, time), 6)

    def _piece(self, piece: Piece) -> list[float]:
        return [piece[0], self._place(piece[1]), self._place(piece[2])]

    def _row(self, name: Hashable) -> dict[str, Any]:
        holds, is_machine = self._schedule.holds[name], name in self._schedule.lines
        return {
            "name": printable(f"machine {name}" if isinstance(name, int) else name),
            "isMachine": is_machine,
            "holds": [self._hold(name, hold) for hold in holds],
        }

    def _hold(self, name: Hashable, hold: Hold) -> list[Any]:
        """Of a task that passes from hand to hand, also what is true only of this one's part."""
        schedule = self._schedule
        if not schedule[hold.operation].handovers:
            return [hold.operation, hold.phase]
        work, setup = (schedule.stretches(hold, phase) for phase in (WORK, SETUP))
        span, others = [*map(self._when, schedule.span_of(hold))], schedule.beside(name, hold)
        own = {
            "work": [[*map(self._place, each)] for each in work],
            "setup": [[*map(self._place, each)] for each in setup] or None,
            "span" if work else "setupSpan": span,
            "with" if work else "setters": printable(listed(others, 50)),
            "handover": printable(spoken_handovers(schedule, name, hold)),
        }
        return [hold.operation, hold.phase, own]

    def _task(self, number: int) -> dict[str, Any]:
        shop, task, when = self._shop, self._schedule[number], self._when
        setups, record = self._schedule.setups[number], task.record
        found = {
            "job": shop.operations[number].job,
            "name": printable(task.operation),
            "machine": self._pieces.row_of[task.machine],
            "work": [[self._place(time) for time in each] for each in self._schedule.work[number]],
            "span": [when(task.start), when(task.end)],
            "with": printable(listed(task.resources, 50)),
            "status": record.status or ("pinned" if record.pin else None),
            "details": [[printable(it) for it in each] for each in shop.details_of(number).items()],
        }
        if setups:
            found |= {
                "setup": [[self._place(time) for time in each] for each in setups],
                "setupSpan": [when(setups[0][0]), when(setups[-1][1])],
                "setupLength": self._clock.rough_length(sum(end - start for start, end in setups)),
                "setters": printable(listed(task.setup_resources, 50)),
            }
        return {name: value for name, value in found.items() if value or value == 0}

    def _late_rows(self) -> Iterator[list[Any]]:
        when, schedule = self._when, self._schedule
        for job, alone, parts in reasons_of(schedule):
            times = [
                when(job.due or 0),
                when(job.end),
                self._clock.rough_length(job.lateness),
                when(alone),
            ]
            yield [
                printable(job.job),
                *times,
                [printable(spoken_part(schedule, it, 12)) for it in parts],
            ]

    def _change_rows(self) -> list[list[str]] | None:
        if (changes := changes_of(self._schedule)) is None:
            return None
        return [
            [
                printable("" if it is None else it)
                for it in (
                    *names,
                    None if old is None else self._when(old),
                    self._when(new),
                )
            ]
            for *names, old, new in change_rows(self._schedule, changes)
        ]
