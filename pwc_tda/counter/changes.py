"""From samples to level changes, by a threshold."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..checks import Array
from ..paper.thresholds import Levels
from ..recording import Recording
from .levels import find_levels
from .survey import Survey, blocks, survey

FLICKER_SAMPLES = 2
"""A run of at most this many samples says nothing about a level."""

DIGITAL_SCATTER = 1e-5
"""Values that scatter by less than this share of the step are digital, and are not interpolated."""

SHORTEST_SKIP_SAMPLES = 20_000
"""It is quicker to read through fewer idle samples than this than to start a new block."""

CHANGES_THAT_SHOW_THE_GRAIN = 256
"""The first changes are enough to show a grid that they all fall on."""

MOST_ROWS_PER_LISTED_CHANGE = 3
"""Uneven rows that average at most this many to a level change are a list of changes, not samples."""

LISTED_RESOLUTION_SHARE = 1e-3
"""The times in such a list are trusted to this share of its usual step."""

EVEN_STEP_TOLERANCE = 0.01
"""Steps that all lie within this share of the usual one are even."""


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


@dataclass(frozen=True, eq=False)
class Crossings:
    """Every crossing of a level, however brief.

    Attributes
    ----------
    index, times, jump, starts_high
        As for `Changes`.
    firm
        For each run, from the one before the first crossing: whether it gets past the band of hysteresis.
    """

    index: Array
    times: Array
    jump: Array
    firm: Array
    starts_high: bool


def find_changes(
    recording: Recording, threshold: float | None, plain: bool, overview: Survey | None = None
) -> tuple[Changes, Levels]:
    """Return the level changes of `recording` under one threshold, and the two levels that fit it best.

    `plain` asks for the paper's comparison: no hysteresis and no interpolation.
    """
    overview = overview or survey(recording)
    levels = find_levels(overview)
    band = levels.band if threshold is None and not plain else 0.0
    threshold = levels.threshold if threshold is None else threshold
    interpolate = not plain and levels.scatter > DIGITAL_SCATTER
    crossed = crossings(recording, overview, threshold, band=band, interpolate=interpolate)
    blur: Array = np.broadcast_to(0.0, crossed.times.shape)
    if band and crossed.index.size and not crossed.firm.all():
        crossed, blur = _with_hysteresis(crossed, len(recording))

    start, end = recording.time_at(np.array([0, len(recording) - 1]))
    resolution = _resolution(recording, len(crossed.index))
    samples_per_grain = 1
    if not recording.listed:
        samples_per_grain = int(
            np.gcd.reduce(crossed.index[:CHANGES_THAT_SHOW_THE_GRAIN], initial=len(recording))
        )
    changes = Changes(
        times=crossed.times,
        index=crossed.index,
        blur=blur,
        jump=crossed.jump,
        starts_high=crossed.starts_high,
        start=start,
        end=end,
        resolution=resolution,
        grain=resolution * samples_per_grain,
        threshold=threshold,
    )
    return changes, levels


def _with_hysteresis(crossed: Crossings, size: int) -> tuple[Crossings, Array]:
    """Keep the last crossing on each way from one firm level to the other, and return how long it hovered."""
    # A run cut short by an end of the record had no time to get firm: trust it, unless it is a flicker.
    firm = crossed.firm.copy()
    firm[-1] |= firm[-2] and size - crossed.index[-1] > FLICKER_SAMPLES
    firm[0] |= crossed.index[0] > FLICKER_SAMPLES or not firm.any()

    firm_runs = np.flatnonzero(firm)
    to_the_other_level = np.flatnonzero(np.diff(firm_runs) & 1)  # The runs are high and low in turn.
    first = firm_runs[to_the_other_level]
    last = firm_runs[to_the_other_level + 1] - 1
    kept = Crossings(
        index=crossed.index[last],
        times=crossed.times[last],
        jump=crossed.jump[last],
        firm=np.ones(len(last) + 1, bool),
        starts_high=crossed.starts_high ^ bool(firm_runs[0] & 1),
    )
    return kept, crossed.times[last] - crossed.times[first]


def crossings(
    recording: Recording,
    overview: Survey,
    level: float | Callable[[int, int], Array],
    *,
    band: float,
    interpolate: bool,
) -> Crossings:
    """Find every crossing of a `level`, which is fixed, or a function of a block's start and stop.

    A run is firm if it gets `band` past the level. Times are interpolated only between even samples.
    """
    interpolate = interpolate and recording.fs is not None
    threshold = 0.0 if callable(level) else level
    indices, jumps, fractions_early = [np.empty(0, np.int64)], [np.empty(0)], [np.empty(0)]
    firm = [np.zeros(1, bool)]
    previous, starts_high = None, False
    for start, values, positions in _blocks_to_search(recording, overview, level, band):
        is_high = values > np.float64(threshold)
        if previous is None:
            previous, starts_high = float(values[0]), bool(is_high[0])
        has_crossed = np.empty(len(is_high), bool)
        has_crossed[0] = is_high[0] != (previous > threshold)
        np.not_equal(is_high[1:], is_high[:-1], out=has_crossed[1:])
        after = np.flatnonzero(has_crossed)

        if band:
            is_past = (values > np.float64(threshold + band)) | (values < np.float64(threshold - band))
            gets_past = np.logical_or.reduceat(is_past, np.append(0, after))
            firm[-1][-1] |= gets_past[0] and not has_crossed[0]  # The last block's last run goes on here.
            if after.size:
                firm.append(gets_past[1:])

        new = values[after].astype(float, copy=False)
        old = values[after - 1].astype(float, copy=False)
        if has_crossed[0]:
            old[0] = previous
        jumps.append(np.abs(new - old))
        if interpolate:
            fractions_early.append(np.abs(new - threshold) / jumps[-1])
        indices.append(start + (after if positions is None else positions[after]))
        previous = float(values[-1])

    index = np.concatenate(indices)
    times = recording.time_at(index - np.concatenate(fractions_early) if interpolate else index)
    return Crossings(index, times, np.concatenate(jumps), np.concatenate(firm), starts_high)


def _blocks_to_search(
    recording: Recording, overview: Survey, level: float | Callable[[int, int], Array], band: float
) -> Iterator[tuple[int, Array, Array | None]]:
    """Yield the start of each block that may hold a crossing, its known samples, and their positions in it.

    A level that varies is taken off the samples. The positions are None if no sample is missing.
    """
    stride = overview.stride
    wanted = np.ones(len(overview.lows), bool) if callable(level) else _eventful(overview, level, band)
    for start, stop in _spans(wanted, stride, len(recording)):
        values = recording.block(start, stop)
        if callable(level):
            values = values - level(start, stop)
        if not overview.holed[start // stride : math.ceil(stop / stride)].any():
            yield start, values, None
        elif (positions := np.flatnonzero(np.isfinite(values))).size:
            yield start, values[positions], positions


def _eventful(overview: Survey, threshold: float, band: float) -> Array:
    """Mark the stretches to read again: all but those that stay firmly at their predecessor's level."""
    stays_high, stays_low = overview.lows > threshold + band, overview.highs < threshold - band
    side = stays_high.astype(int) - stays_low
    wanted = (side == 0) | overview.holed
    wanted[1:] |= side[1:] != side[:-1]
    wanted[:-1] |= wanted[1:].copy()  # Interpolation needs the sample before a crossing.
    wanted[0] = True
    return wanted


