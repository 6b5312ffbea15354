"""Edges gap by gap: a whole number of pitches lies between two, and more than one only on evidence."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..checks import Array
from ..counter.rhythm import IN_STEP_MISFIT, WIDEST_GAP_PITCHES
from ..counter.running import running_median

LONG_GAP_PERIODS = 1.4
"""A gap stands out if it lasts this many periods, or a period this many of it: half-way to a double."""

STOP_PERIODS = 3.5
"""A gap of more periods than this, and no whole number of them, is a stop."""

STOP_PERIODS_WITH_NO_RHYTHM = STOP_PERIODS**2
"""In an irregular train long gaps are common, so a stop must be this long."""

LONGEST_GAP_PERIODS = 8.5
"""A gap of more periods than this is a stop, even if it happens to be a whole number of them."""

PERIOD_TOLERANCE = 0.01
"""The share by which a period may differ from its neighbours, even in a train with no jitter."""

JITTER_MULTIPLE = 4.0
"""The tolerance grows by this multiple of the jitter that the train shows nearby."""

MAX_TOLERANCE_PERIODS = 0.3
"""The cap on the tolerance. At half a period, every gap would pass for a whole number of periods."""

LONGEST_PART_PERIODS = 0.6
"""An extra pulse cuts a period in two, so one part is at most a half. This adds room for the timing."""

HIDDEN_PULSE_SCATTERS = 2
"""Where pulses may pass unseen, a gap hides one if it stands out by this multiple of the train's scatter."""

ODD_GAP_SCATTERS = 3
"""In an irregular train, a gap is odd if it exceeds its neighbours by this multiple of the scatter."""

NEAR_GAPS = 4
"""The gaps on either side that give the local period while the speed changes."""

WIDE_GAPS = 20
"""The gaps on either side that give it where the speed is steady, and the gaps only jitter."""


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
    period = local_period(gaps)
    tolerance = IN_STEP_MISFIT + np.minimum(error / period, MAX_TOLERANCE_PERIODS)
    usual = np.flatnonzero(np.abs(np.log(gaps / period)) < tolerance)
    in_step, jitter = np.zeros(len(gaps), bool), np.zeros(len(gaps))
    if len(usual) > 1:
        steps = np.pad(np.abs(np.diff(np.log(gaps[usual]))), 1, "edge")
        jitter = np.interp(np.arange(len(gaps)), usual, running_median(steps, NEAR_GAPS)[1:])
        to_the_nearer_neighbour = np.minimum(steps[:-1], steps[1:])
        in_step[usual] = np.maximum(to_the_nearer_neighbour, 2 * jitter[usual]) < tolerance[usual]

    gaps_in_step = np.pad(gaps[in_step], 1, constant_values=np.nan)
    in_step_so_far = np.cumsum(in_step)
    before = gaps_in_step[in_step_so_far]
    after = np.where(in_step, before, gaps_in_step[in_step_so_far + 1])
    return Train(period, in_step, before, after, jitter)


