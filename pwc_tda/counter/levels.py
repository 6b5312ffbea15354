"""The low and high levels of a signal, found from its values."""

from dataclasses import replace

import numpy as np

from ..checks import Array
from ..paper.thresholds import Levels, two_levels
from .survey import Survey

STEADY, SPREAD = 0.06, 4.0
"""A sample is at a level if it is within this share of the step, and so many deviations of the noise."""

EXTREMES = 16
"""So many of the farthest stretches join the picks, which may have missed all of a few narrow pulses."""

RARE = 3
"""A level that the signal visits at most this often, and briefly, may be an outlier."""


def find_levels(overview: Survey) -> Levels:
    """Fit the levels of a surveyed recording, leaving out rare values that lie far outside them."""
    values, turning = overview.picks, overview.turning
    if overview.stride > 1 and values.size:
        bottom, top = np.quantile(values, [0.001, 0.999])
        spare = (top - bottom) / 2
        far_below, far_above = (
            overview.lows[overview.lows < bottom - spare],
            overview.highs[overview.highs > top + spare],
        )
        values = np.concatenate([values, np.sort(far_below)[:EXTREMES], np.sort(far_above)[-EXTREMES:]])
    elif not values.size:
        values = np.concatenate(
            [overview.lows[np.isfinite(overview.lows)], overview.highs[np.isfinite(overview.highs)]]
        )
    turning = np.append(turning, np.ones(len(values) - len(turning), bool))
    levels = two_levels(values, turning)
    for _ in range(2 * RARE):
        floor, ceiling = levels.inliers
        middle = levels.threshold
        if _rare(overview.highs > middle):
            ceiling = middle
        elif _rare(overview.lows < middle):
            floor = middle
        else:
            break
        inside = (np.minimum(overview.picks, overview.followers) > floor) & (
            np.maximum(overview.picks, overview.followers) < ceiling
        )
        if not has_signal(overview.picks[inside], overview.followers[inside]):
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


def are_steady(overview: Survey, levels: Levels) -> bool:
    """Tell whether the signal keeps to these levels but for noise, so that one threshold tells all."""
    rests = np.abs(overview.followers - overview.leaders) < STEADY * levels.step + SPREAD * overview.noise
    away = np.minimum(np.abs(overview.picks - levels.low), np.abs(overview.picks - levels.high))
    return bool(np.count_nonzero(rests & (away > STEADY * levels.step + SPREAD * overview.noise)) <= RARE)
