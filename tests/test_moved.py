"""The import paths that released notebooks use."""

import numpy as np

import pwc_tda


def test_the_old_paths_still_count():
    from pwc_tda.changes import find_changes

    from pwc_tda import adaptive, rainflow, scale
    from pwc_tda.pulses import Pulses

    recording = pwc_tda.Recording(np.arange(1000) % 100 > 70, 1)
    changes, _ = find_changes(recording, threshold=0.5, plain=True)
    np.testing.assert_array_equal(adaptive.adaptive_rule(changes).scale, 29)
    assert len(next(scale.ladder(changes, rainflow.lifetimes(changes.times))).kept) == 19
    assert adaptive.ROOM < adaptive.FLOOR < adaptive.CEILING and Pulses is pwc_tda.Pulses
    assert pwc_tda.find_pulses(recording, method="paper")._changes.threshold == 0.5
