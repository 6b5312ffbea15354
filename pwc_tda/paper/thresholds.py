"""The two levels that fit some values best, and the threshold between them."""

from dataclasses import dataclass

import numpy as np

from ..checks import Array

HYSTERESIS_SHARE = 1 / 3
"""A change counts once the signal has gone this share of the way from the threshold to a level."""

ENTROPY = 0.9
"""The weight of a split's entropy. At 1, the uniform values of a triangle wave would tie with no split."""

DISTINCT_GAIN_PER_VALUE = 0.02
"""Two levels are distinct if they fit better than one by this much log-likelihood for each value."""

DISTINCT_GAIN_IN_ALL = 8
"""Among many values, this much in all is enough."""


@dataclass(frozen=True)
class Levels:
    """Two levels fitted to some values.

    `scatter` is the spread of the values about their levels, as a share of the step. `distinct`
    says that two levels fit better than one. `band` is the hysteresis on each side of `threshold`.
    Values outside `inliers` were left out.
    """

    low: float
    high: float
    threshold: float
    band: float
    scatter: float
    distinct: bool
    inliers: tuple[float, float] = (-np.inf, np.inf)

    @property
    def step(self) -> float:
        return self.high - self.low


def two_levels(values: Array, turning: Array | None = None) -> Levels:
    """Split `values` in two by Kittler and Illingworth's minimum-error rule, with one variance.

    Unlike a split about the mean, it still finds a level that holds a tiny share of the values.
    The values marked `turning` are not on the flank of a pulse, so they show the levels best.
    """
    ordered = np.sort(values)
    bottom, span, size = ordered[0], ordered[-1] - ordered[0], len(ordered)
    if span == 0:
        return Levels(bottom, bottom, bottom, band=0.0, scatter=0.0, distinct=False)
    unit = (ordered - bottom) / span
    unit -= unit.mean()
    below = np.flatnonzero(unit[1:] > unit[:-1]) + 1
    share = below / size
    between = (np.cumsum(unit)[below - 1] / size) ** 2 / (share * (1 - share))
    total = float(np.mean(unit**2))
    within = np.maximum(total - between, 1e-12 * total)
    entropy = -share * np.log(share) - (1 - share) * np.log1p(-share)
    cost = 0.5 * np.log(within / total) + ENTROPY * entropy
    best = int(np.argmin(cost))
    distinct = bool(cost[best] < -min(DISTINCT_GAIN_PER_VALUE, DISTINCT_GAIN_IN_ALL / size))
    if not distinct:
        best = int(np.argmin(within))
    cut = below[best]
    low, high = float(ordered[cut // 2]), float(ordered[(cut + size) // 2])
    resting = ordered if turning is None else np.sort(values[turning])
    lower, upper = np.split(resting, [np.searchsorted(resting, ordered[cut])])
    margin = 0.5
    if lower.size and upper.size:
        low, high = min(low, float(lower[len(lower) // 2])), max(high, float(upper[len(upper) // 2]))
        margin = _margin(_spread(lower) / (high - low), _spread(upper) / (high - low))
    step = high - low
    threshold = low + margin * step
    band = HYSTERESIS_SHARE * min(margin, 1 - margin) * step
    return Levels(low, high, threshold, band, float(np.sqrt(within[best]) * span / step), distinct)


def _spread(ordered: Array) -> float:
    """Estimate the standard deviation of sorted values from their quartiles."""
    return float(ordered[3 * len(ordered) // 4] - ordered[len(ordered) // 4]) / 1.35


def _margin(low_spread: float, high_spread: float) -> float:
    """Place the threshold, as a share of the step, given each level's spread as a share of the step.

    It lies half-way, unless one level is quiet and the other ragged enough to reach that far. Then
    it moves towards the quiet one, but stays three of that level's spreads away.
    """
    quiet, ragged = sorted((low_spread, high_spread))
    if ragged < max(1 / 6, 3 * quiet):
        return 0.5
    near = min(0.5, max(0.1, 3 * quiet))
    return near if low_spread < high_spread else 1 - near
