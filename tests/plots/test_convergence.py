import numpy as np
import pytest
from matplotlib.figure import Figure

from permbees.plots.convergence import scale_to_excess


@pytest.mark.parametrize("excess", [[450, 200], [0.03, 0.02], [15, 0], [1e4, 1e-12]])
def test_the_error_axis_shows_enough_ticks_to_read_its_scale(excess):
    axes = Figure().subplots()
    scale_to_excess(axes.yaxis, np.array(excess))
    low, high = axes.get_ylim()
    assert low <= min(excess) <= max(excess) <= high
    assert sum(low <= tick <= high for tick in axes.get_yticks()) >= 2
