"""Input in the shapes and types in which Python users hold it."""

import subprocess
import sys

import numpy as np
import pytest

import pwc_tda
from pwc_tda import Recording, find_pulses

FS = 1000
TICKS = np.arange(2000)
SECONDS = TICKS / FS
SIGNAL = 5.0 * (TICKS % 100 >= 60)
EDGES = find_pulses(SIGNAL, FS).edges


@pytest.mark.parametrize("axis", [{"fs": FS, "start": 3}, {"times": 3 + SECONDS}], ids=["even", "uneven"])
def test_sample_times_give_the_angle_at_every_sample(axis):
    recording = Recording(SIGNAL, **axis)
    np.testing.assert_allclose(recording.sample_times(), 3 + SECONDS)
    assert recording.between(4, None).sample_times()[0] == pytest.approx(4)
    turns = pwc_tda.find_pulses(recording).turns_at(recording.sample_times())
    assert turns[560] == pytest.approx(5, abs=0.01)


def test_the_plot_module_is_loaded_at_its_first_use_and_pandas_never():
    program = """
import sys, pwc_tda
pwc_tda.find_pulses([0, 0, 1, 1] * 9, 10)
assert not {"matplotlib", "pandas"} & set(sys.modules)
assert callable(pwc_tda.plot.plot_diagnostic)
assert not hasattr(pwc_tda, "plots")
"""
    subprocess.run([sys.executable, "-c", program], check=True)
