"""Signals that have two explanations."""

import numpy as np
import pytest

from pwc_tda import find_pulses

from signals import K, levels, noisy, train

LOOK_ALIKES = {
    "a narrow second mark": ((K % 400 > 360) | ((K - 100) % 400 < 8), 120),
    "a narrow second mark, with noise": (noisy(train(500, 60) + train(500, 9, 400), 0.05), 96),
    "a chop that is locked to the turn": (np.maximum(train(800, 400), train(20, 13)), 30),
    "a glint half a turn on": (train(400, 40) + train(400, 24, 300), 60),
    "every fourth pulse taller": (noisy(train(400, 100) + 3 * train(1600, 100)), 60),
}


@pytest.mark.parametrize("name", LOOK_ALIKES)
def test_a_signal_with_two_explanations_is_counted_or_its_count_is_offered(name):
    samples, count = LOOK_ALIKES[name]
    pulses = find_pulses(samples, 1000)
    if pulses.count != count:
        assert pulses.doubts[0].kind == "another reading" and f"expect={count}." in pulses.warnings[0]
        assert count in [other.count for other in pulses.alternatives]


def test_bounce_that_is_the_same_at_every_edge_is_no_look_alike():
    assert not find_pulses(levels([200, 4, 4, 4, 4, 184] * 30 + [100]), 1000).warnings
