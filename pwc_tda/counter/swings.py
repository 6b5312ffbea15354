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

FLOOR_NOISE_DEVIATIONS = 5.0
"""The lowest split in standard deviations of the noise, which seldom swings further."""

FLOOR_SHARE_OF_RANGE = 1 / 256
"""The lowest split as a share of the usual range, where there is less noise than that."""

STEEPER_RATIO = 3.0
"""A swing is timed at its middle, unless the swings pass another part this much faster."""

STEP_SLOPE_RATIO = 6.0
"""A swing is a step if it crosses its level at this many times its mean slope. A sine has 1.6."""

FEWEST_STEPS_SHARE = 1 / 4
"""The edges of a signal are steps if more than this share of its swings are: half of one flank's."""

LIKE_EXTREMA = 2
"""A peak is compared with this many peaks on either side, and a valley with as many valleys."""

PARTS = np.array([0.5, 0.25, 0.75])
"""The middles of the parts that are compared, as shares of a swing."""

HALF_A_PART = 1 / 8
"""Each part is a quarter of the swing."""

FEWEST_EXTREMA = 4
"""A swing at an end is judged by the next but one, so there must be three swings."""


@dataclass(frozen=True, eq=False)
class Extrema:
    """Peaks and valleys in turn, from the first sample to the last: `index`, `value` and persistence."""

    index: Array
    value: Array
    life: Array
    floor: float


def noise_floor(overview: Survey) -> float:
    """Return the least swing that may be more than noise."""
    usual_range = np.ptp(np.quantile(overview.picks, [0.001, 0.999]))
    floor = max(FLOOR_NOISE_DEVIATIONS * overview.noise, FLOOR_SHARE_OF_RANGE * usual_range)
    return floor or FLOOR_SHARE_OF_RANGE * float(np.nanmax(overview.highs) - np.nanmin(overview.lows))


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
    """Return the positions of both ends, and of the first sample of each peak and valley between.

    >>> _turning(np.array([0, 1, 3, 3, 2, 2, 1, 4]))
    array([0, 2, 6, 7])
    """
    direction = (values[1:] > values[:-1]).view(np.int8) - (values[1:] < values[:-1]).view(np.int8)
    ends_a_slope = direction != np.append(direction[1:], np.int8(0))
    slope_ends = np.flatnonzero(ends_a_slope)
    slope_ends = slope_ends[direction[slope_ends] != 0]
    if not slope_ends.size:
        return np.arange(min(1, len(values)))
    # Two slopes that go the same way have only a plateau between them.
    reverses = np.diff(direction[slope_ends], append=0) != 0
    return np.append(0, slope_ends[reverses] + 1)


def outlasting(extrema: Extrema, height: Array | float) -> Array:
    """Return the numbers of the extrema between which the swings outlast a split in `height`."""
    value = extrema.value
    kept = np.flatnonzero(extrema.life > height)
    kept = kept[_turning(value[kept])]  # A local split may part a peak from its valley.
    if len(kept) <= 1:
        return kept
    # The record's ends cut a swing short. What is left of it runs from the farthest extremum on that side.
    sign = np.sign(value[kept[[0, -1]]] - value[kept[[1, -2]]])  # +1 where the outermost one is a peak.
    farthest_before = np.argmin(sign[0] * value[: kept[0]])
    farthest_after = kept[-1] + 1 + np.argmin(sign[1] * value[kept[-1] + 1 :])
    kept = np.r_[farthest_before, kept, farthest_after]
    # An extremum from which the signal never retreats by the split is itself that end.
    retreat = sign * (value[kept[[1, -2]]] - value[kept[[0, -1]]])
    is_short = retreat <= np.broadcast_to(height, extrema.life.shape)[kept[[1, -2]]]
    return kept[int(is_short[0]) : len(kept) - int(is_short[1])]


