"""The one picture that the book uses throughout: a signal, its sorted gaps, and the split.

Chapter 2 builds it in a visible cell. The other chapters import this copy, and a test holds the two equal.
"""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.figure import Figure

from ...checks import Array
from ...plot import COLORS


def draw_rule(times: Array, samples: Array, edges: Array, mu: float) -> Figure:
    """Draw a signal with its edges, its gaps in time, and the same gaps sorted."""
    chi = times[samples > 0.5]
    gaps = np.diff(chi)
    # Most gaps are a single sample step. A few of those can stand for all.
    single_steps = np.sum(gaps < 1.5 * (times[1] - times[0]))
    deaths = np.sort(gaps)[max(single_steps - 3, 0) :]

    green, grey = COLORS["paper"], COLORS["signal"]
    layout: Any = [["signal", "."], ["gaps", "sorted"]]
    ax: Any
    figure, ax = plt.subplot_mosaic(layout, figsize=(7.6, 3.6), width_ratios=[2.2, 1])
    ax["gaps"].sharex(ax["signal"])
    ax["sorted"].sharey(ax["gaps"])

    # The signal, with a triangle above each edge that the rule found.
    ax["signal"].step(times, samples, where="post", linewidth=0.8)
    ax["signal"].plot(edges, np.full(len(edges), 1.35), "v", color=green, label="edge")
    ax["signal"].set(ylabel="signal", yticks=[0, 1], xlim=(times[0], times[-1]))

    # Each gap is a bar, which stands at the sample that ends it. Long ones are green.
    bars = {"gaps": (chi[1:], gaps), "sorted": (np.arange(len(deaths)), deaths)}
    for name, (x, lengths) in bars.items():
        ax[name].vlines(x, 0, lengths, colors=np.where(lengths > mu, green, grey))
        split = ax[name].axhline(mu, color="black", linestyle="--")
    ax["gaps"].set(xlabel="time (s)", ylabel="gap (s)", ylim=(0, None))
    ax["sorted"].set(xlabel="the same gaps, sorted", xticks=[])
    split.set_label("split μ")
    figure.legend(loc="center", bbox_to_anchor=(0.86, 0.8))
    return figure
