"""Propose splits in height: one threshold, and each wide band in the signal's own diagram."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..checks import Array
from ..recording import Recording
from ..thresholds import Levels
from .changes import Changes
from .levels import are_steady
from .rainflow import splits
from .running import in_turn
from .survey import Survey
from .swings import Turns, find_turns, noise_floor, swing_changes

STRETCHES = (4, 16)
"""A local split in height follows the tallest swing in each of so many stretches of the record."""

LOWEST = 1 / 4
"""It is at least this share of that swing."""


@dataclass(frozen=True, eq=False)
class Height:
    """The level `changes` under one `split` in height, which is None for a threshold.

    For each run, from the one before the first change: the signal's `extreme` there, signed so that the
    first run is a high one, and the tallest `wiggle` that the split leaves inside it. The levels are
    `steady` if the signal is taken to keep to two but for noise.
    """

    changes: Changes
    extreme: Array
    wiggle: Array
    split: Array | float | None = None
    steady: bool = False

    @cached_property
    def runs(self) -> Array:
        """Two rows: the lengths of the even runs and of the odd ones, each with 0 in the other's places."""
        lengths = np.diff(self.changes.times, prepend=self.changes.start, append=self.changes.end)
        runs = np.zeros((2, len(lengths)))
        runs[0, ::2], runs[1, 1::2] = lengths[::2], lengths[1::2]
        return runs


def under_threshold(plain: Changes, levels: Levels, seen: Survey) -> Height:
    """Return the changes of a signal that is taken to keep to its two levels but for noise."""
    runs = len(plain.times) + 1
    extreme, wiggle = in_turn(levels.step, 0, runs), np.broadcast_to(noise_floor(seen), runs)
    return Height(plain, extreme, wiggle, steady=True)


def in_height(
    recording: Recording, seen: Survey, plain: Changes, levels: Levels, height: float | None
) -> Iterator[Height]:
    """Yield the `plain` changes under one threshold and those at each split, or at a given `height` alone."""
    if height is None and are_steady(seen, levels):
        yield under_threshold(plain, levels, seen)
        return
    turns = find_turns(recording, height or noise_floor(seen))
    if height is None:
        yield Height(plain, *_inside(plain, turns, levels.threshold))
    for split in [height] if height else _splits(turns):
        changes = swing_changes(recording, seen, turns, split, plain)
        yield Height(changes, *_inside(changes, turns, levels.threshold), split)


def _splits(turns: Turns) -> Iterator[Array | float]:
    """Yield fixed splits, and then local ones for a signal whose size changes along the record."""
    tall = np.flatnonzero(np.isfinite(turns.life) & (turns.life > turns.floor))
    life = turns.life[tall]
    yield turns.floor
    yield from splits(life)
    for count in (count for count in STRETCHES if len(tall) > count / LOWEST):
        tops = [part[np.argmax(turns.life[part])] for part in np.array_split(tall, count)]
        envelope = np.interp(turns.index, turns.index[tops], turns.life[tops])
        shares = np.log(np.sort(np.append((life / envelope[tall]).clip(LOWEST, 1), LOWEST)))
        widest = np.argmax(np.diff(shares))
        yield np.maximum(envelope * np.exp(shares[widest : widest + 2].mean()), turns.floor)


def _inside(changes: Changes, turns: Turns, middle: float) -> tuple[Array, Array]:
    """Return the signal's extreme in each run, or else the `middle`, and the tallest wiggle there."""
    runs, way = len(changes.times) + 1, 1 if changes.starts_high else -1
    run = np.searchsorted(changes.index, turns.index, "right")
    sign = in_turn(1, -1, runs)
    extreme, wiggle = np.full(runs, -np.inf), np.full(runs, turns.floor)
    np.maximum.at(extreme, run, way * sign[run] * turns.value)
    # A valley in a high run is the foot of a wiggle, and so is a peak in a low one.
    against = np.flatnonzero(way * sign[run[1:]] * np.diff(turns.value) < 0) + 1
    np.maximum.at(wiggle, run[against], np.minimum(turns.life[against], np.ptp(turns.value)))
    return np.where(np.isfinite(extreme), sign * extreme, way * middle), wiggle
