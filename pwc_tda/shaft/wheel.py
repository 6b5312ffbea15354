"""From edges to turns of the shaft, by the wheel's own pattern where it has one."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from ..checks import Array, Doubt
from ..counter.rhythm import IN_STEP_MISFIT, bends, gaps_between
from .gaps import count_periods, find_stops, train_of
from .geometry import beside_gaps, learn
from .grids import on_grid, round_bends
from .marks import MOST_MARKS, OFF_GRID_RATIO, Pattern, declared, find_pattern
from .patterns import contradiction
from .tracking import track

Marks = str | Sequence[float] | Array | None

Placing = Literal["given", "learn", "grid"]
"""Where the marks are taken to sit: at given angles, where they are learned to be, or on the grid."""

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


@dataclass(frozen=True, eq=False)
class _Edges:
    """The arguments of `read_wheel` that describe the edges."""

    times: Array
    error: float
    unseen: Array

    @property
    def gaps(self) -> Array:
        return gaps_between(self.times)


def read_wheel(edges: Array, error: float, unseen: Array, pitches: float, marks: Marks) -> Wheel:
    """Count the turns of the shaft at each edge.

    `error` is the timing error of a gap in seconds. `unseen` marks the gaps in which pulses may have passed
    between the samples. `pitches` and `marks` are what the user has said of the wheel.
    """
    timed = _Edges(edges, error, unseen)
    if isinstance(marks, np.ndarray):
        return _on_given_marks(timed, len(marks) if pitches == 1 else pitches, marks)
    return _on_found_marks(timed, pitches, "learn" if isinstance(marks, str) else "grid")


def _on_found_marks(edges: _Edges, pitches: float, placing: Placing) -> Wheel:
    """Count the turns by the pattern in the gaps, or gap by gap if they show none."""
    gaps = edges.gaps
    has_fixed_marks = float(pitches).is_integer() and pitches <= MOST_MARKS
    found = find_pattern(gaps, int(pitches), edges.error) if has_fixed_marks else None
    if found:
        wheel = _on_pattern(edges, found, pitches, placing)
    else:
        wheel = _gap_by_gap(edges, pitches)
        if has_fixed_marks and pitches > 1 and gaps.size:
            even_shares = np.full(int(pitches), 1 / pitches)
            wheel = _with_marks(wheel, edges.times, (wheel.turns * pitches).round(9), even_shares, placing)

    notes = wheel.notes + contradiction(gaps, found, pitches, edges.error, lost=wheel.lost, stop=wheel.stop)
    if placing == "learn" and not has_fixed_marks:
        text = (
            f"The marks were not learned: that takes a whole number of pulses in a turn, up to {MOST_MARKS}, "
            f"and pulses_per_rev is {pitches:g}. The pulses are taken to be evenly spaced."
        )
        notes.insert(0, Doubt(text, kind="marks not used"))
    return replace(wheel, notes=notes)


def _on_given_marks(edges: _Edges, pitches: float, marks: Array) -> Wheel:
    """Count the turns on marks at these angles in degrees. If that can't be done, say why."""
    gaps = edges.gaps
    doubtful_pulses = 0.0
    if len(marks) == pitches == 1:
        return _on_found_marks(edges, pitches, "grid")
    if len(marks) == 1 or not float(pitches).is_integer():
        reason = f"they do not fit pulses_per_rev={pitches:g}. List every mark, or leave one option out"
    elif len(gaps) < FEWEST_GAPS_TO_PLACE_MARKS:
        reason = (
            f"it takes {FEWEST_GAPS_TO_PLACE_MARKS + 1} pulses to tell which mark is which, and there are "
            f"{len(edges.times)}. The pulses are taken to be evenly spaced; record for longer"
        )
        pitches_from_first = np.append(marks - marks[0], 360) * pitches / 360
        doubtful_pulses = np.ptp(pitches_from_first - np.arange(len(marks) + 1))
    elif found := declared(gaps, marks, edges.error):
        return replace(_on_pattern(edges, found, pitches, "given"), marks=marks)
    else:
        reason = (
            "they do not fit the gaps between the pulses. "
            "Check their number and their order, or give marks=learn"
        )
    text = f"The angles given as marks were not used: {reason}."
    wheel = _on_found_marks(edges, pitches, "grid")
    return replace(wheel, notes=[Doubt(text, doubtful_pulses, kind="marks not used"), *wheel.notes])


def _gap_by_gap(edges: _Edges, pitches: float) -> Wheel:
    """Count the periods of a train that shows no pattern of marks."""
    gaps = edges.gaps
    train = train_of(gaps, edges.error)
    periods, odd = count_periods(gaps, train, edges.error, edges.unseen)
    stop = find_stops(gaps / periods, train)
    lost = np.maximum(np.round(periods) - 1, 0)
    # A shaft slows into a stop and speeds up out of it, which explains the gaps on either side too.
    explained_by_a_stop = np.isin(train.row, train.row[stop]) if train.is_regular else stop
    # Behind a gear, the pulses need not come at the same angles in each turn. Only the first is then a mark.
    mark_count = pitches if float(pitches).is_integer() else 1
    return Wheel(
        turns=np.append(0, np.cumsum(periods))[: len(edges.times)].round(9) / pitches,
        pitches=pitches,
        marks=np.arange(mark_count) * 360 / mark_count,
        missing=int(lost.sum()),
        lost=lost,
        extra=1 - periods + lost,
        stop=stop,
        odd=odd & ~explained_by_a_stop,
        regular=train.is_regular,
    )


