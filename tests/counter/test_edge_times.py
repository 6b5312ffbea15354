"""A right count is not enough: each edge must be on time."""

import numpy as np
import pytest

from pwc_tda import find_pulses
from pwc_tda.lab.scoring.scoreboard import make, mark_method


def test_a_drop_out_just_after_an_edge_does_not_move_it():
    samples = np.tile(np.repeat([0, 1], 80), 50)
    samples[3292:3294] = 0
    np.testing.assert_array_equal(find_pulses(samples, 1).edges, np.arange(80, 8000, 160))


@pytest.mark.parametrize("seed", range(5))
def test_noise_is_not_taken_for_the_step_of_a_slow_edge(seed):
    clock = np.arange(100_000)
    bumps = np.exp(-(((clock % 2000 - 1000) / 40) ** 2)) * np.linspace(1, 4, len(clock))
    pulses = find_pulses(bumps + np.random.default_rng(seed).normal(0, 0.015, len(clock)), 1, height=0.5)
    np.testing.assert_allclose(pulses.edges, np.arange(967, 100_000, 2000), atol=20)


@pytest.mark.parametrize("seed", [20_029, 20_033, 50_017, 50_088])
def test_a_drooping_train_that_ends_half_way_up_a_swing_is_timed_on_its_steps(seed):
    assert mark_method(make("droop", seed), "adaptive")[0]


@pytest.mark.parametrize("seed", [20_038, 40_122])
def test_a_threshold_on_the_tails_does_not_win_for_its_narrow_pulses(seed):
    assert mark_method(make("droop", seed), "adaptive")[0]
