"""The import paths that released notebooks use."""

import subprocess
import sys
from importlib import import_module

import numpy as np
import pytest

import pwc_tda
from pwc_tda._released.paths import MOVED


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


@pytest.mark.parametrize("old", MOVED)
def test_an_old_path_gives_todays_module(old):
    module = import_module(f"pwc_tda.{old}")
    assert module is import_module(f"pwc_tda.{MOVED[old]}")
    assert module.__spec__.name == f"pwc_tda.{MOVED[old]}"


def test_old_paths_load_nothing_until_they_are_used():
    check = (
        "import sys, pwc_tda\n"
        "assert not [name for name in sys.modules if name.startswith('pwc_tda.lab') or 'adaptive' in name]\n"
        "assert pwc_tda.adaptive.ROOM"
    )
    subprocess.run([sys.executable, "-c", check], check=True)
