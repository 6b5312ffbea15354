"""Propose splits in height: one threshold, and each wide band in the signal's own diagram."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..checks import Array
from ..paper.thresholds import Levels
from ..recording import Recording
from .changes import Changes
from .levels import are_steady
from .rainflow import splits
from .running import in_turn
from .survey import Survey
from .swings import Extrema, find_extrema, noise_floor, outlasting, swing_changes

ENVELOPE_STRETCH_COUNTS = (4, 16)
"""A local split in height follows the tallest swing of each stretch. One is tried for each count here."""

LOWEST_SHARE_OF_ENVELOPE = 1 / 4
"""A local split is at least this share of that swing."""


@dataclass(frozen=True, eq=False)
class Height:
    """The level changes that one split in height finds, and what the signal does between them.

    Attributes
    ----------
    extreme
        For each run, from the one before the first change: the signal's peak in a high run, and its valley in
        a low one. If the first run is low the signal is turned over, so that even runs always hold peaks.
    wiggle
        For each run, the tallest swing that the split leaves inside it.
    noise_floor
        The least swing that may be more than noise. No wiggle is taken to be smaller.
    split
        The least swing that is a change, or None for changes under one threshold.
    steady
        Whether the signal is taken to keep to two levels but for noise.
    """

    changes: Changes
    extreme: Array
    wiggle: Array
    noise_floor: float
    split: Array | float | None = None
    steady: bool = False

    @cached_property
    def runs(self) -> Array:
        """Two rows: the lengths of the even runs and of the odd ones, each with 0 in the other's places."""
        lengths = np.diff(self.changes.times, prepend=self.changes.start, append=self.changes.end)
        runs = np.zeros((2, len(lengths)))
        runs[0, ::2], runs[1, 1::2] = lengths[::2], lengths[1::2]
        return runs


def under_threshold(changes: Changes, levels: Levels, overview: Survey) -> Height:
    """Return the changes of a signal that is taken to keep to its two levels but for noise."""
    run_count = len(changes.times) + 1
    floor = noise_floor(overview)
    extreme, wiggle = in_turn(levels.step, 0, run_count), np.broadcast_to(floor, run_count)
    return Height(changes, extreme, wiggle, floor, steady=True)


def in_height(
    recording: Recording, overview: Survey, by_threshold: Changes, levels: Levels, height: float | None
) -> Iterator[Height]:
    """Yield the changes `by_threshold` and those at each split in height, or at a given `height` alone."""
    if height is None and are_steady(overview, levels):
        yield under_threshold(by_threshold, levels, overview)
        return
    extrema = find_extrema(recording, height or noise_floor(overview))
    if height is None:
        extreme, wiggle = _inside_runs(by_threshold, extrema, levels.threshold)
        yield Height(by_threshold, extreme, wiggle, extrema.floor)
    for split in [height] if height else _splits(extrema):
        changes = swing_changes(recording, overview, extrema, outlasting(extrema, split), like=by_threshold)
        extreme, wiggle = _inside_runs(changes, extrema, levels.threshold)
        yield Height(changes, extreme, wiggle, extrema.floor, split)


def _splits(extrema: Extrema) -> Iterator[Array | float]:
    """Yield fixed splits, and then local ones for a signal whose size changes along the record."""
    tall = np.flatnonzero(np.isfinite(extrema.life) & (extrema.life > extrema.floor))
    yield extrema.floor
    yield from splits(extrema.life[tall])
    for stretch_count in ENVELOPE_STRETCH_COUNTS:
        if len(tall) > stretch_count / LOWEST_SHARE_OF_ENVELOPE:
            yield _local_split(extrema, tall, stretch_count)


def _local_split(extrema: Extrema, tall: Array, stretch_count: int) -> Array:
    """Return a split for each extremum: in the widest empty band of the swings' shares of their envelope."""
    tallest = [stretch[np.argmax(extrema.life[stretch])] for stretch in np.array_split(tall, stretch_count)]
    envelope = np.interp(extrema.index, extrema.index[tallest], extrema.life[tallest])
    shares = (extrema.life[tall] / envelope[tall]).clip(LOWEST_SHARE_OF_ENVELOPE, 1)
    logs = np.log(np.sort(np.append(shares, LOWEST_SHARE_OF_ENVELOPE)))
    widest = np.argmax(np.diff(logs))
    share = np.exp(logs[widest : widest + 2].mean())
    return np.maximum(envelope * share, extrema.floor)


def _inside_runs(changes: Changes, extrema: Extrema, middle: float) -> tuple[Array, Array]:
    """Return the signal's extreme in each run, or else the `middle`, and the tallest wiggle there."""
    run_count = len(changes.times) + 1
    run = np.searchsorted(changes.index, extrema.index, "right")
    first_run_sign = 1 if changes.starts_high else -1
    alternating_sign = in_turn(1, -1, run_count)
    own_level_sign = first_run_sign * alternating_sign[run]  # +1 for an extremum in a high run.
    outward = own_level_sign * extrema.value

    farthest_out = np.full(run_count, -np.inf)
    np.maximum.at(farthest_out, run, outward)
    extreme = np.where(np.isfinite(farthest_out), alternating_sign * farthest_out, first_run_sign * middle)

    # A valley in a high run is the foot of a wiggle, and so is a peak in a low one.
    feet = np.flatnonzero(own_level_sign[1:] * np.diff(extrema.value) < 0) + 1
    depth = np.minimum(extrema.life, _return_before_the_ends(outward, run))
    wiggle = np.full(run_count, extrema.floor)
    np.maximum.at(wiggle, run[feet], np.minimum(depth[feet], np.ptp(extrema.value)))
    return extreme, wiggle


def _return_before_the_ends(outward: Array, run: Array) -> Array:
    """Return how far the signal gets back from each extremum of the end runs, towards that end of the record.

    A swing that never comes back is no wiggle, but the half of a change that the record cuts. `outward` is
    each extremum's value, signed so that its own run lies above the other level.
    """
    back = np.full(len(run), np.inf)
    if run.size and run[0] < run[-1]:
        first, last = outward[run == run[0]], outward[run == run[-1]]
        back[: len(first)] = np.maximum.accumulate(first) - first
        back[-len(last) :] = np.maximum.accumulate(last[::-1])[::-1] - last
    return back
