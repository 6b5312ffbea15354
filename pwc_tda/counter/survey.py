"""One pass over a recording that keeps just enough of it to find the levels."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..checks import Array, InputError
from ..recording import Recording

BLOCK_SAMPLES = 1 << 17
"""Samples handled at once. They fit a processor's cache, and no result depends on the number."""

PICKED_SAMPLES = 8192
"""About this many samples, spread over the record, stand for all of them when levels are fitted."""

STRETCH_COUNT = 2048
"""The record is cut into this many stretches, and the range of each is kept."""

LONGEST_STRETCH_SAMPLES = 2048
"""A long record gets more stretches, so that little is read again around each edge."""

HOLE_STEPS = 8
"""Between uneven rows, a step that is this multiple of the usual one is a hole."""

MOST_HOLES_SHARE = 1 / 8
"""If this share of the steps are that long, they are how the logger works, and no holes."""

MOST_NOISE_PARTS = 8
"""Noise is measured in up to this many parts of the record, since fast pulses in one part pass for it."""

FEWEST_PICKS_PER_PART = 256
"""A part needs this many picks for its median to be steady."""

SIGMAS_PER_MEDIAN = 1.4826
"""The standard deviation of Gaussian noise over its median size."""


@dataclass(frozen=True, eq=False)
class Survey:
    """The range of each stretch of `stride` samples, and a spread of single samples.

    Attributes
    ----------
    lows, highs
        The range of each stretch. It is NaN where every sample is missing.
    holed
        Whether a stretch has a missing sample.
    where, picks
        The positions and the values of the single samples.
    leaders, followers
        The samples just before and just after each pick.
    missing
        The number of missing samples in the whole record.
    """

    stride: int
    lows: Array
    highs: Array
    holed: Array
    where: Array
    leaders: Array
    picks: Array
    followers: Array
    missing: int

    @property
    def turning(self) -> Array:
        """Mark the picks that the signal does not pass straight through."""
        return np.sign(self.picks - self.leaders) * np.sign(self.followers - self.picks) <= 0

    @cached_property
    def noise(self) -> float:
        """The standard deviation of the white noise, taken from the quietest part of the record."""
        if not self.picks.size:
            return 0.0
        # A second difference removes a smooth signal, and has six times the variance of white noise.
        bends = np.abs(self.leaders - 2 * self.picks + self.followers) / np.sqrt(6)
        part_count = np.clip(len(bends) // FEWEST_PICKS_PER_PART, 1, MOST_NOISE_PARTS)
        return SIGMAS_PER_MEDIAN * min(float(np.median(part)) for part in np.array_split(bends, part_count))


def blocks(size: int, stride: int) -> Iterator[tuple[int, int]]:
    """Yield the start and stop of each block: a whole number of strides, except perhaps the last."""
    length = max(1, BLOCK_SAMPLES // stride) * stride
    for start in range(0, size, length):
        yield start, min(size, start + length)


def survey(recording: Recording, stride: int | None = None, picks: int = PICKED_SAMPLES) -> Survey:
    """Get an overview of a recording of any length, by reading it once, block by block."""
    size = len(recording)
    stride = stride or int(np.clip(size // STRETCH_COUNT, 1, LONGEST_STRETCH_SAMPLES))
    where = _scattered(size, picks)
    lows, highs, holed, trios = [], [], [], []
    missing = 0
    for start, stop in blocks(size, stride):
        first = max(0, start - 1)  # One more sample on either side gives each pick its neighbours.
        padded = recording.block(first, stop + 1)
        low, high, has_hole, missing_here = _ranges(padded[start - first : stop - first], stride)
        lows.append(low)
        highs.append(high)
        holed.append(has_hole)
        missing += missing_here
        picked = where[where.searchsorted(start) : where.searchsorted(stop)] - first
        trios.append(padded.take([picked - 1, picked, picked + 1], mode="clip"))
    if missing == size:
        raise InputError("every sample is missing (NaN or infinite); check the channel")

    trio = np.concatenate(trios, axis=1, dtype=float)
    is_known = np.isfinite(trio[1])
    leaders, values, followers = np.where(np.isfinite(trio), trio, trio[1])[:, is_known]
    return Survey(
        stride=stride,
        lows=np.concatenate(lows, dtype=float),
        highs=np.concatenate(highs, dtype=float),
        holed=np.concatenate(holed),
        where=where[is_known],
        leaders=leaders,
        picks=values,
        followers=followers,
        missing=missing,
    )


def _ranges(samples: Array, stride: int) -> tuple[Array, Array, Array, int]:
    """Return each stretch's lowest and highest value and whether it has a hole; then the missing samples."""
    starts = np.arange(0, len(samples), stride)
    low, high = np.minimum.reduceat(samples, starts), np.maximum.reduceat(samples, starts)
    has_hole = ~(np.isfinite(low) & np.isfinite(high))
    if not has_hole.any():
        return low, high, has_hole, 0
    samples = np.where(np.isfinite(samples), samples, np.nan)
    low, high = np.fmin.reduceat(samples, starts), np.fmax.reduceat(samples, starts)
    return low, high, has_hole, int(np.isnan(samples).sum())


def find_holes(recording: Recording, overview: Survey, resolution: float) -> Array:
    """Return the times at which each stretch of missing samples starts and ends, in turn."""
    ends = [np.empty(0)]
    if overview.missing:
        for start, stop in blocks(len(recording), overview.stride):
            is_missing = ~np.isfinite(recording.block(start, stop))
            flips = start + np.flatnonzero(np.diff(is_missing, prepend=False, append=False))
            ends.append(recording.time_at(flips.clip(max=len(recording) - 1)))
    if recording.times is not None:  # Rows that a logger dropped leave one long step.
        long_steps = np.flatnonzero(np.diff(recording.times) > HOLE_STEPS * resolution)
        if len(long_steps) < MOST_HOLES_SHARE * len(recording):
            ends += [recording.times[long_steps], recording.times[long_steps + 1]]
    return np.sort(np.concatenate(ends))


def _scattered(size: int, count: int) -> Array:
    """Return `count` ascending positions, jittered so that they cannot lock on to a period."""
    if size <= 2 * count:
        return np.arange(size)
    jitter = np.random.default_rng(0).random(count)
    return ((np.arange(count) + jitter) * (size / count)).astype(np.int64)
