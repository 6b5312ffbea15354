"""The figures of chapter 1, on ringing and on the persistence diagram."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import Circle

from ...checks import Array
from ...paper.models import Simulated, pulse_wave
from ...plot import COLORS
from ..page.figures import draw_deaths, draw_edges, draw_signal, panels, simulated
from ..studies.baselines import rises
from ..studies.cures import CURES, Cure

ANALYSIS_STEPS = (
    "Keep the times of\nthe high samples",
    "Sort the gaps between them:\nthis is the diagram",
    "Split the diagram\nat its widest jump",
    "Count the long gaps,\nand work out the speed",
)
"""The text in each box of the flow chart."""

SETTING_NAMES = {
    "median filter": "window (samples)",
    "total variation": "weight",
    "hidden Markov model": "chance of a switch",
}
"""The cures whose maps are drawn, and what the setting of each means."""

BARS_DRAWN = 24
"""A barcode shows only its longest bars, so that each can be seen and counted."""

POINTS_IN_A_CLUSTER = 12
"""Enough to look like a cluster, and few enough for each disc to be seen."""


def overview(tach: Simulated, duty: float, rng: np.random.Generator) -> Figure:
    """Draw three kinds of piecewise constant signal, beside a flow chart of the paper's method.

    The second is `tach`, whose period must be one second. The first is the same train without its faults.
    """
    clean = pulse_wave(tach.times - tach.edges[0], duty).astype(float)
    stretch_of_sample = np.sort(rng.integers(0, 10, size=len(clean)))
    buried = rng.random(10)[stretch_of_sample] + rng.normal(0, 0.25, size=len(clean))
    signals = {
        "(a) A regular pulse train": clean,
        "(b) The same, with digital ringing; ▼ marks a true edge": tach.samples,
        "(c) Random levels, buried in noise": buried,
    }
    figure, axes = panels(3, 2, height=4.2, width_ratios=[2.2, 1])
    for ax, (title, samples) in zip(axes[:, 0], signals.items(), strict=True):
        draw_signal(ax, Simulated(samples, fs=tach.fs, edges=tach.edges), title).label_outer()
    draw_edges(axes[1, 0], tach.edges, "signal", height=0.93)

    # The flow chart takes the whole of the right column.
    for ax in axes[:, 1]:
        ax.remove()
    _flow_chart(figure.add_subplot(axes[0, 0].get_gridspec()[:, 1]))
    return figure


def _flow_chart(ax: Axes) -> None:
    """Draw the steps of the method as boxes, with an arrow from each to the next."""
    box = {"boxstyle": "round,pad=0.6", "facecolor": "#e3f4ee", "edgecolor": COLORS["paper"]}
    for row, step in enumerate(ANALYSIS_STEPS):
        ax.text(0, row, step, ha="center", va="center", bbox=box)
        if row > 0:
            ax.annotate("", (0, row - 0.3), (0, row - 0.7), arrowprops={"arrowstyle": "->"})
    ax.set(title="The paper's analysis of (b)", xlim=(-1, 1), ylim=(len(ANALYSIS_STEPS) - 0.6, -0.5))
    ax.axis("off")


def filtered(tach: Simulated, outputs: dict[int, Array]) -> Figure:
    """Draw over a signal the output of a filter, for each size of its window."""
    figure, axes = panels(len(outputs), height=0.8 + len(outputs), sharex=True, squeeze=False)
    for ax, (size, values) in zip(axes.flat, outputs.items(), strict=True):
        draw_signal(ax, tach, f"a window of {size} samples leaves {len(rises(values > 0.5))} rises")
        ax.lines[0].set_color("#cccccc")
        ax.step(tach.times, values, where="post", color=COLORS["adaptive"], lw=1.2)
        ax.label_outer()
    return figure


def windows(
    right: dict[str, Array],
    periods: Sequence[int],
    tried: Mapping[str, tuple[Cure, Sequence[float]]] = CURES,
) -> Figure:
    """Draw where some of the cures that were `tried` count rightly.

    Each of `right` is shaped (setting, period). A reader's own cure is drawn beside the usual three.
    """
    names = [name for name in right if name in SETTING_NAMES or name not in CURES] or list(right)[:3]
    figure, axes = panels(1, len(names), height=2.9, squeeze=False)
    for ax, name in zip(axes.flat, names, strict=True):
        _, settings = tried[name]
        mesh = ax.imshow(100 * right[name], vmin=0, vmax=100, origin="lower", aspect="auto")
        ax.set_xticks(range(len(periods)), periods, rotation=90)
        ax.set_yticks(range(len(settings)), [f"{setting:g}" for setting in settings])
        ax.set(title=name, xlabel="period (samples)", ylabel=SETTING_NAMES.get(name, "setting"))
    figure.colorbar(mesh, ax=axes, label="right count (%)")
    return figure


def cloud(rng: np.random.Generator, clusters: int) -> Array:
    """Return points in clusters on a circle, whose neighbouring centres lie 3 apart."""
    angles = 2 * np.pi * np.arange(clusters) / clusters
    directions = np.column_stack([np.cos(angles), np.sin(angles)])
    centres = directions * 1.5 / np.sin(np.pi / clusters)
    scatter = rng.normal(0, 0.22, (POINTS_IN_A_CLUSTER * clusters, 2))
    return np.repeat(centres, POINTS_IN_A_CLUSTER, axis=0) + scatter


def growing_discs(points: Array, radius: float, links: Array, lengths: Array, deaths: Array) -> Figure:
    """Draw a disc about each point, beside the diagram `deaths`.

    `links` holds the tree as pairs of row numbers. A link is drawn once the discs span its length.
    """
    points = points[:, :2]  # Points in space are seen from above.
    figure, (left, right) = panels(1, 2, height=3.1)
    for point in points:
        left.add_patch(Circle(point, radius, color="#cfe3f2", lw=0))
    joined = links[lengths <= 2 * radius]
    left.add_collection(LineCollection(list(points[joined]), color=COLORS["adaptive"]))
    left.plot(*points.T, ".", color="black", ms=3)
    limit = np.abs(points).max() + 1.3
    left.set(aspect="equal", xlim=(-limit, limit), ylim=(-limit, limit), xlabel="x", ylabel="y")
    left.set_title(f"clusters: {1 + np.sum(deaths > 2 * radius)}")
    draw_deaths(right, deaths, unit="")
    right.axvline(2 * radius, color=COLORS["adaptive"])
    right.set(title="The diagram; the line is at the scale r", xlim=(0, max(2.8, 1.1 * deaths.max())))
    return simulated(figure)


def barcodes(cloud_deaths: Array, signal_deaths: Array) -> Figure:
    """Draw the barcode of the points in the plane, beside that of a signal's high samples."""
    figure, (left, right) = panels(1, 2, height=3)
    _barcode(left, cloud_deaths)
    _barcode(right, signal_deaths)
    left.set(title="The points in the plane", xlabel="scale r")
    right.set(title="The high samples of the ringing signal", xlabel="scale r (s)")
    return figure


def _barcode(ax: Axes, deaths: Array) -> None:
    """Draw a bar from zero to each of the longest deaths, and an arrow for the cluster that never dies."""
    ax.set_ylabel(f"the longest {min(BARS_DRAWN, len(deaths))} of {len(deaths)} bars")
    deaths = np.sort(deaths)[-BARS_DRAWN:]
    end = 1.2 * deaths.max()
    ax.hlines(np.arange(len(deaths)), 0, deaths, color=COLORS["signal"], lw=2)
    top = len(deaths)
    arrow = {"arrowstyle": "->", "color": COLORS["adaptive"], "shrinkA": 0, "lw": 2}
    ax.annotate("", (end, top), (0, top), arrowprops=arrow)
    ax.set(xlim=(0, end), ylim=(-1, top + 1), yticks=[])


def __getattr__(name: str) -> object:
    """Serve what only released notebooks call."""
    if name in ("three_kinds", "discs", "problem", "judge_cures", "matching", "in_bands", "stability"):
        from ..._released import background

        return getattr(background, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
