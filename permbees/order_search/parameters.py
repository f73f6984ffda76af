"""The settings of the search of orderings. A problem may also set its own `Breeding`.

They were tuned by trial on the flow shops, assignments and routes that docs/benchmarks.md names
under "Orderings". The temperature is never set, but follows a wanted *share* of accepted uphill
moves.
"""

from typing import NamedTuple


class OrderParameters(NamedTuple):
    # The shares at which an order is random, still loose, settling, and no longer changes.
    hot: float = 0.6
    mild: float = 0.06
    cold: float = 0.002
    frozen: float = 0.0005
    widest_cooling: int = 60  # the first share of a lone annealing over its last
    stages: int = 100  # of an annealing; the threads meet after each
    slow_pace: float = 0.01  # at which the temperature follows the share
    quick_pace: float = 0.03  # the same, while it is being found

    # A cost is *coarse* if this share of its rises are by the least step, over so many moves.
    least_coarseness: float = 0.15
    coarseness_probes: int = 400
    min_items_for_plateaus: int = 20
    plateau_shares: tuple[float, float] = (1e-5, 1e-6)  # the first and the last, for such a cost

    # Breeding. The population and a child's effort grow slowly beyond the usual effort.
    usual_effort: int = 10_000
    usual_child_effort: int = 12
    founders_stage: float = 0.2  # where founders join the way from hot to frozen
    swaps_for_places: float = 0.7  # children inherit places if swaps earn this share of the rewards
    max_items_to_list: int = 7  # with so few, every order is tried

    # Measuring the speed, under a time limit.
    probe_share: float = 0.002  # of the limit
    max_probes: int = 18
    brief_seconds: float = 0.002  # a shorter walk shows the cost of a call, and not the speed

    # Learning which tactics pay.
    draws_per_weighing: int = 1024
    least_reward: float = 0.02  # for an accepted move, in temperatures
    max_reward: float = 2.0
    least_weight: float = 0.02  # a tactic of the usual merit has 1
    fading: float = 0.95  # the share of the records that outlasts a weighing
    memory_entries: int = 8  # the neighbours and the places that are remembered of each item

    # The price of a violation changes by this factor, and stays within that of its usual value.
    price_step: float = 1.05
    price_range: float = 1000.0


ORDERS = OrderParameters()
