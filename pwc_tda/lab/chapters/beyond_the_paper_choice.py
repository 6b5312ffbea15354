"""The figures and the table that explain the choice among readings, for chapters 7 and 9."""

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

MOST_EDGES_DRAWN = 400
"""More edges than this would run together on the page, and are drawn as a band."""

LEAST_LEAD_DRAWN = 0.05
"""A term that moves the score by no more than this is left out, since its bar could not be seen."""


def competing(recording: Recording, pulses: Pulses) -> Figure:
    """Draw the signal, and under it the edges of the best reading and of each alternative."""
    readings: list[Pulses | Alternative] = [pulses, *pulses.alternatives]
    figure, (top, bottom) = panels(2, height=3.8, sharex=True)
    plot_signal(top, recording, pulses).label_outer()
    for row, reading in enumerate(readings):
        color = COLORS[pulses.method if reading is pulses else "other"]
        if reading.count > MOST_EDGES_DRAWN:
            bottom.hlines(row, *reading.edges[[0, -1]], color=color, lw=9)
        else:
            bottom.vlines(reading.edges, row - 0.3, row + 0.3, color=color, lw=1)
    labels = [_label(reading) for reading in readings]
    bottom.set(yticks=range(len(readings)), yticklabels=labels, ylim=(len(readings) - 0.4, -0.6))
    bottom.set(xlabel="time (s)", title="The readings, and the confidence in each")
    return figure


def _label(reading: Pulses | Alternative) -> str:
    """Return a reading's count, with its confidence if it has one."""
    if reading.confidence >= 0:
        return f"{reading.count} pulses: {reading.confidence:.3f}"
    return f"{reading.count} pulses"


def margins(best: Array, second: Array) -> Figure:
    """Draw what each term adds to the best reading's lead, from its terms and those of the `second`."""
    lead = (best - second) * choice.weights()
    shown = [k for k in np.argsort(lead) if abs(lead[k]) > LEAST_LEAD_DRAWN]
    figure, ax = panels(height=1 + 0.22 * len(shown))
    colors = [COLORS["adaptive" if lead[k] > 0 else "other"] for k in shown]
    ax.barh([choice.NAMES[k] for k in shown], lead[shown], color=colors)
    ax.axvline(0, color="black", lw=0.6)
    ax.set(xlabel="← for the runner-up          weight × difference          for the winner →")
    return figure


def weights() -> None:
    """Tabulate each term with its weight and its reason."""
    reasons = ["What any other reading must beat.", *(term.__doc__ for term in TERMS.values())]
    terms = zip(choice.NAMES, choice.weights(), reasons, strict=True)
    rows = [[f"`{name}`", f"{weight:+.1f}", reason] for name, weight, reason in terms]
    table(["term", "weight", "reason"], rows)


def calibration(bands: list[tuple[str, int, float, float]]) -> Figure:
    """Draw the share of right answers against their confidence, within two standard errors.

    Each of the `bands` has a name, a number of records, their mean confidence and the share that is right.
    """
    sizes, confidence, right = np.array([band[1:] for band in bands]).T
    standard_errors = np.sqrt(confidence * (1 - confidence) / sizes)
    figure, ax = panels(height=2.6)
    ax.axline((0, 0), slope=1, color="black", lw=0.6)
    ax.errorbar(confidence, right, 2 * standard_errors, fmt="o", color=COLORS["adaptive"])
    ax.set(xlabel="mean confidence", ylabel="share right", xlim=(0.3, 1.02), ylim=(0, 1.1))
    return figure