def _spans(wanted: Array, stride: int, size: int) -> Iterator[tuple[int, int]]:
    """Yield blocks of samples that cover the `wanted` stretches, skipping only gaps worth skipping."""
    stretches = np.flatnonzero(wanted)
    skips = np.flatnonzero(np.diff(stretches) * stride > SHORTEST_SKIP_SAMPLES)
    for group in np.split(stretches, skips + 1):
        first = int(group[0]) * stride
        last = min(size, (int(group[-1]) + 1) * stride)
        for start, stop in blocks(last - first, stride):
            yield first + start, first + stop


def _resolution(recording: Recording, change_count: int) -> float:
    """Return the sample step. A list of level changes has none, so its times count as near exact."""
    if recording.times is None:
        return 1 / float(recording.fs or 1)
    steps = np.diff(recording.times)
    steps = steps[steps > 0]
    if not steps.size:
        return 0.0
    usual = float(np.median(steps))
    is_even = np.allclose(steps, usual, rtol=EVEN_STEP_TOLERANCE, atol=0)
    # Even rows are samples, unless every one but the two ends is a change.
    most_rows_of_a_list = change_count + 2 if is_even else MOST_ROWS_PER_LISTED_CHANGE * change_count
    if recording.listed or len(recording) <= most_rows_of_a_list:
        return min(float(steps.min()), LISTED_RESOLUTION_SHARE * usual)
    return usual
