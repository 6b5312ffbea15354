"""From samples to level changes, by the persistence of the signal itself.

Every peak is paired with a valley. The pairs that outlast a split in height are left, and each swing
from one of those extrema to the next is a level change. No baseline or step has to serve the whole record.
"""

from dataclasses import dataclass, replace

import numpy as np

from ..checks import Array
from ..paper.thresholds import HYSTERESIS_SHARE
from ..recording import Recording
from .changes import Changes, crossings
from .rainflow import persistence, thin
from .running import running_median, spread_over
from .survey import BLOCK_SAMPLES, Survey, blocks

NOISE = 5.0
"""The lowest split in standard deviations of the noise, which seldom swings further."""

FAINT = 1 / 256
"""The lowest split as a share of the usual range, where there is less noise than that."""

STEEPER = 3.0
"""A swing is timed at its middle, unless the swings pass another part this much faster."""

STEP = 6.0
"""A swing is a step if it crosses its level at this many times its mean slope. A sine has 1.6."""

REACH = 2
"""A swing is compared with this many of its like on either side."""

PARTS = np.array([0.5, 0.25, 0.75])
"""The middles of the parts that are compared, as shares of a swing. Each is a quarter of it."""


@dataclass(frozen=True, eq=False)
class Extrema:
    """Peaks and valleys in turn, from the first sample to the last: `index`, `value` and persistence."""

    index: Array
    value: Array
    life: Array
    floor: float


def noise_floor(overview: Survey) -> float:
    """Return the least swing that may be more than noise."""
    least = max(NOISE * overview.noise, FAINT * np.ptp(np.quantile(overview.picks, [0.001, 0.999])))
    return least or FAINT * float(np.nanmax(overview.highs) - np.nanmin(overview.lows))


def find_extrema(recording: Recording, least: float) -> Extrema:
    """Read the recording in blocks, and keep the extrema that may outlast a split at `least`."""
    indices, values = [], []
    for start, stop in blocks(len(recording), 1):
        block = recording.block(start, stop).astype(float, copy=False)
        known = np.isfinite(block)
        index = _turning(block) if known.all() else np.flatnonzero(known)[_turning(block[known])]
        index = index[thin(block[index], least)]
        indices.append(start + index)
        values.append(block[index])
    index, value = np.concatenate(indices), np.concatenate(values)
    turning = _turning(value)
    index, value = index[turning], value[turning]
    life = np.zeros(len(index))
    life[1:-1] = persistence(value[1:-1])
    return Extrema(index, value, life, least)


def _turning(values: Array) -> Array:
    """Return the positions of both ends, and of the first sample of each peak and valley between."""
    way = (values[1:] > values[:-1]).view(np.int8) - (values[1:] < values[:-1]).view(np.int8)
    last = np.flatnonzero(way != np.append(way[1:], np.int8(0)))  # The last of some steps that go one way.
    last = last[way[last] != 0]
    if not last.size:
        return np.arange(min(1, len(values)))
    way = way[last]
    return np.append(0, last[np.append(way[1:] != way[:-1], True)] + 1)


def outlasting(extrema: Extrema, height: Array | float) -> Array:
    """Return the numbers of the extrema between which the swings outlast a split in `height`."""
    kept = np.flatnonzero(extrema.life > height)
    kept = kept[_turning(extrema.value[kept])]  # A local split may part a peak from its valley.
    if len(kept) > 1:
        # The record's ends cut a swing short. What is left of it runs from the farthest extremum on that
        # side, and an extremum from which the signal never retreats by the split is itself that end.
        sign = np.sign(extrema.value[kept[[0, -1]]] - extrema.value[kept[[1, -2]]])
        head, tail = sign[0] * extrema.value[: kept[0]], sign[1] * extrema.value[kept[-1] + 1 :]
        kept = np.r_[np.argmin(head), kept, kept[-1] + 1 + np.argmin(tail)]
        retreat = sign * (extrema.value[kept[[1, -2]]] - extrema.value[kept[[0, -1]]])
        short = retreat <= np.broadcast_to(height, extrema.life.shape)[kept[[1, -2]]]
        kept = kept[int(short[0]) : len(kept) - int(short[1])]
    return kept


