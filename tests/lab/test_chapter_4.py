"""The figures of chapter 4."""

import matplotlib.pyplot as plt
import numpy as np
import pytest

import pwc_tda
from pwc_tda.lab.chapters import simulations, simulations_stated, simulations_story


@pytest.mark.parametrize("seed", range(0, 1000, 100))
def test_the_slider_opens_on_a_failure_that_finer_sampling_cures(seed):
    shaft = simulations_story.failing_shaft(seed)
    coarse, fine = shaft(fs=32), shaft(fs=256)
    assert len(simulations.vanished_pulses(coarse)) > 0
    assert pwc_tda.find_pulses(coarse.samples, fs=32, method="paper").count < 2
    assert pwc_tda.find_pulses(fine.samples, fs=256, method="paper").count >= len(fine.edges) - 1


def test_a_stated_error_is_drawn_at_the_speed_that_it_names():
    figure, ax = plt.subplots()
    simulations_stated.draw_stated(ax, simulations_stated.UNDER_RINGING, nominal=1000)
    speeds = [line[0, 1] for lines in ax.collections for line in lines.get_segments()]
    plt.close(figure)
    np.testing.assert_allclose(speeds, [930, 850, 750, 760, 600])
