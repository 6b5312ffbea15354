"""Chapter 6."""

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

PALETTE = {"cmap": ListedColormap([*COLORS.values(), "#56B4E9"]), "vmin": 0, "vmax": 6}


def _labels(ax: Axes, clusters: Clusters, title: str = "clusters found") -> Axes:
    """Colour the clusters in turn, so that neighbours differ."""
    ax.imshow(np.ma.masked_where(clusters.labels == 0, clusters.labels % 7), **PALETTE)  # type: ignore[arg-type]
    ax.set(xlabel="column (pixels)", ylabel="row (pixels)", title=f"{title}: {clusters.count}")
    return ax


def with_diagram(clusters: Clusters) -> Figure:
    figure, (left, right) = panels(1, 2, height=3.2)
    _labels(left, clusters)
    draw_deaths(right, clusters.diagram, clusters.mu, "pixels")
    return figure


def right_counts(checks: int, seed: int) -> dict[bool, list[bool]]:
    """Tell for random images and volumes whether the count is right, by whether it is guaranteed."""
    rng = np.random.default_rng(seed)
    outcomes: dict[bool, list[bool]] = {True: [], False: []}
    for k in range(checks):
        axes = 3 if k % 10 == 0 else 2
        settings = int(rng.integers(10, 25 if axes == 3 else 60)), rng.uniform(0.1, 0.5), rng.uniform(0, 0.5)
        found = find_clusters(product_image(3, *settings, seed + k, axes))
        outcomes[count_is_guaranteed(*settings)].append(found.count == 3**axes)
    return outcomes


def in_space(clusters: Clusters) -> Figure:
    figure, volume = plt.figure(figsize=(7.6, 3.3)), clusters.labels > 0
    ax = figure.add_subplot(121, projection="3d")
    rim = np.argwhere(volume & ~ndimage.binary_erosion(volume))
    ax.scatter(*rim.T, c=clusters.labels[tuple(rim.T)] % 7, s=2, depthshade=False, **PALETTE)
    ax.set(xticks=[], yticks=[], zticks=[], title=f"clusters found: {clusters.count}")
    ax.view_init(14, -72)
    draw_deaths(figure.add_subplot(122), clusters.diagram, clusters.mu, "voxels")
    return figure


def photograph(picture: Array, found: dict[str, Clusters]) -> Figure:
    figure, axes = panels(2, 2, height=4.3, height_ratios=[4, 1])
    axes[0, 0].imshow(picture, cmap="gray")
    axes[0, 0].set_title("the photograph")
    for ax, (name, clusters) in zip(axes.flat[1:], found.items(), strict=True):
        _labels(ax, clusters, f"clusters in {name}")
    for ax in axes.flat:
        ax.set(xticks=[], yticks=[], xlabel="", ylabel="")
    return figure
