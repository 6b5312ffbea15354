"""A turn is whatever repeats: finding the pattern of a wheel's marks in the gaps."""

from dataclasses import dataclass, replace

import numpy as np

from ..checks import Array
from ..counter.rhythm import (
    CLEAR_CORRELATION,
    FEWEST_MARKS_PER_PITCH,
    MOST_STUDIED_GAPS,
    WIDEST_GAP_PITCHES,
    bends,
    pattern,
)
from ..counter.running import running_maximum, running_median
from .gaps import LONG_GAP_PERIODS
from .grids import CLEARLY_SMOOTHER_SHARE, FAINT_MISFIT, on_grid, round_bends

MOST_MARKS = 512
"""A wheel with more marks is an encoder, and is taken to be even."""

MANY_MARKS = 10
"""A wheel may have one index tooth, or two if it has more pitches than this."""

ROUGHNESS_LEFT_BY_FEW_MARKS = 0.85
"""The share of the roughness that a grid may leave on a wheel of few marks, where ripple is rough too."""

ROUGHNESS_LEFT_BY_MANY_MARKS = 0.5
"""The same on a wheel of many marks."""

LEAST_SHARE_OF_TEETH = 0.75
"""To overrule a pattern of the length that the user gave, a wheel must have this share of its teeth."""

OFF_GRID_RATIO = 1.8
"""No shaft changes speed by this factor from a mark to its neighbours, so such marks are uneven."""

RAMP_GAPS = 2
"""This many gaps on either side of a rest show the shaft slowing and starting, and not the wheel."""

FEWEST_TURNS_TO_COMPARE = 1.25
"""A pattern can be compared with itself once a quarter of it has come round again."""


@dataclass(frozen=True, eq=False)
class Pattern:
    """The usual gap after each mark of a turn, as a logarithm, and how `alike` successive turns are.

    Gap number `first` follows mark 0, and lies among turns that are much alike. Those are the `sample`.
    """

    shape: Array
    first: int
    alike: float
    sample: Array

    def __len__(self) -> int:
        return len(self.shape)


def without_rests(gaps: Array, count: int) -> Array:
    """Return the gaps as they would be if a wheel of `count` marks had run through its rests.

    A rest is wider than a wheel's gap, and than is usual at its mark. Across one, each gap is given
    the ratio to the last that is usual at its mark.
    """
    excess = gaps / running_median(gaps, RAMP_GAPS)
    if not (excess > WIDEST_GAP_PITCHES).any():
        return gaps
    is_rest = excess > np.maximum(WIDEST_GAP_PITCHES, LONG_GAP_PERIODS * _usual_at_mark(excess, count))
    is_near_a_rest = running_maximum(is_rest.astype(float), RAMP_GAPS) > 0
    steps = np.ma.array(np.diff(np.log(gaps)), mask=is_near_a_rest[1:] | is_near_a_rest[:-1])
    filled = np.where(steps.mask, _usual_at_mark(steps, count), steps.data)
    running = np.exp(np.append(0, np.cumsum(filled - filled.mean())))  # Without a trend, it stays in range.
    return running * np.median(gaps) / np.median(running)


def _usual_at_mark(values: Array, count: int) -> Array:
    """Return for each value the median of those at its mark that are not masked, or 0 if all are."""
    rest_of_the_last_turn = np.ma.masked_all(-len(values) % count)
    by_turn = np.ma.concatenate([values, rest_of_the_last_turn]).reshape(-1, count)
    return np.resize(np.ma.median(by_turn, axis=0).filled(0), len(values))


