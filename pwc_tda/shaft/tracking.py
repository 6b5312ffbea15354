"""Following a known wheel along a record, and finding the place again after a lost pulse or a stop."""

import numpy as np

from ..checks import Array
from ..counter.rhythm import LOOSE
from .gaps import LONGEST_GAP, STOP

RIPPLE = 3.0
"""A gap is out of place if it misfits by this many times what nine in ten of them do, and by `LOOSE`."""

CHUNK = 1024
"""Gaps checked at once."""


def track(gaps: Array, shape: Array, first: int, blind: Array) -> Array:
    """Return the marks passed at each edge since edge `first`, which is mark 0; NaN for one off the marks.

    `shape` is the logarithm of the usual gap after each mark. In a `blind` gap, samples are missing.
    """
    sample = np.diff(np.log(gaps[first : first + 4 * len(shape)]))
    misfit = np.abs(sample - np.resize(np.roll(shape, -1) - shape, len(sample)))
    play = float(np.clip(RIPPLE * np.median(misfit), LOOSE, 3 * LOOSE)) if misfit.size else LOOSE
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
    pace = gaps[last] / width[mark % count]  # Seconds a turn.
    every = mark + 1 + np.arange(count)
    angle = np.cumsum(width[every % count]) - width[every % count]
    elapsed = gaps[last + 1 : at].sum() / pace
    by_time = (every + count * np.maximum(np.round(elapsed - angle), 0)).astype(int)
    late = np.abs(elapsed - angle - (by_time - every) / count)
    timed = int(np.argmin(late))

    ratios = np.diff(np.log(gaps[at : at + 2 * count + 1]))
    misfit = ratios - (np.roll(shape, -1) - shape)[(every[:, None] + np.arange(len(ratios))) % count]
    reach = np.argmax(np.pad(np.abs(misfit) > play, ((0, 0), (0, 1)), constant_values=True), axis=1)
    # Pulses were lost if the shaft goes on as before. If not, it has slowed or stopped, and lost none.
    marks = elapsed * count - (at - last - 2)
    brief = blind or marks < STOP or (marks < LONGEST_GAP and late[timed] * count < play)
    same_pace = np.abs(np.log(gaps[at] / width[every % count] / pace)) < 2 * play
    in_order = (at - last - 1) % count
    expected = timed if brief and same_pace[timed] else in_order

    squares = np.where(reach == reach.max(), (misfit[:, : reach.max()] ** 2).sum(axis=1), np.inf)
    if reach.max() >= count and squares[expected] > 4 * squares.min() + 1e-3:  # The pattern knows better.
        found = int(np.argmin(np.where(squares <= 2 * squares.min() + 1e-3, late, np.inf)))
        lost = same_pace[found] and (
            brief or (found != in_order and count > LONGEST_GAP and late[found] < play / 4)
        )
        return int(by_time[found] if lost else every[found] + count * ((at - last - 1) // count))
    if reach[expected] < min(2, len(ratios)):
        return None
    return int(by_time[timed]) if brief and same_pace[timed] else mark + at - last
