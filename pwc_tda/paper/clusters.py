"""The paper's rule in two and three dimensions: counting the clusters of bright pixels."""

import warnings
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..checks import Array, InputError, PulseWarning, number
from .persistence import spanning_tree, widest_split
from .thresholds import two_levels


@dataclass(frozen=True, repr=False, eq=False)
class Clusters:
    """The clusters of an image.

    Attributes
    ----------
    count
        One more than the number of deaths above `mu`; 0 if no pixel is bright.
    labels
        Shaped like the image: 0 for a dark pixel, and otherwise its cluster's number from 1.
    diagram
        The exact diagram of the bright pixels' centres, in pixels, ascending.
    mu
        The middle of the diagram's widest split.
    warnings
        Plain sentences; empty when there is no reason for doubt.
    """

    count: int
    labels: Array
    diagram: Array
    mu: float
    warnings: list[str]

    def __repr__(self) -> str:
        return f"Clusters(count={self.count}, mu={self.mu:.4g}, warnings={len(self.warnings)})"


def find_clusters(image: ArrayLike, threshold: float | None = None) -> Clusters:
    """Count the clusters of bright pixels by the widest split of their diagram.

    The split always exists, so a single ragged cluster is cut in pieces: the rule needs at least
    two clusters, about equally far apart.

    Parameters
    ----------
    image
        A 2-D image or a 3-D volume of booleans or numbers.
    threshold
        Pixels above this are bright. By default it is found from the data.

    Warns
    -----
    PulseWarning
        If no pixel is bright, or the widest split does not stand out.
    """
    from scipy import ndimage
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components, minimum_spanning_tree

    bright = _bright(np.asarray(image), threshold)
    # Pixels that share a face are one unit apart, the least possible, so each piece joins first.
    pieces, size = ndimage.label(bright)
    pairs, lengths = _bridges(pieces) if size > 1 else (np.empty((2, 0), int), np.empty(0))
    tree = minimum_spanning_tree(coo_array((lengths, pairs.astype(np.int32)), shape=(size + 1,) * 2)).tocoo()
    ones = np.count_nonzero(bright) - size
    deaths = np.concatenate([np.ones(ones), np.sort(tree.data)])
    distinct = np.unique(deaths[max(0, ones - 1) :])
    mu = widest_split(distinct).mu if distinct.size else np.nan

    short = tree.data <= mu
    joined = coo_array((tree.data[short], (tree.row[short], tree.col[short])), shape=tree.shape)
    groups, labels = connected_components(joined, directed=False)  # The dark pixels are group 0.
    said = _doubts(distinct, mu) if size else ["No pixel is above the threshold, so there are no clusters."]
    for sentence in said:
        warnings.warn(sentence, PulseWarning, stacklevel=2)
    return Clusters(groups - 1, labels[pieces], deaths, mu, said)


def _bright(image: Array, threshold: float | None) -> Array:
    if image.ndim not in (2, 3) or not image.size or image.dtype.kind not in "biuf":
        raise InputError(
            f"the image must be 2-D or 3-D real numbers, not {image.dtype} of shape {image.shape}"
        )
    low, high = float(image.min()), float(image.max())
    if not np.isfinite([low, high]).all():
        raise InputError("the image has NaN or infinite pixels; replace them with the dark level")
    if threshold is None:
        picks = image.flat[np.random.default_rng(0).integers(image.size, size=min(4 * image.size, 1 << 16))]
        threshold = 0.5 if image.dtype == bool else two_levels(np.append(picks, [low, high])).threshold
    return image > number("threshold", threshold)


def _bridges(pieces: Array) -> tuple[Array, Array]:
    """Return pairs of pieces, with a distance for each, that include a minimum spanning tree.

    At either end of a tree edge, the neighbour towards the other end is dark along every axis on
    which the ends differ: a bright one would be nearer. So the edge either runs along an axis, or
    joins two corners, which are pixels with dark neighbours along at least two axes.
    """
    bright = pieces > 0
    exposed = np.zeros(pieces.shape, np.uint8)
    pairs, lengths = [], []
    for axis in range(pieces.ndim):
        lit, named, count = (np.moveaxis(x, axis, -1) for x in (bright, pieces, exposed))
        facing = np.zeros(lit.shape, bool)
        facing[..., :-1] = lit[..., :-1] & ~lit[..., 1:]
        facing[..., 1:] |= lit[..., 1:] & ~lit[..., :-1]
        count += facing
        line, place = np.divmod(np.flatnonzero(facing), lit.shape[-1])
        names = named[facing]
        across = np.flatnonzero((line[:-1] == line[1:]) & (names[:-1] != names[1:]))
        pairs.append(np.stack([names[across], names[across + 1]]))
        lengths.append(place[across + 1] - place[across])
    corners = np.argwhere(exposed > 1)
    if len(corners):
        ends, distances = spanning_tree(corners)
        pairs.append(pieces[tuple(corners.T)][ends.T])
        lengths.append(distances)
    ends, length = np.sort(np.hstack(pairs), axis=0), np.concatenate(lengths, dtype=float)
    order = np.argsort(length, kind="stable")
    _, first = np.unique((ends[0].astype(np.int64) << 32 | ends[1])[order], return_index=True)
    shortest = order[first]
    shortest = shortest[ends[0, shortest] != ends[1, shortest]]
    return ends[:, shortest], length[shortest]


def _doubts(distinct: Array, mu: float) -> list[str]:
    if len(distinct) < 2:
        alone = not distinct.size or distinct[0] == 1
        return (
            []
            if alone
            else ["All the deaths are equal, so there is no split and the pixels count as one cluster."]
        )
    gaps = np.sort(np.diff(distinct))
    below, above = distinct[distinct < mu][-1], distinct[distinct > mu][0]
    if above < 2 * below or (len(gaps) > 1 and gaps[-2] > gaps[-1] / 2):
        return ["There is no clear split in the diagram, so the count is doubtful. Look at the labels."]
    return []
