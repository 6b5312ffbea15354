"""The choice among readings, for chapters 7 and 9."""

import numpy as np
from matplotlib.figure import Figure

from ...checks import Array
from ...counter import choice
from ...counter.terms import TERMS
from ...plot import COLORS, plot_signal
from ...pulses.result import Alternative, Pulses
from ...recording import Recording
from ..page import table
from ..page.figures import panels

MOST = 400
"""More edges than this are drawn as a band."""


def competing(recording: Recording, pulses: Pulses) -> Figure:
    """Draw the signal, and under it the edges of the best reading and of each alternative."""
    readings: list[Pulses | Alternative] = [pulses, *pulses.alternatives]
    figure, (top, bottom) = panels(2, height=3.8, sharex=True)
    plot_signal(top, recording, pulses).label_outer()
    for row, reading in enumerate(readings):
        color = COLORS["other" if row else pulses.method]
        if reading.count > MOST:
            bottom.hlines(row, *reading.edges[[0, -1]], color=color, lw=9)
        else:
            bottom.vlines(reading.edges, row - 0.3, row + 0.3, color=color, lw=1)
    labels = [
        f"{one.count} pulses" + f": {one.confidence:.3f}" * bool(one.confidence >= 0) for one in readings
    ]
    bottom.set(yticks=range(len(readings)), yticklabels=labels, ylim=(len(readings) - 0.4, -0.6))
    bottom.set(xlabel="time (s)", title="The readings, and the confidence in each")
    return figure


def margins(best: Array, second: Array) -> Figure:
    """Draw what each term adds to the lead of the best reading over the second."""
    lead = (best - second) * choice.weights()
    shown = [k for k in np.argsort(lead) if abs(lead[k]) > 0.05]
    figure, ax = panels(height=1 + 0.22 * len(shown))
    colors = [COLORS["adaptive" if lead[k] > 0 else "other"] for k in shown]
    ax.barh([choice.NAMES[k] for k in shown], lead[shown], color=colors)
    ax.axvline(0, color="black", lw=0.6)
    ax.set(xlabel="← for the runner-up          weight × difference          for the winner →")
    return figure


def weights() -> None:
    """Tabulate each term with its weight and its reason."""
    reasons = ["What any other reading must beat.", *(term.__doc__ for term in TERMS.values())]
    rows = zip(choice.NAMES, choice.weights(), reasons, strict=True)
    table(["term", "weight", "reason"], ([f"`{name}`", f"{x:+.1f}", reason] for name, x, reason in rows))


def calibration(bands: list[tuple[str, int, float, float]]) -> Figure:
    """Draw the share of right answers against their confidence, within two standard errors."""
    sizes, belief, right = np.array([band[1:] for band in bands]).T
    figure, ax = panels(height=2.6)
    ax.axline((0, 0), slope=1, color="black", lw=0.6)
    ax.errorbar(belief, right, 2 * np.sqrt(belief * (1 - belief) / sizes), fmt="o", color=COLORS["adaptive"])
    ax.set(xlabel="mean confidence", ylabel="share right", xlim=(0.3, 1.02), ylim=(0, 1.1))
    return figure
