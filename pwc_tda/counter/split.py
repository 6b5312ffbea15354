"""The split in time: which level changes live long enough to be true."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..checks import Array
from .changes import Changes
from .rainflow import lifetimes
from .running import running_median
from .scale import draft

SHARE = 1 / 6
"""The usual split, as a share of the local scale: clear of ringing, and of pulses that vary fivefold."""

SCALE_NEIGHBOURS = 8
"""The local scale is the median over this many true changes on either side."""

GROUPS_APART_RATIO = 2.0
"""Runs at one level may form two groups if none lies in a range as wide as this ratio."""

BRIDGES_PER_LEVEL = 2
"""This many such ranges are tried for each level."""

ROUNDING_SHARE = 1e-9
"""A lifetime of a whole number of samples must not fall short of the same split by rounding."""


@dataclass(frozen=True, eq=False)
class Verdict:
    """Which changes are `kept`: those whose `life` reaches a `share` of the `scale`. Both are in seconds."""

    kept: Array
    life: Array
    scale: Array
    share: float

    @property
    def split(self) -> Array:
        return self.share * self.scale

    def at(self, share: float) -> "Verdict":
        """Keep the changes that reach this share, less any that goes the same way as the last one kept."""
        kept = np.flatnonzero(self.life >= share * (1 - ROUNDING_SHARE) * self.scale)
        return replace(self, kept=alternating(kept), share=share)

    def at_seconds(self, split: float) -> "Verdict":
        """As `at`, with one split in seconds for the whole record. 0 keeps every change."""
        return _verdict(self.life, np.broadcast_to(split, self.life.shape), share=1)


def _verdict(life: Array, scale: Array, share: float) -> Verdict:
    keep_all = Verdict(np.arange(len(life)), life, scale, share=0)
    return keep_all.at(share)


def alternating(kept: Array) -> Array:
    """Drop each of these numbers that has the parity of the one before it.

    >>> alternating(np.array([0, 1, 3, 4]))
    array([0, 1, 4])
    """
    is_kept = np.ones(len(kept), bool)
    is_kept[1:] = (kept[1:] - kept[:-1]) & 1
    return kept[is_kept]


def local_split(changes: Changes) -> Verdict:
    """Keep the level changes that outlive the usual share of the scale of the pulses around them."""
    times = changes.times
    life = lifetimes(times)
    guess = draft(changes, life)
    mortal = guess[np.isfinite(life[guess])]
    if mortal.size:
        scale = np.interp(times, times[mortal], running_median(life[mortal], SCALE_NEIGHBOURS))
    else:  # One lasting change or none: all the rest is chatter.
        scale = np.full(len(life), (changes.end - changes.start) / SHARE)
    return _verdict(life, scale, SHARE)


def fixed_split(changes: Changes, split: float) -> Verdict:
    """Keep the level changes that live at least `split` seconds."""
    life = lifetimes(changes.times)
    return _verdict(life, np.broadcast_to(split, life.shape), share=1)


def bridges(changes: Changes) -> Iterator[Changes]:
    """Yield the changes that the paper's rule leaves, wherever the runs at one level form two groups.

    It bridges the short runs at that level, however much of the time they take. Lifetimes cannot do
    that, and so never see a pulse that is chopped for more than half of its length.
    """
    runs = np.diff(changes.times)
    for parity in (0, 1):
        lengths = np.sort(runs[parity::2])
        lengths = lengths[lengths > 0]
        below_a_range = np.flatnonzero(lengths[1:] > GROUPS_APART_RATIO * lengths[:-1])
        # A wide range with many runs above it comes first: a stop makes one more, higher up.
        width = np.log(lengths[below_a_range + 1] / lengths[below_a_range])
        merit = width * np.log(len(lengths) - below_a_range)
        for k in below_a_range[np.argsort(-merit)[:BRIDGES_PER_LEVEL]]:
            yield bridge(changes, parity, lengths[k])


def bridge(changes: Changes, parity: int, longest: float) -> Changes:
    """Bridge the runs of at most `longest` seconds that follow the even changes (`parity` 0), or the odd."""
    times = changes.times
    runs = np.diff(times)
    short = parity + 2 * np.flatnonzero(runs[parity::2] <= longest)
    is_kept = np.ones(len(times), bool)
    is_kept[short] = is_kept[short + 1] = False

    # A run that an end of the record cuts short is bridged too, if it lies as close to the next as those do.
    close = 2 * np.median(runs[(short - 1).clip(0)]) if runs.size > 1 else 0
    first_run_is_at_level = parity == 1  # The first run comes before change 0, and so follows an odd one.
    last_run_is_at_level = (len(times) - 1) % 2 == parity
    opens_short = first_run_is_at_level and times[0] - changes.start <= longest and runs[0] <= close
    closes_short = last_run_is_at_level and changes.end - times[-1] <= longest and runs[-1] <= close
    is_kept[0] &= not opens_short
    is_kept[-1] &= not closes_short
    starts_high = changes.starts_high ^ bool(opens_short)
    return replace(changes.only(is_kept), starts_high=starts_high, bridged=float(longest))
