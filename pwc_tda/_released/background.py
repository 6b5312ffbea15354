"""The figures that only released copies of chapter 1 draw."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..checks import Array
from ..lab.chapters.background import growing_discs
from ..lab.page.figures import draw_signal, panels
from ..paper.models import Simulated, pulse_train
from ..paper.persistence import spanning_tree

STEPS = (
    "threshold the signal",
    "diagram of the gaps\nbetween high samples",
    "split it, count the\npulses, get the speed",
)
"""The text in each box of the flow chart."""


def three_kinds(rng: np.random.Generator, ringing: float) -> Figure:
    """Draw three kinds of piecewise constant signal, beside a flow chart of the method."""
    levels = rng.integers(0, 3, size=10) / 2
    buried = np.repeat(levels, 60) + rng.normal(0, 0.25, size=600)
    regular = pulse_train(period=1, duty=0.3, fs=150, duration=4, phase=0.7)
    rings = pulse_train(
        period=1, duty=0.3, fs=150, duration=4, ringing=ringing, noise=0.05, phase=0.7, seed=rng
    )
    signals = {
        "(a) regular": regular,
        "(b) with digital ringing": rings,
        "(c) random levels under noise": Simulated(buried, fs=150, edges=np.empty(0)),
    }
    figure, axes = panels(3, 2, height=4.2, width_ratios=[2.2, 1])
    for (left, right), (title, signal), step in zip(axes, signals.items(), STEPS, strict=True):
        draw_signal(left, signal, title).label_outer()
        _box(right, step)
    axes[0, 1].set_title("The analysis of (b)")
    return figure


def _box(ax: Axes, step: str) -> None:
    """Draw one step of the flow chart, with an arrow to the next."""
    ax.axis("off")
    ax.text(0.5, 0.5, step, ha="center", va="center", bbox={"boxstyle": "round,pad=0.7", "fc": "#e8f1f8"})
    if step != STEPS[-1]:
        arrow = ax.annotate(
            "", (0.5, -0.35), (0.5, 0.1), arrowprops={"arrowstyle": "->"}, annotation_clip=False
        )
        arrow.set_in_layout(False)


def discs(points: Array, radius: float) -> Figure:
    """Draw a disc about each point and join those that touch, beside the package's diagram."""
    links, lengths = spanning_tree(points)
    return growing_discs(points, radius, links, lengths, deaths=lengths)
