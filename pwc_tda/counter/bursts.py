"""The burst of ringing around each true change: where it begins, and how wide it is."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from ..checks import Array
from .changes import Changes
from .rainflow import balance
from .rhythm import gaps_between
from .running import running_median
from .scale import CHANGES_PER_PIECE
from .split import SHARE

USUAL_NEIGHBOURS = 8
"""What is usual for a burst is the median over this many true changes on either side."""

DENSE_REACH_MULTIPLE = 4
"""A burst reaches at most this many times as far as the time that it spends at the wrong level."""

USUAL_WIDTH_MULTIPLE = 2.5
"""A burst reaches at most this many times the usual width."""

LULL_MULTIPLE = 3.0
"""A burst ends at a lull of this many times the longest that is usual inside one."""

LEAST_REACH_SAMPLES = 6.5
"""However clean the other edges are, a burst may reach this far."""

LEAST_REACH_SAMPLES_BY_A_SHORT_RUN = 3.5
"""Beside a short run that is cut down, but not below this."""

CHANGES_OF_A_LONE_BURST = 6
"""This many false changes that lie densely are a burst, however clean the other edges are."""

CHOPPED_CHANGES = 3
"""A level is chopped if most of its runs have this many changes in their middle third."""

RINGING_SHARE = 1 / 5
"""A record rings if this share of its changes do."""

BURSTS_AT_AN_END = 24
"""The widest of this many bursts at an end of the record stands for the zone of ringing there."""

UNFILLED_SHARE = 0.2
"""Even that burst leaves about this share of the zone unfilled."""

CYCLES_AT_AN_END = 8
"""The duty at an end of the record is the median over this many cycles."""


@dataclass(frozen=True, eq=False)
class Bursts:
    """For each true change, the numbers of the `first` and `last` change of its burst.

    `onset` is when the burst begins and `width` how long it lasts, in seconds.
    """

    first: Array
    last: Array
    onset: Array
    width: Array


def find_bursts(changes: Changes, kept: Array) -> Bursts:
    """Gather the rejected changes that lie about as near a true one as is usual in this record.

    So ringing counts towards an edge, and a lone glitch near a clean edge does not.
    """
    times = changes.times
    runs = _runs_around(times[kept])
    edges = _RoughEdges.of(changes, kept, runs)
    changes_mid_run = edges.changes_in_the_middle_of_the_next_run()
    first, last = kept.copy(), kept.copy()
    first[edges.which], last[edges.which] = _burst_ends(edges, changes_mid_run)
    width = times[last] - times[first]

    for level in (0, 1):  # A level that is chopped right through has no ringing to be told from that.
        chopped_runs = np.count_nonzero(changes_mid_run[(edges.kept & 1) == level] >= CHOPPED_CHANGES)
        runs_at_level = len(kept) / 2
        if chopped_runs > runs_at_level / 2:
            first = np.where((kept & 1) != level, kept, first)

    # Noise spreads a slow crossing evenly about its true time. A longer stay at mid-level is a rest.
    shorter_run = np.minimum(runs[:-1], runs[1:])
    blur = np.where(changes.blur[first] < shorter_run / 2, changes.blur[first], 0)
    return Bursts(first, last, onset=times[first] - blur / 2, width=width + blur)


def _runs_around(times: Array) -> Array:
    """Return the runs before, between and after the changes. At the ends, their like stand in for them."""
    runs = np.diff(np.concatenate([[-np.inf], times, [np.inf]]))
    if len(runs) > 3:
        runs[0], runs[-1] = runs[2], runs[-3]
    return runs


@dataclass(frozen=True, eq=False)
class _RoughEdges:
    """The true changes that have a rejected neighbour. Only these can have a burst.

    `which` are their places among all `true_count` true changes. `kept` are their numbers in `changes`.
    """

    changes: Changes
    true_count: int
    which: Array
    kept: Array
    run_before: Array
    run_after: Array

    @classmethod
    def of(cls, changes: Changes, kept: Array, runs: Array) -> "_RoughEdges":
        holds_rejected = np.diff(kept, prepend=-1, append=len(changes.times)) > 1
        which = np.flatnonzero(holds_rejected[:-1] | holds_rejected[1:])
        return cls(changes, len(kept), which, kept[which], runs[which], runs[which + 1])

    @cached_property
    def shorter_run(self) -> Array:
        return np.minimum(self.run_before, self.run_after)

    @cached_property
    def times(self) -> Array:
        return self.changes.times[self.kept]

    def gather(self, reach: Array | float) -> tuple[Array, Array]:
        """Return the first and the last change within `reach` seconds that go the same way as each edge."""
        # Beside a narrow pulse, ringing reaches no further than twice its width, and a few samples more.
        farthest = 2 * self.shorter_run + (LEAST_REACH_SAMPLES_BY_A_SHORT_RUN + 1) * self.changes.resolution
        reach = np.minimum(reach, farthest)
        # Lifetimes separate only while ringing keeps within a third of each run.
        first = _locate(self.changes.times, self.times - np.minimum(self.run_before / 3, reach), "left")
        last = _locate(self.changes.times, self.times + np.minimum(self.run_after / 3, reach), "right") - 1
        return first + ((self.kept - first) & 1), last - ((last - self.kept) & 1)

    def usual(self, values: Array) -> Array:
        """Return the local median of a measure of the bursts, in which a clean change counts as 0."""
        at_every_edge = np.zeros(self.true_count)
        at_every_edge[self.which] = values
        return running_median(at_every_edge, USUAL_NEIGHBOURS)[self.which]

    def changes_in_the_middle_of_the_next_run(self) -> Array:
        """Count the changes in the middle third of the run after each edge, where no ringing reaches."""
        start = _locate(self.changes.times, self.times + self.run_after / 3, "left")
        stop = _locate(self.changes.times, self.times + 2 * self.run_after / 3, "left")
        return stop - start


def _dense_cores(edges: _RoughEdges) -> tuple[Array, Array]:
    """Shrink each burst until an eighth of it is at the wrong level, as ringing is, and return its ends."""
    times = edges.changes.times
    balances = balance(times)
    first, last = edges.gather(np.inf)
    for _ in range(2):
        net_time_at_the_right_level = np.abs(balances[first] + balances[last] - 2 * balances[edges.kept])
        twice_the_wrong_time = times[last] - times[first] - net_time_at_the_right_level
        first, last = edges.gather(DENSE_REACH_MULTIPLE * twice_the_wrong_time + edges.changes.resolution)
    return first, last


def _burst_ends(edges: _RoughEdges, changes_mid_run: Array) -> tuple[Array, Array]:
    """Return the first and the last change of each burst, going by what is usual for the dense cores."""
    times, step = edges.changes.times, edges.changes.resolution
    first, last = _dense_cores(edges)
    core_width, longest_lull = times[last] - times[first], _longest_run(times, first, last)
    usual_width = edges.usual(core_width)
    is_lone_burst = (last - first >= CHANGES_OF_A_LONE_BURST) & (usual_width == 0)

    record_rings = np.count_nonzero(core_width) > RINGING_SHARE * edges.true_count
    room = np.inf if record_rings else edges.shorter_run * SHARE
    least_reach = np.clip(room, LEAST_REACH_SAMPLES_BY_A_SHORT_RUN * step, LEAST_REACH_SAMPLES * step)
    reach = np.where(is_lone_burst, core_width, USUAL_WIDTH_MULTIPLE * usual_width)
    first, last = edges.gather(reach + least_reach)

    # What lies beyond a lull far longer than is usual inside a burst is a lone glitch.
    lull = np.maximum(LULL_MULTIPLE * edges.usual(longest_lull), np.where(is_lone_burst, longest_lull, 0))
    # Nor do glitches belong to a burst that come as often all through the runs.
    glitch_spacing = edges.run_after / 3 / np.maximum(edges.usual(changes_mid_run), 1e-9)
    limit = np.minimum(lull, glitch_spacing / LULL_MULTIPLE) + least_reach
    return _trim(times, first, edges.kept, limit), _trim(times, last, edges.kept, limit)


def _longest_run(times: Array, first: Array, last: Array) -> Array:
    """Return the longest run between each pair of changes, or 0 where the two are the same."""
    longest = np.maximum.reduceat(np.diff(times, append=times[-1:]), np.column_stack([first, last]).ravel())
    return np.where(last > first, longest[::2], 0)


def _trim(times: Array, end: Array, own: Array, limit: Array) -> Array:
    """Move each burst's `end` towards its `own` change, past every glitch more than `limit` from the rest."""
    while True:
        inward = np.sign(own - end)
        is_lone = np.abs(times[end + 2 * inward] - times[end + inward]) > limit
        if not is_lone.any():
            return end
        end = np.where(is_lone, end + 2 * inward, end)


