"""A campaign's progress bar, which is shown on a terminal only."""

import time

from permbees.cli.output import status_line
from permbees.core.wording import progress_bar


class ProgressBar:
    def __init__(self) -> None:
        self._start: tuple[float, int] | None = None  # the time, and the runs finished by then

    def __call__(self, finished: int, total: int) -> None:
        now = time.monotonic()
        started, at_start = self._start = self._start or (now, finished)
        text = f"{progress_bar(finished, total)} {finished:,} of {total:,} runs"
        if finished > at_start:
            left = (now - started) * (total - finished) / (finished - at_start)
            hours, seconds = divmod(round(left), 3600)
            text += f", {hours}:{seconds // 60:02}:{seconds % 60:02} remaining"
        status_line.show(text)
        if finished == total:
            status_line.clear()
            self._start = None
