"""The best solution so far, saved while a run goes on."""

import logging
import math
from collections.abc import Callable
from pathlib import Path

from permbees.core.files import check_destination, write_text
from permbees.core.result import Result
from permbees.core.search import Rank, Search
from permbees.tables.json_text import format_json

log = logging.getLogger("permbees")

LEAST_SECONDS = 0.5  # between two saves
MAX_SHARE = 0.05  # of the run's time that saving may take


class Checkpoint:
    """The file is replaced whole, so a kill leaves the last one that was finished."""

    def __init__(self, path: Path) -> None:
        check_destination(path, (".json",))
        self._path, self._due, self._has_failed = path, 0.0, False
        self._saved: Rank | None = None

    def update(self, search: Search, result_so_far: Callable[[], Result]) -> None:
        is_new = search.best_rank != self._saved and math.isfinite(search.best_cost)
        if is_new and (began := search.seconds) >= self._due:
            self._saved = search.best_rank
            self.save(result_so_far())
            self._due = began + max(LEAST_SECONDS, (search.seconds - began) / MAX_SHARE)

    def save(self, result: Result) -> None:
        """A full disk must not end the search, whose result is then all that is left."""
        try:
            write_text(self._path, format_json(result.to_dict()) + "\n")
        except OSError as error:
            if not self._has_failed:
                log.warning("The checkpoint could not be saved: %s", error)
            self._has_failed = True
