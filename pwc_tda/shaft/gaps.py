"""Edges gap by gap: a whole number of pitches lies between two, and more than one only on evidence."""

from dataclasses import dataclass

import numpy as np

from ..checks import Array
from ..counter.rhythm import IN_STEP_MISFIT, WIDEST_GAP_PITCHES
from ..counter.running import running_median

LONG_GAP_PERIODS = 1.4
"""A gap stands out if it is this many periods, or a period is this many of it: half-way to a double."""

STOP_PERIODS = 3.5
"""A gap of more periods than this, and no whole number of them, is a stop. With no rhythm, its square is."""

LONGEST_GAP_PERIODS = 8.5
"""A gap of more periods than this is a stop, even if it happens to be a whole number of them."""

FINEST, JITTERS, MAX_TOLERANCE_PERIODS = 0.01, 4.0, 0.3
"""A period may be off by the first share and so many jitters; a whole number of them, by the last at most."""

LONGEST_PART = 0.6
"""An extra pulse cuts a period in two, so one part is at most a half. This adds room for the timing."""

NEAR, WIDE = 4, 20
"""The gaps on either side that give the local period, when the speed changes and when it only jitters."""


@dataclass(frozen=True, eq=False)
class Train:
    """The gaps against the train around them.

    Attributes
    ----------
    period
        For each gap, the median of those around it.
    in_step
        Whether the gap is like that median and like the next such gap, where most nearby are too.
    before, after
        The nearest gap that is in step on that side, or NaN where there is none.
    jitter
        The usual logarithm of the ratio of two such gaps there.
    """

    period: Array
    in_step: Array
    before: Array
    after: Array
    jitter: Array

    @property
    def is_regular(self) -> bool:
        """Whether most gaps are in step."""
        return bool(2 * np.count_nonzero(self.in_step) > len(self.in_step))

    @property
    def row(self) -> Array:
        """A number for each gap, which the gaps of an unbroken row that is out of step have in common."""
        return np.cumsum(self.in_step)


def train_of(gaps: Array, error: float) -> Train:
    """Find where the train runs in step. `error` is the timing error of a gap in seconds."""
    period, every = local_period(gaps), np.arange(len(gaps))
    play = IN_STEP_MISFIT + np.minimum(error / period, MAX_TOLERANCE_PERIODS)
    usual = np.flatnonzero(np.abs(np.log(gaps / period)) < play)
    in_step, jitter = np.zeros(len(gaps), bool), np.zeros(len(gaps))
    if len(usual) > 1:
        steps = np.pad(np.abs(np.diff(np.log(gaps[usual]))), 1, "edge")
        jitter = np.interp(every, usual, running_median(steps, NEAR)[1:])
        in_step[usual] = np.maximum(np.minimum(steps[:-1], steps[1:]), 2 * jitter[usual]) < play[usual]
    sides, passed = np.pad(gaps[in_step], 1, constant_values=np.nan), np.cumsum(in_step)
    return Train(period, in_step, sides[passed], sides[passed + ~in_step], jitter)


