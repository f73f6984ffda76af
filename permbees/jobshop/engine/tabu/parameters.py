"""The settings of the tabu search, and of the population that is bred around it.

They were tuned by trial on the flexible and classic shops of docs/benchmarks.md, "Job shops".
"""

from typing import NamedTuple


class TabuParameters(NamedTuple):
    # A budget of `usual_steps` for each operation gets the usual population and patience. Both
    # grow with a larger budget, by these powers of it. Patience is in steps without a gain.
    usual_steps: int = 1600
    usual_population: int = 8
    usual_patience: int = 500
    operations_at_usual_patience: int = 250  # the patience is in proportion to the operations
    population_power: float = 0.3
    patience_power: float = 0.4
    largest_population: int = 40
    rigid_patience: int = 3  # so many times more, where no operation has a choice of machine
    evaluations_to_dispatch: int = 2000  # with fewer, only a given plan is searched from

    # The fewest and the most steps for which undoing a move is forbidden.
    machine_tenure: tuple[int, int] = (4, 13)
    order_tenure: tuple[int, int] = (3, 9)
    work_weight: float = 0.1  # what a tick of added work counts against a tick of makespan
    least_blending: float = 1 / 3  # the share of crossovers that blend, in a fully flexible shop

    # A run with no limit waits so long for a gain. These were set to take a few seconds.
    max_idle_steps: int = 1_200_000
    max_idle_work: int = 10**9  # steps times operations


TABU = TabuParameters()
