"""Three figures that released copies of chapter 4 draw, and that today's has replaced."""

from itertools import cycle

import numpy as np
from matplotlib.figure import Figure

from ..checks import Array
from ..lab.chapters.simulations import LINE_STYLES, vanished_pulses
from ..lab.page.figures import draw_edges, draw_signal, panels, simulated
from ..lab.studies.rules import PAPER_W
from ..paper.models import Simulated
from ..plot import COLORS
from ..pulses import find_pulses


def vanished(record: Simulated) -> Figure:
    """Draw a record with a period of 1, and mark the pulses that left no high sample."""
    found = find_pulses(record.samples, record.fs, method="paper")
    lost = vanished_pulses(record)
    title = f"pulses vanished: {len(lost)} (×) of {len(record.edges)}; edges found: {found.count} (▼)"
    figure, ax = panels(height=2.3)
    draw_signal(ax, record, title)
    draw_edges(ax, found.edges, "paper")
    ax.plot(lost, np.full(len(lost), 0.5), "x", color=COLORS["fourier"], ms=8)
    return simulated(figure)


def densities(alphas: Array, errors: dict[int, Array]) -> Figure:
    """Draw the errors against ringing at some densities. Each of `errors` is shaped (rule, α)."""
    figure, axes = panels(1, 2)
    titles = {"paper": "the paper's rule", "other": "levels swapped"}
    for rule, (method, title) in enumerate(titles.items()):
        ax = axes[rule]
        for (density, error), style in zip(errors.items(), cycle(LINE_STYLES)):
            ax.plot(
                alphas, 100 * error[rule], style, color=COLORS[method], label=f"{density} samples a period"
            )
        ax.set(xlabel="α", ylabel="error of the mean (%)", title=title)
        ax.legend()
    return figure


def spectral_rivals(epsilons: Array, ours: Array, centre: Array, flanks: dict[float, Array]) -> Figure:
    """Draw the errors of persistence, of the centre of the peak, and of the Fourier rule for each w."""
    figure, ax = panels(height=2.9)
    ax.axhline(0, color="black", lw=0.6)
    for w, errors in flanks.items():
        if w == PAPER_W:
            ax.plot(epsilons, 100 * errors, color=COLORS["fourier"], lw=1.8, label="Fourier rule")
        else:
            ax.plot(epsilons, 100 * errors, color=COLORS["fourier"], lw=0.6)
        ax.text(epsilons[-1] + 0.005, 100 * errors[-1], f"w = {w:g}", va="center", size=8)
    ax.plot(epsilons, 100 * centre, "--", color=COLORS["other"], label="centre of the peak")
    ax.plot(epsilons, 100 * ours, color=COLORS["paper"], label="persistence")
    ax.set(xlabel="ε", ylabel="error of the mean (%)", xlim=(0, epsilons[-1] + 0.07))
    ax.legend(loc="lower left")
    return figure
