"""The low and high levels of a signal, found from its values."""

from dataclasses import replace

import numpy as np

from ..checks import Array
from ..paper.thresholds import Levels, two_levels
from .survey import Survey

STEADY_SHARE_OF_STEP = 0.06
"""A sample is at a level if it is within this share of the step, even with no noise."""

STEADY_NOISE_DEVIATIONS = 4.0
"""That tolerance grows by this many standard deviations of the noise."""

MOST_PICKS_OFF_THE_LEVELS = 3
"""A signal still keeps to its two levels if this many picks rest elsewhere."""

FARTHEST_STRETCHES = 16
"""This many of the farthest stretches join the picks, which may have missed all of a few narrow pulses."""

MOST_RARE_VISITS = 3
"""A level that the signal visits at most this often, and briefly, may be an outlier."""

BRIEF_SHARE_OF_STRETCHES = 1 / 100
"""Visits are brief if they touch no more than this share of the stretches in all."""

MOST_OUTLYING_LEVELS = 6
"""Outliers are peeled off one level at a time, and at most this many times."""

FEWEST_PICKS_OF_A_SIGNAL = 16
"""Fewer picks cannot show whether samples resemble the next ones."""

SIGNAL_VARIANCE_RATIO = 1.7
"""The steps of white noise have twice its variance. Those of a signal have less than this multiple."""


def find_levels(overview: Survey) -> Levels:
    """Fit the levels of a surveyed recording, leaving out rare values that lie far outside them."""
    values = _typical_and_extreme_values(overview)
    extremes = len(values) - len(overview.picks)
    turning = np.append(overview.turning, np.ones(extremes, bool))
    levels = two_levels(values, turning)
    for _ in range(MOST_OUTLYING_LEVELS):
        floor, ceiling = levels.inliers
        if _is_rare(overview.highs > levels.threshold):
            ceiling = levels.threshold
        elif _is_rare(overview.lows < levels.threshold):
            floor = levels.threshold
        else:
            break
        if not _has_signal_between(overview, floor, ceiling):
            break  # The rare values are all the signal that there is.
        is_kept = (values > floor) & (values < ceiling)
        values, turning = values[is_kept], turning[is_kept]
        levels = replace(two_levels(values, turning), inliers=(float(values.min()), float(values.max())))
    return levels


def _typical_and_extreme_values(overview: Survey) -> Array:
    """Return the picks, and then the extremes of the stretches that reach far outside them."""
    picks, lows, highs = overview.picks, overview.lows, overview.highs
    if not picks.size:
        return np.concatenate([lows[np.isfinite(lows)], highs[np.isfinite(highs)]])
    if overview.stride == 1:
        return picks
    bottom, top = np.quantile(picks, [0.001, 0.999])
    margin = (top - bottom) / 2
    far_below = np.sort(lows[lows < bottom - margin])[:FARTHEST_STRETCHES]
    far_above = np.sort(highs[highs > top + margin])[-FARTHEST_STRETCHES:]
    return np.concatenate([picks, far_below, far_above])


def _is_rare(visited: Array) -> bool:
    """Tell from the stretches in which a level is `visited` whether the visits are few and brief."""
    visits = np.count_nonzero(np.diff(visited, prepend=False) & visited)
    is_brief = np.count_nonzero(visited) <= max(MOST_RARE_VISITS, BRIEF_SHARE_OF_STRETCHES * len(visited))
    return bool(0 < visits <= MOST_RARE_VISITS and is_brief)


def _has_signal_between(overview: Survey, floor: float, ceiling: float) -> bool:
    """Tell whether the samples in this range resemble the next ones, as white noise does not."""
    is_above_floor = np.minimum(overview.picks, overview.followers) > floor
    is_below_ceiling = np.maximum(overview.picks, overview.followers) < ceiling
    inside = is_above_floor & is_below_ceiling
    picks, followers = overview.picks[inside], overview.followers[inside]
    if len(picks) < FEWEST_PICKS_OF_A_SIGNAL or np.ptp(picks) == 0:
        return False
    span = np.ptp(picks)  # Dividing by it keeps the squares in range, whatever the unit.
    return bool(np.var((followers - picks) / span) < SIGNAL_VARIANCE_RATIO * np.var(picks / span))


def are_steady(overview: Survey, levels: Levels) -> bool:
    """Tell whether the signal keeps to these levels but for noise, so that one threshold tells all."""
    tolerance = STEADY_SHARE_OF_STEP * levels.step + STEADY_NOISE_DEVIATIONS * overview.noise
    is_resting = np.abs(overview.followers - overview.leaders) < tolerance
    from_a_level = np.minimum(np.abs(overview.picks - levels.low), np.abs(overview.picks - levels.high))
    return bool(np.count_nonzero(is_resting & (from_a_level > tolerance)) <= MOST_PICKS_OFF_THE_LEVELS)
