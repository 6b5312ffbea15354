"""How well a list of timestamps is timed, judged from the list alone."""

import numpy as np

from ..checks import Array
from ..counter.rhythm import gaps_between, pattern, studied
from ..counter.survey import SIGMAS_PER_MEDIAN
from .marks import without_rests

SPAN_ERROR_DEVIATIONS = 4.0
"""The span between two timestamps is off by at most this many standard deviations of one."""

MOST_DECIMAL_PLACES = 9
"""Timestamps are taken to be rounded to nanoseconds at the finest."""

THIRD_DIFFERENCE_VARIANCE = 20
"""A third difference has this many times the variance of the jitter: 1 + 9 + 9 + 1."""


def timing_of(edges: Array) -> tuple[float, float]:
    """Return the last decimal place to which the times are rounded, and the error of a span, in seconds."""
    if len(edges) < 2:
        return 0.0, 0.0
    step = _rounding_step(edges)
    error = SPAN_ERROR_DEVIATIONS * SIGMAS_PER_MEDIAN * _usual_third_difference(edges)
    return float(step), float(step + error / np.sqrt(THIRD_DIFFERENCE_VARIANCE))


def _rounding_step(edges: Array) -> float:
    """Return the coarsest power of ten of which every gap is a multiple."""
    gaps = gaps_between(edges)
    precision = 4 * np.spacing(np.abs(edges).max())  # What floating point leaves of a difference.
    for places in range(MOST_DECIMAL_PLACES + 1):
        step = 10.0**-places
        if np.abs(gaps - step * np.round(gaps / step)).max() <= precision:
            return min(step, max(np.ptp(gaps), precision))  # Equal gaps show no rounding.
    return precision


def _usual_third_difference(edges: Array) -> float:
    """Return the median size of the third differences, which hold the jitter and little of the speed."""
    gaps = gaps_between(edges)
    candidates = [np.diff(edges, 3)]
    # Less the same difference at the same mark, they hold none of an uneven wheel either.
    lags = {pattern(gaps), pattern(without_rests(studied(gaps), count=1))}
    for lag in lags - {1}:
        bent = np.diff(np.log(gaps), 2)
        candidates.append((bent[lag:] - bent[:-lag]) * gaps[1 + lag : -1] / np.sqrt(2))
    return min(
        (np.median(np.abs(differences)) for differences in candidates if differences.size), default=0.0
    )
