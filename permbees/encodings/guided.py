"""What the guided encodings share: moves tried inside a kernel, counted and within the budget."""

from abc import abstractmethod

import numpy as np

from permbees.core.arrays import Flags, Floats, Ints, Longs
from permbees.core.encoding import Bees, Move
from permbees.core.errors import InputError
from permbees.encodings.permutation import PermutationEncoding


class GuidedMoves(PermutationEncoding):
    moves_per_call: int  # few enough that the kernel returns in time for the clock

    @abstractmethod
    def _try_moves(
        self, sites: Bees, owners: Longs, radii: Floats, moves: Longs, steps: int, improved: Flags
    ) -> bool:
        """In each of `steps` rounds, each site tries its foragers' moves and makes the best.

        A site's foragers stand together in `owners`. Returns whether the sites were solutions.
        """

    def forage(
        self, sites: Bees, owners: Longs, radii: Floats, move: Move | Longs = Move.SCATTER
    ) -> Flags:
        owners, radii, moves = self._single_moves(np.asarray(owners), radii, move)
        together, improved = owners.argsort(kind="stable"), np.zeros(len(sites), np.bool_)
        for start in range(0, len(owners), self.moves_per_call):
            part = together[start : start + self.moves_per_call]
            self._work(sites, owners[part], radii[part], moves[part], 1, improved)
        return improved

    def climb(self, bees: Bees, move: Move | Longs, steps: int) -> Flags:
        owners, radii, moves = self._single_moves(np.arange(len(bees)), np.ones(len(bees)), move)
        improved = np.zeros(len(bees), np.bool_)
        while steps > 0 and len(owners):
            most = min(self.moves_per_call, self.search.evaluations_left)
            now = min(steps, max(1, most // len(owners)))
            for start in range(0, len(owners), self.moves_per_call):
                part = slice(start, start + self.moves_per_call)
                self._work(bees, owners[part], radii[part], moves[part], now, improved)
            steps -= now
        return improved

    def _work(
        self, sites: Bees, owners: Longs, radii: Floats, moves: Longs, steps: int, improved: Flags
    ) -> None:
        search, rows = self.search, sites.solutions
        search.check()
        is_shaped = rows.shape == (len(sites), self.dimension) and rows.dtype == np.int32
        are_owned = 0 <= owners[0] <= owners[-1] < len(sites)
        owners = owners[: search.evaluations_left]
        if not (
            is_shaped
            and are_owned
            and self._try_moves(sites, owners, radii, moves, steps, improved)
        ):
            raise InputError(
                "the sites must be this problem's solutions, and each owner one of them"
            )
        search.evaluations += steps * len(owners)
        best = np.where(improved, sites.costs, np.inf).argmin()
        if improved[best] and sites.costs[best] < search.best_cost:
            self.offer(rows[best], float(sites.costs[best]))

    def _pairs(self, solutions: Ints, others: Ints) -> tuple[Ints, Ints, tuple[int, ...]]:
        """Checked rows, one other or one for each, and the shape that their distances take."""
        usual_shapes = np.shape(solutions), (self.dimension,)
        if np.ndim(solutions) != 2 or np.shape(others) not in usual_shapes:
            solutions, others = np.broadcast_arrays(solutions, others)
        rows, other_rows = (
            np.reshape(each, (-1, np.shape(each)[-1])) for each in (solutions, others)
        )
        return self._as_rows(rows), self._as_rows(other_rows), np.shape(solutions)[:-1]
