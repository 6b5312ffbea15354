"""The split in time: which level changes live long enough to be true."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..checks import Array
from .changes import FLICKER, Changes
from .rainflow import lifetimes
from .running import running_median
from .scale import draft

SHARE = 1 / 6
"""The usual split, as a share of the local scale: clear of ringing, and of pulses that vary fivefold."""

HIGHER = (1 / 3,)
"""A share that is also put to the judge, for long glitches."""

LOWER = (1 / 12, 1 / 24, 1 / 48, 1 / 96, 0.0)
"""And for true pulses that are far shorter than their neighbours."""

SHADOW = 0.8
"""In the shadow of a longer-lived pulse, the split rises to this share of that pulse's lifetime."""

REACH = 8
"""The local scale is the median over this many true changes on either side."""

CRACK = 0.1
"""A crack lasts under this share of the usual run at its level."""

APART = 2.5
"""Runs at one level form two groups if none lies in a range as wide as this ratio."""


@dataclass(frozen=True, eq=False)
class Verdict:
    """The numbers of the changes that are `kept`, and the evidence on every change.

    `life`, the `split` that it must reach, and the local `scale` are in seconds. A change is `rhythmic`
    if it is part of a regular train at some scale. The `draft` numbers the changes that set the scale.
    """

    kept: Array
    life: Array
    scale: Array
    split: Array
    rhythmic: Array
    draft: Array

    def at(self, split: Array) -> "Verdict":
        """Keep the changes that reach this split, less any that goes the same way as the last one kept."""
        kept = np.flatnonzero((self.life >= split) & (split < np.inf))
        return replace(self, kept=kept[np.diff(kept, prepend=-1) & 1 == 1], split=split)

    def without(self, which: Array) -> "Verdict":
        """Put the split out of reach of the changes numbered `which`."""
        if not which.size:
            return self
        split = self.split.copy()
        split[which] = np.inf
        return self.at(split)


def local_split(changes: Changes) -> Verdict:
    """Keep the level changes that outlive the usual share of the scale of the pulses around them."""
    times = changes.times
    life = lifetimes(times)
    guess, rhythmic = draft(changes, life)
    mortal = guess[np.isfinite(life[guess])]
    if mortal.size:
        scale = np.interp(times, times[mortal], running_median(life[mortal], REACH))
    else:  # One lasting change or none: all the rest is chatter.
        scale = np.full(len(life), (changes.end - changes.start) / SHARE)
    return Verdict(guess, life, scale, scale, rhythmic, guess).at(SHARE * scale)


def close_cracks(changes: Changes, verdict: Verdict) -> Verdict:
    """Put the split out of reach of a crack: a run far shorter than its like, inside what is one pulse.

    Ringing that reaches past a third of a narrow pulse cuts it into pieces with lifetimes as long as its own.
    """
    kept, guess = verdict.kept, verdict.draft
    times, usual = changes.times, np.zeros(len(kept[1:]))
    runs, like = np.diff(times[kept]), np.diff(times[guess])
    for level in (0, 1):
        own, others = kept[:-1] & 1 == level, guess[:-1] & 1 == level
        if others.any():
            usual[own] = np.interp(
                times[kept[:-1][own]], times[guess[:-1][others]], running_median(like[others], REACH // 2)
            )
    inner, joined = runs[1:-1], runs[:-2] + runs[1:-1] + runs[2:]
    one_pulse = (joined < 2 * usual[:-2]) | (inner < (FLICKER + 0.5) * changes.resolution)
    cracks = 1 + np.flatnonzero((inner < CRACK * usual[1:-1]) & one_pulse)
    return verdict.without(kept[np.append(cracks, cracks + 1)])


def fixed_split(changes: Changes, split: float) -> Verdict:
    """Keep the level changes that live at least `split` seconds."""
    life = lifetimes(changes.times)
    # A lifetime of a whole number of samples must not fall short of the same split by rounding.
    needed = np.broadcast_to(split * (1 - 1e-9), life.shape)
    return Verdict(life, life, needed, needed, np.zeros(len(life), bool), np.arange(0)).at(needed)


def shadowed(changes: Changes, verdict: Verdict, periods: float) -> Verdict:
    """Raise the split for each pulse that lies within so many `periods` of a longer-lived one."""
    kept = verdict.kept
    up = np.flatnonzero(changes.rises(kept))
    runs = np.diff(np.r_[changes.start, changes.times[kept], changes.end])
    at, life = changes.times[kept[up]], verdict.life[kept[up]]
    cast = np.minimum(life, np.maximum(runs[up], runs[up + 1]))  # One change may live for ever.
    reach = periods * np.interp(at, at[1:], running_median(np.diff(at), REACH))
    needed = np.zeros(len(up))
    for k in range(1, REACH // 2):
        near = at[k:] - at[:-k] < reach[k:]
        needed[k:] = np.maximum(needed[k:], SHADOW * cast[:-k] * near)
        needed[:-k] = np.maximum(needed[:-k], SHADOW * cast[k:] * near)
    # A rise shares its split with the fall that it is paired with, across the shorter run.
    partner = np.where(runs[up] < runs[up + 1], up - 1, up + 1)
    split = verdict.split.copy()
    for which in (up, partner.clip(0, len(kept) - 1)):
        np.maximum.at(split, kept[which], needed)
    return verdict.at(split)


def bridges(changes: Changes) -> Iterator[Changes]:
    """Yield the changes that the paper's rule leaves, for each level whose runs form two groups.

    It bridges the short runs at one level, however much of the time they take. Lifetimes cannot do
    that, and so never see a pulse that is chopped for more than half of its length.
    """
    runs = np.diff(changes.times)
    for level in (0, 1):
        lengths = np.unique(runs[level::2])
        lengths = lengths[lengths > 0]
        ratios = lengths[1:] / lengths[:-1]
        # Of the wide splits, the lowest that leaves a few runs: a stop makes one more, higher up.
        wide = np.flatnonzero(ratios > APART)
        if wide.size:
            above = [np.count_nonzero(runs[level::2] > lengths[k]) for k in wide]
            longest = lengths[wide[np.argmax(np.log(ratios[wide]) * np.log(above))]]
            yield bridge(changes, level, longest)


def bridge(changes: Changes, level: int, longest: float) -> Changes:
    """Bridge the runs of at most `longest` seconds that follow the even changes, or the odd ones."""
    times = changes.times
    short = level + 2 * np.flatnonzero(np.diff(times)[level::2] <= longest)
    stays = np.ones(len(times), bool)
    stays[short] = stays[short + 1] = False
    # So may a run be that an end of the record cuts short, if it lies as close to the next as those do.
    runs = np.diff(times)
    close = 2 * np.median(runs[(short - 1).clip(0)]) if runs.size > 1 else 0
    opens_short = level == 1 and times[0] - changes.start <= longest and runs[0] <= close
    stays[0] &= not opens_short
    stays[-1] &= not (len(times) % 2 != level and changes.end - times[-1] <= longest and runs[-1] <= close)
    changes = replace(changes, starts_high=changes.starts_high ^ bool(opens_short))
    times, index, blur = (x[stays] for x in (changes.times, changes.index, changes.blur))
    swings = changes.swings and replace(changes.swings, turns=changes.swings.turns[np.append(stays, True)])
    return replace(changes, times=times, index=index, blur=blur, swings=swings, bridged=float(longest))
