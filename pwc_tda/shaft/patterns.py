"""Patterns in the gaps that contradict what the user said of the wheel."""

import numpy as np

from ..checks import Array, Doubt
from ..counter.rhythm import pattern
from .marks import MANY_MARKS, Pattern, fold, natural_pitches, on_grid, round_bends, stands_out

SHARP = 1.1
"""A gap that exceeds its neighbours by this factor is a feature of the wheel, not of the speed."""


def contradiction(
    gaps: Array, found: Pattern | None, pitches: float, error: float, lost: Array, stop: Array
) -> list[Doubt]:
    """Report a clear pattern that a wheel of so many pitches could not make."""
    seen = found or (fold(gaps, lag) if (lag := pattern(gaps)) > 1 else None)
    if seen is None or not stands_out(seen, error):
        return []
    if stop.sum() >= len(gaps) // len(seen) - 1 > 0:  # What repeats is a move, and its stops are reported.
        return []
    fits = natural_pitches(seen.shape, int(pitches) if found else None)
    timing = error / np.median(seen.sample)
    close = (
        np.abs(round_bends(seen.shape - np.log(on_grid(seen.shape, fits)))).max() < np.log(SHARP) / 2 + timing
    )
    if found:  # The speed is right as it is, so only a grid that fits closely, on enough marks, is named.
        if not (close and len(seen) > MANY_MARKS) or fits == pitches or len(seen) == pitches > fits:
            return []
    else:
        sharp = np.abs(round_bends(seen.shape)).max() > np.log(SHARP) + timing or len(seen) == 2
        four_stroke = fits == 2 * pitches > 2 and not lost.any()
        if not sharp or four_stroke or pitches % fits == 0:
            return []
    fits = fits if close or len(seen) > MANY_MARKS else len(seen)
    whole = len(gaps) // len(seen)
    rpm = 60 * whole / gaps[: whole * len(seen)].sum()
    text = (
        f"The gaps repeat every {len(seen)} pulses. If that is one turn, the speed is about {rpm:.4g} rpm, "
        f"and pulses_per_rev={fits} fits where {pitches:g} does not."
    )
    return [Doubt(text, rpm=rpm, kind="another wheel")]