@dataclass(frozen=True, eq=False)
class Swings:
    """The `index` and `value` of some peaks and valleys in turn, and the `level` that times each swing."""

    index: Array
    value: Array
    level: Array

    @property
    def size(self) -> Array:
        return np.abs(np.diff(self.value))

    def level_at(self, start: int, stop: int) -> Array:
        """Return for each sample of a block the level of the swing that it lies in."""
        inner = self.index[1:-1]
        first, last = np.searchsorted(inner, [start, stop])
        lengths = np.diff(np.r_[start, inner[first:last], stop])
        return np.repeat(self.level[first : last + 1], lengths)

    def samples_in_fastest_part(self, recording: Recording, k: int) -> float:
        """Return how many samples swing number `k` takes for the quarter of it that it passes fastest."""
        return _samples_in_parts(recording, *self.index[k : k + 2], *self.value[k : k + 2]).min()


def swing_changes(
    recording: Recording, overview: Survey, extrema: Extrema, kept: Array, like: Changes
) -> Changes:
    """Return a level change for each swing between the `kept` extrema, on the time axis of `like`."""
    if len(kept) < FEWEST_EXTREMA:
        return like.only(slice(0))
    index, value = extrema.index[kept], extrema.value[kept]
    swings = _without_unfinished_ends(recording, Swings(index, value, _levels(recording, index, value)))

    # Noise may cross a swing's level several times. The last crossing times it.
    crossed = crossings(recording, overview, swings.level_at, band=0.0, interpolate=True)
    crossings_before = np.searchsorted(crossed.index, swings.index, "right")
    first, last = crossings_before[:-1], crossings_before[1:] - 1
    changes = replace(
        like,
        times=crossed.times[last],
        index=crossed.index[last],
        blur=crossed.times[last] - crossed.times[first],
        jump=crossed.jump[last],
        starts_high=bool(swings.value[0] > swings.value[1]),
        threshold=None,
        error=_error_of_the_ends(recording, swings, overview.noise) * like.resolution,
    )
    is_steep = changes.jump * np.diff(swings.index) > STEP_SLOPE_RATIO * swings.size
    is_step = is_steep & (changes.jump > FLOOR_NOISE_DEVIATIONS * overview.noise)
    if is_step.mean() > FEWEST_STEPS_SHARE:
        rise_samples = 1 / np.median((changes.jump / swings.size)[is_step])
        return _moved_to_their_steps(recording, changes, swings, rise_samples)
    return changes


def _without_unfinished_ends(recording: Recording, swings: Swings) -> Swings:
    """Drop a first or last swing that does not get clear of its level, unless the record's end stopped it."""
    index, value, level = swings.index, swings.value, swings.level.copy()
    clearance = np.array(
        [_clearance(level[0], value[0], value[2]), _clearance(level[-1], value[-1], value[-3])]
    )
    first_is_cut = index[1] < index[2] - index[1]
    last_is_cut = len(recording) - index[-2] < index[-2] - index[-3]
    if abs(clearance[0]) <= HYSTERESIS_SHARE and not first_is_cut:
        # A sensor that rests half-way begins with half a swing, which unlike drift is as steep as the next.
        first, its_like = (swings.samples_in_fastest_part(recording, k) + 1 for k in (0, 2))
        if first < STEEPER_RATIO * its_like:
            level[0], clearance[0] = value[:2].mean(), 1
    needed = np.where([first_is_cut, last_is_cut], 0, HYSTERESIS_SHARE)
    drop_first, drop_last = (clearance <= needed).astype(int)
    return Swings(*(values[drop_first : len(values) - drop_last] for values in (index, value, level)))


def _clearance(level: float, end: float, its_like: float) -> float:
    """Return how far past its `level` a swing gets at an `end`, as a share of how far its like does."""
    return (level - end) / (level - its_like) if level != its_like else 0.0


