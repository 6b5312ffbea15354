"""The diagnostic plot."""

import numpy as np
import pytest
from matplotlib.figure import Figure

import pwc_tda
from pwc_tda.plot import plot_diagnostic


@pytest.mark.parametrize("method", ["adaptive", "paper"])
@pytest.mark.parametrize("size", [1, 50, 2_000_000])
def test_the_plot_draws_a_bounded_number_of_points(tmp_path, method, size):
    recording = pwc_tda.Recording(np.arange(size) % 40 > 25, 1000)
    figure = plot_diagnostic(recording, pwc_tda.find_pulses(recording, method=method), figure=Figure())
    figure.savefig(tmp_path / "p.png")
    assert 0 < sum(len(line.get_xdata()) for ax in figure.axes for line in ax.lines) < 20_000
