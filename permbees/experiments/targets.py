"""The costs that a run may reach on its way, by which runs on different instances compare."""

import numpy as np

from permbees.core.arrays import Floats, Longs

ERRORS_ON_FUNCTIONS = np.logspace(2, -8, 51)  # those of BBOB
SHARES_ON_THE_REST = np.append(np.logspace(0, -4, 21), 0)  # from 100% to 0.01%, and none


def targets_above(best: float, is_function: bool) -> Floats:
    """Return the targets from the easiest to the hardest."""
    if is_function or not best:
        margins: Floats = ERRORS_ON_FUNCTIONS
    else:
        margins = abs(best) * SHARES_ON_THE_REST
    return best + margins


def first_hits(costs: Floats, targets: Floats) -> Longs:
    """Find the first of these falling costs that meets each target, or else give their number."""
    return np.searchsorted(-costs, -targets)
