"""Score each reading by one weighted sum, believe the best, and say how much belief the others hold."""

import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from ..checks import Array
from .evidence import Evidence, excerpts
from .readings import Reading
from .terms import TERMS

WEIGHTS = Path(__file__).with_name("weights.toml")

NAMES = ("no_pulses", *TERMS)
"""What the weights are for. The reading with no pulses has the first, and no other."""

SAME_COUNT, SAME_SPEED = 0.002, 0.05
"""Readings agree if their counts differ by one pulse or the first share, and their speeds by the second."""

OUTCLASSED = np.log(10_000)
"""A reading this far behind another holds no belief worth knowing, so its other excerpts are skipped."""


@dataclass(frozen=True, eq=False)
class Belief:
    """The best `reading` of some that agree, and the `share` of the belief that they hold together."""

    reading: Reading
    share: float


@cache
def weights() -> Array:
    """Return the fitted weight of each of the `NAMES`."""
    fitted = tomllib.loads(WEIGHTS.read_text(encoding="utf-8"))
    return np.array([fitted[name] for name in NAMES])


def terms_of(seen: Evidence) -> Array:
    """Return the value of each of the `NAMES`."""
    if not seen.kept.size:
        return np.eye(1, len(NAMES))[0]
    return np.array([0, *(term(seen) for term in TERMS.values())])


def score(readings: Sequence[Reading], pitches: float) -> Array:
    """Return for each reading the weighted sum of its terms. A long one is as good as its worst excerpt."""
    scores = np.full(len(readings), np.inf)
    for k, reading in enumerate(readings):
        for seen in excerpts(reading, pitches):
            scores[k] = min(scores[k], terms_of(seen) @ weights())
            if scores[k] < scores[:k].max(initial=-np.inf) - OUTCLASSED:
                break
    return scores


def rank(readings: Sequence[Reading], scores: Array) -> list[Belief]:
    """Share out the belief by the softmax of the `scores`, and return its holders, the likeliest first.

    Each holder is the best reading with its count, so that ``expect=count`` selects that very reading.
    """
    belief = np.exp(scores - scores.max())
    belief /= belief.sum()
    belief_by_count: dict[int, float] = {}
    best_by_count: dict[int, Reading] = {}
    for k in np.argsort(-scores, kind="stable"):
        count = readings[k].count
        best_by_count.setdefault(count, readings[k])
        belief_by_count[count] = belief_by_count.get(count, 0.0) + float(belief[k])

    ranked = []
    waiting = list(best_by_count.values())
    while waiting:
        holder = waiting[0]
        share = sum(belief_by_count[other.count] for other in waiting if _agree(holder, other))
        ranked.append(Belief(holder, min(1.0, share)))
        waiting = [other for other in waiting if not _agree(holder, other)]
    return sorted(ranked, key=lambda held: -held.share)


def _agree(holder: Reading, other: Reading) -> bool:
    """Tell whether another reading has all but the same count and speed."""
    if abs(other.count - holder.count) > max(1, SAME_COUNT * holder.count):
        return False
    return abs(_speed(other) - _speed(holder)) <= SAME_SPEED * _speed(holder)


def choose(readings: Sequence[Reading], pitches: float, expect: int | None) -> list[Belief]:
    """Return the reading to believe, and then its alternatives. Where nothing is chosen, its share is NaN.

    With `expect`, that is the likeliest of the readings whose count is nearest to it.
    """
    if len(readings) == 1:
        return [Belief(readings[0], np.nan)]
    scores = score(readings, pitches)
    if expect is None:
        return rank(readings, scores)
    best = min(range(len(readings)), key=lambda k: (abs(readings[k].count - expect), -scores[k]))
    return [Belief(readings[best], np.nan)]


def _speed(reading: Reading) -> float:
    """Return the pulses a second from the first edge to the last, or 0 if there is no such span."""
    span = np.ptp(reading.changes.times[reading.rises[[0, -1]]]) if reading.count else 0
    return (reading.count - 1) / span if span else 0.0
