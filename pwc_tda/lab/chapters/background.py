"""The figures and verdicts of chapter 1 on ringing and persistence, and those of chapter 3 on distances."""

import re
from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import Circle

from ...checks import Array
from ...paper.distances import bottleneck, bottleneck_matching
from ...paper.models import Simulated
from ...plot import COLORS
from ..page import keep, percent, table
from ..page.figures import draw_deaths, draw_edges, draw_signal, panels, simulated
from ..page.findings import BORDERLINE, Findings
from ..studies.baselines import rises
from ..studies.cures import CURES, Cure

COPING_SHARE = 0.95
"""A rival copes if it is right in at least this share of as many records as the paper's rule is."""

FAILING_SHARE = 2 / 3
"""A rival fails if it is right in at most this share of as many. Between the two it is borderline."""

PAPERS_RULE = "the paper's rule"
"""The name of the cure against which the others are judged."""

FILTERS = ("peaks, a least distance apart", "median filter", "moving average")
"""The cures that the paper calls peak finding and plain filters."""

DENOISERS = ("total variation", "Haar wavelets", "hidden Markov model", "hidden Markov model, fitted")
"""The cures that are made for piecewise constant signals."""

DISPERSIONS = ("deviation of the pulse widths", "deviation of the gaps")
"""The cures that rest on a measure of dispersion."""

SETTING_NAMES = {
    "median filter": "window (samples)",
    "total variation": "weight",
    "hidden Markov model": "chance of a switch",
}
"""The cures whose maps are drawn, and what the setting of each means."""

POINTS_IN_A_CLUSTER = 12
"""Enough to look like a cluster, and few enough for each disc to be seen."""


def problem(tach: Simulated) -> Figure:
    """Draw a ringing signal with its true edges."""
    figure, ax = panels(height=2.2)
    draw_signal(ax, tach, "The true edges are marked ▼")
    draw_edges(ax, tach.edges, "adaptive")
    return figure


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


def judge_cures(right: dict[str, Array], findings: Findings, dispersion: bool = True) -> None:
    """Tabulate each cure with one setting for all speeds, and with the best for each; judge the claims.

    `right` holds each cure's shares of right counts, shaped (setting, speed). The claim about measures
    of `dispersion` may be left out. A claim is judged only if all the cures that it names were tried.
    """
    fixed = {name: shares.mean(axis=1).max() for name, shares in right.items()}
    tuned = {name: shares.max(axis=0).mean() for name, shares in right.items()}
    rows = [
        [name, len(right[name]), percent(fixed[name], digits=0), percent(tuned[name], digits=0)]
        for name in right
    ]
    table(["cure", "settings tried", "right, with one setting", "right, with the best for each speed"], rows)
    for name in right:
        keep(**{f"{_key(name)}_one_setting": fixed[name], f"{_key(name)}_tuned": tuned[name]})
    claims: list[tuple[str, str, Sequence[str]]] = [
        ("cures", "Peak finding and plain filters do not cope.", FILTERS),
        ("rivals", "Nor do total variation, wavelets or hidden Markov models.", DENOISERS),
    ]
    if dispersion:
        claims.append(("dispersion", "Measures of dispersion are not effective.", DISPERSIONS))
    for key, claim, names in claims:
        if not right.keys() >= {*names, PAPERS_RULE}:
            continue
        paper = fixed[PAPERS_RULE]
        best = max(names, key=lambda name: fixed[name])
        best_tuned = max(tuned[name] for name in names)
        text = (
            f"right in {percent(fixed[best], digits=0)} at best with one setting ({best}), and "
            f"{percent(best_tuned, digits=0)} if tuned to each speed; "
            f"the paper's rule in {percent(paper, digits=0)}"
        )
        shares = {"best_one_setting": fixed[best], "best_tuned": best_tuned, "papers_rule": paper}
        findings.add(key, claim, text, _rival_fails(fixed[best], paper), reading=True, **shares)


def tabulate_heavy_ringing(heavy: Mapping[str, Sequence[float]], alphas: Sequence[float]) -> None:
    """Tabulate each rule's share of right counts at each of the `alphas`."""
    rows = [[name, *(percent(share, digits=0) for share in shares)] for name, shares in heavy.items()]
    table(["right count", *(f"α = {alpha}" for alpha in alphas)], rows)
    for name, shares in heavy.items():
        keep(**{f"{_key(name)}_at_alpha_{alpha}": share for alpha, share in zip(alphas, shares, strict=True)})


def judge_dispersion(
    heavy: Mapping[str, Sequence[float]], alphas: Sequence[float], findings: Findings
) -> None:
    """Judge the claim about dispersion at the greatest of the `alphas`, if its three rules were tried."""
    names = (*DISPERSIONS, PAPERS_RULE)
    if not heavy.keys() >= set(names):
        return
    heaviest = int(np.argmax(alphas))
    widths, gaps, paper = (heavy[name][heaviest] for name in names)
    text = (
        f"at α = {alphas[heaviest]} that of the pulse widths is right in {percent(widths, digits=0)}, that "
        f"of the gaps in {percent(gaps, digits=0)}, and the paper's rule in {percent(paper, digits=0)}"
    )
    claim = "The dispersion of the pulse widths is not effective."
    values = {"alpha": alphas[heaviest], "pulse_widths": widths, "gaps": gaps, "papers_rule": paper}
    findings.add("dispersion", claim, text, bool(widths <= FAILING_SHARE * paper), reading=True, **values)


def _key(name: str) -> str:
    """Return a cure's name as it stands in ``results.json``, such as ``the_papers_rule``."""
    return re.sub(r"\W+", "_", name.lower().replace("'", ""))


def _rival_fails(rival: float, paper: float) -> bool | str:
    """Judge the claim that a rival fails, from its share of right counts and that of the paper's rule."""
    if rival >= COPING_SHARE * paper:
        return False
    if rival <= FAILING_SHARE * paper:
        return True
    return BORDERLINE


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
    right.set(title="The diagram; the line is at twice the radius", xlim=(0, max(2.8, 1.1 * deaths.max())))
    return simulated(figure)


def matching(one: list[float], other: list[float]) -> Figure:
    """Draw a cheapest matching of two diagrams, and the bands in which the `other` must lie."""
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
    ax.axvline(2, color=COLORS["adaptive"], label="the right bound")
    ax.set(xlabel="$d_B / d_H$", ylabel="pairs of sets", xlim=(0, 1.35 * largest))
    ax.legend(loc="upper right")
    return figure


def __getattr__(name: str) -> object:
    """Serve what only released notebooks call."""
    if name in ("three_kinds", "discs"):
        from ..._released import background

        return getattr(background, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
