"""What both charts draw, in the shop's plain times."""

from permbees.jobshop.model.calendar import Interval
from permbees.jobshop.model.crews import SETUP, WORK
from permbees.jobshop.model.schedule import Schedule

BAR_HEIGHT = 0.74
SETUP_COLOUR, BREAK_COLOUR, DOWN_COLOUR = "#555555", "#ececec", "#a8a8a8"

Piece = tuple[int, float, float]  # a machine's row, a start and an end


class Pieces:
    def __init__(self, schedule: Schedule) -> None:
        shop = schedule.model
        self.row_of = {name: row for row, name in enumerate(schedule.holds)}
        dues = [job.due for job in schedule.job_ends if job.due is not None]
        self.end = max(
            [schedule.makespan, *(due for due in dues if due <= 1.25 * schedule.makespan)]
        )
        # By task, each row that shows some of its work, with those stretches.
        self.work: list[dict[int, list[Interval]]] = [{} for _ in schedule]
        self.setups: list[Piece] = []
        self.held: list[Piece] = []  # between a setup and its work
        for name, row in self.row_of.items():
            for hold in schedule.holds[name]:
                if stretches := schedule.stretches(hold, WORK):
                    self.work[hold.operation].setdefault(row, []).extend(stretches)
                self.setups += [(row, *each) for each in schedule.stretches(hold, SETUP)]
                if span := schedule.idle_span(hold):
                    self.held.append((row, *span))
        working = [(row, shop.calendar(machine)) for machine, row in self.row_of.items()]
        end = 1.01 * self.end
        self.breaks: list[Piece] = [
            (row, *each) for row, time in working for each in time.breaks(0, end) if time.shifts
        ]
        self.stops: list[Piece] = [
            (row, *each) for row, time in working for each in time.stops_until(end)
        ]
        last_tasks = {task.job: task for task in sorted(schedule, key=lambda task: task.end)}
        # Each job that has a due date, with the row of its last operation.
        self.dues = [
            (job, self.row_of[last_tasks[job.job].machine])
            for job in schedule.job_ends
            if job.due is not None
        ]
