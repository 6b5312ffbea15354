"""Patterns in the gaps that contradict what the user said of the wheel."""

import numpy as np

from ..checks import Array, Doubt
from ..counter.rhythm import pattern
from .grids import natural_pitches, on_grid, round_bends
from .marks import MANY_MARKS, Pattern, fold, stands_out

SHARP_RATIO = 1.1
"""A gap that exceeds its neighbours by this factor is a feature of the wheel, not of the speed."""


def contradiction(
    gaps: Array, followed: Pattern | None, pitches: float, error: float, *, lost: Array, stop: Array
) -> list[Doubt]:
    """Report a clear pattern that a wheel of this many `pitches` could not make.

    `followed` is the pattern by which the turns were counted, if there was one.
    """
    repeating = followed or _any_pattern(gaps)
    if repeating is None or not stands_out(repeating, error):
        return []
    marks, repeats = len(repeating), len(gaps) // len(repeating)
    if stop.sum() >= repeats - 1 > 0:  # What repeats is a move, and its stops are reported.
        return []

    fitting = natural_pitches(repeating.shape, int(pitches) if followed else None)
    timing_share = error / np.median(repeating.sample)
    off_the_grid = repeating.shape - np.log(on_grid(repeating.shape, fitting))
    fits_closely = np.abs(round_bends(off_the_grid)).max() < np.log(SHARP_RATIO) / 2 + timing_share
    if followed:  # The speed is right as it is, so only a grid that fits closely, on enough marks, is named.
        # Twelve marks where twelve were given stand, even if a grid of eleven and an index tooth fits too.
        agrees = fitting == pitches or marks == pitches > fitting
        contradicts = fits_closely and marks > MANY_MARKS and not agrees
    else:
        is_sharp = (
            np.abs(round_bends(repeating.shape)).max() > np.log(SHARP_RATIO) + timing_share or marks == 2
        )
        # Such an engine's gaps repeat every second turn, as every 8 pulses on a wheel of 4.
        is_four_stroke = fitting == 2 * pitches > 2 and not lost.any()
        contradicts = is_sharp and not is_four_stroke and pitches % fitting != 0
    if not contradicts:
        return []

    advised = fitting if fits_closely or marks > MANY_MARKS else marks
    rpm = 60 * repeats / gaps[: repeats * marks].sum()
    text = (
        f"The gaps repeat every {marks} pulses. If that is one turn, the speed is about {rpm:.4g} rpm, "
        f"and pulses_per_rev={advised} fits where {pitches:g} does not."
    )
    return [Doubt(text, rpm=rpm, kind="another wheel")]


def _any_pattern(gaps: Array) -> Pattern | None:
    """Return the pattern in the gaps, of whatever length, or None."""
    lag = pattern(gaps)
    return fold(gaps, lag) if lag > 1 else None
