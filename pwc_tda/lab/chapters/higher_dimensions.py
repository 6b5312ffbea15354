"""The figures, checks and sentences of chapter 6, which counts clusters in images and volumes."""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from scipy import ndimage

from ...checks import Array
from ...paper.clusters import Clusters, find_clusters
from ...plot import COLORS
from ...pulses import find_pulses
from ..page.figures import draw_deaths, panels
from ..page.picture import draw_rule
from ..studies.images import count_is_guaranteed, product_image

CLUSTER_COLORS = 7
"""Clusters take this many colours in turn, so that neighbours differ."""

PALETTE = {"cmap": ListedColormap([*COLORS.values(), "#56B4E9"]), "vmin": 0, "vmax": CLUSTER_COLORS - 1}
"""The options that draw a colour's number in that colour."""

CHECKS_FOR_EACH_VOLUME = 10
"""Only one check in this many is of a volume, which costs far more than an image."""

PANEL_INCHES = 3.65
"""The width of a picture, when two stand side by side."""

TITLE_INCHES = 0.35
"""The room above a picture for its title."""

SHORT_DEATHS_DRAWN = 12
"""Nearly all the deaths of an image are short. The longest few of those can stand for the rest."""


def brightest_row(image: Array) -> Figure:
    """Draw the paper's rule at work on the row of an image that has most bright pixels."""
    row = image[np.argmax(image.sum(axis=1))]
    found = find_pulses(row, fs=1, method="paper", threshold=0.5)
    figure = draw_rule(np.arange(len(row)), row, found.edges, found.mu)
    signal, gaps, _ = figure.axes
    signal.set_ylabel("brightness")
    gaps.set(xlabel="column (pixels)", ylabel="gap (pixels)")
    return figure


def count_in_words(clusters: Clusters, blobs: int, unit: str) -> str:
    """Say what the rule made of an image or a volume, and whether that is the true number of `blobs`."""
    if len(np.unique(clusters.diagram)) < 2:
        return f"There are too few bright {unit} to give two different deaths, so there is no jump to split."
    below = clusters.diagram[clusters.diagram <= clusters.mu].max()
    above = clusters.diagram[clusters.diagram > clusters.mu].min()
    outcome = (
        "which is the true number of blobs" if clusters.count == blobs else f"but there are {blobs} blobs"
    )
    return (
        f"The split lies at {clusters.mu:.1f} {unit}, between deaths of {below:.1f} and {above:.1f}. "
        f"It leaves **{clusters.count} clusters**, {outcome}."
    )


def _draw_clusters(ax: Axes, clusters: Clusters, title: str = "clusters found") -> Axes:
    """Draw the clusters of an image in colour, with their count in the title."""
    colors = np.ma.masked_where(clusters.labels == 0, clusters.labels % CLUSTER_COLORS)
    ax.imshow(colors, **PALETTE)  # type: ignore[arg-type]
    ax.set(xlabel="column (pixels)", ylabel="row (pixels)", title=f"{title}: {clusters.count}")
    return ax


def with_diagram(clusters: Clusters) -> Figure:
    """Draw the clusters of an image or a volume, beside its diagram."""
    if clusters.labels.ndim == 3:
        return in_space(clusters)
    figure, (left, right) = panels(1, 2, height=3.2)
    _draw_clusters(left, clusters)
    _draw_diagram(right, clusters, unit="pixels")
    return figure


def _draw_diagram(ax: Axes, clusters: Clusters, unit: str) -> None:
    """Draw the diagram of some clusters and its split, or say that there is none."""
    if clusters.diagram.size:
        draw_deaths(ax, clusters.diagram, clusters.mu, unit)
    else:
        ax.set(title=f"no deaths: fewer than two bright {unit}", xticks=[], yticks=[])