def swing_changes(
    recording: Recording, overview: Survey, extrema: Extrema, kept: Array, like: Changes
) -> Changes:
    """Return a level change for each swing between the `kept` extrema, on the time axis of `like`."""
    if len(kept) < 4:
        return like.only(slice(0))
    index, value = extrema.index[kept], extrema.value[kept]
    level = _levels(recording, index, value)

    # Such a swing counts if it gets clear of its level, or would have but for the end of the record.
    whole = level[[0, -1]] - value[[2, -3]]
    clear = (level[[0, -1]] - value[[0, -1]]) / np.where(whole, whole, np.inf)
    brief = np.array([index[1] < index[2] - index[1], len(recording) - index[-2] < index[-2] - index[-3]])
    if abs(clear[0]) <= HYSTERESIS_SHARE and not brief[0]:
        # A sensor that rests half-way begins with half a swing, which unlike drift is as steep as the next.
        own, like_it = (_stays(recording, *index[k : k + 2], *value[k : k + 2]).min() + 1 for k in (0, 2))
        if own < STEEPER * like_it:
            level[0], clear[0] = value[:2].mean(), 1
    first, last = (clear <= np.where(brief, 0, HYSTERESIS_SHARE)).astype(int)
    index, value, level = (x[first : len(x) - last] for x in (index, value, level))

    def level_at(start: int, stop: int) -> Array:
        a, b = np.searchsorted(index[1:-1], [start, stop])
        return np.repeat(level[a : b + 1], np.diff(np.r_[start, index[1:-1][a:b], stop]))

    after, times, slope, _, _ = crossings(recording, overview, level_at, 0.0, exact=True)
    fences = np.searchsorted(after, index, "right")
    early, late = fences[:-1], fences[1:] - 1
    after, times, blur = after[late], times[late], times[late] - times[early]
    size = np.abs(np.diff(value))
    slope = slope[late]
    sharp = (slope * np.diff(index) > STEP * size) & (slope > NOISE * overview.noise)
    if sharp.mean() > 1 / 4:
        # The edges are steps, so one that meets its level on a slope has its step elsewhere.
        blur[:] = 0
        rise = 1 / np.median((slope / size)[sharp])  # The samples that a step takes.
        for k in np.flatnonzero(2 * rise * slope < size):
            first = max(index[k], after[k] - BLOCK_SAMPLES)
            piece = recording.block(first, min(index[k + 1], after[k] + BLOCK_SAMPLES) + 1).astype(float)
            # Noise may jump further in one sample than a step that takes many, so look across half of it.
            span = int(np.clip(rise / 2, 1, len(piece) - 1))
            jumps = np.nan_to_num(piece[span:] - piece[:-span]) * np.sign(value[k + 1] - value[k])
            step = first + (span + 1) // 2 + np.argmax(jumps)
            if abs(step - after[k]) > rise:
                after[k], times[k] = step, recording.time_at(step - 0.5 if recording.fs else step)
                slope[k] = jumps.max() / span
    # Noise on the extrema moves the level. What matters is how far that moves the first and last edges.
    ends = np.clip([0, 1, len(size) - 2, len(size) - 1], 0, len(size) - 1)
    slow = [_stays(recording, *index[k : k + 2], *value[k : k + 2]).min() / size[k] for k in ends]
    error = 2 * NOISE * overview.noise * max(slow) * like.resolution
    starts_high = bool(value[0] > value[1])
    return replace(
        like,
        times=times,
        index=after,
        blur=blur,
        jump=slope,
        starts_high=starts_high,
        threshold=None,
        error=float(error),
    )


def _levels(recording: Recording, index: Array, value: Array) -> Array:
    """Return the level at which each swing is timed."""
    up = np.diff(value) > 0
    # An extremum that stands out from its like, such as a spike on top of a pulse, is brought into line.
    usual = value.copy()
    for first in (1, 2):
        toward = np.minimum if up[first - 1] else np.maximum
        usual[first:-1:2] = toward(value[first:-1:2], running_median(value[first:-1:2], REACH))
    usual[0], usual[-1] = usual[2], usual[-3]
    sound = np.diff(usual) * np.diff(value) > 0
    start, stop = np.where(sound, usual[:-1], value[:-1]), np.where(sound, usual[1:], value[1:])
    part = np.empty(len(up))
    for way in (up, ~up):
        some = np.flatnonzero(way)[spread_over(int(way.sum()))]
        stays = [_stays(recording, index[k], index[k + 1], start[k], stop[k]) for k in some]
        slow = (np.median(stays, axis=0) + 1) * np.where(PARTS == 0.5, 1, STEEPER)
        part[way] = PARTS[np.argmin(slow)]
    # Where the amplitude grows, the middles of rises and falls straddle the true mid-level.
    straddle = np.pad(np.diff((start + stop) / 2, 2) / 4, 1)
    return start + (part + np.clip(straddle / (stop - start), -1 / 8, 1 / 8)) * (stop - start)


def _stays(recording: Recording, first: int, last: int, start: float, stop: float) -> Array:
    """Return how many samples of one swing lie in each of its parts."""
    count = np.zeros(len(PARTS))
    for a, b in blocks(last - first, 1):
        share = (recording.block(first + a, first + b) - start) / (stop - start)
        count += [np.count_nonzero(np.abs(share - part) < 1 / 8) for part in PARTS]
    return count
