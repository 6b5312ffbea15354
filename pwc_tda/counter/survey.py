"""One pass over a recording that keeps just enough of it to find the levels."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..checks import Array, InputError
from ..recording import Recording

BLOCK_SAMPLES = 1 << 17
"""Samples handled at once. They fit a processor's cache, and no result depends on the number."""

PICKS = 8192
"""About this many samples, spread over the record, stand for all of them when levels are fitted."""

STRETCHES = 2048
"""The record is cut into this many stretches, unless that makes them longer than this."""

ROWS = 8
"""Between uneven rows, a step of so many usual ones is a hole, if under one step in so many is as long."""

PARTS, PART = 8, 256
"""Noise is measured in up to so many parts, of at least so many picks, since fast pulses pass for it."""

SIGMAS_PER_MEDIAN = 1.4826
"""The standard deviation of Gaussian noise over its median size."""


@dataclass(frozen=True, eq=False)
class Survey:
    """The range of each stretch of `stride` samples, and a spread of single samples.

    `picks` are the samples at `where`, between their `leaders` and their `followers`. A stretch with a
    missing sample is `holed`; one with nothing else has NaN for its range.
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
        bends = np.abs(self.leaders - 2 * self.picks + self.followers) / np.sqrt(6)
        parts = np.array_split(bends, np.clip(len(bends) // PART, 1, PARTS))
        return SIGMAS_PER_MEDIAN * min(float(np.median(part)) for part in parts) if bends.size else 0.0


def blocks(size: int, stride: int) -> Iterator[tuple[int, int]]:
    """Yield the start and stop of each block: a whole number of strides, except perhaps the last."""
    length = max(1, BLOCK_SAMPLES // stride) * stride
    for start in range(0, size, length):
        yield start, min(size, start + length)


def survey(recording: Recording, stride: int | None = None, picks: int = PICKS) -> Survey:
    """Read the recording once, block by block."""
    size = len(recording)
    stride = stride or int(np.clip(size // STRETCHES, 1, STRETCHES))
    where = _scattered(size, picks)
    lows, highs, holed, picked = [], [], [], []
    missing = 0
    for start, stop in blocks(size, stride):
        first = max(0, start - 1)
        values = recording.block(first, stop + 1)
        body, cuts = values[start - first : stop - first], np.arange(0, stop - start, stride)
        low, high = np.minimum.reduceat(body, cuts), np.maximum.reduceat(body, cuts)
        holed.append(~(np.isfinite(low) & np.isfinite(high)))
        if holed[-1].any():
            body = np.where(np.isfinite(body), body, np.nan)
            missing += int(np.isnan(body).sum())
            low, high = np.fmin.reduceat(body, cuts), np.fmax.reduceat(body, cuts)
        local = where[where.searchsorted(start) : where.searchsorted(stop)] - first
        lows.append(low)
        highs.append(high)
        picked.append(values.take(local + np.array([[-1], [0], [1]]), mode="clip"))
    if missing == size:
        raise InputError("every sample is missing (NaN or infinite); check the channel")
    low, high, trios = (np.concatenate(x, axis=-1, dtype=float) for x in (lows, highs, picked))
    overview = np.isfinite(trios[1])
    before, value, after = np.where(np.isfinite(trios), trios, trios[1])[:, overview]
    return Survey(stride, low, high, np.concatenate(holed), where[overview], before, value, after, missing)


def find_holes(recording: Recording, overview: Survey, resolution: float) -> Array:
    """Return the times at which each stretch of missing samples starts and ends, in turn."""
    holes = [np.empty(0)]
    for start, stop in blocks(len(recording), overview.stride) if overview.missing else ():
        gone = ~np.isfinite(recording.block(start, stop))
        ends = start + np.flatnonzero(np.diff(gone, prepend=False, append=False))
        holes.append(recording.time_at(ends.clip(max=len(recording) - 1)))
    if recording.times is not None:  # Rows that a logger dropped leave one long step.
        long = np.flatnonzero(np.diff(recording.times) > ROWS * resolution)
        holes += [recording.times[long], recording.times[long + 1]] * (len(long) < len(recording) / ROWS)
    return np.sort(np.concatenate(holes))


def _scattered(size: int, count: int) -> Array:
    """Return `count` ascending positions, jittered so that they cannot lock on to a period."""
    if size <= 2 * count:
        return np.arange(size)
    jitter = np.random.default_rng(0).random(count)
    return ((np.arange(count) + jitter) * (size / count)).astype(np.int64)
