"""The figure on the front page and in the README: ``python -m pwc_tda.lab.cover OUT.png``."""

import sys

from matplotlib.figure import Figure

from ..paper.models import pulse_train
from ..pulses import find_pulses
from .page import begin
from .page.figures import simulated
from .page.picture import draw_rule
from .studies.baselines import rises


def cover() -> Figure:
    """Draw a ringing signal, its true edges, and the split that finds them."""
    signal = pulse_train(period=1, duty=0.35, fs=130, duration=5, ringing=0.22, phase=0.2, seed=3)
    high = signal.samples > 0.5
    pulses = find_pulses(high, signal.fs, method="paper")
    figure = draw_rule(signal.times, signal.samples, pulses.edges, pulses.mu)
    figure.axes[0].set_title(
        f"The signal rises {len(rises(high))} times, but only {pulses.count} true pulses start"
    )
    return simulated(figure)


if __name__ == "__main__":
    begin({})
    cover().savefig(sys.argv[1], dpi=200, metadata={"Software": None})
