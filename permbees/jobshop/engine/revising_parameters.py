"""The settings of the search that starts from an earlier plan, beside those of the annealing.

They were tuned by trial on the events of docs/benchmarks.md, "Planning again".
"""

from typing import NamedTuple


class RevisingParameters(NamedTuple):
    # The shares of the budget for a search that knows nothing of the old plan.
    fresh_share: float = 0.9  # if changes are free
    founding_share: float = 0.3  # otherwise, since a good plan may lie many changes away

    # Breeding, as for an annealing `Style`. With a budget for fewer generations there is none.
    least_generations: int = 4
    population: int = 16
    trials: int = 40
    shares: tuple[float, float] = (0.025, 0.001)
    first_heat: float = 0.3  # a child's first temperature, in usual operations
    heats: tuple[float, float, float] = (
        0.003,
        0.012,
        0.05,
    )  # the first shares of the old plan's annealings

    # A tiny shop can afford to start so hot that it forgets the plan, which frees it from any trap.
    tiny_shop: int = 30  # operations
    melting: int = 100  # the temperature, in usual operations
    melting_trials: int = 5000

    # Fitting in new jobs when nothing may change. These were set to take under a second.
    fitting_trials: int = 600  # for each new operation
    fitting_work: int = 4_000_000  # the most trials, times all operations


REVISING = RevisingParameters()
