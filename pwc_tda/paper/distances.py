"""Distances between diagrams and between sets of points."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..checks import Array, InputError
from .persistence import as_deaths, as_points


@dataclass(frozen=True, eq=False)
class Matching:
    """A cheapest matching of two diagrams.

    Attributes
    ----------
    cost
        The bottleneck distance.
    pairs
        Rows of (position in the first diagram, position in the second). Other deaths are unmatched.
    """

    cost: float
    pairs: Array


def bottleneck(deaths_a: ArrayLike, deaths_b: ArrayLike) -> float:
    """Return the exact bottleneck distance between two diagrams whose births are all zero."""
    return bottleneck_matching(deaths_a, deaths_b).cost


def bottleneck_matching(deaths_a: ArrayLike, deaths_b: ArrayLike) -> Matching:
    """Return a cheapest matching. A pair costs its difference, and an unmatched death half itself.

    Notes
    -----
    Line both diagrams up from the longest death down, padding the shorter with zeros. Rank k then
    costs ``min(|a - b|, max(a, b) / 2)``, and the distance is the largest of these. No matching
    does better: at a cost c below both, the k longest deaths of one diagram all need partners,
    and the other has fewer than k that are long enough.
    """
    a, b = as_deaths(deaths_a), as_deaths(deaths_b)
    order_a, order_b = np.argsort(-a, kind="stable"), np.argsort(-b, kind="stable")
    size = max(len(a), len(b))
    x, y = np.pad(a[order_a], (0, size - len(a))), np.pad(b[order_b], (0, size - len(b)))
    paired, alone = np.abs(x - y), np.maximum(x, y) / 2
    ranks = np.flatnonzero(paired < alone)
    cost = float(np.minimum(paired, alone).max(initial=0))
    return Matching(cost, np.column_stack([order_a[ranks], order_b[ranks]]))


def hausdorff(points_a: ArrayLike, points_b: ArrayLike) -> float:
    """Return the farthest that any point of either set lies from the other set."""
    from scipy.spatial import KDTree

    a, b = as_points(points_a), as_points(points_b)
    if a.shape[1] != b.shape[1]:
        raise InputError(f"the sets have different dimensions, {a.shape[1]} and {b.shape[1]}")
    return float(max(KDTree(a).query(b)[0].max(), KDTree(b).query(a)[0].max()))
