"""The simulated file of chapter 10."""

import numpy as np

from pwc_tda import find_pulses, read
from pwc_tda.lab.run_up_example import FIRST_RPM, LAST_RPM, SECONDS, run_up_text

from support import ROOT

FILE = ROOT / "data" / "simulated_run_up.csv"


def test_the_file_is_what_its_generator_gives():
    is_the_same = FILE.read_text(encoding="utf-8") == run_up_text()
    assert is_the_same


def test_its_tachometer_gives_the_speed_that_its_header_states():
    pulses, t = find_pulses(read(FILE, channel="tach")), np.linspace(0.1, SECONDS - 0.1)
    assert not pulses.warnings
    truth = np.interp(t, [0, SECONDS], [FIRST_RPM, LAST_RPM])
    np.testing.assert_allclose(pulses.rpm_at(t, smoothing=1), truth, atol=0.5)
