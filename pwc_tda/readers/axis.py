"""The second step of timing: from the chosen clock and its values to a time axis."""

from dataclasses import dataclass, replace

import numpy as np

from ..checks import Array
from ..recording import ordered_times
from . import names
from .clocks import Clock
from .request import ASK

FITTED_ROWS = 20_000
"""A line is fitted to about this number of rows. More would take longer, and fix the rate no better."""

SAMPLED_STEPS = 100_000
"""The usual step is judged from this number of steps at the start, to save sorting them all."""

JUMP_STEPS = 1.6
"""A step of this many usual ones skips a sample. Steps of two and three ticks in turn do not."""

FEWEST_ROUNDED_JUMPS = 3
"""Rounding makes its longest step recur. Fewer long steps than this are missing samples."""

MOST_ROUNDED_STEPS = 2.1
"""Rounding makes a step at most twice the usual one. This adds a margin for the arithmetic."""

COARSE_CLOCK_SHARE = 0.1
"""A clock that stands still in over this share of its steps is slower than the samples."""

EVEN_STEPS_SHARE = 0.8
"""If over this share of the steps are usual ones, the sampling is even, and a jump means lost samples."""

MOST_STRAY_TICKS = 1.1
"""Rounded times keep to a band about a line that is one tick of their clock wide. This adds a margin."""

MOST_STRAY_STEPS = 1e-3
"""The band is wider by this share of a step, for times that show no rounding but that of floating point."""

COARSE_TICK_SHARE = 0.02
"""A clock whose tick is over this share of the whole record leaves the rate in doubt."""

LEAST_OFFSET_STEPS = 0.01
"""A fitted start that is within this share of a step of the first time is taken to be that time."""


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


def build_axis(clock: Clock, ticks: Array | None, rate: float, *, lists_changes: bool) -> Axis:
    """Time the rows by the `ticks` of the clock's column, or else at this `rate`.

    A table that `lists_changes` of level keeps its times, even if they are evenly spaced.
    """
    start = clock.rate.start if clock.rate else 0.0
    if clock.column is None or ticks is None:
        return Axis(fs=rate, times=None, start=start)
    unit_seconds = clock.unit.seconds
    if unit_seconds == 1:
        return _fitted(ticks, lists_changes=lists_changes)
    first_tick = ticks[0]
    if unit_seconds:
        origin = first_tick if clock.unit.dated else 0.0
        return _fitted((ticks - origin) * unit_seconds, lists_changes=lists_changes)

    # The column counts samples, so that skipped numbers leave a hole.
    counts = ticks - first_tick
    steps = np.diff(clock.column.head)
    is_index = names.is_index(clock.column.stem)
    if not (lists_changes or is_index) and (steps > 0).any():
        counts = counts / np.median(steps[steps > 0])
    axis = _fitted(start + counts / rate, lists_changes=lists_changes)
    return replace(axis, fs=rate) if axis.fs and not is_index else axis


def _fitted(times: Array, *, lists_changes: bool) -> Axis:
    """Return a rate if the times are even but for rounding, and otherwise the times themselves.

    >>> _fitted(np.array([0.0, 0.5, 1.0, 1.5]), lists_changes=False).fs
    2.0
    >>> _fitted(np.array([0.0, 0.5, 1.0, 3.0]), lists_changes=False).times.tolist()
    [0.0, 0.5, 1.0, 3.0]
    """
    steps = np.diff(times)
    shortest, longest = (steps.min(), steps.max()) if steps.size else (0, 0)
    if not 0 <= shortest <= longest < np.inf or longest == 0:
        ordered_times(times, len(times))  # This names the fault.
    uneven = Axis(fs=None, times=times)
    if lists_changes or not steps.size:
        return uneven

    early_steps = steps[:SAMPLED_STEPS]
    usual = float(np.median(early_steps[early_steps > 0])) if early_steps.any() else longest
    jumps = np.flatnonzero(steps > JUMP_STEPS * usual)
    jumps_are_rounding = len(jumps) >= FEWEST_ROUNDED_JUMPS and longest < MOST_ROUNDED_STEPS * usual
    clock_is_coarse = np.mean(early_steps == 0) > COARSE_CLOCK_SHARE
    may_be_even = not jumps.size or jumps_are_rounding or clock_is_coarse
    if may_be_even and (even := _line(times, steps)):
        return even

    is_usual = np.abs(early_steps / usual - 1) < JUMP_STEPS - 1
    if not jumps.size or np.mean(is_usual) <= EVEN_STEPS_SHARE:
        return uneven
    note = (
        f"Samples are missing: the times jump (jumps in all: {len(jumps)}), first after "
        f"{times[jumps[0]]:.6g} s. The level is held across each jump."
    )
    return replace(uneven, notes=(note,))


def _line(times: Array, steps: Array) -> Axis | None:
    """Fit a rate to the times, or return None if they stray from it by more than their rounding."""
    tick = np.ptp(steps)
    checked_rows = np.arange(0, len(times), 1 + len(times) // FITTED_ROWS)
    fitted_rows = checked_rows
    repeats_times = steps.min() == 0
    if repeats_times:  # A clock that is slower than the samples is right only where it ticks.
        ticking_rows = np.flatnonzero(steps) + 1
        if len(ticking_rows) > 1:
            fitted_rows = ticking_rows[:: 1 + len(ticking_rows) // FITTED_ROWS]
    step, offset = np.polyfit(fitted_rows, times[fitted_rows] - times[0], deg=1)
    residuals = times[checked_rows] - times[0] - step * checked_rows
    if np.ptp(residuals) > MOST_STRAY_TICKS * tick + MOST_STRAY_STEPS * step:
        return None

    if abs(offset) <= LEAST_OFFSET_STEPS * step:
        offset = 0.0
    fs = float(f"{1 / step:.12g}")  # Further digits are noise from the fit.
    axis = Axis(fs, times=None, start=float(times[0] + offset))
    if repeats_times and tick > COARSE_TICK_SHARE * (times[-1] - times[0]):
        doubt = f"The times are rounded to {tick:.3g} s, too coarsely to fix the rate; {ASK}."
        return replace(axis, rate_doubts=(doubt,))
    return axis
