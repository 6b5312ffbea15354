"""Chapter 1, and the distances of chapter 3."""

from collections.abc import Sequence

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import Circle

from ...checks import Array
from ...paper.distances import bottleneck, bottleneck_matching
from ...paper.models import Simulated, pulse_train
from ...paper.persistence import spanning_tree
from ...plot import COLORS
from ..page import percent, table
from ..page.figures import draw_deaths, draw_edges, draw_signal, panels, simulated
from ..page.findings import BORDERLINE, Findings
from ..studies.baselines import rises
from ..studies.cures import CURES

STEPS = (
    "threshold the signal",
    "diagram of the gaps\nbetween high samples",
    "split it, count the\npulses, get the speed",
)


def three_kinds(rng: np.random.Generator, ringing: float) -> Figure:
    buried = np.repeat(rng.integers(0, 3, 10) / 2, 60) + rng.normal(0, 0.25, 600)
    signals = {
        "(a) regular": pulse_train(1, 0.3, 150, 4, phase=0.7),
        "(b) with digital ringing": pulse_train(
            1, 0.3, 150, 4, ringing=ringing, noise=0.05, phase=0.7, seed=rng
        ),
        "(c) random levels under noise": Simulated(buried, 150, np.empty(0)),
    }
    figure, axes = panels(3, 2, height=4.2, width_ratios=[2.2, 1])
    for (left, right), (title, signal), step in zip(axes, signals.items(), STEPS, strict=True):
        draw_signal(left, signal, title).label_outer()
        right.axis("off")
        right.text(
            0.5, 0.5, step, ha="center", va="center", bbox={"boxstyle": "round,pad=0.7", "fc": "#e8f1f8"}
        )
        if step != STEPS[-1]:
            arrow = right.annotate(
                "", (0.5, -0.35), (0.5, 0.1), arrowprops={"arrowstyle": "->"}, annotation_clip=False
            )
            arrow.set_in_layout(False)
    axes[0, 1].set_title("The analysis of (b)")
    return figure


def problem(tach: Simulated) -> Figure:
    figure, ax = panels(height=2.2)
    draw_edges(draw_signal(ax, tach, "The true edges are marked ▼"), tach.edges, "adaptive")
    return figure


def filtered(tach: Simulated, outputs: dict[int, Array]) -> Figure:
    figure, axes = panels(len(outputs), height=3.8, sharex=True)
    for ax, (size, values) in zip(axes, outputs.items(), strict=True):
        draw_signal(ax, tach, f"a window of {size} samples leaves {len(rises(values > 0.5))} rises")
        ax.lines[0].set_color("#cccccc")
        ax.step(tach.times, values, where="post", color=COLORS["adaptive"], lw=1.2)
        ax.label_outer()
    return figure


def windows(right: dict[str, Array], periods: Sequence[int]) -> Figure:
    names = ("median filter", "total variation", "hidden Markov model")
    figure, axes = panels(1, 3, height=2.9)
    for ax, name, setting in zip(
        axes, names, ("window (samples)", "weight", "chance of a switch"), strict=True
    ):
        mesh = ax.imshow(100 * right[name], vmin=0, vmax=100, origin="lower", aspect="auto")
        ax.set_xticks(range(len(periods)), periods, rotation=90)
        ax.set_yticks(range(len(right[name])), [f"{x:g}" for x in CURES[name][1]])
        ax.set(title=name, xlabel="period (samples)", ylabel=setting)
    figure.colorbar(mesh, ax=axes, label="right count (%)")
    return figure


