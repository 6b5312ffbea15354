"""How well a list of timestamps is timed, judged from the list alone."""

import numpy as np

from ..checks import Array
from ..counter.rhythm import gaps_between, pattern, studied
from ..counter.survey import SIGMAS_PER_MEDIAN
from .marks import without_rests

SIGMAS = 4.0
"""The span between two timestamps is off by at most this many deviations of one."""


def timing_of(edges: Array) -> tuple[float, float]:
    """Return the last decimal place to which the times are rounded, and the error of a span, in seconds."""
    if len(edges) < 2:
        return 0.0, 0.0
    gaps, digits = gaps_between(edges), 4 * np.spacing(np.abs(edges).max())
    places = (10.0**-k for k in range(10))
    step = next((p for p in places if np.abs(gaps - p * np.round(gaps / p)).max() <= digits), digits)
    step = min(step, max(np.ptp(gaps), digits))  # Equal gaps show no rounding.
    # A third difference holds little of the speed. Less that at the same mark, it holds none of the wheel.
    thirds = [np.diff(edges, 3)]
    for lag in {pattern(gaps), pattern(without_rests(studied(gaps), 1))} - {1}:
        bent = np.diff(np.log(gaps), 2)
        thirds.append((bent[lag:] - bent[:-lag]) * gaps[1 + lag : -1] / np.sqrt(2))
    jitter = min((np.median(np.abs(third)) for third in thirds if third.size), default=0.0)
    return float(step), float(step + SIGMAS * SIGMAS_PER_MEDIAN * jitter / np.sqrt(20))
