"""A user's own ordering problem, and what all problems of this family share."""

import hashlib
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from permbees.core.arrays import Array, Floats, Longs, as_plain
from permbees.core.checks import as_cost, as_floats, check_whole, checked_labels
from permbees.core.errors import InputError, InvalidSolutionError, raise_faults
from permbees.core.notes import Notes
from permbees.core.wording import counted, previewed
from permbees.order_search.precedences import NO_PRECEDENCES, check_precedences, without_cycles
from permbees.reading.sources.frames import frame_columns, frame_index, is_frame

LARGEST_NUMBER = 1e100


class Ordering:
    """A problem whose solution is an array of the positions from 0, each once."""

    noun = "item"
    before = NO_PRECEDENCES
    runs_user_code = False

    def __init__(
        self, size: int, labels: Iterable[Hashable] | None, name: str, best_known: float | None
    ) -> None:
        self.size, self.name, self.best_known, self.notes = size, name, best_known, Notes()
        self.labels = checked_labels(labels, size, self.noun)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.name}: {self.summary()}>"

    @property
    def cost_name(self) -> str:
        return "cost"

    def summary(self) -> str:
        return counted(self.size, self.noun)

    def fingerprint(self) -> str | None:
        return None

    def unchecked_cost(self, order: Array) -> float:
        raise NotImplementedError

    def cost(self, solution: ArrayLike) -> float:
        """Return the cost of the order `solution`, or raise InvalidSolutionError."""
        return self.unchecked_cost(self.search_form(solution))

    def search_form(self, solution: ArrayLike) -> Array:
        """Numbers are positions from 0. A list of labels serves too, if it cannot be those."""
        if isinstance(solution, list | tuple) and not self._are_positions(solution):
            solution = self.positions(solution) if self._are_labels(solution) else solution
        order = np.asarray(solution)
        if order.ndim != 1 or not np.array_equal(np.sort(order), np.arange(self.size)):
            last = self.size - 1
            raise InvalidSolutionError(f"expected each of the {self.noun}s 0 to {last} once")
        check_precedences(self.before, order, self.labels)
        return order.astype(np.int32)

    def positions(self, labels: Sequence[Hashable]) -> Longs:
        """The order with these labels. Raises InvalidSolutionError unless it has each once."""
        position_of = self._position_of()
        for label in labels:
            if label not in position_of:
                raise InvalidSolutionError(f"there is no {self.noun} {label!r}")
        order = np.array([position_of[label] for label in labels], np.int64)
        counts = np.bincount(order, minlength=self.size)
        repeated = np.argsort(-counts, kind="stable")[: np.count_nonzero(counts > 1)]
        missing = np.flatnonzero(counts == 0).tolist()
        raise_faults(
            *(f"{self.noun} {self.labels[at]} comes {counts[at]} times" for at in repeated),
            *(f"{self.noun} {self.labels[at]} is missing" for at in missing),
        )
        return order

    def standard_form(self, solution: Array) -> Longs:
        return solution.astype(np.int64)

    def solution_fields(self, solution: Array) -> dict[str, Any]:
        return {"order": [self.labels[item] for item in solution.tolist()]}

    def preview(self, solution: Array) -> list[tuple[str, str]]:
        return [("order", previewed(solution, lambda item: str(self.labels[item]), most=20))]

    def _position_of(self) -> dict[Hashable, int]:
        """Each position by its label, and by that as text, since a file cannot tell 1 from "1"."""
        by_text: dict[Hashable, int] = {
            text: at
            for spelt in (str.strip, str)  # a table loses the spaces around a cell
            for at, text in enumerate(map(spelt, map(str, self.labels)))
        }
        return by_text | {label: at for at, label in enumerate(self.labels)}

    def _are_positions(self, items: Sequence[Any]) -> bool:
        return all(
            isinstance(each, int | float | np.number) and 0 <= each < self.size for each in items
        )

    def _are_labels(self, items: Sequence[Any]) -> bool:
        return self.labels != range(self.size) and all(isinstance(each, Hashable) for each in items)


