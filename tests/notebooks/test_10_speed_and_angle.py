"""Chapter 10 on the reader's own file."""

import re

import pytest

from running import run, text
from support import ROOT

pytestmark = pytest.mark.slow


def test_chapter_10_draws_a_recording_that_is_given():
    said = text(run("10", {"path": str(ROOT / "data" / "simulated_spindle.csv"), "pulses_per_rev": 1}))
    (caption,) = re.findall(r"\*\*Figure 10\.4\..*", said)
    assert "Simulated" not in caption
