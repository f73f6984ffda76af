"""What both charts draw, in the shop's plain times."""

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
        self.work = schedule.work
        # For each task the rows that show its work: its machine's, and its people's and tools'.
        self.rows = [
            [self.row_of[it] for it in (task.machine, *task.resources)] for task in schedule
        ]
        self.setups: list[Piece] = [
            (self.row_of[name], *stretch)
            for task, stretches in zip(schedule, schedule.setups, strict=True)
            for name in (task.machine, *task.setup_resources)
            for stretch in stretches
        ]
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
