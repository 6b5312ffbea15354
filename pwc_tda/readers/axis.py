"""The second step of timing: from the chosen clock and its values to a time axis."""

from dataclasses import dataclass, replace

import numpy as np

from ..checks import Array
from ..recording import ordered_times
from . import names
from .clocks import Clock
from .request import ASK

FITTED = 20_000
"""A line is fitted to about this many rows."""

JUMP = 1.6
"""A step of this many usual ones skips a sample. Steps of two and three ticks in turn do not."""


@dataclass(frozen=True)
class Axis:
    """A rate and a `start`, or else the uneven `times`, and any `notes` on them.

    The `rate_doubts` matter only if this rate is the one that is used.
    """

    fs: float | None
    times: Array | None
    start: float = 0.0
    notes: tuple[str, ...] = ()
    rate_doubts: tuple[str, ...] = ()


def build_axis(clock: Clock, ticks: Array | None, rate: float, listed: bool) -> Axis:
    """Time the rows by the `ticks` of the clock's column, or else at this `rate`."""
    start = clock.rate.start if clock.rate else 0.0
    if clock.column is None or ticks is None:
        return Axis(rate, None, start)
    if per_unit := clock.unit.seconds:
        return _fitted((ticks - ticks[0] * clock.unit.dated) * per_unit if per_unit != 1 else ticks, listed)
    # The column counts samples, so that skipped numbers leave a hole.
    counts, steps, index = ticks - ticks[0], np.diff(clock.column.head), names.is_index(clock.column.stem)
    if not (listed or index) and (steps > 0).any():
        counts = counts / np.median(steps[steps > 0])
    axis = _fitted(start + counts / rate, listed)
    return replace(axis, fs=rate) if axis.fs and not index else axis


def _fitted(times: Array, listed: bool) -> Axis:
    """Return a rate if the times are even but for rounding, and otherwise the times themselves."""
    steps = np.diff(times)
    least, most = (steps.min(), steps.max()) if steps.size else (0, 0)
    if not 0 <= least <= most < np.inf or most == 0:
        ordered_times(times, len(times))  # This names the fault.
    if listed or not steps.size:
        return Axis(None, times)
    some = steps[: 5 * FITTED]
    usual = float(np.median(some[some > 0])) if some.any() else most
    long = np.flatnonzero(steps > JUMP * usual)
    # Rounding keeps the times within one unit of a line, and makes the longest step recur.
    rounded = not long.size or (len(long) >= 3 and most < 2.1 * usual) or np.mean(some == 0) > 0.1
    if rounded and (axis := _line(times, steps)):
        return axis
    if not long.size or np.mean(np.abs(some / usual - 1) < JUMP - 1) <= 0.8:
        return Axis(None, times)
    note = (
        f"Samples are missing: the times jump (jumps in all: {len(long)}), first after "
        f"{times[long[0]]:.6g} s. The level is held across each jump."
    )
    return Axis(None, times, notes=(note,))


def _line(times: Array, steps: Array) -> Axis | None:
    """Fit a rate to the times, or return None if they stray from it by more than their rounding."""
    rows, unit = np.arange(0, len(times), 1 + len(times) // FITTED), np.ptp(steps)
    # A clock that is slower than the samples is right only where it ticks.
    ticks = np.flatnonzero(steps) + 1 if steps.min() == 0 else rows
    ticks = ticks[:: 1 + len(ticks) // FITTED] if len(ticks) > 1 else rows
    slope, offset = np.polyfit(ticks, times[ticks] - times[0], 1)
    if np.ptp(times[rows] - times[0] - slope * rows) > 1.1 * unit + 1e-3 * slope:
        return None
    coarse = steps.min() == 0 and unit > 0.02 * (times[-1] - times[0])
    note = f"The times are rounded to {unit:.3g} s, too coarsely to fix the rate; {ASK}."
    start = times[0] + offset * (abs(offset) > 0.01 * slope)
    return Axis(float(f"{1 / slope:.12g}"), None, float(start), rate_doubts=(note,) * bool(coarse))
