"""The settings of the searches of shops, tuned by trial on those of docs/benchmarks.md."""

import math
from typing import NamedTuple


class TabuParameters(NamedTuple):
    """The tabu search, and the population that is bred around it."""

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


class FirstPlanParameters(NamedTuple):
    """Its first plans. They matter most on large shops, where it has time for little."""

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


class AnnealingParameters(NamedTuple):
    """The temperature is never set, but follows a wanted *share* of accepted uphill moves."""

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


ANNEAL = AnnealingParameters()


class StaffedParameters(NamedTuple):
    """Shops with people and tools, beside the settings of the annealing."""

    # Searching the easier shop first, in which nothing is needed but the machines.
    small_shop: int = 40  # operations; for so few it is not worth compiling a second engine
    large_shop: int = 300
    least_evaluations: int = 2000  # that are worth sharing with it
    slight_loss: float = 0.003  # if the needs raise a plan's cost by less, they never bind
    heavy_loss: float = 0.3  # if they raise a makespan by more, the easier shop is no guide
    probes: int = 3  # brief searches of it, each with the next share of the budget left
    probe_share: float = 0.07
    unbound_share: float = 0.98  # that it gets if the needs never bind
    large_shop_share: float = 0.25  # that it gets otherwise, in a large shop
    repair_shares: tuple[float, float] = (0.005, 0.0003)  # few uphill moves, to keep what was found

    # What dispatching looks at, so that a pass over a huge shop stays quick.
    horizon: int = 2  # what arrives within the time of so many usual operations
    max_waiting: int = 1000  # operations
    max_waiting_if_hurried: int = 8  # once the time is up, and a pass must still be finished
    max_ways: int = 4  # of one option

    # The chances by which a move is drawn.
    guided: float = 0.5  # that its step is one whose delay costs something
    other_crew: float = 0.02
    freeing_the_crew: float = 0.7  # that an operation which is bound to its crew is let go
    leaving_the_old_crew: float = 0.3  # that one which has it still is let go, in planning again
    # Work that is pushed out of its people's shift loses a day, and so does all that follows it. So
    # in this share of the moves, any operation leaves its old crew if that saves it enough time.
    loosening: float = 0.5
    widest_margin: float = 8  # of that time, in usual operations
    setup_alone: float = 0.1  # that a setup moves without its work
    other_machine: float = 0.3
    other_machine_if_not_queued: float = 0.7
    blind_shift: float = 0.5  # that it moves by some steps, and not just past its blocker

    # Judging a move.
    scarcity_weight: float = 0.5  # of the scarce resources' last ends, beside the makespan
    scarcity_power: int = 8  # a resource that is 10% less busy than another counts 43% as much
    lenience: float = 0.15  # in usual operations: by how much the outlook may be too bad


STAFFING = StaffedParameters()


class RevisingParameters(NamedTuple):
    """Planning again, beside the settings of the annealing."""

    # The shares of the budget for a search that knows nothing of the old plan.
    fresh_share: float = 0.9  # if changes are free
    founding_share: float = 0.3  # otherwise, since a good plan may lie many changes away

    # Breeding, as for an annealing `Style`. With a budget for fewer generations there is none.
    least_generations: int = 4
    population: int = 16
    trials: int = 40
    shares: tuple[float, float] = (0.025, 0.001)
    first_heat: float = 0.3  # a child's first temperature, in usual operations
    heats: tuple[float, ...] = (0.003, 0.012, 0.05)  # the first shares of the old plan's annealings

    # A tiny shop can afford to start so hot that it forgets the plan, which frees it from any trap.
    tiny_shop: int = 30  # operations
    melting: int = 100  # the temperature, in usual operations
    melting_trials: int = 5000

    # Fitting in new jobs when nothing may change. These were set to take under a second.
    fitting_trials: int = 600  # for each new operation
    fitting_work: int = 4_000_000  # the most trials, times all operations


REVISING = RevisingParameters()


class AsapParameters(NamedTuple):
    """Jobs that are due as soon as harms no other."""

    first_share: float = 0.4  # of the budget, for the plan that they must not harm
    # Each search's share of the budget left, where they start between now and their best start so
    # far, and whether the other jobs may change.
    rounds: tuple[tuple[float, float, bool], ...] = (
        (0.2, 0, False),
        (0.2, 0.3, False),
        (0.4, 0, True),
        (0.4, 0.5, True),
        (0.95, 1, True),
    )
    penalty: float = 300  # of a tick of harm to another job, beside a tick of their own
    price: float = 0.03  # of a change, in usual operations


ASAP = AsapParameters()
