"""An encoding that records what an algorithm does with it. A run with no trace never meets it."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np

from permbees.core.arrays import Array, Flags, Floats, Longs
from permbees.core.encoding import Bees, Move, Moves
from permbees.core.trace import MAX_FRAMES, MAX_ROWS, Frame, Row, Trace
from permbees.encodings.base import OWN, BaseEncoding
from permbees.encodings.permutation import GREEDY_MOVES, PermutationEncoding

# By `Move`, and then a user's own.
ORDER_MOVES = ("swap", "insertion", "reversal", "3-opt", *["any move"] * 3, "own move")
VECTOR_MOVES = (*["one coordinate"] * 4, "all coordinates", *["one coordinate"] * 2, "own move")
ATTRIBUTES = (
    *("dimension", "diameter", "unit_radius", "has_plateaus", "usual_bees", "usual_moves"),
    *("problem", "layout", "lower", "upper", "distances", "decode", "encode"),
)


class TracedEncoding:
    """An iteration is recorded at the first call after it, so no algorithm needs to know of this.

    Unless one tells `search.watch` otherwise, its bees are the last sites that it gave, or else the
    last rows that it had scored.
    """

    def __init__(self, encoding: BaseEncoding, trace: Trace) -> None:
        self._encoding, self._trace, self._search = encoding, trace, encoding.search
        for name in (it for it in ATTRIBUTES if hasattr(encoding, it)):
            setattr(self, name, getattr(encoding, name))
        self._is_order = isinstance(encoding, PermutationEncoding)
        self._names = ORDER_MOVES if self._is_order else VECTOR_MOVES
        self._tries, self._successes = Counter[str](), Counter[str]()
        self._sites: Bees | None = None
        self._scored: Bees | None = None
        self._maker: str | None = None  # of the rows that are yet to be scored
        self._unjudged: tuple[str, Bees, float] | None = None  # with the cost that they should beat
        self._iteration, self._stride, self._gains, self._gains_per_frame = 0, 1, 0, 1
        self._best_cost = np.inf

    def sample(self, count: int) -> Bees:
        self._notice()
        best = self._search.best_cost
        return self._noted("scout", self._encoding.sample(count), best)

    def random(self, count: int) -> Array:
        self._made_by("scout")
        return self._encoding.random(count)

    def neighbours(self, solutions: Array, radii: Floats, move: Moves = Move.SCATTER) -> Array:
        kinds = np.unique(self._kinds(move, len(solutions)))
        self._made_by(self._names[kinds[0] if len(kinds) == 1 else Move.MUTATE])
        return self._encoding.neighbours(solutions, radii, move)

    def crossover(self, firsts: Array, seconds: Array, shares: Floats) -> Array:
        self._made_by("crossover")
        return self._encoding.crossover(firsts, seconds, shares)

    def evaluate(self, solutions: Array) -> Bees:
        self._notice()
        kind, best, self._maker = self._maker or "step", self._search.best_cost, None
        return self._noted(kind, self._encoding.evaluate(solutions), best)

    def keep_better(self, sites: Bees, owners: Longs, trials: Bees, ties: bool = False) -> Flags:
        before, self._sites = sites.costs.copy(), sites
        changed = self._encoding.keep_better(sites, owners, trials, ties)
        if self._unjudged and self._unjudged[1] is trials:
            self._successes[self._unjudged[0]] += int((trials.costs < before[owners]).sum())
            self._unjudged = None
        return changed

    def forage(
        self, sites: Bees, owners: Longs, radii: Floats, move: Moves = Move.SCATTER
    ) -> Flags:
        self._notice()
        improved = self._encoding.forage(sites, owners, radii, move)
        self._count(sites, self._kinds(move, len(owners)), 1)
        return improved

    def climb(self, bees: Bees, move: Moves, steps: int) -> Flags:
        self._notice()
        improved = self._encoding.climb(bees, move, steps)
        self._count(bees, self._kinds(move, len(bees)), steps)
        return improved

    def close(self) -> None:
        """The last row is that of the run's end, even if that cut an iteration short."""
        self._judge()
        rows, frames = self._trace.rows, self._trace.frames
        if not rows or rows[-1]["evaluations"] < self._search.evaluations:
            self._record(max(self._search.iterations, self._iteration + 1))
        if self._search.best_solution is not None and not (frames and self._is_shown(frames[-1])):
            frames.append(self._frame())

    def _kinds(self, move: Moves, count: int) -> Longs:
        if callable(move):
            return np.full(count, OWN)
        kinds = np.broadcast_to(move, count) & OWN
        if self._is_order and (greedy := np.count_nonzero(kinds == Move.GREEDY)):
            kinds = np.append(kinds[kinds != Move.GREEDY], GREEDY_MOVES.repeat(greedy))
        return kinds if self._encoding.has_kinds_of_move else np.full(len(kinds), Move.SCATTER)

    def _count(self, sites: Bees, kinds: Longs, steps: int) -> None:
        self._sites, successes = sites, self._encoding.successes
        for kind, count in enumerate(np.bincount(kinds).tolist()):
            if count:
                self._tries[self._names[kind]] += count * steps
                self._successes[self._names[kind]] += int(successes[kind])
        successes[:] = 0

    def _made_by(self, kind: str) -> None:
        self._notice()
        self._maker = self._maker or kind

    def _noted(self, kind: str, bees: Bees, best_cost: float) -> Bees:
        self._tries[kind] += len(bees)
        self._scored, self._unjudged = bees, (kind, bees, best_cost)
        return bees

    def _judge(self) -> None:
        """Rows that were held against no site succeed if they beat the best so far."""
        if self._unjudged:
            kind, bees, best_cost = self._unjudged
            self._successes[kind] += int((bees.costs < best_cost).sum())
            self._unjudged = None

    def _notice(self) -> None:
        self._judge()
        iterations, trace = self._search.iterations, self._trace
        if iterations == self._iteration:
            return
        self._iteration = iterations
        if iterations % self._stride == 0:
            self._record(iterations)
        if len(trace.rows) >= MAX_ROWS:
            self._stride *= 2
            del trace.rows[::2], trace.points[::2]
        if self._search.best_cost != self._best_cost:
            self._note_gain()

    def _note_gain(self) -> None:
        frames, self._best_cost = self._trace.frames, self._search.best_cost
        if self._gains % self._gains_per_frame == 0:
            frames.append(self._frame())
        self._gains += 1
        if len(frames) >= MAX_FRAMES:
            self._gains_per_frame *= 2
            del frames[1::2]

    def _frame(self) -> Frame:
        assert self._search.best_solution is not None
        return Frame(self._iteration, self._search.best_cost, self._search.best_solution)

    def _is_shown(self, frame: Frame) -> bool:
        return frame.solution is self._search.best_solution

    def _record(self, iteration: int) -> None:
        search = self._search
        more: dict[str, Any] = {}
        bees = self._sites or self._scored
        if search.describe:
            bees, more = search.describe()
        if not bees:
            return
        apart = self._encoding.distances(bees.solutions, bees.solutions[bees.costs.argmin()])
        row: Row = {
            "iteration": iteration,
            "evaluations": search.evaluations,
            "seconds": search.seconds,
            "best": search.best_cost,
            "mean": float(bees.costs.mean()),
            "diversity": float(apart.sum())
            / max(1, len(bees) - 1)
            / (self._encoding.diameter or 1),
        }
        successes = {kind: self._successes[kind] for kind in self._tries}
        self._trace.rows.append(row | _flat({"tries": self._tries, "successes": successes, **more}))
        if self._encoding.dimension == 2:
            self._trace.points.append(bees.solutions.copy())


def _flat(numbers: Mapping[str, Any]) -> Row:
    """A list or a dictionary becomes a column for each of its members, such as "patch cost: 1"."""
    row: Row = {}
    for name, value in numbers.items():
        if isinstance(value, Mapping):
            row |= {f"{name}: {key}": it for key, it in value.items()}
        elif np.ndim(value):
            row |= {f"{name}: {at}": it for at, it in enumerate(np.asarray(value).tolist(), 1)}
        else:
            row[name] = float(value)
    return row
