"""A turn is whatever repeats: how many marks it has, and how they sit on a grid of pitches."""

from collections.abc import Iterator
from dataclasses import dataclass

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

MOST_MARKS = 512
"""A wheel with more marks is an encoder, and is taken to be even."""

MANY_MARKS = 10
"""A wheel may have one index tooth, or two if it has more pitches than this."""

FAINT = 0.02
"""Gaps that differ from their neighbours by less than this share, and the timing error, form no pattern."""

SMOOTHER = 0.85, 0.5
"""The share of the roughness that a grid may leave: with few marks, where ripple is rough, and with many."""

OFF_GRID_RATIO = 1.8
"""No shaft changes speed by this factor from a mark to its neighbours, so such marks are uneven."""

PRECISE = 0.25
"""A grid that leaves this share of what another does is clearly the better."""

BESIDE, SHARE = 3, 10
"""A sensor displaces up to so many marks on either side of a gap, and one in so many of all at most."""

RAMP = 2
"""So many gaps on either side of a rest show the shaft slowing and starting, and not the wheel."""

PER_ORDER, CLEARLY = 6, 3.0
"""Ripple has one order to so many marks. A mark is displaced if it misfits that so many times as much."""


@dataclass(frozen=True, eq=False)
class Pattern:
    """The usual gap after each mark of a turn, as a logarithm, and how `alike` successive turns are.

    Gap number `first` follows mark 0, and lies among turns that are much alike.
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
    excess = gaps / running_median(gaps, RAMP)
    if not (excess > WIDEST_GAP_PITCHES).any():
        return gaps
    rest = excess > np.maximum(WIDEST_GAP_PITCHES, LONG_GAP_PERIODS * _usual_at_mark(excess, count))
    near = running_maximum(rest.astype(float), RAMP) > 0
    steps = np.ma.array(np.diff(np.log(gaps)), mask=near[1:] | near[:-1])
    filled = np.where(steps.mask, _usual_at_mark(steps, count), steps.data)
    running = np.exp(np.append(0, np.cumsum(filled - filled.mean())))  # Without a trend, it stays in range.
    return running * np.median(gaps) / np.median(running)


def _usual_at_mark(values: Array, count: int) -> Array:
    """Return for each value the median of those at its mark that are not masked, or 0 if all are."""
    turns = np.ma.concatenate([values, np.ma.masked_all(-len(values) % count)]).reshape(-1, count)
    return np.resize(np.ma.median(turns, axis=0).filled(0), len(values))


def fold(gaps: Array, count: int) -> Pattern | None:
    """Return the pattern of `count` marks, or None if there are too few gaps to see it twice."""
    offset = max(0, (len(gaps) - MOST_STUDIED_GAPS) // 2)
    gaps = without_rests(gaps[offset : offset + MOST_STUDIED_GAPS], count)
    sharp, best = bends(gaps), None
    for lag in (count, 2 * count):  # A four-stroke engine repeats only every second turn.
        if len(sharp) < 1.25 * lag + 1 or (best and len(sharp) < 2 * lag):
            break
        starts = np.arange(0, max(1, len(sharp) - 2 * lag + 1), count)
        stops = np.minimum(starts + lag, len(sharp) - lag)
        a, b = sharp[:-lag], sharp[lag:]
        shared, total = (np.append(0, np.cumsum(x)) for x in (2 * a * b, a * a + b * b))
        alike = (shared[stops] - shared[starts]) / (total[stops] - total[starts] + 1e-12)
        if best is None or np.median(alike) > (1 + best.alike) / 2:
            first = int(starts[np.argmax(alike)])
            sample = gaps[first : first + 2 * lag + 1]
            mark = np.arange(len(sample) - 1) % count
            steps = np.bincount(mark, np.diff(np.log(sample))) / np.bincount(mark)
            shape = np.append(0, np.cumsum(steps - steps.mean())[:-1])
            best = Pattern(shape, offset + first, float(np.median(alike)), sample)
    return best


def find_pattern(gaps: Array, pitches: int, error: float) -> Pattern | None:
    """Return the pattern of one turn of a wheel with so many `pitches`, if the gaps show one."""
    if not 1 < pitches <= MOST_MARKS:
        return None
    found = (
        fold(gaps, count)
        for count in range(
            max(2, int(np.ceil(FEWEST_MARKS_PER_PITCH * pitches))), pitches + 2 + (pitches > MANY_MARKS)
        )
    )
    clear = {len(p): p for p in found if p and p.alike > CLEAR_CORRELATION and stands_out(p, error)}
    own = clear.pop(pitches, None)
    left = {count: _roughness_left(seen, pitches) for count, seen in clear.items()}
    count = min(left, key=left.__getitem__, default=0)
    if own:  # The gaps also repeat as the user says, so only a close fit with few teeth missing beats that.
        return clear[count] if count >= CLEAR_CORRELATION * pitches and left[count] < PRECISE else own
    return clear[count] if count and left[count] < SMOOTHER[count > MANY_MARKS] else None


def declared(gaps: Array, marks: Array, error: float) -> Pattern | None:
    """Return the pattern of marks at these angles in degrees, in its place; None if it fits nowhere."""
    shares, count = np.diff(marks, append=marks[0] + 360) / 360, len(marks)
    seen = fold(gaps, count)
    first, sample = (seen.first, seen.sample) if seen else (0, gaps)
    left = [np.mean(bends(sample / np.resize(np.roll(shares, -k), len(sample))) ** 2) for k in range(count)]
    # The right marks leave the speed smoother than even ones do, and repeat when the gaps do.
    plain, noise = np.mean(bends(sample) ** 2), (FAINT + error / np.median(sample)) ** 2
    in_step = 2 * count % pattern(gaps) == 0
    first += -int(np.argmin(left)) % count
    first -= count * (first >= len(gaps))
    if min(left) > noise + plain * (1 if in_step else PRECISE) or first < 0:
        return None
    return Pattern(np.log(shares), first, 1.0, sample)


def stands_out(seen: Pattern, error: float) -> bool:
    """Tell whether the pattern is more than the timing `error`, in seconds, could make."""
    return bool(np.abs(round_bends(seen.shape)).max() > FAINT + error / np.median(seen.sample))


def round_bends(shape: Array) -> Array:
    """Return how far each logarithm stands above the mean of its neighbours round the wheel."""
    return shape - (np.roll(shape, 1) + np.roll(shape, -1)) / 2


def _roughness(shape: Array) -> float:
    return float(np.sum(round_bends(shape) * (shape / 2 + round_bends(shape))))


def _roughness_left(seen: Pattern, pitches: int) -> float:
    """Return the share of the roughness that the grid leaves; infinite if no shaft could turn so."""
    steps = on_grid(seen.shape, pitches)
    if np.abs(round_bends(seen.shape - np.log(steps))).max() > np.log(OFF_GRID_RATIO):
        return np.inf
    before, after = bends(seen.sample), bends(seen.sample / np.resize(steps, len(seen.sample)))
    return float(np.sum(after**2) / np.sum(before**2))


def on_grid(shape: Array, pitches: int) -> Array:
    """Return the pitches in each gap that add up to `pitches`, and leave the speed smoothest."""
    grids = _with_gaps(shape) if pitches >= len(shape) else _with_index_teeth(shape)
    return next(steps for steps in grids if round(steps.sum()) == pitches)


def natural_pitches(shape: Array, pitches: int | None = None) -> int:
    """Return the pitches of the grid that fits best. The given number stands unless clearly beaten."""
    count, rough = len(shape), {}
    for grids, more in ((_with_gaps(shape), count), (_with_index_teeth(shape), count // 3)):
        for steps, _ in zip(grids, range(more + 1), strict=False):
            rough[round(steps.sum())] = _roughness(shape - np.log(steps)) + count * FAINT**2
    best = min(rough, key=rough.__getitem__)
    held = pitches or count
    return best if rough[best] < PRECISE * rough.get(held, np.inf) else held


def _with_gaps(shape: Array) -> Iterator[Array]:
    """Yield grids of ever more pitches, each time adding one to the gap where it smooths the speed most."""
    steps = np.ones(len(shape))
    own = _roughness(np.eye(1, len(shape))[0])
    while True:
        yield steps.copy()
        bent, change = round_bends(shape - np.log(steps)), np.log(steps / (steps + 1))
        steps[np.argmin(change * (bent + 2 * round_bends(bent)) + own * change**2)] += 1


def _with_index_teeth(shape: Array) -> Iterator[Array]:
    """Yield grids of ever fewer pitches, each time letting the two shortest gaps in a row share one."""
    steps, length = np.ones(len(shape)), np.exp(shape)
    while True:
        yield steps.copy()
        both = length + np.roll(length, -1)
        around = np.roll(length, 1) * np.roll(length, -2)
        free = (steps == 1) & (np.roll(steps, -1) == 1)
        if not free.any():
            yield from (steps * total / steps.sum() for total in range(round(steps.sum()) - 1, 0, -1))
            return
        k = int(np.argmin(np.where(free, both**2 / around, np.inf)))
        pair = [k, (k + 1) % len(shape)]
        steps[pair] = length[pair] / both[k]


def beside_gaps(seen: Array, grid: Array) -> Array:
    """Return the share of a revolution after each mark: on the `grid`, but for the marks beside its gaps.

    A sensor displaces those. The other marks tell how the shaft's angle departs from the shares of the time
    that were `seen`. That ripple is smooth, so it carries on across a gap, and the rest is displacement.
    """
    count, wide = len(grid), np.flatnonzero(grid > 1)
    time, angle = (np.cumsum(x) - x for x in (seen, grid / grid.sum()))
    reach = min(BESIDE, max(1, count // (SHARE * len(wide))))
    near = np.isin(np.arange(count), (wide[:, None] + np.arange(1 - reach, reach + 1)) % count)
    orders = np.count_nonzero(~near) // PER_ORDER
    if orders >= 2:
        waves = np.exp(2j * np.pi * np.outer(time, np.arange(orders + 1)))
        basis = np.column_stack([waves.real, waves.imag[:, 1:]])
        solver = basis @ np.linalg.pinv(basis[~near])
        misfit = time + solver @ (angle - time)[~near] - angle
        doubt = np.std(misfit[~near]) * np.sqrt(1 + np.sum(solver**2, axis=1))
        if (np.abs(misfit) > CLEARLY * doubt)[near].any():
            angle = angle + misfit * near
    shares = np.diff(angle, append=angle[0] + 1)
    return shares if (shares > 0).all() else grid / grid.sum()


def learn(edges: Array, passed: Array, count: int, stop: Array) -> tuple[Array, float] | None:
    """Return the share of a turn after each of `count` marks, and the error of any sum of those.

    `passed` counts the marks up to each edge. A gap's share is taken of the turn that is centred on it,
    so that a steady change of speed cancels. None means that some gap lies in no such turn.
    """
    known = np.isfinite(passed)
    middle = passed[:-1] + 0.5
    ahead, behind = middle + count / 2, middle - count / 2
    turn, stops = (
        np.subtract(*(np.interp(x, passed[known], values[known], np.nan, np.nan) for x in (ahead, behind)))
        for values in (edges, np.append(0, np.cumsum(stop)))
    )
    usable = (np.diff(passed) == 1) & (passed[:-1] % 1 == 0) & (stops == 0) & (turn > 0)
    mark, share = passed[:-1][usable].astype(int) % count, np.diff(edges)[usable] / turn[usable]
    seen = np.bincount(mark, minlength=count)
    if not seen.all():
        return None
    mean = np.bincount(mark, share) / seen
    # The errors of neighbouring gaps may add up, as they do under ripple that is not locked to the turn.
    scatter = np.sqrt(np.bincount(mark, (share - mean[mark]) ** 2)) / seen
    return mean / mean.sum(), float(scatter.sum())
