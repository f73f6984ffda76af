"""The settings by which the first plans of the tabu search are made.

They were tuned by trial on the shops of docs/benchmarks.md, "Job shops". They matter most on the
large ones, where the tabu search has time for little.
"""

import math
from typing import NamedTuple


class FirstPlanParameters(NamedTuple):
    max_share: float = 0.4  # of the budget
    patience: int = 300  # passes without a gain that end the race
    passes_before_dropping: int = 40  # from then on, the worst leaves the race in each round
    founding_passes: int = 200  # for each founder of the population

    # The ways to judge urgency that race. Each has the fields of an `UrgencyRule`. The first is
    # plain dispatching, and the others prefer short operations, or learn from pass to pass.
    urgency_rules: tuple[tuple[float, float, float], ...] = (
        (0.0, 0.0, 0.0),
        (3.0, 0.5, 0.1),
        (0.0, 0.9, 0.3),
        (5.0, 0.5, 1.0),
    )

    # The ways to choose a machine that are tried. Each tolerance and penalty is tried with each
    # pricing. See `Policy` for all three.
    tolerances_and_penalties: tuple[tuple[float, float], ...] = (
        (0.3, 100),
        (1, 10),
        (0.1, 10),
        (0.5, 3),
        (math.inf, 3),
        (1, 1000),
    )
    pricings: tuple[float, float] = (0.9, 0.0)
    policy_passes: int = 20  # for each of them, but fewer if they would place more than the next
    operations_per_policy: int = 5000

    # A consensus is sought if the mean job takes the first of these shares of the lower bound,
    # and it or the mean machine takes the second. Random square shops have up to 0.86 for both,
    # and gain nothing from one.
    long_jobs: float = 0.75
    hardly_idle: float = 0.87
    horizons: tuple[float, float, float] = (1.0, 1.03, 1.1)  # as multiples of the lower bound
    max_idle_plans: int = 6  # without a gain, before it is given up
    evaluations_per_plan: int = 100  # a plan takes about as long as so many tabu steps
    rounds_per_plan: int = 15
    consensus_memory: float = 0.99  # the share of the disagreement that outlasts a round


FIRST_PLANS = FirstPlanParameters()