def _locate(times: Array, moments: Array, side: Literal["left", "right"]) -> Array:
    """Search a piece at a time, so that the cost of a search does not grow with the record."""
    found = np.empty(len(moments), int)
    for k in range(0, len(moments), CHANGES_PER_PIECE):
        piece = moments[k : k + CHANGES_PER_PIECE]
        first, last = times.searchsorted([piece.min(), piece.max()], side)
        found[k : k + CHANGES_PER_PIECE] = first + times[first:last].searchsorted(piece, side)
    return found


def span_error(bursts: Bursts, resolution: float) -> float:
    """Return how far, in seconds, the time from the first edge to the last may be off.

    Each end is off by at most half its zone of ringing. One burst seldom fills its zone, so the
    widest burst near that end stands for it. Ringing too brief to show as a burst counts as one
    step, and sampling adds another.
    """
    narrow, wide = sorted(
        (bursts.width[:BURSTS_AT_AN_END].max(initial=0), bursts.width[-BURSTS_AT_AN_END:].max(initial=0))
    )
    return float(max(wide + UNFILLED_SHARE * narrow, resolution) + resolution)


def duty_change(bursts: Bursts) -> float:
    """Return how far the duty differs between the ends of the record.

    An edge has then moved on the shaft by up to that share of a pitch, as a coil's does with speed.
    """
    whole_cycles = (len(bursts.onset) - 1) // 2
    times = bursts.onset[: 2 * whole_cycles + 1]
    duty = (times[1::2] - times[:-1:2]) / gaps_between(times[::2])
    if len(duty) < 2:
        return 0.0
    near = min(CYCLES_AT_AN_END, len(duty) // 2)
    difference = abs(np.median(duty[:near]) - np.median(duty[-near:]))
    return float(difference * len(duty) / (len(duty) - near))  # The two medians lie a little inside the ends.


def samples_in_runs(changes: Changes, bursts: Bursts) -> Array:
    """Return the samples that each pulse and each gap lasts with its ringing."""
    spans = changes.times[bursts.last[1:]] - changes.times[bursts.first[:-1]]
    return np.round(spans / (changes.resolution or 1))
