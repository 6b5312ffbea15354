"""The 0-dimensional persistence diagram of a finite set of points, and its widest split."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..checks import Array, InputError


@dataclass(frozen=True)
class Split:
    """The widest empty stretch of a diagram, from the death `below` it to the death `above` it."""

    below: float
    above: float

    @property
    def mu(self) -> float:
        """The middle of the stretch, which the paper calls μ."""
        return (self.below + self.above) / 2


def diagram(points: ArrayLike) -> Array:
    """Return the 0-dimensional persistence diagram of some points.

    Parameters
    ----------
    points
        Shape (n,) for points on a line, or (n, d).

    Returns
    -------
    numpy.ndarray
        The n − 1 deaths, ascending. A death is the distance between two clusters as they join, so it
        is twice the radius of the discs. A repeated point gives a death of 0.
    """
    cloud = as_points(points)
    if cloud.shape[1] == 1:
        return np.sort(np.diff(np.sort(cloud[:, 0])))
    return spanning_tree(cloud)[1]


def spanning_tree(points: ArrayLike) -> tuple[Array, Array]:
    """Return a Euclidean minimum spanning tree: n − 1 pairs of row numbers, and their ascending lengths."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import minimum_spanning_tree

    cloud = as_points(points)
    distinct, first, twin = np.unique(cloud, axis=0, return_index=True, return_inverse=True)
    repeats = np.setdiff1d(np.arange(len(cloud)), first)
    pairs = _candidates(distinct)
    lengths = np.linalg.norm(distinct[pairs[:, 0]] - distinct[pairs[:, 1]], axis=1)
    # SciPy reads a weight of zero as no edge, and a tiny distance can round to zero.
    graph = coo_array((np.maximum(lengths, 1e-300), pairs.T.astype(np.int32)), shape=(len(distinct),) * 2)
    tree = minimum_spanning_tree(graph).tocoo()
    order = np.argsort(tree.data, kind="stable")
    ends = np.column_stack([first[tree.row[order]], first[tree.col[order]]])
    doubled = np.column_stack([first[twin.ravel()[repeats]], repeats])
    return np.vstack([doubled, ends]), np.append(np.zeros(len(repeats)), tree.data[order])


def _candidates(cloud: Array) -> Array:
    """Return pairs among which a minimum spanning tree of these distinct points lies."""
    from scipy.spatial import Delaunay, QhullError

    size, dimension = cloud.shape
    if size > 500 and 2 <= dimension <= 3:
        try:
            mesh = Delaunay(cloud - cloud.mean(axis=0))
        except QhullError:  # The points lie on a line or in a plane.
            return _prim(cloud)
        if not len(mesh.coplanar) and mesh.simplices.max() < size:  # No point was lost to rounding.
            starts, others = mesh.vertex_neighbor_vertices
            pairs = np.column_stack([np.repeat(np.arange(size), np.diff(starts)), others])
            return pairs[pairs[:, 0] < pairs[:, 1]]
    return _prim(cloud)


def _prim(cloud: Array) -> Array:
    """Grow the tree point by point: quadratic time, linear memory, and right for any points."""
    outside, rest = np.arange(1, len(cloud)), cloud[1:].copy()
    nearest, distance = np.zeros(len(outside), int), np.full(len(outside), np.inf)
    pairs, newest = np.empty((len(outside), 2), int), 0
    for left in range(len(outside), 0, -1):
        offset = rest[:left] - cloud[newest]
        squared = np.einsum("ij,ij->i", offset, offset)
        nearest[:left][squared < distance[:left]] = newest
        best = np.argmin(np.minimum(distance[:left], squared, out=distance[:left]))
        newest = outside[best]
        pairs[left - 1] = nearest[best], newest
        for column in (outside, rest, nearest, distance):
            column[best] = column[left - 1]
    return pairs


def widest_split(deaths: ArrayLike) -> Split:
    """Return the widest gap between consecutive deaths; of equally wide ones, the lowest.

    If all the deaths are equal, the split is empty and no death lies above it.
    """
    values = np.unique(as_deaths(deaths))
    if not values.size:
        raise InputError("an empty diagram has no split: it takes at least two points")
    if values.size == 1:
        return Split(float(values[0]), float(values[0]))
    j = int(np.argmax(np.diff(values)))
    return Split(float(values[j]), float(values[j + 1]))


def as_points(points: ArrayLike) -> Array:
    """Return `points` as finite floats of shape (n, d)."""
    cloud = _finite("points", points)
    if cloud.ndim not in (1, 2) or not cloud.size:
        raise InputError(f"points must have shape (n,) or (n, d) and not be empty, not shape {cloud.shape}")
    return cloud.reshape(len(cloud), -1)


def as_deaths(deaths: ArrayLike) -> Array:
    """Return `deaths` as a vector of finite floats, none negative."""
    values = _finite("deaths", deaths)
    if values.ndim != 1 or (values < 0).any():
        raise InputError("a diagram must be a 1-D list of deaths, none of them negative")
    return values


def _finite(name: str, values: ArrayLike) -> Array:
    try:
        array = np.asarray(values).astype(float, casting="same_kind")
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be an array of real numbers") from error
    if not np.isfinite(array).all():
        raise InputError(f"{name} must be finite, but some are NaN or infinite")
    return array
