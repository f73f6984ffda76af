"""What the guided encodings share."""

from abc import abstractmethod

import numpy as np

from permbees.core.arrays import Flags, Floats, Ints, Longs
from permbees.core.encoding import Bees
from permbees.encodings.permutation import PermutationEncoding
from permbees.encodings.slices import Foragers, in_slices


class GuidedMoves(PermutationEncoding):
    moves_per_call: int  # few enough that the kernel returns in time for the clock

    @abstractmethod
    def _try_moves(self, sites: Bees, foragers: Foragers, steps: int, improved: Flags) -> bool:
        """See `TryMoves`."""

    def _forage(self, sites: Bees, owners: Longs, radii: Floats, moves: Longs, steps: int) -> Flags:
        foragers = Foragers(owners, radii, moves)
        return in_slices(self, self._try_moves, self.moves_per_call, sites, foragers, steps)

    def _pairs(self, solutions: Ints, others: Ints) -> tuple[Ints, Ints, tuple[int, ...]]:
        """Checked rows, one other or one for each, and the shape that their distances take."""
        usual_shapes = np.shape(solutions), (self.dimension,)
        if np.ndim(solutions) != 2 or np.shape(others) not in usual_shapes:
            solutions, others = np.broadcast_arrays(solutions, others)
        rows, other_rows = (
            np.reshape(each, (-1, np.shape(each)[-1])) for each in (solutions, others)
        )
        return self._as_rows(rows), self._as_rows(other_rows), np.shape(solutions)[:-1]