def right_counts(checks: int, seed: int) -> dict[bool, list[bool]]:
    """Tell for random images and volumes whether the count is right, by whether it is guaranteed."""
    rng = np.random.default_rng(seed)
    pulses = 3
    outcomes: dict[bool, list[bool]] = {True: [], False: []}
    for k in range(checks):
        is_volume = k % CHECKS_FOR_EACH_VOLUME == 0
        axes = 3 if is_volume else 2
        period = int(rng.integers(10, 25 if is_volume else 60))
        duty = rng.uniform(0.1, 0.5)
        ringing = rng.uniform(0, 0.5)
        image = product_image(pulses, period, duty, ringing, seed=seed + k, axes=axes)
        is_right = find_clusters(image).count == pulses**axes
        outcomes[count_is_guaranteed(period, duty, ringing)].append(is_right)
    return outcomes


def checks_in_words(outcomes: dict[bool, list[bool]]) -> str:
    """Say what the result of :func:`right_counts` shows about the conditions of the guarantee."""
    met, not_met = outcomes[True], outcomes[False]
    if not met:
        sentences = ["No case met the conditions. Raise `checks` to test the guarantee."]
    elif all(met):
        sentences = ["Every case that meets the conditions is counted right, as the proposition promises."]
    else:
        sentences = ["**A case that meets the conditions is counted wrongly, against the proposition.**"]
    if any(not_met):
        sentences.append(
            "The count can also be right without them, so they ask for more than is always needed."
        )
    if not all(not_met):
        sentences.append("The wrong counts in the second row show that they cannot simply be dropped.")
    return " ".join(sentences)


def in_space(clusters: Clusters) -> Figure:
    """Draw the surfaces of the clusters of a volume, beside its diagram."""
    filled = clusters.labels > 0
    surface = filled & ~ndimage.binary_erosion(filled)
    colors = clusters.labels[surface] % CLUSTER_COLORS
    figure = plt.figure(figsize=(7.6, 3.3))
    ax = figure.add_subplot(121, projection="3d")
    ax.scatter(*np.nonzero(surface), c=colors, s=2, depthshade=False, **PALETTE)
    ax.set(xticks=[], yticks=[], zticks=[], title=f"clusters found: {clusters.count}")
    ax.view_init(elev=14, azim=-72)
    _draw_diagram(figure.add_subplot(122), clusters, unit="voxels")
    return figure


def photograph(picture: Array, found: dict[str, Clusters]) -> Figure:
    """Draw a photograph, and the clusters `found` in each image that was made from it, two to a row."""
    shapes = [picture.shape, *(clusters.labels.shape for clusters in found.values())]
    aspects = [min(1, shape[0] / shape[1]) for shape in shapes]
    row_aspects = [max(aspects[k : k + 2]) for k in range(0, len(aspects), 2)]
    height = sum(PANEL_INCHES * aspect + TITLE_INCHES for aspect in row_aspects)
    figure, axes = panels(len(row_aspects), 2, height=height, height_ratios=row_aspects, squeeze=False)
    axes[0, 0].imshow(picture, cmap="gray")
    axes[0, 0].set_title("the photograph")
    for ax, (name, clusters) in zip(axes.flat[1 : len(shapes)], found.items(), strict=True):
        _draw_clusters(ax, clusters, f"clusters in {name}")
    for ax in axes.flat:
        ax.set(xticks=[], yticks=[], xlabel="", ylabel="")
    for unused in axes.flat[len(shapes) :]:
        unused.axis("off")
    return figure


def longest_deaths(found: dict[str, Clusters]) -> Figure:
    """Draw the longest deaths of each image in rising order, with its split."""
    figure, axes = panels(1, len(found), height=2.4, sharey=True, squeeze=False)
    for ax, (name, clusters) in zip(axes.flat, found.items(), strict=True):
        long_deaths = np.count_nonzero(clusters.diagram > clusters.mu)
        deaths = clusters.diagram[-(long_deaths + SHORT_DEATHS_DRAWN) :]
        colors = np.where(deaths > clusters.mu, COLORS["paper"], COLORS["signal"])
        ax.vlines(np.arange(len(deaths)), 0, deaths, colors=colors)
        ax.axhline(clusters.mu, color="black", linestyle="--", label="split μ")
        ax.set(title=name, xlabel="longest deaths, sorted", xticks=[])
    axes[0, 0].set(ylabel="death (pixels)", ylim=(0, None))
    axes[0, 0].legend(loc="upper left")
    return figure