def fold(gaps: Array, count: int) -> Pattern | None:
    """Return the pattern of `count` marks, or None if there are too few gaps to see it twice."""
    offset = max(0, (len(gaps) - MOST_STUDIED_GAPS) // 2)
    gaps = without_rests(gaps[offset : offset + MOST_STUDIED_GAPS], count)
    bend_count = len(gaps) - 2
    if bend_count < FEWEST_TURNS_TO_COMPARE * count + 1:
        return None
    best = _folded(gaps, count, lag=count)
    if bend_count >= 4 * count:  # A four-stroke engine repeats only every second turn.
        every_second_turn = _folded(gaps, count, lag=2 * count)
        if every_second_turn.alike > (1 + best.alike) / 2:
            best = every_second_turn
    return replace(best, first=offset + best.first)


def _folded(gaps: Array, count: int, lag: int) -> Pattern:
    """Compare each stretch of `lag` gaps with the next, and take the pattern from the two most alike."""
    bent = bends(gaps)
    earlier, later = bent[:-lag], bent[lag:]
    starts = np.arange(0, max(1, len(bent) - 2 * lag + 1), count)
    stops = np.minimum(starts + lag, len(earlier))
    shared = np.append(0, np.cumsum(2 * earlier * later))
    energy = np.append(0, np.cumsum(earlier * earlier + later * later))
    alike = (shared[stops] - shared[starts]) / (energy[stops] - energy[starts] + 1e-12)

    first = int(starts[np.argmax(alike)])
    sample = gaps[first : first + 2 * lag + 1]
    mark = np.arange(len(sample) - 1) % count
    mean_steps = np.bincount(mark, np.diff(np.log(sample))) / np.bincount(mark)
    shape = np.append(0, np.cumsum(mean_steps - mean_steps.mean())[:-1])
    return Pattern(shape, first, float(np.median(alike)), sample)


def find_pattern(gaps: Array, pitches: int, error: float) -> Pattern | None:
    """Return the pattern of one turn of a wheel with this many `pitches`, if the gaps show one."""
    if not 1 < pitches <= MOST_MARKS:
        return None
    fewest_marks = max(2, int(np.ceil(FEWEST_MARKS_PER_PITCH * pitches)))
    most_marks = pitches + (2 if pitches > MANY_MARKS else 1)
    clear = {}
    for count in range(fewest_marks, most_marks + 1):
        folded = fold(gaps, count)
        if folded and folded.alike > CLEAR_CORRELATION and stands_out(folded, error):
            clear[count] = folded
    as_told = clear.pop(pitches, None)
    if not clear:
        return as_told

    roughness_left = {count: _roughness_left(folded, pitches) for count, folded in clear.items()}
    count = min(roughness_left, key=roughness_left.__getitem__)
    if (
        as_told
    ):  # The gaps also repeat as the user says, so only a close fit with few teeth missing beats that.
        overrules = count >= LEAST_SHARE_OF_TEETH * pitches and roughness_left[count] < CLEARLY_SMOOTHER_SHARE
        return clear[count] if overrules else as_told
    allowed = ROUGHNESS_LEFT_BY_MANY_MARKS if count > MANY_MARKS else ROUGHNESS_LEFT_BY_FEW_MARKS
    return clear[count] if roughness_left[count] < allowed else None


def _roughness_left(folded: Pattern, pitches: int) -> float:
    """Return the share of the roughness that the grid leaves; infinite if no shaft could turn so."""
    grid = on_grid(folded.shape, pitches)
    if np.abs(round_bends(folded.shape - np.log(grid))).max() > np.log(OFF_GRID_RATIO):
        return np.inf
    before = bends(folded.sample)
    after = bends(folded.sample / np.resize(grid, len(folded.sample)))
    return float(np.sum(after**2) / np.sum(before**2))


def declared(gaps: Array, marks: Array, error: float) -> Pattern | None:
    """Return the pattern of marks at these angles in degrees, in its place; None if it fits nowhere."""
    shares, count = np.diff(marks, append=marks[0] + 360) / 360, len(marks)
    folded = fold(gaps, count)
    first, sample = (folded.first, folded.sample) if folded else (0, gaps)

    def roughness_from(mark: int) -> float:
        """Return how rough the speed is if the sample begins at this mark."""
        return np.mean(bends(sample / np.resize(np.roll(shares, -mark), len(sample))) ** 2)

    roughness = [roughness_from(mark) for mark in range(count)]
    first += -int(np.argmin(roughness)) % count  # On to the next gap that follows mark 0.
    if first >= len(gaps):
        first -= count

    # The right marks leave the speed smoother than even ones do, and repeat when the gaps do.
    with_even_marks = np.mean(bends(sample) ** 2)
    from_timing = (FAINT_MISFIT + error / np.median(sample)) ** 2
    repeat_with_the_gaps = 2 * count % pattern(gaps) == 0
    allowed = from_timing + with_even_marks * (1 if repeat_with_the_gaps else CLEARLY_SMOOTHER_SHARE)
    if min(roughness) > allowed or first < 0:
        return None
    return Pattern(np.log(shares), first, alike=1.0, sample=sample)


def stands_out(folded: Pattern, error: float) -> bool:
    """Tell whether the pattern is more than the timing `error`, in seconds, could make."""
    return bool(np.abs(round_bends(folded.shape)).max() > FAINT_MISFIT + error / np.median(folded.sample))