class Permutation(Ordering):
    """The problem of the cheapest order of some items, by a cost of your own.

    Args:
        size: The number of items, which count from 0.
        cost: A function that takes an array of the items in order, and returns a number. NaN counts
            as worse than any number. A Numba function is called from compiled code, on all threads.
        before: Pairs of labels or positions. The cost only sees orders in which the first of each
            comes before the second.
        labels: A name for each item.
        name: What summaries and plots call it.
        best_known: A cost against which the error rate is measured.
    """

    runs_user_code = True

    def __init__(
        self,
        size: int,
        cost: Callable[[Longs], Any],
        *,
        before: Iterable[Sequence[Any]] = (),
        labels: Iterable[Hashable] | None = None,
        name: str = "permutation",
        best_known: float | None = None,
    ) -> None:
        if isinstance(size, Sequence):
            raise InputError("give the number of items first, and their names as labels=")
        check_whole("the size", size, 1, 10**7)
        if not callable(cost):
            raise InputError(f"the cost must be a function, not {type(cost).__name__}")
        super().__init__(int(size), labels, name, best_known)
        self.function = cost
        self.before = without_cycles(self._as_pairs(before), self.labels)

    def summary(self) -> str:
        rules = f", {counted(len(self.before), 'precedence')}" if len(self.before) else ""
        return super().summary() + rules

    def unchecked_cost(self, order: Array) -> float:
        return as_cost(self.function(order.astype(np.int64)))  # a copy, which it may change

    def _as_pairs(self, before: Iterable[Sequence[Any]]) -> list[tuple[int, int]]:
        """The pairs as positions. The user must give only labels, or only positions."""
        try:
            named = [as_plain(each) for earlier, later in before for each in (earlier, later)]
            position_of = {label: at for at, label in enumerate(self.labels)} if named else {}
            strangers = [each for each in named if each not in position_of]
        except (TypeError, ValueError):
            raise InputError("before must be a list of pairs, such as [(0, 2)]") from None
        are_positions = all(type(each) is int and 0 <= each < self.size for each in named)
        if strangers and not are_positions:
            raise InputError(f"before: there is no item {strangers[0]!r}")
        items = named if strangers else [position_of[each] for each in named]
        if are_positions and items != named:
            cause = "these numbers may be positions or labels"
            raise InputError(f"before: {cause}; make the labels text, or leave them out")
        return list(zip(items[::2], items[1::2], strict=True))


def checked_table(table: Any, what: str) -> tuple[Floats, list[Any] | None, list[Any] | None]:
    """Its numbers, and a data frame's names for the rows and the columns."""
    rows = columns = None
    if is_frame(table):
        cells = frame_columns(table)
        rows = frame_index(table)
        columns = list(table.columns)
        if cells and all(isinstance(cell, str) for cell in cells[0]):
            rows, cells, columns = cells[0], cells[1:], columns[1:]
        table = as_floats(cells, what).T
    numbers = np.array(as_floats(table, what), order="C")
    if numbers.ndim != 2 or not numbers.size:
        raise InputError(f"{what} must be a table of numbers, with rows of one length")
    if len(unusable := numbers[~(np.abs(numbers) <= LARGEST_NUMBER)]):
        raise InputError(f"{what} cannot hold {unusable[0]}")
    return numbers, rows, columns


def digest(kind: str, *tables: Floats) -> str:
    """A fingerprint of tables of one shape. They may be large, so they are hashed in pieces."""
    shape = tables[0].shape if len(tables) == 1 else (len(tables), *tables[0].shape)
    content = hashlib.sha256(f"{kind} {shape}".encode())
    for table in tables:
        for piece in np.array_split(table, 1 + table.size // 100_000):
            content.update((piece + 0.0).astype("<f8").tobytes())  # adding 0.0 turns -0.0 into 0.0
    return content.hexdigest()[:24]
