"""The speed of the shaft, smoothed over a window of time by a Savitzky–Golay filter of its angle."""

import numpy as np

from ..checks import Array
from .motion import Spell

FITTED_DEGREE = 2
"""A parabola is fitted to the angle, so that a steady acceleration is kept even at the ends."""

CELLS_PER_WINDOW = 33
"""The filter works on the mean angle in this many cells a window, so a wide window costs no more."""

POINTS_PER_GAP = 2
"""A cell's mean is taken over at least this many points in the shortest gap, so that no ripple aliases."""

MOST_POINTS_PER_EDGE = 8
"""The points of a long spell are limited to this many for each edge, so that the cost stays linear."""

POINTS_ALWAYS_ALLOWED = 1_000_000
"""A spell may have this many points, however few its edges are."""


class Smoother:
    """Smooths the speed within each of some `spells`, and never from one to the next."""

    def __init__(self, spells: list[Spell]) -> None:
        self._spells = spells
        self._latest: tuple[float, Array, Array] | None = None

    def speed_at(self, times: Array, window: float, unsmoothed: Array) -> Array:
        """Return the turns a second at these `times`. Outside the spells, the `unsmoothed` speed stays."""
        spans, curve = self._tabulated(window)
        if not spans.size:
            return unsmoothed
        starts, ends = spans.T
        latest_begun = np.searchsorted(starts, times, "right") - 1
        is_running = (latest_begun >= 0) & (times <= ends[latest_begun])
        return np.where(is_running, np.interp(times, curve[0], curve[1]), unsmoothed)

    def _tabulated(self, window: float) -> tuple[Array, Array]:
        """Return the start and end of each smoothed spell, and one curve through them all.

        The latest answer is kept, since a caller may ask for one time after another.
        """
        latest = self._latest
        if latest is None or latest[0] != window:
            curves = [curve for spell in self._spells if (curve := _curve(spell, window)) is not None]
            spans = np.array([curve[0, [0, -1]] for curve in curves])
            latest = self._latest = window, spans, np.hstack(curves or [np.empty((2, 0))])
        return latest[1:]


def _curve(spell: Spell, window: float) -> Array | None:
    """Return a row of times and a row of smoothed speeds, or None if the `window` is too short to smooth."""
    from scipy.signal import savgol_filter

    duration = spell.end - spell.start
    window = min(window, duration)
    gaps = np.diff(spell.angle.x)
    most_points = max(MOST_POINTS_PER_EDGE * len(gaps), POINTS_ALWAYS_ALLOWED)
    window_cells = min(CELLS_PER_WINDOW, int(most_points * window / duration))
    window_cells -= 1 - window_cells % 2  # An odd number has a middle, so the filter has no lag.
    if window <= gaps.min() or window_cells <= FITTED_DEGREE:
        return None

    # Take the mean angle in each of some equal cells, which fill the spell.
    cells = round(window_cells * duration / window)
    points_wanted = min(POINTS_PER_GAP * duration / gaps.min(), most_points)
    points_per_cell = int(np.ceil(points_wanted / cells))
    angles = spell.angle(_midpoints(duration, cells * points_per_cell))
    mean_angles = angles.reshape(cells, points_per_cell).mean(axis=1)

    speeds = savgol_filter(mean_angles, window_cells, FITTED_DEGREE, deriv=1, delta=duration / cells)
    # The speed is a straight line in the half window at each end. Carry it on for the last half cell.
    first_speed = speeds[0] - (speeds[1] - speeds[0]) / 2
    last_speed = speeds[-1] + (speeds[-1] - speeds[-2]) / 2
    times = np.r_[spell.start, spell.start + _midpoints(duration, cells), spell.end]
    return np.array([times, np.r_[first_speed, speeds, last_speed]])


def _midpoints(duration: float, parts: int) -> Array:
    """Return the middle of each of so many equal `parts` of a `duration`."""
    return (np.arange(parts) + 0.5) * (duration / parts)
