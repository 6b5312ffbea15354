"""From edges to turns of the shaft, by the wheel's own pattern where it has one."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ..checks import Array, Doubt
from ..counter.rhythm import IN_STEP_MISFIT, bends, gaps_between
from .gaps import count_periods, find_stops, train_of
from .marks import (
    MOST_MARKS,
    OFF_GRID_RATIO,
    Pattern,
    beside_gaps,
    declared,
    find_pattern,
    learn,
    on_grid,
    round_bends,
)
from .patterns import contradiction
from .tracking import track

Marks = str | Sequence[float] | Array | None

FEWEST_GAPS_TO_PLACE_MARKS = 3
"""With fewer gaps, uneven marks cannot be told from a change of speed."""


@dataclass(frozen=True, eq=False)
class Wheel:
    """What the edges say about the shaft.

    Attributes
    ----------
    turns
        For each edge, the revolutions since the first.
    pitches
        The pulse periods in one revolution.
    marks
        The angles in degrees of the marks that are seen in one turn.
    missing
        The pulses that `turns` counts but that were not seen, the wheel's own gaps included.
    lost
        For each gap, the marks that passed unseen.
    extra
        For each gap, its share of the pulses that are no marks. The sum is their number.
    stop, odd
        For each gap: whether it is a stop, or is otherwise out of step.
    slack
        The revolutions by which the last of `turns` may be off, since ripple looks like uneven marks.
    regular
        Whether most gaps are in step.
    notes
        Doubts about what the user has said of the wheel.
    """

    turns: Array
    pitches: float
    marks: Array
    missing: int
    lost: Array
    extra: Array
    stop: Array
    odd: Array
    regular: bool
    slack: float = 0.0
    notes: list[Doubt] = field(default_factory=list)


def read_wheel(edges: Array, error: float, unseen: Array, pitches: float, marks: Marks) -> Wheel:
    """Count the turns. `error` is the timing error of a gap in seconds; and `unseen` marks the
    gaps in which pulses may have passed between the samples.
    """
    if isinstance(marks, np.ndarray):
        return _on_given_marks(edges, error, unseen, len(marks) if pitches == 1 else pitches, marks)
    gaps = gaps_between(edges)
    whole = float(pitches).is_integer()
    found = find_pattern(gaps, int(pitches), error) if whole else None
    trust = "learn" if isinstance(marks, str) else "grid"
    if found:
        wheel = _on_pattern(edges, found, error, unseen, pitches, trust)
    else:
        wheel = _gap_by_gap(edges, error, unseen, pitches)
        if whole and 1 < pitches <= MOST_MARKS and gaps.size:
            even = np.full(int(pitches), 1 / pitches)
            wheel = _with_marks(wheel, edges, (wheel.turns * pitches).round(9), even, trust)
    notes = wheel.notes + contradiction(gaps, found, pitches, error, wheel.lost, wheel.stop)
    if trust == "learn" and not (whole and pitches <= MOST_MARKS):
        text = (
            f"The marks were not learned: that takes a whole number of pulses in a turn, up to {MOST_MARKS}, "
            f"and pulses_per_rev is {pitches:g}. The pulses are taken to be evenly spaced."
        )
        notes.insert(0, Doubt(text, kind="marks not used"))
    return replace(wheel, notes=notes)


def _on_given_marks(edges: Array, error: float, unseen: Array, pitches: float, marks: Array) -> Wheel:
    """Count the turns on marks at these angles in degrees. If that can't be done, say why."""
    gaps = gaps_between(edges)
    doubtful_pulses = 0.0
    if len(marks) == pitches == 1:
        return read_wheel(edges, error, unseen, pitches, None)
    if len(marks) == 1 or not float(pitches).is_integer():
        reason = f"they do not fit pulses_per_rev={pitches:g}. List every mark, or leave one option out"
    elif len(gaps) < FEWEST_GAPS_TO_PLACE_MARKS:
        reason = (
            f"it takes {FEWEST_GAPS_TO_PLACE_MARKS + 1} pulses to tell which mark is which, and there are "
            f"{len(edges)}. The pulses are taken to be evenly spaced; record for longer"
        )
        pitches_from_first = np.append(marks - marks[0], 360) * pitches / 360
        doubtful_pulses = np.ptp(pitches_from_first - np.arange(len(marks) + 1))
    elif found := declared(gaps, marks, error):
        return replace(_on_pattern(edges, found, error, unseen, pitches, "given"), marks=marks)
    else:
        reason = (
            "they do not fit the gaps between the pulses. "
            "Check their number and their order, or give marks=learn"
        )
    text = f"The angles given as marks were not used: {reason}."
    wheel = read_wheel(edges, error, unseen, pitches, None)
    return replace(wheel, notes=[Doubt(text, doubtful_pulses, kind="marks not used"), *wheel.notes])


