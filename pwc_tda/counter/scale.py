"""The scale of the true pulses at each place in a record."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..checks import Array
from .changes import Changes
from .rainflow import balance
from .running import running_median

CHANCE = 0.35
"""The likeness of a cycle with nothing to be compared with: a little above that of chatter."""

MARGIN = 1.5
"""A coarser reading must be this much more convincing to replace a finer one."""

SPARSE = 4.0
"""A finer reading is never marked down by more than this for leaving most of the time idle."""

TRAIN = 20
"""Chatter looks regular by chance now and then, but hardly ever for more changes than this in a row."""

RUNG = 1.9
"""Each rung over the last: a little under 2, so that lifetimes of whole samples do not sit on a rung."""

REGULAR = 0.65
"""The likeness of a run in such a train, half-way from chance to perfect."""

WIDTHS = 0.7
"""The likeness that equal widths earn alone, as around a missing pulse: just enough to be regular."""

BENEFIT = 0.4
"""With no evidence for either reading, a pure run gets this share of what chance would score."""

REACH, CYCLES = 5, 4
"""Likeness is a median over so many cycles on either side, and counts half where there are only so many."""

SWARM = 5000
"""More short-lived changes than this, with no regular train among them, are chatter."""

CHANGES_PER_PIECE = 1 << 13
"""Changes compared at once: few enough to stay in the processor's cache."""


@dataclass(frozen=True, eq=False)
class Rung:
    """The changes `kept` at one `scale`, in seconds, and the `likeness` of the runs around them.

    `among` gives their positions among the changes of the rung below, if there is one.
    """

    scale: float
    kept: Array
    among: Array | None
    likeness: Array


def ladder(changes: Changes, life: Array) -> Iterator[Rung]:
    """Read the record at doubling scales, keeping the changes that outlive each."""
    kept, left, scale, stays = np.arange(len(life)), life, 0.0, None
    begun = False
    while kept.size:
        times = changes.times[kept]
        # The lowest rungs of heavy ringing cost the most, and can never win.
        begun = begun or not _is_swarm(times, max(scale, changes.resolution), changes.resolution)
        if begun:
            yield Rung(scale, kept, stays, likeness(times, changes.resolution))
        scale = max(RUNG * left.min(), RUNG * scale, changes.resolution / 2)
        stays = np.flatnonzero(left > scale)
        kept, left = kept[stays], left[stays]
        stays = stays if begun else None


def _is_swarm(times: Array, scale: float, resolution: float) -> bool:
    """Tell whether the changes are many, nearly all a few `scale` apart, and nowhere a regular train."""
    if len(times) < SWARM or np.mean(times[2:SWARM] - times[: SWARM - 2] < 2 * SPARSE * scale) < REGULAR:
        return False
    cycles = np.diff(times[::2])
    alike = (np.abs(np.diff(cycles)) < 1.5 * resolution + cycles[1:] / TRAIN) & (
        cycles[1:] > 2.5 * resolution
    )
    return not alike[: len(alike) // TRAIN * TRAIN].reshape(-1, TRAIN).all(axis=1).any()


def run_lengths(times: Array, resolution: float) -> Array:
    """Return the length of each run. None is quite zero, even where two rows share a time."""
    return np.maximum(np.diff(times), 1e-2 * resolution)


def cycles_alike(runs: Array, resolution: float) -> Array:
    """Score from 0 to 1 how well each cycle matches the next, in period and in duty."""
    return _ratio(runs[:-1] + runs[1:], resolution) * _ratio(runs[:-1] / runs[1:], 0)


def _ratio(values: Array, resolution: float) -> Array:
    """Compare each value with the next but one. A few samples cannot help being alike, so they earn less."""
    return np.minimum(values[:-2], values[2:]) / (np.maximum(values[:-2], values[2:]) + 2 * resolution)


def likeness(times: Array, resolution: float) -> Array:
    """Score from 0 to 1 how well the signal repeats around each run."""
    score = np.full(len(times) + 1, CHANCE)
    size = len(times) - 4
    if size > 0:
        pieces = [
            _repeats(times[k : k + CHANGES_PER_PIECE + 4], resolution)
            for k in range(0, size, CHANGES_PER_PIECE)
        ]
        alike = running_median(np.concatenate(pieces), REACH)
        score[2:-3] += (alike - CHANCE) * (size / (size + CYCLES))  # Few cycles prove little.
        score[:2], score[-3:] = score[2], score[-4]
    return score


def _repeats(times: Array, resolution: float) -> Array:
    runs = run_lengths(times, resolution)
    # A missing pulse spoils the cycles around it, but leaves the pulses as long as each other.
    same = _ratio(runs, resolution)
    same = np.maximum(same[:-1], same[1:])
    return np.maximum(cycles_alike(runs, resolution), WIDTHS * same * same * same)


def draft(changes: Changes, life: Array) -> Array:
    """Return a first guess at the true changes: at each place, those of the rung that repeats best.

    Each run of a rung holds a group of runs of the rung below. Going up, it replaces them if it
    accounts for the time more convincingly than the best reading of that group so far.
    """
    times = np.concatenate([[changes.start], changes.times, [changes.end]])
    extrema = balance(times)
    chosen = np.zeros(len(life), bool)
    score = covered = np.empty(0)
    for rung in ladder(changes, life):
        kept = rung.kept
        fences = np.concatenate([[0], kept + 1, [len(times) - 1]])
        length = np.diff(times[fences])
        # Purity is 1 for a run that never leaves its level, and 0 for one that is away half the time.
        purity = np.abs(np.diff(extrema[fences])) / np.maximum(length, 1e-300)
        weight, busy = rung.likeness**3 * purity, _busy(length)
        if rung.among is not None:
            groups = np.append(0, rung.among + 1)
            score, covered = np.add.reduceat(score, groups), np.add.reduceat(covered, groups)
            # With no evidence for either reading, a run that is nearly pure wins.
            claim = (weight / MARGIN + BENEFIT * CHANCE**3 * purity) * np.minimum(length, SPARSE * covered)
            wins = np.convolve(claim - score, np.ones(3))[1:-1] > 0
            score, covered = np.where(wins, weight * busy, score), np.where(wins, busy, covered)
            beaten = np.repeat(wins, np.diff(np.concatenate([[0], kept, [len(life)]])))
            beaten[kept] = False
            chosen &= ~beaten
        else:
            score, covered = weight * busy, busy
            chosen[kept] = True
    return np.flatnonzero(chosen)


def _busy(length: Array) -> Array:
    """Return the part of each run that is not idle: at most twice its like on either side."""
    busy = np.zeros(len(length))
    for level in (0, 1):
        own = length[1:-1][level::2]
        if len(own) > 1:
            beside = np.concatenate([own[1:2], own, own[-2:-1]])
            own = np.minimum(own, 2 * np.minimum(beside[:-2], beside[2:]))
        busy[1:-1][level::2] = own
    return busy
