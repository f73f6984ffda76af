"""A schedule as a page for a wall screen or a phone. `page.js` draws what is gathered here."""

import datetime
from collections.abc import Hashable
from functools import cache
from typing import Any

from permbees.core.wording import listed, printable
from permbees.jobshop.floor.cells import Deadline, Length, Moment, Table, without_empty_columns
from permbees.jobshop.floor.changes import change_tables
from permbees.jobshop.floor.work_lists import end_of_stop, spoken_stop, status_of, work_lists
from permbees.jobshop.model.accounts import spoken_handovers, spoken_part, spoken_resource
from permbees.jobshop.model.changes import changes_of
from permbees.jobshop.model.crews import SETUP, WORK
from permbees.jobshop.model.holds import Hold
from permbees.jobshop.model.reasons import reasons_of
from permbees.jobshop.model.schedule import Schedule
from permbees.jobshop.plot.pieces import Pieces
from permbees.jobshop.plot.time_axis import TimeAxis
from permbees.plots.picture import Page, page_from
from permbees.plots.style import job_colour

LONGEST_TAG = 4  # where no name is longer, jobs need no numbers on their bars


def gantt_page(schedule: Schedule) -> Page:
    return page_from("permbees.jobshop.plot", _Facts(schedule).gathered())


class _Facts:
    """Each time is given as its place on the axis, from 0 to 1, or else in words."""

    def __init__(self, schedule: Schedule) -> None:
        self._schedule, self._shop, self._clock = schedule, schedule.model, schedule.model.clock
        self._pieces = Pieces(schedule)
        self._end = 1.02 * max(self._pieces.end, self._shop.now) or 1
        self._axis, self._when = TimeAxis(self._shop, self._end), cache(self._spoken_time)

    def gathered(self) -> dict[str, Any]:
        shop, schedule, changes = self._shop, self._schedule, changes_of(self._schedule)
        return {
            "ticks": [[self._place(time), *rest] for time, *rest in self._axis.candidate_ticks()],
            "now": [self._place(shop.now), self._when(shop.now)] if shop.now else None,
            "rows": [self._row(name, table) for name, table in work_lists(schedule).items()],
            "jobs": self._jobs(),
            "tasks": list(map(self._task, range(len(schedule)))),
            "closed": [[row, *map(self._place, span)] for row, *span in self._pieces.breaks],
            "late": [self._spelt(self._late_jobs())] if shop.has_due_dates else None,
            "changes": changes and list(map(self._spelt, change_tables(schedule, changes))),
        }

    def _spoken_time(self, time: float) -> str:
        """Leave out the year, if the plan is too short for that to be in doubt."""
        clock = self._clock
        if clock.begin is None or clock.unit == "seconds" or abs(time) > 26 * clock.week:
            return clock.rough(time)
        return f"{clock.outward(time) + datetime.timedelta(seconds=30):%a %d %b %H:%M}"

    def _words(self, cell: Any) -> Any:
        match cell:
            case Deadline(time) if type(day := self._clock.as_given(time)) is datetime.date:
                return f"{day:%a %d %b}" + f" {day.year}" * (abs(time) > 26 * self._clock.week)
            case Moment(time) | Deadline(time):
                return self._when(time)
            case Length(time):
                return self._clock.rough_length(time)
            case list():
                return list(map(printable, cell)) or ""
        return "" if cell is None else printable(cell)

    def _spelt(self, table: Table) -> Table:
        return without_empty_columns([list(map(self._words, row)) for row in table])

    def _place(self, time: float) -> float:
        return round(self._axis.share(0, min(time, self._end)), 6)

    def _jobs(self) -> list[dict[str, Any]]:
        jobs, last_rows = self._schedule.job_ends, {it.job: row for it, row in self._pieces.dues}
        are_names_short = all(len(str(job.job)) <= LONGEST_TAG for job in jobs)
        return [
            {
                "name": printable(job.job),
                "tag": None if are_names_short else str(number + 1),
                "colour": job_colour(number),
                "end": self._when(job.end),
                "due": None if job.due is None else self._words(Deadline(job.due)),
                "late": self._clock.rough_length(job.lateness) if job.lateness else None,
                "mark": [last_rows[job.job], self._place(job.due)]
                if job.due is not None and 0 <= job.due <= self._pieces.end
                else None,
            }
            for number, job in enumerate(jobs)
        ]

    def _row(self, name: Hashable, work_list: Table) -> dict[str, Any]:
        schedule, title = self._schedule, printable(spoken_resource(name))
        stops = []
        for start, end in self._shop.calendar(name).stops_between(0, self._end):
            span = f"From {self._when(start)} until {self._words(end_of_stop(schedule, end))}"
            words = f"{title} is {spoken_stop(schedule, name, start, end)}\n{span}"
            stops.append([self._place(start), self._place(end), words])
        return {
            "name": title,
            "isMachine": name in schedule.lines,
            "holds": [self._hold(name, hold) for hold in schedule.holds[name]],
            "stops": stops,
            "list": self._spelt(self._narrow(name, work_list)),
        }

    def _narrow(self, name: Hashable, work_list: Table) -> Table:
        """Make it fit a sheet or a phone: drop its own name, and join the details into one."""
        details, table = list(self._shop.details), []
        headings = work_list[0][: len(work_list[0]) - len(details)]
        for row in work_list[1:]:
            cells = dict(zip(headings, row, strict=False)) | {"resource": None}
            if name in self._schedule.lines and cells["machine"] == name:
                cells |= {"machine": None, "for": None}
            pairs = zip(details, row[len(headings) :], strict=True)
            notes = [f"{heading}: {it}" for heading, it in pairs if it not in (None, "")]
            table.append([*map(cells.get, headings), notes])
        return [[*headings, "details"], *table]

    def _hold(self, name: Hashable, hold: Hold) -> list[Any]:
        """Describe the hold, with whatever is true only of this one's part of the task."""
        schedule, own = self._schedule, dict[str, Any]()
        if idle := schedule.idle_span(hold):
            own["held"] = [*map(self._place, idle)]
        if schedule[hold.operation].handovers:
            work, setup = (schedule.stretches(hold, phase) for phase in (WORK, SETUP))
            own |= {
                "work": [[*map(self._place, each)] for each in work],
                "setup": [[*map(self._place, each)] for each in setup] or None,
                "span" if work else "setupSpan": [*map(self._when, schedule.span_of(hold))],
                "with" if work else "setters": printable(listed(schedule.beside(name, hold), 50)),
                "handover": printable(spoken_handovers(schedule, name, hold)),
            }
        return [hold.operation, hold.phase, *[own] * bool(own)]

    def _task(self, number: int) -> dict[str, Any]:
        shop, task, when = self._shop, self._schedule[number], self._when
        setups = self._schedule.setups[number]
        crew = dict.fromkeys(it for part in task.work_parts for it in part.resources)
        found = {
            "job": shop.operations[number].job,
            "name": printable(task.operation),
            "machine": self._pieces.row_of[task.machine],
            "work": [[self._place(time) for time in each] for each in self._schedule.work[number]],
            "span": [when(task.start), when(task.end)],
            "with": printable(listed(list(crew), 50)),
            "status": self._words(status_of(self._schedule, number)),
            "details": [printable(f"{it[0]}: {it[1]}") for it in shop.details_of(number).items()],
        }
        if setups:
            found |= {
                "setup": [[self._place(time) for time in each] for each in setups],
                "setupSpan": [when(setups[0][0]), when(setups[-1][1])],
                "setupLength": self._clock.rough_length(sum(end - start for start, end in setups)),
                "setters": printable(listed(task.setup_resources, 50)),
            }
        return {name: value for name, value in found.items() if value or value == 0}

    def _late_jobs(self) -> Table:
        table: Table = [
            ["job", "due", "ends", "late by", "in an empty shop", "where its time goes"]
        ]
        for reason in reasons_of(self._schedule):
            job, verdict = reason.job, "late even then" if reason.is_late_anyway else "on time"
            times = Deadline(job.due or 0), Moment(job.end), Length(job.lateness)
            parts = [spoken_part(self._schedule, it, 12) for it in reason.avoidable_first]
            table.append([job.job, *times, f"{verdict}, ending {self._when(reason.alone)}", parts])
        return table
