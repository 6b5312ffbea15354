"""From samples to level changes, by a threshold."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..checks import Array
from ..paper.thresholds import Levels
from ..recording import Recording
from .levels import find_levels
from .survey import Survey, blocks, survey

FLICKER = 2
"""A run of at most this many samples says nothing about a level."""

EXACT = 1e-5
"""Values that scatter by less than this share of the step are digital, and are not interpolated."""

SKIP = 20_000
"""It is quicker to read through fewer idle samples than this than to start a new block."""

GRID = 256
"""So many changes show the grid that they all fall on."""

LISTED = 3
"""Uneven rows that average at most this many to a level change are a list of changes, not samples."""

NEAR_EXACT = 1e-3
"""The times in such a list are trusted to this share of its usual step."""


@dataclass(frozen=True, eq=False)
class Changes:
    """The moments at which a signal changes level. Rises and falls alternate.

    Attributes
    ----------
    times
        Seconds: the first sample at the new level, or the interpolated crossing.
    index
        The position of the first sample at the new level.
    blur
        Seconds that the signal hovered about the threshold before each change.
    jump
        How far the signal moved in the one step that made each change.
    starts_high
        The level before the first change.
    start, end
        The times of the record's first and last samples.
    resolution
        The sample step in seconds.
    grain
        The step of the grid on which the changes fall. It is several samples where each is repeated.
    threshold
        The value that parts low from high, or None where each swing has a level of its own.
    error
        The seconds that noise on the levels of the swings may add to the span of the edges.
    bridged
        Seconds: the longest run that was bridged, as the paper's rule bridges gaps; 0 if none was.
    """

    times: Array
    index: Array
    blur: Array
    jump: Array
    starts_high: bool
    start: float
    end: float
    resolution: float
    grain: float
    threshold: float | None
    error: float = 0.0
    bridged: float = 0.0

    def only(self, which: Array | slice) -> "Changes":
        """Return these of the changes."""
        return replace(
            self, **{name: getattr(self, name)[which] for name in ("times", "index", "blur", "jump")}
        )

    def rises(self, which: Array) -> Array:
        """Tell which of the changes numbered `which` go from low to high."""
        return (which & 1) == int(self.starts_high)


def find_changes(
    recording: Recording, threshold: float | None, *, plain: bool, overview: Survey | None = None
) -> tuple[Changes, Levels]:
    """Return the level changes of `recording` under one threshold, and the two levels that fit it best.

    `plain` asks for the paper's comparison: no hysteresis and no interpolation.
    """
    overview = overview or survey(recording)
    levels = find_levels(overview)
    band = levels.band if threshold is None and not plain else 0.0
    threshold = levels.threshold if threshold is None else threshold
    exact = not plain and levels.scatter > EXACT
    index, times, jump, firm, starts_high = crossings(recording, overview, threshold, band, exact)
    blur = np.broadcast_to(0.0, times.shape)
    if band and index.size and not firm.all():
        # A run cut short by an end of the record had no time to get firm: trust it, unless it is a flicker.
        firm[-1] |= firm[-2] and len(recording) - index[-1] > FLICKER
        firm[0] |= index[0] > FLICKER or not firm.any()
        runs = np.flatnonzero(firm)
        starts_high ^= bool(runs[0] & 1)
        flips = np.flatnonzero(np.diff(runs) & 1)
        last, first = runs[flips + 1] - 1, runs[flips]
        index, jump, blur, times = index[last], jump[last], times[last] - times[first], times[last]
    start, end = recording.time_at(np.array([0, len(recording) - 1]))
    resolution = _resolution(recording, len(index))
    grain = resolution * (1 if recording.listed else int(np.gcd.reduce(index[:GRID], initial=len(recording))))
    return Changes(times, index, blur, jump, starts_high, start, end, resolution, grain, threshold), levels


def crossings(
    recording: Recording,
    overview: Survey,
    level: float | Callable[[int, int], Array],
    band: float,
    exact: bool,
) -> tuple[Array, Array, Array, Array, bool]:
    """Find every crossing of a `level`, which is fixed, or a function of a block's start and stop.

    Returns the first sample after each; its time, interpolated if `exact` and the steps are even;
    the size of that step; for each run between crossings, whether it gets past the band; and whether the
    record starts high.
    """
    stride, exact = overview.stride, exact and recording.fs is not None
    threshold = 0.0 if callable(level) else level
    wanted = np.ones(len(overview.lows), bool) if callable(level) else _eventful(overview, threshold, band)
    index, early, firm = [np.empty(0, np.int64)], [np.empty(0)], [np.zeros(1, bool)]
    slope = [np.empty(0)]
    before, starts_high = None, False
    for start, stop in _spans(wanted, stride, len(recording)):
        values = recording.block(start, stop)
        position = None
        if callable(level):
            values = values - level(start, stop)
        if overview.holed[start // stride : -(-stop // stride)].any():
            position = np.flatnonzero(np.isfinite(values))
            values = values[position]
            if not values.size:
                continue
        high = values > np.float64(threshold)
        if before is None:
            before, starts_high = float(values[0]), bool(high[0])
        crossed = np.empty(len(high), bool)
        crossed[0] = high[0] != (before > threshold)
        np.not_equal(high[1:], high[:-1], out=crossed[1:])
        after = np.flatnonzero(crossed)
        if band:
            past = (values > np.float64(threshold + band)) | (values < np.float64(threshold - band))
            reached = np.logical_or.reduceat(past, np.append(0, after))
            firm[-1][-1] |= reached[0] and not crossed[0]
            if after.size:
                firm.append(reached[1:])
        new, old = values[after].astype(float, copy=False), values[after - 1].astype(float, copy=False)
        if crossed[0]:
            old[0] = before
        slope.append(np.abs(new - old))
        if exact:
            early.append(np.abs(new - threshold) / slope[-1])
        index.append(start + (after if position is None else position[after]))
        before = float(values[-1])
    after = np.concatenate(index)
    times = recording.time_at(after - np.concatenate(early) if exact else after)
    return after, times, np.concatenate(slope), np.concatenate(firm), starts_high


def _eventful(overview: Survey, threshold: float, band: float) -> Array:
    """Mark the stretches to read again: all but those that stay firmly at their predecessor's level."""
    side = (overview.lows > threshold + band).astype(int) - (overview.highs < threshold - band)
    wanted = (side == 0) | overview.holed
    wanted[1:] |= side[1:] != side[:-1]
    wanted[:-1] |= wanted[1:].copy()  # Interpolation needs the sample before a crossing.
    wanted[0] = True
    return wanted


def _spans(wanted: Array, stride: int, size: int) -> Iterator[tuple[int, int]]:
    """Yield blocks of samples that cover the `wanted` stretches, skipping only gaps worth skipping."""
    rows = np.flatnonzero(wanted)
    for group in np.split(rows, np.flatnonzero(np.diff(rows) * stride > SKIP) + 1):
        first = int(group[0]) * stride
        for start, stop in blocks(min(size, (int(group[-1]) + 1) * stride) - first, stride):
            yield first + start, first + stop


def _resolution(recording: Recording, changes: int) -> float:
    """Return the sample step. A list of level changes has none, so its times count as near exact."""
    if recording.times is None:
        return 1 / float(recording.fs or 1)
    steps = np.diff(recording.times)
    steps = steps[steps > 0]
    if not steps.size:
        return 0.0
    usual = float(np.median(steps))
    even = np.allclose(steps, usual, rtol=0.01, atol=0)
    listed = recording.listed or len(recording) <= (changes + 2 if even else LISTED * changes)
    return min(float(steps.min()), NEAR_EXACT * usual) if listed else usual
