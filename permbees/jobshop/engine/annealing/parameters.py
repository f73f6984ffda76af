"""The settings of the annealing of shops with rules.

They were tuned by trial on the shops that docs/benchmarks.md names under "Workshops with rules".
The temperature is never set, but follows a wanted *share* of accepted uphill moves.
"""

from typing import NamedTuple


class AnnealingParameters(NamedTuple):
    # Tuning the weights of dispatching. It gets the greater share of the budget on a large shop.
    tuning_share: float = 0.2
    tuning_share_if_large: float = 0.8
    tuning_rounds: int = 60
    tuning_passes: int = 10  # in one round, but fewer if they would place more than the next
    tuning_operations: int = 50_000
    staffed_work: int = 25  # with people, a move takes as long as in a shop so many times larger

    # Breeding. The first two have the fields of a `Style`, for the usual budget. A sum over the
    # jobs depends on the order of whole jobs, which breeding changes and annealing hardly does.
    for_sums: tuple[int, int, tuple[float, float]] = (14, 55, (0.04, 0.004))
    for_makespan: tuple[int, int, tuple[float, float]] = (6, 180, (0.02, 0.003))
    usual_budget: int = 24_000  # evaluations for each operation
    largest_population: int = 40
    founding_passes: int = 300  # of dispatching, for each founder
    founding_spread: float = 0.5  # the deviation of the favours that a founder gives the jobs
    crossing_share: float = 0.85  # of the children; the others move one job in time
    reheating: int = 4  # a child starts at so many times its parents' last temperature

    # One long annealing, where the budget is too small for breeding.
    lone_shares: tuple[float, float] = (0.01, 0.0005)  # at its start and at its end
    lone_trials: int = 20_000  # between two meetings of the threads
    race_length: float = 0.6  # the share of it after which only the best plan is left

    adaptation: float = 0.01  # by how much one accepted uphill move cools
    least_rise: float = 0.3  # in temperatures; a smaller rise does not count as uphill

    # The chances by which a move is drawn.
    unguided_share: float = 0.05  # that its operation is any, and not one that costs something
    reassigning_share: float = 0.5  # that the operation goes to another machine
    onward_chance: float = 0.45  # that a shift passes one operation more
    ignoring_family: float = 0.7  # that no place beside the same family is looked for
    family_reach: int = 8  # the places on each side in which one is looked for
    homeward_share: float = 0.15  # that a changed operation goes back to its old place
    new_share: float = 0.2  # that the operation is one which the old plan did not have

    # What is added to the cost, to guide the search over its plateaus.
    tie_weight: float = 0.001  # of the makespan, beside a sum
    work_weight: float = 0.5  # of a machine's mean work, beside the makespan
    pin_weight: int = 20  # of a tick by which a pin is missed, beside a tick of delay to all jobs
    slight_price: float = 0.4  # of a free change, in ticks of the lightest job
    late_job_energy: int = 6  # in usual operations; see `job_energy`


ANNEAL = AnnealingParameters()