def local_period(gaps: Array) -> Array:
    """Return the median gap nearby, or over a wide stretch if the gaps only jitter about a steady one."""
    if len(gaps) <= NEAR + 1:
        return np.sort(gaps)[np.full(len(gaps), (len(gaps) - 1) // 2)]
    wide = running_median(gaps, WIDE)
    jitter, drift = (np.minimum(np.abs(x), 0.5).mean() for x in (np.diff(np.log(gaps)), np.log(gaps / wide)))
    return wide if drift < jitter else running_median(gaps, NEAR)


def count_periods(gaps: Array, train: Train, error: float, unseen: Array) -> tuple[Array, Array]:
    """Return the periods in each gap, and whether it is odd: out of step in a way that nothing explains.

    A row of gaps that are out of step holds missing or extra pulses only if the train runs at one pace on
    both sides of it, and it lasts a whole number of periods. That evidence is not needed in a long gap
    that is marked `unseen`, where pulses may have passed between the samples.
    """
    period = np.sqrt(np.fmax(train.before, train.after) * np.fmin(train.before, train.after))
    ratio, row = gaps / period, train.row

    def row_sum(values: Array | int) -> Array:
        return np.bincount(row, values * ~train.in_step)[row]

    def play(periods: Array | float) -> Array:
        return FINEST * periods + JITTERS * train.jitter * np.sqrt(periods) + error / period

    def is_whole(periods: Array) -> Array:
        return np.abs(periods - np.round(periods).clip(1)) < np.minimum(play(periods), MAX_TOLERANCE_PERIODS)

    inner, total = np.isfinite(train.before + train.after), row_sum(ratio)
    broken = ~train.in_step & train.is_regular & (row_sum(ratio > LONGEST_GAP_PERIODS) == 0)
    broken &= ~(np.abs(np.log(train.after / train.before)) > play(1))
    long = broken & (ratio > LONG_GAP_PERIODS)
    fits = long & (row_sum(~is_whole(ratio)) == 0)
    # A gap at an end has one side, and a long one may fit by chance. Those need other losses beside them.
    plain = fits & inner & ((ratio < WIDEST_GAP_PITCHES) | (play(ratio) < IN_STEP_MISFIT))
    lost = fits & plain.any() & (2 * fits.sum() > long.sum())
    extra = broken & inner & is_whole(total) & (np.round(total) < row_sum(1)) & (total < LONGEST_GAP_PERIODS)
    extra &= row_sum(ratio < LONGEST_PART) > 0
    periods = np.where(lost, np.round(ratio), 1)
    periods[extra] = ratio[extra] * np.round(total[extra]) / total[extra]

    standing_out = np.log(LONG_GAP_PERIODS) + train.jitter + error / period
    odd = broken & (inner | fits) & (np.abs(np.log(ratio)) > standing_out)
    # No change of pace explains a gap that is far shorter than the train's on both sides. At an end of the
    # train a ramp may, unless the row is no more than the two parts of one period.
    too_short = np.log(np.fmin(train.before, train.after) / gaps) > standing_out
    odd |= ~train.in_step & too_short & (inner | (row_sum(1) <= 2))

    # With no such evidence, a gap can only stand out from the scatter of the rest.
    rough = gaps / train.period
    scatter = np.median(np.abs(np.diff(np.log(gaps)))) if len(gaps) > 1 else 0
    hidden = (
        unseen
        & ~lost
        & (np.log(rough) > max(np.log(LONG_GAP_PERIODS), 2 * scatter) + error / train.period / 2)
    )
    periods[hidden] = np.round(rough[hidden])
    if not train.is_regular:
        beside = np.pad(gaps, 1, "reflect") if gaps.size else np.ones(2)
        excess = np.log(gaps / np.maximum(beside[:-2], beside[2:]))
        odd = (excess > max(np.log(LONG_GAP_PERIODS), (JITTERS - 1) * scatter)) & (rough < STOP_PERIODS)
        odd[:1] = odd[-1:] = False  # A shaft that starts or ends at rest has its longest gap there.
    return periods, odd & (periods == 1)


def find_stops(gaps: Array, train: Train) -> Array:
    """Mark the gaps, of one period each, that are far longer than the train's on both sides.

    Beyond an end of the train the shaft may turn as slowly as it does anywhere.
    """
    if not train.is_regular:
        return gaps > STOP_PERIODS**2 * train.period
    slower_side = np.maximum(train.before, train.after)
    is_long = gaps > STOP_PERIODS * np.nan_to_num(slower_side, nan=gaps[train.in_step].max())
    if not is_long.any():
        return is_long
    on_a_ramp = _reached_gradually(gaps, is_long) | _reached_gradually(gaps[::-1], is_long[::-1])[::-1]
    # Between a ramp down and a ramp up, the shaft stood in the longest gap.
    longest_in_row = np.zeros(train.row[-1] + 1)
    np.maximum.at(longest_in_row, train.row, gaps)
    between_ramps = np.isfinite(slower_side) & (gaps == longest_in_row[train.row])
    return is_long & (between_ramps | ~on_a_ramp)


def _reached_gradually(gaps: Array, is_long: Array) -> Array:
    """Mark the gaps to which the shaft slows, from the last gap that is not long, with no sudden step.

    Under steady braking the last turn takes at most 2.4 times as long as the one before, which is no stop.
    """
    numbers = np.arange(len(gaps))
    is_sudden = np.append(True, gaps[1:] > STOP_PERIODS * gaps[:-1])
    last_short = np.maximum.accumulate(np.where(is_long, -1, numbers))
    last_sudden = np.maximum.accumulate(np.where(is_sudden, numbers, -1))
    return last_sudden <= last_short
