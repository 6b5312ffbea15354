"""The usual ways to count pulses. Each takes a signal scaled to the levels 0 and 1, and returns samples."""

import numpy as np
from scipy.ndimage import uniform_filter1d

from ...checks import Array


def rises(high: Array) -> Array:
    """Return every sample at which the signal goes high."""
    return np.flatnonzero(high[1:] & ~high[:-1]) + 1


def schmitt(values: Array, band: float) -> Array:
    """Return the rises of a Schmitt trigger, which goes high above ½ + `band` and low below ½ − `band`."""
    outside_band = np.flatnonzero(np.abs(values - 0.5) > band)
    return outside_band[rises(values[outside_band] > 0.5)]


def hold_off(values: Array, band: float, wait: float) -> Array:
    """Return the rises of a Schmitt trigger that ignores any for `wait` samples after one that it counts."""
    candidates = schmitt(values, band)
    # A record that starts high starts with the wait running.
    position = np.searchsorted(candidates, wait / 2) if values[0] > 0.5 else 0
    edges = []
    while position < len(candidates):
        edge = candidates[position]
        edges.append(edge)
        position = np.searchsorted(candidates, edge + wait, side="right")
    return np.array(edges, dtype=int)


def debounce(values: Array, window: float, band: float = 0.15) -> Array:
    """Return the rises of a Schmitt trigger on the average over `window` samples."""
    without_spikes = values.clip(-1, 2)  # One step beyond each level, so that no spike rules its window.
    averaged = uniform_filter1d(without_spikes, size=max(1, round(window)), mode="nearest")
    return schmitt(averaged, band)


def integrator(values: Array, ceiling: float) -> Array:
    """Return the rises of an integrating debouncer.

    It counts up while the signal is high and down while it is low, between 0 and `ceiling`, and
    switches at those limits. Its edges come late by the ceiling, which is taken off.

    Examples
    --------
    The lone high sample never fills the counter, and the lone low one never empties it.

    >>> integrator(np.array([0, 1, 0, 0, 1, 1, 1, 0, 1, 1]), ceiling=3).tolist()
    [4]
    """
    high = values > 0.5
    starts, lengths = runs(high)
    output_is_high = bool(high[0])
    total = ceiling if output_is_high else 0
    edges = []
    for start, length in zip(starts.tolist(), lengths.tolist(), strict=True):
        if high[start]:
            if not output_is_high and total + length >= ceiling:
                edges.append(start - total)
            total = min(total + length, ceiling)
        else:
            total = max(total - length, 0)
        if total == ceiling:
            output_is_high = True
        elif total == 0:
            output_is_high = False
    return np.array(edges)


def runs(levels: Array) -> tuple[Array, Array]:
    """Return the first sample and the length of each stretch at one level."""
    starts = np.append(0, np.flatnonzero(np.diff(levels)) + 1)
    return starts, np.diff(starts, append=len(levels))
