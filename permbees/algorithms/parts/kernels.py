"""The algorithms' own inner loops. They are imported on first use, since Numba is slow to load."""

import math

from permbees.core.arrays import Floats, Longs
from permbees.core.compiling.jit import kernel
from permbees.core.compiling.random import RandomState, below, new_state, uniform

__all__ = ["attract", "new_state", "number_waves", "step_from_partners"]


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
    partners: Longs,
    bases: Floats,
    all_axes: bool,
    state: RandomState,
) -> None:
    """ABC's step. Each trial starts as its own source, and some axes become base + difference.

    If `partners` is empty, they are drawn here.
    """
    count, dimension = sources.shape
    for trial in range(len(owners)):
        own = owners[trial]
        partner = partners[trial] if len(partners) else (own + 1 + below(state, count - 1)) % count
        first = 0 if all_axes else below(state, dimension)
        for axis in range(first, dimension if all_axes else first + 1):
            difference = sources[own, axis] - sources[partner, axis]
            trials[trial, axis] = bases[trial, axis] + (2 * uniform(state) - 1) * difference


@kernel
def number_waves(owners: Longs, partners: Longs, written: Longs, read: Longs, waves: Longs) -> None:
    """Put each trial in the earliest wave, from 1, that gives what taking them in turn would.

    That is after any earlier trial that may change its source or its partner, and not before any
    that reads its source. `written` and `read` are zeros, one for each source.
    """
    for trial in range(len(owners)):
        own, partner = owners[trial], partners[trial]
        waves[trial] = written[own] = max(written[own] + 1, written[partner] + 1, read[own])
        read[partner] = max(read[partner], waves[trial])
