"""The figure on the front page and in the README: ``python -m pwc_tda.lab.cover OUT.png``."""

import sys

import numpy as np
from matplotlib.figure import Figure

from ..paper.models import pulse_train
from ..pulses import find_pulses
from .page import begin
from .page.figures import draw_deaths, draw_edges, draw_signal, panels, simulated
from .studies.baselines import rises


def cover() -> Figure:
    """Draw a ringing signal, its true edges, and the split that finds them."""
    signal = pulse_train(period=1, duty=0.35, fs=130, duration=5, ringing=0.22, phase=0.7, seed=3)
    high = signal.samples > 0.5
    pulses = find_pulses(high, signal.fs)
    split = find_pulses(high, signal.fs, method="paper").mu
    gaps = np.diff(signal.times[high])

    figure, (left, right) = panels(rows=1, columns=2, width_ratios=[2, 1])
    draw_signal(left, signal, f"{len(rises(high))} rising edges, but {pulses.count} true pulses (▼)")
    draw_edges(left, pulses.edges, "adaptive")
    draw_deaths(right, gaps, split)
    right.set(title="Its gaps fall in two groups", xlabel="gap between high samples (s)")
    return simulated(figure)


if __name__ == "__main__":
    begin({})
    cover().savefig(sys.argv[1], dpi=200, metadata={"Software": None})