def judge_cures(right: dict[str, Array], findings: Findings, dispersion: bool = True) -> None:
    """Tabulate each cure with one setting for all speeds, and with the best for each; judge the claims."""
    fixed = {name: shares.mean(axis=1).max() for name, shares in right.items()}
    tuned = {name: shares.max(axis=0).mean() for name, shares in right.items()}
    rows = ([name, len(right[name]), percent(fixed[name], 0), percent(tuned[name], 0)] for name in right)
    table(["cure", "settings tried", "right, with one setting", "right, with the best for each speed"], rows)
    ours = fixed["the paper's rule"]
    for key, claim, names in (
        ("cures", "Peak finding and plain filters do not cope.", list(CURES)[1:4]),
        ("rivals", "Nor do total variation, wavelets or hidden Markov models.", list(CURES)[4:8]),
        ("dispersion", "Measures of dispersion are not effective.", list(CURES)[8:10]),
    )[: 2 + dispersion]:
        best = max(names, key=fixed.__getitem__)
        text = (
            f"right in {percent(fixed[best], 0)} at best with one setting ({best}), and "
            f"{percent(max(tuned[name] for name in names), 0)} if tuned to each speed; "
            f"the paper's rule in {percent(ours, 0)}"
        )
        # A rival copes if it comes within a twentieth of the paper's rule, and fails if it is a third short.
        holds = False if fixed[best] >= 0.95 * ours else True if fixed[best] <= ours * 2 / 3 else BORDERLINE
        findings.add(key, claim, text, holds, reading=True)


def cloud(rng: np.random.Generator, clusters: int) -> Array:
    angles = 2 * np.pi * np.arange(clusters) / clusters
    centres = np.column_stack([np.cos(angles), np.sin(angles)]) * 1.5 / np.sin(np.pi / clusters)
    return np.repeat(centres, 12, axis=0) + rng.normal(0, 0.22, (12 * clusters, 2))


def discs(points: Array, radius: float) -> Figure:
    tree, deaths = spanning_tree(points)
    figure, (left, right) = panels(1, 2, height=3.1)
    for point in points:
        left.add_patch(Circle(point, radius, color="#cfe3f2", lw=0))
    left.add_collection(LineCollection(list(points[tree[deaths <= 2 * radius]]), color=COLORS["adaptive"]))
    left.plot(*points.T, ".", color="black", ms=3)
    edge = np.abs(points).max() + 1.3
    left.set(aspect="equal", xlim=(-edge, edge), ylim=(-edge, edge), xlabel="x", ylabel="y")
    left.set_title(f"clusters: {1 + np.sum(deaths > 2 * radius)}")
    draw_deaths(right, deaths, unit="").axvline(2 * radius, color=COLORS["adaptive"])
    right.set(title="The diagram; the line is at twice the radius", xlim=(0, 2.8))
    return simulated(figure)


def matching(one: list[float], other: list[float]) -> Figure:
    found = bottleneck_matching(one, other)
    figure, ax = panels(height=1.9)
    for band in ((0, 2 * found.cost), (one[0] - found.cost, one[0] + found.cost)):
        ax.axvspan(*band, color=COLORS["paper"], alpha=0.15, lw=0)
    for i, j in found.pairs:
        ax.plot([one[i], other[j]], [1, 0], color="black")
    ax.plot(one, np.ones(len(one)), "o", other, np.zeros(len(other)), "s", ms=8)
    ax.annotate("left alone", (other[-1], 0), (0, 9), textcoords="offset points", ha="center")
    ax.set(yticks=[0, 1], yticklabels=["second", "first"], ylim=(-0.4, 1.4), xlim=(0, 4), xlabel="death")
    return figure


def in_bands(rng: np.random.Generator, tries: int) -> list[bool]:
    """For each random diagram that is near three copies of one death, tell whether it lies in the bands."""
    held = []
    for _ in range(tries):
        deaths = np.append(rng.uniform(2, 4, rng.integers(2, 5)), rng.uniform(0, 2, 3))
        if (epsilon := bottleneck([3, 3, 3], deaths)) < 1:
            upper = np.abs(deaths - 3) <= epsilon + 1e-12
            held.append(bool(upper.sum() == 3 and (deaths[~upper] <= 2 * epsilon).all()))
    return held


def stability(ratios: Array) -> Figure:
    figure, ax = panels(height=2.2)
    ax.hist(ratios, bins=50, range=(0, 2))
    ax.axvline(1, color=COLORS["fourier"], ls="--", label="the paper's bound")
    ax.axvline(2, color=COLORS["adaptive"], label="the right bound")
    ax.set(xlabel="$d_B / d_H$", ylabel="pairs of sets", xlim=(0, 2.7))
    ax.legend(loc="upper right")
    return figure
