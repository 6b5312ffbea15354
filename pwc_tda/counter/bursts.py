"""The burst of ringing around each true change: where it begins, and how wide it is."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..checks import Array
from .changes import Changes
from .rainflow import balance
from .rhythm import gaps_between
from .running import running_median
from .scale import CHANGES_PER_PIECE
from .split import SHARE

REACH = 8
"""What is usual for a burst is the median over this many true changes on either side."""

DENSE = 4
"""A burst reaches at most this many times as far as the time that it spends at the wrong level."""

WIDER, LULL = 2.5, 3.0
"""It reaches at most so many usual widths, and ends at a lull of so many times the usual longest one."""

LEAST = 3.5, 6.5
"""However clean the other edges are, it may reach so many samples: the fewer beside a short run."""

MANY = 6
"""So many false changes that lie densely are a burst, however clean the other edges are."""

CHOPPED = 3
"""A level is chopped if most of its runs have so many changes in their middle third."""

RINGS = 1 / 5
"""A record rings if this share of its changes do."""

NEAR = 24
"""The widest of this many bursts at an end of the record stands for the zone of ringing there."""

UNFILLED = 0.2
"""Even that burst leaves about this share of the zone unfilled."""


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
    times, step = changes.times, changes.resolution
    runs = np.diff(np.concatenate([[-np.inf], times[kept], [np.inf]]))
    if len(runs) > 3:  # The ends of the record cut two runs short; their like stand in for them.
        runs[0], runs[-1] = runs[2], runs[-3]
    shorter = np.minimum(runs[:-1], runs[1:])
    first, last = kept.copy(), kept.copy()

    # Only a change with a rejected neighbour can have a burst.
    crowded = np.diff(kept, prepend=-1, append=len(times)) > 1
    rough = np.flatnonzero(crowded[:-1] | crowded[1:])
    own = kept[rough]
    at = times[own]
    # Lifetimes separate only while ringing keeps within a third of each run.
    back, forth = (
        np.minimum(runs[k] / 3, 2 * shorter[rough] + (LEAST[0] + 1) * step) for k in (rough, rough + 1)
    )

    def gather(reach: Array | float) -> tuple[Array, Array]:
        a = _locate(times, at - np.minimum(back, reach), "left")
        b = _locate(times, at + np.minimum(forth, reach), "right") - 1
        # Both ends of a burst go the same way as the true change.
        return a + ((own - a) & 1), b - ((b - own) & 1)

    def usual(values: Array) -> Array:
        """Return the local median of a measure of the bursts, in which a clean change counts as 0."""
        every = np.zeros(len(kept))
        every[rough] = values
        return running_median(every, REACH)[rough]

    # Ringing is dense. Shrink each burst until an eighth of it is at the wrong level, to see what is usual.
    extrema = balance(times)
    a, b = gather(np.inf)
    for _ in range(2):
        a, b = gather(
            DENSE * (times[b] - times[a] - np.abs(extrema[a] + extrema[b] - 2 * extrema[own])) + step
        )
    dense, lulls = times[b] - times[a], _longest_run(times, a, b)
    many = (b - a >= MANY) & (usual(dense) == 0)
    rings = np.count_nonzero(dense) > RINGS * len(kept)
    least = np.clip(np.inf if rings else shorter[rough] * SHARE, LEAST[0] * step, LEAST[1] * step)
    a, b = gather(np.maximum(WIDER * usual(dense), dense * many) + least)
    # What lies beyond a lull far longer than is usual inside a burst is a lone glitch.
    # Nor do glitches belong to a burst that come as often all through the runs.
    middle = np.diff([_locate(times, at + k * runs[rough + 1] / 3, "left") for k in (1, 2)], axis=0)[0]
    elsewhere = runs[rough + 1] / 3 / np.maximum(usual(middle), 1e-9)
    limit = np.minimum(np.maximum(LULL * usual(lulls), lulls * many), elsewhere / LULL) + least
    first[rough], last[rough] = _trim(times, a, own, limit), _trim(times, b, own, limit)
    width = times[last] - times[first]
    for level in (0, 1):  # A level that is chopped right through has no ringing to be told from that.
        at_level = middle[(own & 1) == level]
        if 2 * np.count_nonzero(at_level >= CHOPPED) > len(kept) / 2:
            first = np.where((kept & 1) != level, kept, first)
    # Noise spreads a slow crossing evenly about its true time. A longer stay at mid-level is a rest.
    blur = np.where(changes.blur[first] < shorter / 2, changes.blur[first], 0)
    return Bursts(first, last, times[first] - blur / 2, width + blur)


def _longest_run(times: Array, first: Array, last: Array) -> Array:
    """Return the longest run between each pair of changes, or 0 where the two are the same."""
    longest = np.maximum.reduceat(np.diff(times, append=times[-1:]), np.column_stack([first, last]).ravel())
    return np.where(last > first, longest[::2], 0)


def _trim(times: Array, end: Array, own: Array, limit: Array) -> Array:
    """Move each burst's `end` towards its `own` change, past every glitch more than `limit` from the rest."""
    while True:
        inward = np.sign(own - end)
        lone = np.abs(times[end + 2 * inward] - times[end + inward]) > limit
        if not lone.any():
            return end
        end = end + 2 * inward * lone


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
    narrow, wide = sorted((bursts.width[:NEAR].max(initial=0), bursts.width[-NEAR:].max(initial=0)))
    return float(max(wide + UNFILLED * narrow, resolution) + resolution)


def duty_change(bursts: Bursts) -> float:
    """Return how far the duty differs between the ends of the record.

    An edge has then moved on the shaft by up to that share of a pitch, as a coil's does with speed.
    """
    times = bursts.onset[: (len(bursts.onset) - 1) // 2 * 2 + 1]
    duty = (times[1::2] - times[:-1:2]) / gaps_between(times[::2])
    if len(duty) < 2:
        return 0.0
    near = min(REACH, len(duty) // 2)
    return float(abs(np.median(duty[:near]) - np.median(duty[-near:])) * len(duty) / (len(duty) - near))


def samples_in_runs(changes: Changes, bursts: Bursts) -> Array:
    """Return the samples that each pulse and each gap lasts with its ringing."""
    spans = changes.times[bursts.last[1:]] - changes.times[bursts.first[:-1]]
    return np.round(spans / (changes.resolution or 1))
