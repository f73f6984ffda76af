import numpy as np
import pytest
from matplotlib.figure import Figure

import permbees
from permbees.plots.convergence import excess_over, scale_to_excess


@pytest.mark.parametrize("excess", [[450, 200], [0.03, 0.02], [15, 0], [1e4, 1e-12]])
def test_the_error_axis_shows_enough_ticks_to_read_its_scale(excess):
    axes = Figure().subplots()
    scale_to_excess(axes.yaxis, np.array(excess))
    low, high = axes.get_ylim()
    assert low <= min(excess) <= max(excess) <= high
    assert sum(low <= tick <= high for tick in axes.get_yticks()) >= 2


def test_a_flat_run_has_no_negative_tick_and_the_panel_may_be_left_out():
    result = permbees.solve(permbees.JobShop([[{0: 3}]]))
    assert list(result.plot().axes[1].get_yticks()) == [0, 1]
    assert len(result.plot(convergence=False).axes) == 1


def test_the_last_digit_of_a_sum_is_no_excess():
    assert excess_over(0.3, np.array([0.6, 0.1 + 0.2])).tolist() == [100, 0]
