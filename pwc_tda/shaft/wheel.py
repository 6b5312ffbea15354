"""From edges to turns of the shaft, by the wheel's own pattern where it has one."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ..checks import Array
from ..counter.rhythm import WIDEST, bends, gaps_between, pattern
from .gaps import STOP, find_stops, read_gaps
from .marks import (
    MANY,
    MOST_MARKS,
    Pattern,
    declared,
    find_pattern,
    fold,
    learn,
    natural_pitches,
    on_grid,
    round_bends,
    stands_out,
)
from .tracking import track

OFF_GRID = 1.8
"""No shaft changes speed by this factor from a mark to its neighbours, so such marks are uneven."""

SHARP = 1.1
"""A gap that exceeds its neighbours by this factor is a feature of the wheel, not of the speed."""

Marks = str | Sequence[float] | Array | None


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
    extra, stop, odd
        For each gap: whether it borders a pulse that is no mark, is a stop, or is otherwise out of step.
    slack
        The revolutions by which the last of `turns` may be off, since ripple looks like uneven marks.
    tracked
        Whether a pattern of marks confirmed the count.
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
    slack: float = 0.0
    tracked: bool = False
    notes: list["Note"] = field(default_factory=list)


@dataclass(frozen=True)
class Note:
    """A sentence on the wheel, and the `rpm` that is the true one if it is right."""

    text: str
    rpm: float = np.nan


def read_wheel(edges: Array, error: float, coarse: bool, blind: Array, pitches: float, marks: Marks) -> Wheel:
    """Count the turns. `error` is the timing error of a gap in seconds; see `read_gaps` for the next two."""
    gaps = gaps_between(edges)
    if isinstance(marks, np.ndarray):
        pitches = len(marks) if pitches == 1 else pitches
        if len(gaps) > 2 and len(marks) > 1:
            if found := declared(gaps, marks, error):
                return replace(_on_pattern(edges, found, blind, pitches, "given"), marks=marks)
            wheel = read_wheel(edges, error, coarse, blind, pitches, None)
            text = (
                f"The {len(marks)} angles given as marks do not fit the gaps between the pulses, "
                "and were not used. Check their number and their order, or give marks=learn."
            )
            return replace(wheel, notes=[Note(text), *wheel.notes])
    whole = float(pitches).is_integer()
    found = find_pattern(gaps, int(pitches), error) if whole else None
    trust = "learn" if isinstance(marks, str) else "grid"
    if found:
        wheel = _on_pattern(edges, found, blind, pitches, trust)
    else:
        plain = read_gaps(edges, error, coarse, blind)
        passed = np.append(0, np.cumsum(plain.periods))[: len(edges)].round(9)
        lost = np.maximum(np.round(plain.periods) - 1, 0)
        angles = np.arange(max(pitches, 1)) * 360 / max(pitches, 1)
        wheel = Wheel(
            passed / pitches, pitches, angles, int(lost.sum()), lost, plain.periods < 1, plain.stop, plain.odd
        )
        if whole and 1 < pitches <= MOST_MARKS and gaps.size:
            wheel = _with_marks(wheel, edges, passed, np.full(int(pitches), 1 / pitches), trust)
    return replace(
        wheel, notes=wheel.notes + _contradiction(gaps, found, pitches, error, bool(wheel.lost.any()))
    )


def _on_pattern(edges: Array, found: Pattern, blind: Array, pitches: float, trust: str) -> Wheel:
    """Follow a pattern of marks along the record."""
    gaps = gaps_between(edges)
    passed = track(gaps, found.shape, found.first, blind)
    known = np.isfinite(passed) & np.append(True, np.diff(np.fmax.accumulate(passed)) > 0)
    passed[~known] = np.nan
    # Between two known marks, the edges that are off the marks stand for some of those that passed.
    surplus = np.diff(passed[known]) - np.diff(np.flatnonzero(known))
    lost, extra = np.zeros(len(gaps)), np.zeros(len(gaps), bool)
    lost[np.flatnonzero(known)[:-1]], extra[np.flatnonzero(known)[:-1]] = np.maximum(surplus, 0), surplus < 0
    shares = np.exp(found.shape) / np.exp(found.shape).sum()
    turns = _turns(edges, passed, shares)
    stop = find_stops(gaps / np.maximum(np.diff(turns), 1e-12))
    wheel = Wheel(
        turns, pitches, shares, int(lost.sum()), lost, extra, stop, np.zeros_like(stop), tracked=True
    )
    return _with_marks(wheel, edges, passed, shares, trust)


def _with_marks(wheel: Wheel, edges: Array, passed: Array, shares: Array, trust: str) -> Wheel:
    """Place the marks: where their `shares` of a turn are given, where they are learned, or on the grid."""
    count, pitches, notes = len(shares), wheel.pitches, []
    learned = None if trust == "given" else learn(edges, passed, count, wheel.stop)
    seen, slack = learned or (shares, np.abs(bends(gaps_between(edges))).max(initial=0) / pitches)
    grid = on_grid(np.log(seen), round(pitches))
    uneven = count == pitches and np.abs(round_bends(np.log(seen))).max() > np.log(OFF_GRID)
    used = seen if trust == "given" or uneven or (trust == "learn" and learned) else grid / pitches
    turns = _turns(edges, passed, used)
    first, last = int(passed[0]), int(np.nanmax(passed))
    # From a mark to itself is one turn, whatever the marks. Any other span hangs on where they sit.
    if trust == "given" or (last - first) % count == 0:
        slack = 0.0
    else:
        slack += np.ptp(np.cumsum(seen - used))
        if wheel.tracked and trust == "grid" and count == pitches:  # Ripple may hide how uneven they are.
            slack = max(slack, 0.5 / pitches)
    if trust == "learn" and not learned:
        text = (
            "There are too few turns to learn the marks from: it takes two whole ones, and there are "
            f"{turns[-1]:.1f}. The marks are taken to be on the grid; record for longer."
        )
        notes.append(Note(text))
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


def _contradiction(
    gaps: Array, found: Pattern | None, pitches: float, error: float, lost: bool
) -> list[Note]:
    """Report a clear pattern that a wheel of so many pitches could not make."""
    seen = found or (fold(gaps, lag) if (lag := pattern(gaps)) > 1 else None)
    if seen is None or not stands_out(seen, error) or np.ptp(seen.shape) > 2 * np.log(STOP * WIDEST):
        return []
    fits = natural_pitches(seen.shape, int(pitches) if found else None)
    timing = error / np.median(seen.sample)
    close = (
        np.abs(round_bends(seen.shape - np.log(on_grid(seen.shape, fits)))).max() < np.log(SHARP) / 2 + timing
    )
    if found:  # The speed is right as it is, so only a grid that fits closely, on enough marks, is named.
        if not (close and len(seen) > MANY) or fits == pitches or len(seen) == pitches > fits:
            return []
    else:
        sharp = np.abs(round_bends(seen.shape)).max() > np.log(SHARP) + timing or len(seen) == 2
        four_stroke = fits == 2 * pitches > 2 and not lost
        if not sharp or four_stroke or pitches % fits == 0:
            return []
    fits = fits if close or len(seen) > MANY else len(seen)
    whole = len(gaps) // len(seen)
    rpm = 60 * whole / gaps[: whole * len(seen)].sum()
    text = (
        f"The gaps repeat every {len(seen)} pulses. If that is one turn, the speed is about {rpm:.4g} rpm, "
        f"and pulses_per_rev={fits} fits where {pitches:g} does not."
    )
    return [Note(text, rpm)]
