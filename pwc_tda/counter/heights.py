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

STRETCHES = (4, 16)
"""A local split in height follows the tallest swing in each of so many stretches of the record."""

LOWEST = 1 / 4
"""It is at least this share of that swing."""


@dataclass(frozen=True, eq=False)
class Height:
    """The level `changes` under one `split` in height, which is None for a threshold.

    For each run, from the one before the first change: the signal's `extreme` there, signed so that the
    first run is a high one, and the tallest `wiggle` that the split leaves inside it. The levels are
    `steady` if the signal is taken to keep to two but for noise. No wiggle is under the `noise_floor`.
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


def under_threshold(plain: Changes, levels: Levels, overview: Survey) -> Height:
    """Return the changes of a signal that is taken to keep to its two levels but for noise."""
    runs = len(plain.times) + 1
    floor = noise_floor(overview)
    return Height(plain, in_turn(levels.step, 0, runs), np.broadcast_to(floor, runs), floor, steady=True)


def in_height(
    recording: Recording, overview: Survey, plain: Changes, levels: Levels, height: float | None
) -> Iterator[Height]:
    """Yield the `plain` changes under one threshold and those at each split, or at a given `height` alone."""
    if height is None and are_steady(overview, levels):
        yield under_threshold(plain, levels, overview)
        return
    extrema = find_extrema(recording, height or noise_floor(overview))
    if height is None:
        yield Height(plain, *_inside(plain, extrema, levels.threshold), extrema.floor)
    for split in [height] if height else _splits(extrema):
        changes = swing_changes(recording, overview, extrema, outlasting(extrema, split), plain)
        yield Height(changes, *_inside(changes, extrema, levels.threshold), extrema.floor, split)


def _splits(extrema: Extrema) -> Iterator[Array | float]:
    """Yield fixed splits, and then local ones for a signal whose size changes along the record."""
    tall = np.flatnonzero(np.isfinite(extrema.life) & (extrema.life > extrema.floor))
    life = extrema.life[tall]
    yield extrema.floor
    yield from splits(life)
    for count in (count for count in STRETCHES if len(tall) > count / LOWEST):
        tops = [part[np.argmax(extrema.life[part])] for part in np.array_split(tall, count)]
        envelope = np.interp(extrema.index, extrema.index[tops], extrema.life[tops])
        shares = np.log(np.sort(np.append((life / envelope[tall]).clip(LOWEST, 1), LOWEST)))
        widest = np.argmax(np.diff(shares))
        yield np.maximum(envelope * np.exp(shares[widest : widest + 2].mean()), extrema.floor)


def _inside(changes: Changes, extrema: Extrema, middle: float) -> tuple[Array, Array]:
    """Return the signal's extreme in each run, or else the `middle`, and the tallest wiggle there."""
    runs, way = len(changes.times) + 1, 1 if changes.starts_high else -1
    run = np.searchsorted(changes.index, extrema.index, "right")
    sign = in_turn(1, -1, runs)
    extreme, wiggle = np.full(runs, -np.inf), np.full(runs, extrema.floor)
    np.maximum.at(extreme, run, way * sign[run] * extrema.value)
    # A valley in a high run is the foot of a wiggle, and so is a peak in a low one.
    against = np.flatnonzero(way * sign[run[1:]] * np.diff(extrema.value) < 0) + 1
    depth = np.minimum(extrema.life, _return_before_the_ends(way * sign[run] * extrema.value, run))
    np.maximum.at(wiggle, run[against], np.minimum(depth[against], np.ptp(extrema.value)))
    return np.where(np.isfinite(extreme), sign * extreme, way * middle), wiggle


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
