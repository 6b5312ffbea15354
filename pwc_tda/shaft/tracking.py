"""Following a known wheel along a record, and finding the place again after a lost pulse or a stop."""

import numpy as np

from ..checks import Array
from ..counter.rhythm import OUT_OF_STEP_MISFIT
from .gaps import LONGEST_GAP_PERIODS, MAX_TOLERANCE_PERIODS

RIPPLE = 3.0
"""A gap is out of place if it misfits by this many times the usual misfit, and by `OUT_OF_STEP_MISFIT`."""

SAMPLE = 4
"""The usual misfit is taken from this many revolutions."""

CHUNK = 1024
"""Gaps checked at once."""


def track(gaps: Array, shape: Array, first: int, blind: Array) -> Array:
    """Return the marks passed at each edge since edge `first`, which is mark 0; NaN for one off the marks.

    `shape` is the logarithm of the usual gap after each mark. In a `blind` gap, samples are missing.
    """
    sample = np.diff(np.log(gaps[first : first + SAMPLE * len(shape)]))
    misfit = np.abs(sample - np.resize(np.roll(shape, -1) - shape, len(sample)))
    play = (
        float(np.clip(RIPPLE * np.median(misfit), OUT_OF_STEP_MISFIT, RIPPLE * OUT_OF_STEP_MISFIT))
        if misfit.size
        else OUT_OF_STEP_MISFIT
    )
    forth = _follow(gaps[first:], shape, blind[first:], play)
    back = _follow(gaps[first::-1], np.roll(shape[::-1], 1), blind[first::-1], play)
    return np.append(1 - back[:1:-1], forth)


def _follow(gaps: Array, shape: Array, blind: Array, play: float) -> Array:
    """Track the wheel forwards, from a first gap that follows mark 0."""
    count, size = len(shape), len(gaps)
    ratios, usual = np.diff(np.log(gaps)), np.roll(shape, -1) - shape
    passed = np.full(size + 1, np.nan)
    at, mark = 0, 0
    while True:
        span = np.arange(min(max(CHUNK, count), size - 1 - at))
        wrong = np.abs(ratios[at + span] - usual[(mark + span) % count]) > play
        run = int(np.argmax(wrong)) if wrong.any() else len(span)
        passed[at : at + run + 2] = mark + np.arange(run + 2)
        at, mark = at + run, mark + run
        if at == size - 1:
            return passed
        if not wrong.any():
            continue
        # Gap `at` is the last that fits. Look past one gap, then two and more, for a stretch that does.
        last, place = at, None
        while place is None and (at := max(at, last + 1) + 1) < size - 1:
            place = _place(gaps, shape, last, at, mark, bool(blind[last + 1 : at].any()), play)
        if place is None:  # Too little is left to tell, so the marks are taken in order.
            passed[last:] = mark + np.arange(size + 1 - last)
            return passed
        if place - mark == at - last:
            passed[last:at] = np.arange(mark, place)
        mark = place


def _place(gaps: Array, shape: Array, last: int, at: int, mark: int, blind: bool, play: float) -> int | None:
    """Return the marks passed at edge `at`, given that gap `last` follows `mark`; None if none fits."""
    count = len(shape)
    width = np.exp(shape) / np.exp(shape).sum()
    pace = gaps[last] / width[mark % count]  # Seconds a revolution.
    every = mark + 1 + np.arange(count)
    ahead = gaps[last + 1 : at].sum() / pace - np.cumsum(width[every % count]) + width[every % count]
    laps = np.maximum(np.round(ahead), 0)
    by_time, late = every + count * laps.astype(int), count * np.abs(ahead - laps)

    ratios = np.diff(np.log(gaps[at : at + 2 * count + 1]))
    misfit = ratios - (np.roll(shape, -1) - shape)[(every[:, None] + np.arange(len(ratios))) % count]
    reach = np.argmax(np.pad(np.abs(misfit) > play, ((0, 0), (0, 1)), constant_values=True), axis=1)
    fits = reach >= min(max(reach.max(), 2), count, len(ratios))

    # Pulses were lost only if the shaft goes on as before. If not, it has slowed or stopped, and lost none.
    same_pace = np.abs(np.log(gaps[at] / width[every % count] / pace)) < play
    best, in_order = int(np.argmin(np.where(fits, late, np.inf))), (at - last - 1) % count
    brief = (
        late[best] < MAX_TOLERANCE_PERIODS and by_time[best] - (mark + at - last) < LONGEST_GAP_PERIODS - 1
    )
    if fits[best] and same_pace[best] and (blind or brief):
        return int(by_time[best])
    if fits[in_order]:
        return mark + at - last
    if reach[best] < count or np.abs(np.diff(shape, append=shape[0])).max() < play:
        return None
    # Only a sharp pattern tells the place by itself, and then the time tells the laps.
    timed = same_pace[best] and late[best] < 1
    return int(by_time[best] if timed else every[best] + count * ((at - last - 1) // count))
