"""Following a known wheel along a record, and finding the place again after a lost pulse or a stop."""

from dataclasses import dataclass

import numpy as np

from ..checks import Array
from ..counter.rhythm import OUT_OF_STEP_MISFIT
from .gaps import LONGEST_GAP_PERIODS, MAX_TOLERANCE_PERIODS

USUAL_MISFIT_MULTIPLE = 3.0
"""A gap is out of place if it misfits by this many times the usual misfit, and is out of step as well."""

SAMPLE_TURNS = 4
"""The usual misfit is taken from this many revolutions."""

GAPS_PER_CHECK = 1024
"""Gaps checked at once."""


def track(gaps: Array, shape: Array, first: int, unseen: Array) -> Array:
    """Return the marks passed at each edge since edge `first`, which is mark 0; NaN for one off the marks.

    `shape` is the logarithm of the usual gap after each mark. An `unseen` gap may hide pulses.

    A wheel of four marks has one gap three times as wide. In its third turn, mark 10 is not seen:

    >>> gaps = np.array([1.0, 1, 1, 3, 1, 1, 1, 3, 1, 2, 3, 1, 1, 1, 3, 1, 1])
    >>> track(gaps, np.log([1, 1, 1, 3]), first=0, unseen=np.zeros(17, bool))[8:13]
    array([ 8.,  9., 11., 12., 13.])
    """
    tolerance = _tolerance(gaps[first : first + SAMPLE_TURNS * len(shape)], shape)
    forwards = _Track(gaps[first:], shape, unseen[first:], tolerance).follow()
    # Backwards, gap `first` comes first again. With four marks, the next gaps are those after 3, 2 and 1.
    shape_backwards = np.append(shape[0], shape[:0:-1])
    backwards = _Track(gaps[first::-1], shape_backwards, unseen[first::-1], tolerance).follow()
    # What that way counts as 0, 1, 2, 3 are the marks 1, 0, −1, −2. The way forwards has the first two.
    earlier = 1 - backwards[2:]
    return np.append(earlier[::-1], forwards)


def _steps(shape: Array) -> Array:
    """Return the logarithm of the usual ratio of the next gap to the one after each mark."""
    return np.roll(shape, -1) - shape


def _tolerance(gaps: Array, shape: Array) -> float:
    """Return the misfit that ripple may cause, judged from some gaps that start at mark 0."""
    steps = np.diff(np.log(gaps))
    if not steps.size:
        return OUT_OF_STEP_MISFIT
    usual_misfit = np.median(np.abs(steps - np.resize(_steps(shape), len(steps))))
    least, most = OUT_OF_STEP_MISFIT, USUAL_MISFIT_MULTIPLE * OUT_OF_STEP_MISFIT
    return float(np.clip(USUAL_MISFIT_MULTIPLE * usual_misfit, least, most))


@dataclass(frozen=True, eq=False)
class _Track:
    """Some `gaps`, of which the first follows mark 0, and the `tolerance` on the ratio of two of them."""

    gaps: Array
    shape: Array
    unseen: Array
    tolerance: float

    def follow(self) -> Array:
        """Return the marks passed at each edge."""
        count, last_gap = len(self.shape), len(self.gaps) - 1
        steps, usual_steps = np.diff(np.log(self.gaps)), _steps(self.shape)
        passed = np.full(len(self.gaps) + 1, np.nan)
        gap, mark = 0, 0  # Gap number `gap` is known to follow `mark`.
        while True:
            ahead = np.arange(min(max(GAPS_PER_CHECK, count), last_gap - gap))
            misfits = np.abs(steps[gap + ahead] - usual_steps[(mark + ahead) % count]) > self.tolerance
            fitting = int(np.argmax(misfits)) if misfits.any() else len(ahead)
            passed[gap : gap + fitting + 2] = mark + np.arange(fitting + 2)
            gap, mark = gap + fitting, mark + fitting
            if gap == last_gap:
                return passed
            if not misfits.any():
                continue
            regained = self._regain(gap, mark)
            if regained is None:  # Too little is left to tell, so the marks are taken in order.
                passed[gap:] = mark + np.arange(len(passed) - gap)
                return passed
            next_gap, next_mark = regained
            if (
                next_mark - mark == next_gap - gap
            ):  # Nothing was lost or added, so the edges between are marks.
                passed[gap:next_gap] = np.arange(mark, next_mark)
            gap, mark = regained

    def _regain(self, last_fit: int, mark: int) -> tuple[int, int] | None:
        """Look past one gap, then two and more, for a stretch that fits. Return its first gap and mark."""
        for gap in range(last_fit + 2, len(self.gaps) - 1):
            if (passed := self._place(gap, last_fit, mark)) is not None:
                return gap, passed
        return None

    def _place(self, gap: int, last_fit: int, mark: int) -> int | None:
        """Return the marks passed where `gap` starts, if gap `last_fit` follows `mark`; None if none fits.

        Each mark of the next turn is a candidate. The time since then, and the gaps that follow, judge it.
        """
        gaps, count = self.gaps, len(self.shape)
        shares = np.exp(self.shape) / np.exp(self.shape).sum()
        turn_seconds = gaps[last_fit] / shares[mark % count]
        candidates = mark + 1 + np.arange(count)
        share_after = shares[candidates % count]

        turns_since = gaps[last_fit + 1 : gap].sum() / turn_seconds
        spare_turns = turns_since - np.cumsum(share_after) + share_after
        laps = np.maximum(np.round(spare_turns), 0)
        passed_by_time = candidates + count * laps.astype(int)
        marks_off_time = count * np.abs(spare_turns - laps)

        fitting_gaps, compared = self._fitting_gaps(gap, candidates)
        fits = fitting_gaps >= min(max(fitting_gaps.max(), 2), count, compared)
        best = int(np.argmin(np.where(fits, marks_off_time, np.inf)))
        passed_in_order = mark + gap - last_fit

        # Pulses were lost only if the shaft goes on as before. If not, it slowed or stopped, and lost none.
        same_pace = abs(np.log(gaps[gap] / share_after[best] / turn_seconds)) < self.tolerance
        lost = passed_by_time[best] - passed_in_order
        is_brief_loss = marks_off_time[best] < MAX_TOLERANCE_PERIODS and lost < LONGEST_GAP_PERIODS - 1
        if fits[best] and same_pace and (is_brief_loss or self.unseen[last_fit + 1 : gap].any()):
            return int(passed_by_time[best])
        laps_in_order, candidate_in_order = divmod(gap - last_fit - 1, count)
        if fits[candidate_in_order]:
            return passed_in_order

        # Only a sharp pattern tells the place by itself, and then the time tells the laps.
        if fitting_gaps[best] < count or np.abs(_steps(self.shape)).max() < self.tolerance:
            return None
        if same_pace and marks_off_time[best] < 1:
            return int(passed_by_time[best])
        return int(candidates[best] + count * laps_in_order)

    def _fitting_gaps(self, gap: int, candidates: Array) -> tuple[Array, int]:
        """Return for each candidate how many gaps in a row fit from `gap` on, and how many were compared."""
        count = len(self.shape)
        steps = np.diff(np.log(self.gaps[gap : gap + 2 * count + 1]))
        expected = _steps(self.shape)[(candidates[:, None] + np.arange(len(steps))) % count]
        fits_so_far = np.logical_and.accumulate(np.abs(steps - expected) <= self.tolerance, axis=1)
        return fits_so_far.sum(axis=1), len(steps)
