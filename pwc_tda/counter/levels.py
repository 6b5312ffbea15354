"""The low and high levels of a signal, found from its values."""

from dataclasses import dataclass, replace

import numpy as np

from ..checks import Array
from .survey import Survey

BAND = 1 / 3
"""A change counts once the signal has gone this share of the way from the threshold to a level."""

STEADY, SPREAD = 0.06, 4.0
"""A sample is at a level if it is within this share of the step, and so many deviations of the noise."""

ENTROPY = 0.9
"""The weight of a split's entropy. At 1, the uniform values of a triangle wave would tie with no split."""

EVIDENCE = 0.02, 8
"""Two levels are distinct if they gain the first in log-likelihood a value, or the second in all."""

EXTREMES = 16
"""So many of the farthest stretches join the picks, which may have missed all of a few narrow pulses."""

RARE = 3
"""A level that the signal visits at most this often, and briefly, may be an outlier."""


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
        return Levels(bottom, bottom, bottom, 0.0, 0.0, False)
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
    distinct = bool(cost[best] < -min(EVIDENCE[0], EVIDENCE[1] / size))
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
    band = BAND * min(margin, 1 - margin) * step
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


def find_levels(seen: Survey) -> Levels:
    """Fit the levels of a surveyed recording, leaving out rare values that lie far outside them."""
    values, turning = seen.picks, seen.turning
    if seen.stride > 1 and values.size:
        bottom, top = np.quantile(values, [0.001, 0.999])
        spare = (top - bottom) / 2
        far_below, far_above = seen.lows[seen.lows < bottom - spare], seen.highs[seen.highs > top + spare]
        values = np.concatenate([values, np.sort(far_below)[:EXTREMES], np.sort(far_above)[-EXTREMES:]])
    elif not values.size:
        values = np.concatenate([seen.lows[np.isfinite(seen.lows)], seen.highs[np.isfinite(seen.highs)]])
    turning = np.append(turning, np.ones(len(values) - len(turning), bool))
    levels = two_levels(values, turning)
    for _ in range(2 * RARE):
        floor, ceiling = levels.inliers
        middle = levels.threshold
        if _rare(seen.highs > middle):
            ceiling = middle
        elif _rare(seen.lows < middle):
            floor = middle
        else:
            break
        inside = (np.minimum(seen.picks, seen.followers) > floor) & (
            np.maximum(seen.picks, seen.followers) < ceiling
        )
        if not has_signal(seen.picks[inside], seen.followers[inside]):
            break
        stays = (values > floor) & (values < ceiling)
        values, turning = values[stays], turning[stays]
        levels = replace(two_levels(values, turning), inliers=(float(values.min()), float(values.max())))
    return levels


def _rare(visited: Array) -> bool:
    visits = np.count_nonzero(np.diff(visited, prepend=False) & visited)
    return bool(0 < visits <= RARE and np.count_nonzero(visited) <= max(RARE, len(visited) / 100))


def has_signal(first: Array, second: Array) -> bool:
    """Tell whether samples resemble the next ones, as neither white noise nor a constant does."""
    if len(first) < 16 or np.ptp(first) == 0:
        return False
    return bool(np.var((second - first) / np.ptp(first)) < 1.7 * np.var(first / np.ptp(first)))


def are_steady(seen: Survey, levels: Levels) -> bool:
    """Tell whether the signal keeps to these levels but for noise, so that one threshold tells all."""
    rests = np.abs(seen.followers - seen.leaders) < STEADY * levels.step + SPREAD * seen.noise
    away = np.minimum(np.abs(seen.picks - levels.low), np.abs(seen.picks - levels.high))
    return bool(np.count_nonzero(rests & (away > STEADY * levels.step + SPREAD * seen.noise)) <= RARE)