def _on_pattern(edges: _Edges, found: Pattern, pitches: float, placing: Placing) -> Wheel:
    """Follow a pattern of marks along the record."""
    gaps = edges.gaps
    passed = track(gaps, found.shape, found.first, edges.unseen)
    goes_forwards = np.diff(np.fmax.accumulate(passed)) > 0
    passed[1:][~goes_forwards] = np.nan
    on_a_mark = np.flatnonzero(np.isfinite(passed))

    # Between two known marks, the edges that are off the marks stand for some of those that passed.
    shortfall = np.diff(passed[on_a_mark]) - np.diff(on_a_mark)
    lost, extra = np.zeros((2, len(gaps)))
    lost[on_a_mark[:-1]] = np.maximum(shortfall, 0)
    extra[on_a_mark[:-1]] = np.maximum(-shortfall, 0)

    shares = np.exp(found.shape) / np.exp(found.shape).sum()
    turns = _turns(edges.times, passed, shares)
    seconds_per_mark = gaps / np.maximum(np.diff(turns), 1e-12) / len(shares)
    train = train_of(seconds_per_mark, edges.error + IN_STEP_MISFIT * np.median(seconds_per_mark))
    wheel = Wheel(
        turns=turns,
        pitches=pitches,
        marks=_angles(shares),
        missing=int(lost.sum()),
        lost=lost,
        extra=extra,
        stop=find_stops(seconds_per_mark, train),
        odd=np.zeros(len(gaps), bool),
        regular=True,
    )
    return _with_marks(wheel, edges.times, passed, shares, placing)


def _with_marks(wheel: Wheel, edges: Array, passed: Array, shares: Array, placing: Placing) -> Wheel:
    """Place the marks: where their `shares` of a turn are given, where they are learned, or on the grid.

    The *time shares* say how a turn's time is shared among its gaps, so they hold any ripple of the speed as
    well as the geometry. The *angle shares* are the geometry that is adopted. The bounds allow for either.
    """
    count, pitches = len(shares), wheel.pitches
    learned = None if placing == "given" else learn(edges, passed, count, wheel.stop)
    if learned:
        time_shares, share_error = learned
    else:
        time_shares, share_error = shares, np.abs(bends(gaps_between(edges))).max(initial=0) / pitches
    grid = on_grid(np.log(time_shares), round(pitches))

    are_uneven = count == pitches and np.abs(round_bends(np.log(time_shares))).max() > np.log(OFF_GRID_RATIO)
    if placing == "given" or are_uneven or (placing == "learn" and learned):
        angle_shares = time_shares
    elif learned and count < pitches:
        angle_shares = beside_gaps(time_shares, grid)
    else:
        angle_shares = grid / pitches
    turns = _turns(edges, passed, angle_shares)

    # From a mark to itself is one turn, whatever the marks. Any other span hangs on where they sit.
    first, last = int(passed[0]), int(np.nanmax(passed))
    slack = 0.0
    if placing != "given" and (last - first) % count:
        slack = share_error + np.ptp(np.cumsum(time_shares - angle_shares))
        if placing == "grid" and count == pitches and np.ptp(shares):  # Ripple may hide how uneven they are.
            slack = max(slack, 0.5 / pitches)

    missing = wheel.missing
    if count < pitches:  # The wheel's own gaps hold pulses that the speed counts, but that nobody can see.
        missing += int(np.maximum(np.round(grid) - 1, 0)[np.arange(first, last) % count].sum())
    notes = [_too_few_turns(turns[-1])] if placing == "learn" and not learned else []
    marks = _angles(np.roll(angle_shares, -first))
    return replace(wheel, turns=turns, marks=marks, missing=missing, slack=slack, notes=notes)


def _too_few_turns(turns: float) -> Doubt:
    text = (
        "There are too few turns to learn the marks from: it takes two whole ones, and there are "
        f"{turns:.1f}. The marks are taken to be on the grid; record for longer."
    )
    return Doubt(text, kind="marks not used")


def _angles(shares: Array) -> Array:
    """Return the angle of each mark in degrees, given the share of a turn after each."""
    return 360 * np.append(0, np.cumsum(shares)[:-1])


def _turns(edges: Array, passed: Array, shares: Array) -> Array:
    """Return the revolutions at each edge. One that is off the marks is placed by its time."""
    is_mark = np.isfinite(passed)
    whole_turns, mark = np.divmod(passed[is_mark], len(shares))
    turns = whole_turns + np.interp(mark, np.arange(len(shares) + 1), np.append(0, np.cumsum(shares)))
    turns = turns - turns[0]
    return turns if is_mark.all() else np.interp(edges, edges[is_mark], turns)
