"""Robust summaries: the running median, and a few things that stand for many."""

import numpy as np

from ..checks import Array

SAMPLE_SIZE = 25
"""The median of this many pulses is as good as that of all."""


def running_median(values: Array, reach: int) -> Array:
    """Return the median of each value and the `reach` on either side of it.

    It ignores a minority of stray values, and follows a rising or falling sequence exactly, except
    near the ends, past which the sequence is mirrored.
    """
    from scipy.ndimage import median_filter

    if len(values) <= 1:
        return values.astype(float)
    if len(values) > 2 * reach:
        return median_filter(values, 2 * reach + 1, mode="mirror")
    # A sequence shorter than the window is mirrored over and over.
    return median_filter(np.pad(values, reach, "reflect"), 2 * reach + 1)[reach:-reach]


def running_maximum(values: Array, reach: int) -> Array:
    """Return the greatest of each value and the `reach` on either side of it."""
    from scipy.ndimage import maximum_filter1d

    return maximum_filter1d(values, 2 * reach + 1, mode="nearest")


def median(values: Array) -> float:
    """Return the middle value, or the upper of two. On short arrays it is far quicker than NumPy's."""
    return float(np.partition(values, len(values) // 2)[len(values) // 2])


def ramp(values: Array | float, no: float, yes: float) -> Array:
    """Return a soft answer: 0 up to `no`, 1 from `yes` on, and a straight line between."""
    return np.minimum(np.maximum((values - no) / (yes - no), 0), 1)


def spread_over(count: int) -> Array:
    """Return up to `SAMPLE_SIZE` positions, evenly spread over `count` things."""
    return np.linspace(0, count - 1, min(count, SAMPLE_SIZE)).astype(int)


def in_turn(first: float, second: float, count: int) -> Array:
    """Return `count` values that alternate between two."""
    return np.tile([first, second], count // 2 + 1)[:count]
