"""The algorithms' own inner loops. They are imported on first use, since Numba is slow to load."""

import math

from permbees.core.arrays import Floats, Longs
from permbees.core.compiling.jit import kernel
from permbees.core.compiling.random import RandomState, below, new_state, uniform

__all__ = ["attract", "new_state", "step_from_partners"]


@kernel
def attract(
    places: Floats,
    before: Floats,
    costs: Floats,
    groups: Longs,
    steps: Floats,
    rule: tuple[float, float, float],
    state: RandomState,
) -> None:
    """Move each firefly toward each brighter one of its group. The brightest only wanders."""
    beta_0, beta_min, gamma = rule
    for own in range(len(places)):
        is_brightest = True
        for other in range(len(places)):
            if groups[other] != groups[own] or costs[other] >= costs[own]:
                continue
            is_brightest, squared = False, 0.0
            for axis in range(places.shape[1]):
                squared += (before[other, axis] - places[own, axis]) ** 2  # Eq. 5
            beta = beta_min + (beta_0 - beta_min) * math.exp(-gamma * squared)  # Eq. 4
            for axis in range(places.shape[1]):
                pull = beta * (before[other, axis] - places[own, axis])
                places[own, axis] += pull + steps[own, axis] * (uniform(state) - 0.5)  # Eq. 6
        if is_brightest:
            for axis in range(places.shape[1]):
                places[own, axis] += steps[own, axis] * (uniform(state) - 0.5)


@kernel
def step_from_partners(
    trials: Floats,
    sources: Floats,
    owners: Longs,
    bases: Floats,
    all_axes: bool,
    state: RandomState,
) -> None:
    """ABC's step. Each trial starts as its own source, and some axes become base + difference."""
    count, dimension = sources.shape
    for trial in range(len(owners)):
        own = owners[trial]
        partner = (own + 1 + below(state, count - 1)) % count
        first = 0 if all_axes else below(state, dimension)
        for axis in range(first, dimension if all_axes else first + 1):
            difference = sources[own, axis] - sources[partner, axis]
            trials[trial, axis] = bases[trial, axis] + (2 * uniform(state) - 1) * difference