def local_period(gaps: Array) -> Array:
    """Return the median gap nearby, or over a wide stretch if the gaps only jitter about a steady one."""
    if len(gaps) <= NEAR_GAPS + 1:
        lower_median = np.full(len(gaps), (len(gaps) - 1) // 2)
        return np.sort(gaps)[lower_median]
    wide = running_median(gaps, WIDE_GAPS)
    jitter = _mean_size(np.diff(np.log(gaps)))
    drift = _mean_size(np.log(gaps / wide))
    return wide if drift < jitter else running_median(gaps, NEAR_GAPS)


def _mean_size(logs: Array) -> float:
    """Return the mean size of some logarithms, with a cap so that a stop counts for little."""
    return float(np.minimum(np.abs(logs), 0.5).mean())


@dataclass(frozen=True, eq=False)
class Rows:
    """All the `gaps`, seen as rows. A row is an unbroken streak of gaps that are out of step.

    Each array has a value for every gap, though it matters only for those in a row.
    A row is measured against the `train` on its two sides. `error` is the timing error of a gap in seconds.
    """

    gaps: Array
    train: Train
    error: float

    @cached_property
    def period_seconds(self) -> Array:
        """The geometric mean of the periods on the two sides, or the one period at an end of the train."""
        before, after = self.train.before, self.train.after
        return np.sqrt(np.fmax(before, after) * np.fmin(before, after))

    @cached_property
    def periods(self) -> Array:
        """The length of each gap in periods."""
        return self.gaps / self.period_seconds

    @cached_property
    def has_two_sides(self) -> Array:
        return np.isfinite(self.train.before + self.train.after)

    @cached_property
    def interrupts_one_pace(self) -> Array:
        """Whether the row holds no stop, and the train runs at the same pace on its two sides."""
        train = self.train
        holds_a_stop = self.total(self.periods > LONGEST_GAP_PERIODS) > 0
        pace_changes = np.abs(np.log(train.after / train.before)) > self.tolerance(1)
        return ~train.in_step & train.is_regular & ~holds_a_stop & ~pace_changes

    @cached_property
    def is_long(self) -> Array:
        return self.interrupts_one_pace & (self.periods > LONG_GAP_PERIODS)

    @cached_property
    def could_hold_lost_pulses(self) -> Array:
        """Whether the gap is long, and every gap of its row is a whole number of periods."""
        return self.is_long & (self.total(~self.is_whole(self.periods)) == 0)

    @cached_property
    def size(self) -> Array:
        """The number of gaps in the row."""
        return self.total(np.ones(len(self.gaps)))

    def total(self, values: Array) -> Array:
        """Return for each gap the sum of the `values` over its row."""
        row = self.train.row
        return np.bincount(row, np.where(self.train.in_step, 0, values))[row]

    def tolerance(self, periods: Array | float) -> Array:
        """Return the periods by which a span of this many may be off, from drift, jitter and timing."""
        jitter = JITTER_MULTIPLE * self.train.jitter * np.sqrt(periods)
        return PERIOD_TOLERANCE * periods + jitter + self.error / self.period_seconds

    def is_whole(self, periods: Array) -> Array:
        """Tell whether each span is a whole number of periods, and at least one."""
        remainder = np.abs(periods - np.round(periods).clip(1))
        return remainder < np.minimum(self.tolerance(periods), MAX_TOLERANCE_PERIODS)


def count_periods(gaps: Array, train: Train, error: float, unseen: Array) -> tuple[Array, Array]:
    """Return the periods in each gap, and whether it is odd: out of step in a way that nothing explains.

    A row of gaps that are out of step holds missing or extra pulses only if the train runs at one pace on
    both sides of it, and it lasts a whole number of periods. That evidence is not needed in a long gap
    that is marked `unseen`, where pulses may have passed between the samples.

    Here one pulse is lost, and later an extra one cuts a period in two:

    >>> gaps = np.array([1, 1, 1, 1, 2, 1, 1, 1, 0.4, 0.6, 1, 1, 1, 1])
    >>> periods, odd = count_periods(gaps, train_of(gaps, 0), 0, unseen=np.zeros(14, bool))
    >>> periods[4:10], bool(odd.any())
    (array([2. , 1. , 1. , 1. , 0.4, 0.6]), False)
    """
    rows = Rows(gaps, train, error)
    lost = _holds_lost_pulses(rows)
    periods = np.where(lost, np.round(rows.periods), 1)

    row_periods = rows.total(rows.periods)
    extra = _holds_extra_pulses(rows, row_periods)
    periods[extra] = rows.periods[extra] * np.round(row_periods[extra]) / row_periods[extra]

    # With no such evidence, a gap can only stand out from the scatter of the rest.
    local_periods = gaps / train.period
    scatter = np.median(np.abs(np.diff(np.log(gaps)))) if len(gaps) > 1 else 0
    standing_out = max(np.log(LONG_GAP_PERIODS), HIDDEN_PULSE_SCATTERS * scatter) + error / train.period / 2
    hidden = unseen & ~lost & (np.log(local_periods) > standing_out)
    periods[hidden] = np.round(local_periods[hidden])

    odd = _breaks_the_rhythm(rows) if train.is_regular else _stands_out(gaps, local_periods, scatter)
    return periods, odd & (periods == 1)


def _holds_lost_pulses(rows: Rows) -> Array:
    """Mark the gaps that last a whole number of periods, if that is how this train's long gaps come about."""
    fits = rows.could_hold_lost_pulses
    # A gap at an end has one side, and a long one may fit by chance. Those need other losses beside them.
    is_no_chance = (rows.periods < WIDEST_GAP_PITCHES) | (rows.tolerance(rows.periods) < IN_STEP_MISFIT)
    has_a_clear_loss = (fits & rows.has_two_sides & is_no_chance).any()
    most_long_gaps_fit = 2 * fits.sum() > rows.is_long.sum()
    return fits & has_a_clear_loss & most_long_gaps_fit


def _holds_extra_pulses(rows: Rows, row_periods: Array) -> Array:
    """Mark the rows that last a whole number of periods, and have more gaps than that."""
    is_whole = rows.is_whole(row_periods) & (row_periods < LONGEST_GAP_PERIODS)
    has_too_many_gaps = np.round(row_periods) < rows.size
    cuts_a_period = rows.total(rows.periods < LONGEST_PART_PERIODS) > 0
    return rows.interrupts_one_pace & rows.has_two_sides & is_whole & has_too_many_gaps & cuts_a_period


def _breaks_the_rhythm(rows: Rows) -> Array:
    """Mark the gaps of a regular train that are too long or too short for a change of speed."""
    train = rows.train
    standing_out = np.log(LONG_GAP_PERIODS) + train.jitter + rows.error / rows.period_seconds
    can_be_judged = rows.interrupts_one_pace & (rows.has_two_sides | rows.could_hold_lost_pulses)
    off_one_pace = can_be_judged & (np.abs(np.log(rows.periods)) > standing_out)

    # No change of pace explains a gap that is far shorter than the train's on both sides. At an end of the
    # train a ramp may, unless the row is no more than the two parts of one period.
    is_too_short = np.log(np.fmin(train.before, train.after) / rows.gaps) > standing_out
    is_no_ramp = rows.has_two_sides | (rows.size <= 2)
    return off_one_pace | (~train.in_step & is_too_short & is_no_ramp)


def _stands_out(gaps: Array, local_periods: Array, scatter: float) -> Array:
    """Mark the gaps of an irregular train that are far longer than both neighbours, but are no stop."""
    mirrored = np.pad(gaps, 1, "reflect") if gaps.size else np.ones(2)
    excess = np.log(gaps / np.maximum(mirrored[:-2], mirrored[2:]))
    odd = (excess > max(np.log(LONG_GAP_PERIODS), ODD_GAP_SCATTERS * scatter)) & (
        local_periods < STOP_PERIODS
    )
    odd[:1] = odd[-1:] = False  # A shaft that starts or ends at rest has its longest gap there.
    return odd


def find_stops(gaps: Array, train: Train) -> Array:
    """Mark the gaps, of one period each, that are far longer than the train's on both sides.

    Beyond an end of the train the shaft may turn as slowly as it does anywhere.
    """
    if not train.is_regular:
        return gaps > STOP_PERIODS_WITH_NO_RHYTHM * train.period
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
    is_sudden = gaps > STOP_PERIODS * np.append(0, gaps[:-1])
    last_short = np.maximum.accumulate(np.where(is_long, -1, numbers))
    last_sudden = np.maximum.accumulate(np.where(is_sudden, numbers, -1))
    return last_sudden <= last_short
