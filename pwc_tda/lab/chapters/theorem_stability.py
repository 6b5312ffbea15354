"""The figures of chapter 3 on the distance between two diagrams, and on its stability."""

import numpy as np
from matplotlib.figure import Figure

from ...checks import Array
from ...paper.distances import bottleneck, bottleneck_matching
from ...plot import COLORS
from ..page.figures import panels


def matching(one: list[float], other: list[float]) -> Figure:
    """Draw a cheapest matching of two diagrams, and the bands in which the `other` must lie."""
    found = bottleneck_matching(one, other)
    figure, ax = panels(height=1.9)
    for band in ((0, 2 * found.cost), (one[0] - found.cost, one[0] + found.cost)):
        ax.axvspan(*band, color=COLORS["paper"], alpha=0.15, lw=0)
    for i, j in found.pairs:
        ax.plot([one[i], other[j]], [1, 0], color="black")
        middle = ((one[i] + other[j]) / 2, 0.5)
        ax.annotate("paired", middle, (-8, -6), textcoords="offset points", ha="right")
    ax.plot(one, np.ones(len(one)), "o", other, np.zeros(len(other)), "s", ms=8)
    ax.annotate("left alone", (other[-1], 0), (0, 9), textcoords="offset points", ha="center")
    ax.set(
        yticks=[0, 1],
        yticklabels=["second diagram", "first diagram"],
        ylim=(-0.4, 1.4),
        xlim=(0, 4),
        xlabel="death",
    )
    return figure


def in_bands(rng: np.random.Generator, tries: int) -> list[bool]:
    """For each random diagram that is near three copies of one death, tell whether it lies in the bands."""
    death, copies = 3, 3
    held = []
    for _ in range(tries):
        long_deaths = rng.uniform(2, 4, size=rng.integers(2, 5))
        short_deaths = rng.uniform(0, 2, size=3)
        deaths = np.append(long_deaths, short_deaths)
        epsilon = bottleneck([death] * copies, deaths)
        if epsilon < death / 3:
            in_upper_band = np.abs(deaths - death) <= epsilon + 1e-12  # One may lie on its very edge.
            in_lower_band = deaths <= 2 * epsilon
            held.append(bool(in_upper_band.sum() == copies and (in_upper_band | in_lower_band).all()))
    return held


def stability(ratios: Array) -> Figure:
    """Draw a histogram of the `ratios` of bottleneck to Hausdorff distance, with both bounds."""
    figure, ax = panels(height=2.2)
    largest = max(2, ratios.max())
    ax.hist(ratios, bins=50, range=(0, largest))
    ax.axvline(1, color=COLORS["fourier"], ls="--", label="the paper's bound")
    ax.axvline(2, color=COLORS["adaptive"], label="the bound that we prove")
    ax.set(xlabel="$d_B / d_H$", ylabel="pairs of sets", xlim=(0, 1.45 * largest))
    ax.legend(loc="upper right")
    return figure
