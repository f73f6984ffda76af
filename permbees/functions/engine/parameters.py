"""The settings of the search of functions. Calls are counted for each variable.

They were tuned by trial on instances 11 to 20 of BBOB, with 5 and 10 variables.
"""

from typing import NamedTuple


class FunctionParameters(NamedTuple):
    # A method's merit is multiplied by the first when it finds a new best, and else by the second.
    reward: float = 2.0
    fading: float = 0.8
    least_merit: float = 0.3
    max_merit: float = 8.0
    max_repeats: int = 4  # of a step that keeps paying
    hopeless: float = 0.1  # a run ends if its values vary by less than this share of its lag

    # Descents.
    first_descent_calls: int = 150
    descent_calls: int = 60

    # Sweeps along each variable.
    first_grid: int = 12  # points; each sweep doubles them
    largest_grid: int = 96
    valleys: int = 2  # the best few points of a grid, which are all looked at closely
    coarse_grid: int = 16  # of one no finer than this, only the best is
    zooms: int = 4  # halvings of the step around each
    neighbour_calls: int = 40  # of the descent after a whole number has changed

    # CMA-ES over the whole box.
    first_population: int = 5  # as a multiple of the usual one
    growth: float = 1.5  # from one run to the next
    wide_step: float = 0.2  # as a share of the box
    calls_for_each_member: int = 25  # that a run needs, roughly, to come to its end

    # A run with no limit waits so many calls for a gain, but at most the second number in all.
    patience: int = 1500
    max_patience: int = 200_000


FUNCTIONS = FunctionParameters()
