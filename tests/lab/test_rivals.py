"""A rival that scores badly on a signal that suits it is misconfigured."""

import numpy as np
import pytest
from skimage.restoration import denoise_tv_chambolle

from pwc_tda import find_pulses
from pwc_tda.lab.scoring.scoreboard import score_kind
from pwc_tda.lab.studies import baselines, cures, lifetimes


@pytest.mark.parametrize(
    "kind, rivals",
    [
        ("tall swings", ["Schmitt", "debounce"]),
        ("fading pick-up", ["Schmitt", "hold-off"]),
        ("ringing", ["hold-off", "debounce", "integrator"]),
        ("drift", ["debounce", "integrator"]),
        ("clean", ["Schmitt", "centroid"]),
    ],
)
def test_each_rival_does_well_where_it_should(kind, rivals):
    scores = score_kind(kind, range(5))
    assert min(scores[name].speed for name in rivals) >= 0.8


def test_the_scored_integrator_counts_as_a_fixed_split_does():
    rng = np.random.default_rng(0)
    for ceiling in range(1, 40):
        signal = np.pad(lifetimes.spoiled(rng)[0], ceiling, "edge")
        ours = find_pulses(signal, 1, threshold=0.5, split=ceiling)
        assert len(baselines.integrator(signal, ceiling)) == ours.count


def test_exact_total_variation_is_what_the_iteration_converges_to():
    x = 1.0 * lifetimes.spoiled(np.random.default_rng(1), 4)[0]
    for weight in (0.7, 2.1):
        slow = denoise_tv_chambolle(x, weight, eps=1e-14, max_num_iter=40_000)
        np.testing.assert_array_equal(cures.total_variation(x, weight), slow > 0.5)
