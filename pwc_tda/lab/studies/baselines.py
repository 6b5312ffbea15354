"""The usual ways to count pulses. Each takes a signal scaled to the levels 0 and 1, and returns samples."""

import numpy as np
from scipy.ndimage import uniform_filter1d

from ...checks import Array


def rises(high: Array) -> Array:
    """Return every sample at which the signal goes high."""
    return np.flatnonzero(high[1:] & ~high[:-1]) + 1


def schmitt(values: Array, band: float) -> Array:
    """Go high above ½ + `band`, and low again below ½ − `band`."""
    firm = np.flatnonzero(np.abs(values - 0.5) > band)
    return firm[rises(values[firm] > 0.5)]


def hold_off(values: Array, band: float, wait: float) -> Array:
    """A Schmitt trigger that ignores every rise for `wait` samples after one that it counts."""
    found, edges = schmitt(values, band), []
    # A record that starts high starts with the wait running.
    next_ = np.searchsorted(found, wait / 2) if values[0] > 0.5 else 0
    while next_ < len(found):
        edges.append(found[next_])
        next_ = np.searchsorted(found, found[next_] + wait, side="right")
    return np.array(edges, dtype=int)


def debounce(values: Array, window: float, band: float = 0.15) -> Array:
    """Average over `window` samples, and apply a Schmitt trigger."""
    return schmitt(uniform_filter1d(values.clip(-1, 2), max(1, round(window)), mode="nearest"), band)


def integrator(values: Array, ceiling: float) -> Array:
    """Count up while high and down while low, between 0 and `ceiling`, and switch at those limits.

    Its edges come late by the ceiling, which is taken off.
    """
    high = values > 0.5
    starts = np.append(0, np.flatnonzero(np.diff(high)) + 1)
    output, edges = bool(high[0]), []
    total = ceiling * output
    for start, length in zip(starts.tolist(), np.diff(starts, append=len(high)).tolist(), strict=True):
        if high[start] and not output and total + length >= ceiling:
            edges.append(start - total)
        total = min(total + length, ceiling) if high[start] else max(total - length, 0)
        output = total == ceiling or (output and total > 0)
    return np.array(edges)
