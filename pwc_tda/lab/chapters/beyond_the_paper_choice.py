"""The figures and sentences that explain the choice among readings, for chapters 7 and 9."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...checks import Array
from ...counter import choice
from ...counter.readings import Reading
from ...counter.terms import TERMS
from ...plot import COLORS, plot_signal
from ...pulses.result import Alternative, Pulses
from ...recording import Recording
from ..page import keep, percent, quote, say
from ..page.figures import draw_edges, panels
from ..scoring.calibration import Band

MOST_EDGES_DRAWN = 400
"""More edges than this would run together on the page, and are drawn as a band."""

LEAST_LEAD_DRAWN = 0.05
"""A term that moves the score by no more than this is left out, since its bar could not be seen."""


def competing(recording: Recording, pulses: Pulses) -> Figure:
    """Draw the signal, and under it the edges of the best reading and of each alternative."""
    readings: list[Pulses | Alternative] = [pulses, *pulses.alternatives]
    figure, (top, bottom) = panels(2, height=3.8, sharex=True)
    plot_signal(top, recording, pulses).label_outer()
    rows = [(reading.edges, reading.confidence) for reading in readings]
    _draw_readings(bottom, rows, method=pulses.method)
    return figure


def ranked(recording: Recording, readings: list[Reading], confidence: dict[int, float]) -> Figure:
    """Draw the signal, and under it the `readings`, best first, with the `confidence` in each count."""
    figure, (top, bottom) = panels(2, height=3.8, sharex=True)
    top.step(recording.sample_times(), recording.samples, where="post", color=COLORS["signal"], lw=0.8)
    draw_edges(top, readings[0].edges, "adaptive")
    top.set_ylabel("signal")
    top.margins(x=0.01, y=0.18)
    rows = [(reading.edges, confidence[reading.count]) for reading in readings]
    _draw_readings(bottom, rows, method="adaptive")
    return figure


def _draw_readings(ax: Axes, rows: list[tuple[Array, float]], method: str) -> None:
    """Draw a row for each reading's edges and confidence. The first has the colour of its `method`."""
    for row, (edges, _) in enumerate(rows):
        color = COLORS[method if row == 0 else "other"]
        if len(edges) > MOST_EDGES_DRAWN:
            ax.hlines(row, *edges[[0, -1]], color=color, lw=9)
        else:
            ax.vlines(edges, row - 0.3, row + 0.3, color=color, lw=1)
    labels = [_label(len(edges), confidence) for edges, confidence in rows]
    ax.set(yticks=range(len(rows)), yticklabels=labels, ylim=(len(rows) - 0.4, -0.6))
    ax.set(xlabel="time (s)", title="The readings, and the confidence in each")


def _label(count: int, confidence: float) -> str:
    """Return a reading's count, with its confidence if it has one."""
    if confidence >= 0:
        return f"{count} pulses: {confidence:.3f}"
    return f"{count} pulses"


def lead_by_term(lead: Array) -> Figure:
    """Draw what each term adds to the best reading's `lead` over the runner-up."""
    shown = [k for k in np.argsort(lead) if abs(lead[k]) > LEAST_LEAD_DRAWN]
    figure, ax = panels(height=1 + 0.22 * len(shown))
    colors = [COLORS["adaptive" if lead[k] > 0 else "other"] for k in shown]
    ax.barh([choice.NAMES[k] for k in shown], lead[shown], color=colors)
    ax.axvline(0, color="black", lw=0.6)
    ax.set(xlabel="← for the runner-up          weight × difference          for the winner →")
    return figure


def explain_lead(lead: Array) -> None:
    """Give the reason behind the term that speaks most for the winner, and most for the runner-up."""
    strongest = {"winner": choice.NAMES[np.argmax(lead)], "runner-up": choice.NAMES[np.argmin(lead)]}
    lines = [
        f"- `{name}` speaks most for the {side}. {TERMS[name].__doc__}"
        for side, name in strongest.items()
        if name in TERMS
    ]
    say("\n".join([*lines, "", "[The manual](../book/score.md) defines the other terms."]))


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


def judge_top_band(band: Band) -> None:
    """Say how the most confident answers did, and how little or much a sample of that size can show."""
    from scipy.stats import binomtest  # Slow to import, and chapter 9 does not need it.

    right = round(band.answers * band.share_right)
    interval = binomtest(right, band.answers).proportion_ci(confidence_level=0.95)
    if band.mean_confidence > interval.high:
        meaning = "So this sample too shows that the band claims more than it delivers."
    elif band.mean_confidence < interval.low:
        meaning = "So in this sample the band delivers more than it claims."
    else:
        meaning = "So this sample would expose a gross error, but it is too small to confirm the claim."
    say(
        f"Here the top band holds {band.answers} records. It claims {percent(band.mean_confidence)}, and "
        f"{right} of them are right. With 95% certainty, that places the true share between "
        f"{percent(interval.low)} and {percent(interval.high)}. {meaning}"
    )
    keep(top_band_least_share=interval.low, top_band_greatest_share=interval.high)


def quote_weights() -> None:
    """Offer each term's weight to the manual's table of terms."""
    for name, weight in zip(choice.NAMES, choice.weights(), strict=True):
        quote(**{f"weight_{name}": f"{weight:+.2f}".replace("-", "−")})
        keep(**{f"weight_{name}": weight})


def __getattr__(name: str) -> object:
    """Serve what only released notebooks call."""
    if name in ("margins", "weights"):
        from ..._released import beyond_the_paper

        return getattr(beyond_the_paper, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
