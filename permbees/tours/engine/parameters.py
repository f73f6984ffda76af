"""The settings of the search of tours.

They were tuned by trial on the tours that docs/benchmarks.md names under "Tours". Sizes are in
nodes. A *descent* is the work of leading a greedy tour to a local optimum, by which budgets are
measured on any machine.
"""

from typing import NamedTuple


class TourParameters(NamedTuple):
    # Local search. A depth is the most steps in one Lin-Kernighan chain.
    founder_depth: int = 3  # deeper chains cost more than they save the population
    polish_depth: int = 5
    kick_depth: int = 6
    looks_per_kick: int = 2000  # at most
    walk_steps: int = 12  # along candidate edges, from one cut of a kick to the next
    always_descended: int = 2000  # so small a tour gets its first descent even past the time limit
    largest_whole_descent: int = 100_000  # a larger tour descends by regions

    # One founder in a few is wild. It costs as much as five tame ones, and brings another shape.
    nodes_per_tame_founder: int = 800
    longest_tame_run: int = 8

    # Breeding.
    first_population: int = 30
    growth: int = 4  # from one population to the next
    brood_halved_above: tuple[int, int] = (8000, 20_000)
    min_members: int = 4
    max_members: int = 1000
    max_nodes_in_all: int = 10_000_000  # in a population, at 20 bytes each
    share_of_a_trial: float = 0.05  # if founding costs more, no larger population can follow
    # Each has the fields of a `Pace`. Small broods make for short generations, so there is room for
    # more members and a later end.
    usual_pace: tuple[float, float, float] = (0.28, 0.7, 0.75)
    pace_of_small_broods: tuple[float, float, float] = (0.35, 0.75, 0.85)
    small_brood: int = 10
    slowing: float = 0.15  # if a generation replaces less of the population, children take blocks
    stalled: float = 0.03  # if so many generations in a row replace no more than this, it ends
    stalled_generations: int = 8
    max_partners: int = 8  # the AB-cycles that may join the first in a block

    # Whether the whole tour is bred, or one region of it at a time.
    always_whole: int = 4000
    whole_evolution: int = 40  # the descents that such a tour needs; a larger one needs more
    largest_whole_population: int = 60_000

    # Regions. The first sweeps are brief, since a region is held back by the poor tour around it.
    sweep_shares: tuple[float, ...] = (0.06, 0.07, 0.1, 0.3, 0.4, 0.5)  # of the budget left
    two_sweeps: int = 150  # with a budget of fewer descents, there is one main sweep
    main_sweep_share: float = 0.8
    smallest_region: int = 1600
    largest_region: int = 12_000
    region_nodes_per_descent: int = 40  # of the budget left
    region_growth: float = 1.3  # of the population, from one sweep to the next
    max_members_in_a_region: int = 200
    overlap_steps: int = 4  # along candidate edges, into finished regions
    max_size_with_overlap: float = 1.7  # as a multiple of the size without

    # The skeleton of long edges, which is bred before each sweep of a very large tour.
    skeleton_from: int = 20_000
    max_skeleton_edges: int = 8000
    skeleton_members: int = 60
    skeleton_share: float = 0.08  # of the budget left
    skeleton_noise: float = 0.3  # on the logarithm of an edge's length, so that each one differs

    # A run with no limit stops when so many evaluations gain less than this share.
    patience: int = 1_000_000
    patience_per_node: int = 5000
    slight_gain: float = 1e-4
    max_members_without_limit: int = 500
    max_nodes_without_limit: int = 2_000_000


TOURS = TourParameters()
