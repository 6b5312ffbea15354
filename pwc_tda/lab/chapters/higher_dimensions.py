"""The figures and checks of chapter 6, which counts clusters in images and volumes."""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from scipy import ndimage

from ...checks import Array
from ...paper.clusters import Clusters, find_clusters
from ...plot import COLORS
from ..page.figures import draw_deaths, panels
from ..studies.images import count_is_guaranteed, product_image

CLUSTER_COLORS = 7
"""Clusters take this many colours in turn, so that neighbours differ."""

PALETTE = {"cmap": ListedColormap([*COLORS.values(), "#56B4E9"]), "vmin": 0, "vmax": CLUSTER_COLORS - 1}
"""The options that draw a colour's number in that colour."""

CHECKS_FOR_EACH_VOLUME = 10
"""Only one check in this many is of a volume, which costs far more than an image."""


def _draw_clusters(ax: Axes, clusters: Clusters, title: str = "clusters found") -> Axes:
    """Draw the clusters of an image in colour, with their count in the title."""
    colors = np.ma.masked_where(clusters.labels == 0, clusters.labels % CLUSTER_COLORS)
    ax.imshow(colors, **PALETTE)  # type: ignore[arg-type]
    ax.set(xlabel="column (pixels)", ylabel="row (pixels)", title=f"{title}: {clusters.count}")
    return ax


def with_diagram(clusters: Clusters) -> Figure:
    """Draw the clusters of an image, beside its diagram."""
    figure, (left, right) = panels(1, 2, height=3.2)
    _draw_clusters(left, clusters)
    draw_deaths(right, clusters.diagram, clusters.mu, "pixels")
    return figure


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
    draw_deaths(figure.add_subplot(122), clusters.diagram, clusters.mu, "voxels")
    return figure


def photograph(picture: Array, found: dict[str, Clusters]) -> Figure:
    """Draw a photograph, and the clusters `found` in three images that were made from it."""
    figure, axes = panels(2, 2, height=4.3, height_ratios=[4, 1])
    axes[0, 0].imshow(picture, cmap="gray")
    axes[0, 0].set_title("the photograph")
    for ax, (name, clusters) in zip(axes.flat[1:], found.items(), strict=True):
        _draw_clusters(ax, clusters, f"clusters in {name}")
    for ax in axes.flat:
        ax.set(xticks=[], yticks=[], xlabel="", ylabel="")
    return figure