def _gap_by_gap(edges: Array, error: float, unseen: Array, pitches: float) -> Wheel:
    """Count the periods of a train that shows no pattern of marks."""
    gaps = gaps_between(edges)
    train = train_of(gaps, error)
    periods, odd = count_periods(gaps, train, error, unseen)
    stop, lost = find_stops(gaps / periods, train), np.maximum(np.round(periods) - 1, 0)
    turns = np.append(0, np.cumsum(periods))[: len(edges)].round(9) / pitches
    # Behind a gear, the pulses need not come at the same angles in each turn. Only the first is then a mark.
    mark_count = pitches if float(pitches).is_integer() else 1
    angles = np.arange(mark_count) * 360 / mark_count
    # A shaft slows into a stop and speeds up out of it, which explains the gaps on either side too.
    odd &= ~(np.isin(train.row, train.row[stop]) if train.is_regular else stop)
    extra = 1 - periods + lost
    return Wheel(turns, pitches, angles, int(lost.sum()), lost, extra, stop, odd, train.is_regular)


def _on_pattern(
    edges: Array, found: Pattern, error: float, unseen: Array, pitches: float, trust: str
) -> Wheel:
    """Follow a pattern of marks along the record."""
    gaps = gaps_between(edges)
    passed = track(gaps, found.shape, found.first, unseen)
    known = np.isfinite(passed) & np.append(True, np.diff(np.fmax.accumulate(passed)) > 0)
    passed[~known] = np.nan
    # Between two known marks, the edges that are off the marks stand for some of those that passed.
    surplus = np.diff(passed[known]) - np.diff(np.flatnonzero(known))
    lost, extra = np.zeros((2, len(gaps)))
    after_a_mark = np.flatnonzero(known)[:-1]
    lost[after_a_mark] = np.maximum(surplus, 0)
    extra[after_a_mark] = np.maximum(-surplus, 0)
    shares = np.exp(found.shape) / np.exp(found.shape).sum()
    turns = _turns(edges, passed, shares)
    paces = gaps / np.maximum(np.diff(turns), 1e-12) / len(shares)
    stop = find_stops(paces, train_of(paces, error + IN_STEP_MISFIT * np.median(paces)))
    wheel = Wheel(turns, pitches, shares, int(lost.sum()), lost, extra, stop, np.zeros_like(stop), True)
    return _with_marks(wheel, edges, passed, shares, trust)


def _with_marks(wheel: Wheel, edges: Array, passed: Array, shares: Array, trust: str) -> Wheel:
    """Place the marks: where their `shares` of a turn are given, where they are learned, or on the grid."""
    count, pitches, notes = len(shares), wheel.pitches, []
    learned = None if trust == "given" else learn(edges, passed, count, wheel.stop)
    seen, slack = learned or (shares, np.abs(bends(gaps_between(edges))).max(initial=0) / pitches)
    grid = on_grid(np.log(seen), round(pitches))
    uneven = count == pitches and np.abs(round_bends(np.log(seen))).max() > np.log(OFF_GRID_RATIO)
    used = seen if trust == "given" or uneven or (trust == "learn" and learned) else grid / pitches
    if trust == "grid" and learned and count < pitches:
        used = beside_gaps(seen, grid)
    turns = _turns(edges, passed, used)
    first, last = int(passed[0]), int(np.nanmax(passed))
    # From a mark to itself is one turn, whatever the marks. Any other span hangs on where they sit.
    if trust == "given" or (last - first) % count == 0:
        slack = 0.0
    else:
        slack += np.ptp(np.cumsum(seen - used))
        if trust == "grid" and count == pitches and np.ptp(shares):  # Ripple may hide how uneven they are.
            slack = max(slack, 0.5 / pitches)
    if trust == "learn" and not learned:
        text = (
            "There are too few turns to learn the marks from: it takes two whole ones, and there are "
            f"{turns[-1]:.1f}. The marks are taken to be on the grid; record for longer."
        )
        notes.append(Doubt(text, kind="marks not used"))
    # The wheel's own gaps hold pulses that the speed counts, but that nobody should look for.
    own = np.maximum(np.round(grid) - 1, 0)[np.arange(first, last) % count].sum() * (count < pitches)
    angles = 360 * np.append(0, np.cumsum(np.roll(used, -first))[:-1])
    return replace(
        wheel, turns=turns, marks=angles, missing=wheel.missing + int(own), slack=slack, notes=notes
    )


def _turns(edges: Array, passed: Array, shares: Array) -> Array:
    """Return the revolutions at each edge. One that is off the marks is placed by its time."""
    known = np.isfinite(passed)
    whole, part = np.divmod(passed[known], len(shares))
    turns = whole + np.interp(part, np.arange(len(shares) + 1), np.append(0, np.cumsum(shares)))
    return turns - turns[0] if known.all() else np.interp(edges, edges[known], turns - turns[0])
