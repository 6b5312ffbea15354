"""The moments of a record that deserve a look: where pulses are missing, and where warnings point."""

import numpy as np

from ..checks import Array
from ..pulses.result import Pulses

MARGIN_GAPS = 1.4
"""A close-up reaches this many gaps to either side of its own, so that it shows the pulse beyond whole."""

MAX_SHOWN_GAPS = 10
"""A long gap is shown for at most this many of its neighbours. All of a stop would squeeze them to a line."""

MAX_FITTED_EDGES = 1000
"""This many edges settle which of the wheel's marks came first. More would only take longer."""


def warned_times(pulses: Pulses) -> Array:
    """Return the times that the warnings name, in order."""
    return np.unique([time for doubt in pulses.doubts for time in doubt.times])


def missing_times(pulses: Pulses) -> Array:
    """Return the times at which the pulses were due that the speed counts but that were not seen.

    A wheel's own gaps are not among them, since no pulse is due there.
    """
    starts = [time for doubt in pulses.doubts if doubt.kind == "missing pulses" for time in doubt.times]
    if not starts or not pulses.missing:
        return np.empty(0)
    turns = pulses._turns
    marks, cycle = _marks_in_turns(pulses)
    # Number every mark that passes the sensor, seen or not. A gap hides the numbers that its edges skip.
    gaps = np.searchsorted(pulses.edges, starts).clip(max=pulses.count - 2)
    before = _nearest_mark(turns[gaps], marks, cycle)
    after = _nearest_mark(turns[gaps + 1], marks, cycle)
    skipped = np.concatenate([np.arange(first + 1, last) for first, last in zip(before, after, strict=True)])
    return np.interp(_place(skipped, marks, cycle), turns, pulses.edges)


def close_up(pulses: Pulses) -> tuple[float, float] | None:
    """Return the times between which to show the first spot, or the middle if there is none.

    None means the whole record, which has too few pulses to choose among.
    """
    edges = pulses.edges
    # A missing pulse lies in a gap that a warning names, so the warnings alone settle which spot is first.
    spots = warned_times(pulses)
    if len(edges) < 4:
        return None
    if not spots.size:
        before, here, after, beyond = edges[len(edges) // 2 - 2 :][:4]
        return here - (here - before) / 3, after + (beyond - after) / 3
    spot = spots[0]
    following = int(np.searchsorted(edges, spot, "right"))
    usual_gap = np.median(np.diff(edges[max(following - 3, 0) : following + 3]))
    gap_end = edges[following] if following < len(edges) else spot
    shown_end = min(gap_end, spot + MAX_SHOWN_GAPS * usual_gap)
    return spot - MARGIN_GAPS * usual_gap, shown_end + MARGIN_GAPS * usual_gap


def _marks_in_turns(pulses: Pulses) -> tuple[Array, float]:
    """Return where the marks lie, in turns since the first edge, and after how many turns they repeat."""
    if len(pulses.marks) < 2 or not float(pulses._pitches).is_integer():
        return np.zeros(1), 1 / pulses._pitches
    # Angles that the user gave may begin at any mark. The first edge's is the one that fits the rest.
    seen = pulses._turns[:MAX_FITTED_EDGES]
    angles = pulses.marks / 360
    choices = [np.sort((angles - first) % 1) for first in angles]
    misfits = [np.abs(_place(_nearest_mark(seen, marks, 1), marks, 1) - seen).sum() for marks in choices]
    return choices[np.argmin(misfits)], 1.0


def _nearest_mark(turns: Array, marks: Array, cycle: float) -> Array:
    """Return the number of the mark nearest to each of the `turns`, counting on from the first edge's."""
    cycles, rest = np.divmod(turns, cycle)
    within = np.interp(rest, np.append(marks, cycle), np.arange(len(marks) + 1))
    return np.round(cycles * len(marks) + within).astype(int)


def _place(numbers: Array, marks: Array, cycle: float) -> Array:
    """Return the turns since the first edge at which the marks with these `numbers` pass."""
    cycles, within = np.divmod(numbers, len(marks))
    return cycles * cycle + marks[within]