def _moved_to_their_steps(
    recording: Recording, changes: Changes, swings: Swings, rise_samples: float
) -> Changes:
    """In a signal whose edges are steps, move each change that met its level on a slope to its step."""
    index, times, jump = changes.index.copy(), changes.times.copy(), changes.jump.copy()
    for k in np.flatnonzero(2 * rise_samples * jump < swings.size):
        start = max(swings.index[k], index[k] - BLOCK_SAMPLES)
        stop = min(swings.index[k + 1], index[k] + BLOCK_SAMPLES) + 1
        samples = recording.block(start, stop).astype(float)
        # Noise may jump further in one sample than a step that takes many, so look across half of it.
        span = int(np.clip(rise_samples / 2, 1, len(samples) - 1))
        direction = np.sign(swings.value[k + 1] - swings.value[k])
        climbs = np.nan_to_num(samples[span:] - samples[:-span]) * direction
        step = start + (span + 1) // 2 + np.argmax(climbs)
        if abs(step - index[k]) > rise_samples:
            index[k] = step
            times[k] = recording.time_at(step - 0.5 if recording.fs else step)
            jump[k] = climbs.max() / span
    return replace(changes, index=index, times=times, jump=jump, blur=np.zeros(len(times)))


def _error_of_the_ends(recording: Recording, swings: Swings, noise: float) -> float:
    """Return the samples by which noise on the extrema, which moves the levels, may move the end edges."""
    size = swings.size
    ends = np.clip([0, 1, len(size) - 2, len(size) - 1], 0, len(size) - 1)
    samples_per_unit = max(swings.samples_in_fastest_part(recording, k) / size[k] for k in ends)
    return float(2 * FLOOR_NOISE_DEVIATIONS * noise * samples_per_unit)


def _levels(recording: Recording, index: Array, value: Array) -> Array:
    """Return the level at which each swing is timed."""
    is_rise = np.diff(value) > 0
    usual = _in_line_with_their_like(value)
    keeps_its_direction = np.diff(usual) * np.diff(value) > 0
    start = np.where(keeps_its_direction, usual[:-1], value[:-1])
    stop = np.where(keeps_its_direction, usual[1:], value[1:])

    # All rises are timed in one part, and all falls in one: the middle, unless another is far steeper.
    part = np.empty(len(is_rise))
    handicap = np.where(PARTS == 0.5, 1, STEEPER_RATIO)
    for is_this_flank in (is_rise, ~is_rise):
        some = np.flatnonzero(is_this_flank)[spread_over(int(is_this_flank.sum()))]
        samples = [_samples_in_parts(recording, index[k], index[k + 1], start[k], stop[k]) for k in some]
        part[is_this_flank] = PARTS[np.argmin((np.median(samples, axis=0) + 1) * handicap)]

    # Where the amplitude grows, the middles of rises and falls straddle the true mid-level. A value
    # that is off by d, between two that are off by −d, has a second difference of −4d.
    straddle = np.pad(np.diff((start + stop) / 2, 2) / 4, 1)
    correction = np.clip(straddle / (stop - start), -HALF_A_PART, HALF_A_PART)
    return start + (part + correction) * (stop - start)


def _in_line_with_their_like(value: Array) -> Array:
    """Pull in each extremum that stands out from its like, such as a spike on top of a pulse."""
    usual = value.copy()
    for first in (1, 2):
        pull_in = np.minimum if value[first] > value[first - 1] else np.maximum
        usual[first:-1:2] = pull_in(value[first:-1:2], running_median(value[first:-1:2], LIKE_EXTREMA))
    usual[0], usual[-1] = usual[2], usual[-3]  # The record's ends are no true extrema.
    return usual


def _samples_in_parts(recording: Recording, first: int, last: int, start: float, stop: float) -> Array:
    """Count the samples from `first` to `last` in each of the `PARTS` of a swing from `start` to `stop`."""
    counts = np.zeros(len(PARTS))
    for a, b in blocks(last - first, 1):
        share = (recording.block(first + a, first + b) - start) / (stop - start)
        counts += [np.count_nonzero(np.abs(share - part) < HALF_A_PART) for part in PARTS]
    return counts
