"""The settings by which a flow shop's orders are built, before they are annealed.

They were tuned by trial on the flow shops that docs/benchmarks.md names under "Orderings".
"""

from typing import NamedTuple


class FlowShopParameters(NamedTuple):
    # Beam search.
    beam_share: float = 0.8  # of the budget
    beam_growth: int = 2  # of the width, from one beam to the next
    idle_in_makespan: float = 2.0  # the weight of idle time in the guide, for each objective
    idle_in_flow_time: float = 0.4
    weight_spread: float = 1.5  # each thread draws a weight within this factor
    slack: float = 0.1  # in mean processing times; it keeps the guide finite at the best cost

    # Greedy orders, each from a larger pool of jobs, come first if a beam is more work than this.
    # A beam's work is the jobs squared, times the machines.
    quick_work: int = 10**8
    work_without_time_limit: int = 10**10
    first_pool: int = 16
    pool_growth: int = 4
    beam_over_full_pool: float = 2.5  # the time of the narrowest beam, which scores both ends


FLOW_SHOPS = FlowShopParameters()
