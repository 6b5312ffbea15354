"""Edges gap by gap, where no wheel is known: missing and extra pulses, and stops."""

from dataclasses import dataclass

import numpy as np

from ..checks import Array
from ..counter.rhythm import TIGHT, gaps_between
from ..counter.running import running_median

LONG = 1.4
"""A gap stands out if it is this many periods, or a period is this many of it: half-way to a double."""

STOP = 3.5
"""A gap of more periods than this, and no whole number of them, is a stop."""

LONGEST_GAP = 8.5
"""A gap of more periods than this is a stop, even if it happens to be a whole number of them."""

REGULAR = 0.3
"""A rhythm is regular if most gaps are within this share of a whole number of periods."""

MOST = 0.9
"""The share of gaps that is meant by most."""

SPREAD = 1.3
"""The largest misfit of a gap, over what most of them keep within."""

SURE = 0.75
"""The share of long gaps that must be whole numbers of periods for any to count as missing pulses."""

NEAR, WIDE = 4, 20
"""The gaps on either side that give the local period, when the speed changes and when it only jitters."""


@dataclass(frozen=True, eq=False)
class Gaps:
    """For each gap between edges: the `periods` it holds, and whether it is a `stop` or `odd`.

    A gap holds several periods where pulses are missing, and part of one beside an extra pulse. An
    odd gap breaks the rhythm in some other way.
    """

    periods: Array
    stop: Array
    odd: Array

    @property
    def missing(self) -> int:
        return int(np.maximum(np.round(self.periods) - 1, 0).sum())


def read_gaps(edges: Array, error: float, coarse: bool, blind: Array) -> Gaps:
    """Measure each gap against the periods around it.

    `error` is the timing error of a gap in seconds. `coarse` says that pulses are short enough to fall
    between samples, so that a gap too long for any one period holds two even in an irregular rhythm.
    So does a `blind` gap, in which samples are missing.
    """
    gaps = gaps_between(edges)
    periods = np.ones(len(gaps))
    if len(gaps) < 3:  # Too few to show a rhythm, but not to contradict each other.
        return Gaps(periods, np.zeros(len(gaps), bool), gaps > (1 + 2 * REGULAR) * gaps[::-1])
    for _ in range(2):  # The second time, gaps with missing pulses no longer inflate the local period.
        single = gaps / periods
        period = local_period(single)
        ratio = gaps / period
        whole = np.maximum(1, np.round(ratio))
        misfit = np.abs(ratio - whole) / np.sqrt(whole)
        spread = float(np.quantile(misfit, MOST))
        # A smooth change of speed never makes a gap stand out from both of its neighbours' sizes.
        beside = np.concatenate([single[1:2], single, single[-2:-1]])
        long = (ratio > max(LONG, 1 + 2 * TIGHT + spread, 1 + 2 * spread)) & (
            gaps > LONG * np.minimum(beside[:-2], beside[2:])
        )
        play = TIGHT / 3 + SPREAD * spread
        # A gap so long that it would fit some whole number anyway is evidence of nothing.
        fits = (misfit < play + error / period) & ((whole <= 2) | (play * np.sqrt(whole) < 0.5) | coarse)
        lost = long & (ratio < LONGEST_GAP)
        # Where many long gaps fit no whole number, those that do are pauses too.
        trusted = coarse or (
            spread < REGULAR and np.count_nonzero(lost & fits) >= SURE * np.count_nonzero(lost)
        )
        missing = (lost & fits & trusted) | (long & blind)
        periods = np.where(missing, whole, 1.0)
        if not missing.any():
            break
    stop = find_stops(gaps / periods, spread)
    short = (
        is_steady(gaps / periods) & (LONG * ratio < 1) & (LONG * gaps < np.maximum(beside[:-2], beside[2:]))
    )
    if short.any() and spread < REGULAR / 2:
        periods = _share_out(periods, ratio, fits & (ratio > 1 - 2 * TIGHT), TIGHT + spread)
    return Gaps(periods, stop, (short | long) & (periods == 1) & ~stop)


def find_stops(gaps: Array, spread: float = 0.0) -> Array:
    """Mark the gaps, of one period each, that are far longer than those of the train around them."""
    if len(gaps) < 3:
        return np.zeros(len(gaps), bool)
    period = local_period(gaps)
    # Stray pulses lie outside the train, and must not set the period around them.
    in_train = np.flatnonzero(running_median(np.abs(np.diff(np.log(gaps))), NEAR) < TIGHT)
    if len(in_train) > MOST * len(gaps):
        period = np.minimum(period, np.interp(np.arange(len(gaps)), in_train, period[in_train]))
    return gaps > period * (STOP if spread < REGULAR else 2 * STOP)


def is_steady(gaps: Array) -> bool:
    """Tell whether most gaps are close to the one before."""
    return len(gaps) > 1 and bool(np.median(np.abs(np.diff(gaps)) - TIGHT * gaps[1:]) < 0)


def local_period(gaps: Array) -> Array:
    """Return the median gap nearby, or over a wide stretch if the gaps only jitter about a steady one."""
    if len(gaps) <= NEAR + 1:
        return np.full(len(gaps), np.sort(gaps)[(len(gaps) - 1) // 2])
    wide = running_median(gaps, WIDE)
    jitter, drift = (np.minimum(np.abs(x), 0.5).mean() for x in (np.diff(np.log(gaps)), np.log(gaps / wide)))
    return wide if drift < jitter else running_median(gaps, NEAR)


def _share_out(periods: Array, ratio: Array, fits: Array, play: float) -> Array:
    """Where misfit gaps in a row add up to fewer whole periods than they number, share those out."""
    row = np.cumsum(fits | np.append(True, fits[:-1])) - 1
    total, number = np.bincount(row, ratio)[row], np.bincount(row)[row]
    whole = np.round(total)
    inside = (row > 0) & (row < row[-1])
    crowded = inside & (whole >= 1) & (whole < np.minimum(number, LONGEST_GAP)) & (abs(total - whole) < play)
    return np.where(crowded, ratio * whole / total, periods)
