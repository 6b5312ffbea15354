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

SAME_COUNT = 0.002
"""Two readings agree in count if they differ by one pulse, or by this share."""

SAME_SPEED = 0.05
"""They must also agree in speed to this share, which one pulse among few does not."""

OUTCLASSED = np.log(10_000)
"""A reading this far behind another holds no belief worth knowing, unless alternatives are asked for."""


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


def terms_of(evidence: Evidence) -> Array:
    """Return the value of each of the `NAMES`."""
    if not evidence.kept.size:
        return np.array([float(name == "no_pulses") for name in NAMES])
    return np.array([0, *(term(evidence) for term in TERMS.values())])


def score(readings: Sequence[Reading], pitches: float, *, in_full: bool = True) -> Array:
    """Return for each reading the weighted sum of its terms. A long one is as good as its worst excerpt.

    Unless it is scored `in_full`, a reading is dropped as soon as it is `OUTCLASSED`, with a score that is
    only an upper bound.
    """
    scores: list[float] = []
    for reading in readings:
        hopeless = -np.inf if in_full else max(scores, default=-np.inf) - OUTCLASSED
        worst = np.inf
        for evidence in excerpts(reading, pitches):
            worst = min(worst, _weighted_sum(evidence, stop_below=hopeless))
            if worst < hopeless:
                break
        scores.append(worst)
    return np.array(scores)


def _weighted_sum(evidence: Evidence, stop_below: float) -> float:
    """Add up the merits and then the faults. No fault raises the sum, so one that is too low stays so."""
    weight = dict(zip(NAMES, weights().tolist(), strict=True))
    if not evidence.kept.size:
        return weight["no_pulses"]
    total = 0.0
    for name in sorted(TERMS, key=lambda name: weight[name] < 0):
        if weight[name] < 0 and total < stop_below:
            break
        total += weight[name] * TERMS[name](evidence)
    return total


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
    waiting = sorted(best_by_count.values(), key=lambda reading: -belief_by_count[reading.count])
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

    With `expect`, that is the likeliest of the readings whose count is nearest to it. Alternatives that hold
    next to no belief come in no particular order; `alternatives` has them in the right one.
    """
    if len(readings) == 1:
        return [Belief(readings[0], np.nan)]
    if expect is None:
        return rank(readings, score(readings, pitches, in_full=False))
    scores = score(readings, pitches)
    best = min(range(len(readings)), key=lambda k: (abs(readings[k].count - expect), -scores[k]))
    return [Belief(readings[best], np.nan)]


def alternatives(readings: Sequence[Reading], pitches: float) -> list[Belief]:
    """Return the readings other than the one that `choose` believes, the likeliest first."""
    return rank(readings, score(readings, pitches))[1:]


def _speed(reading: Reading) -> float:
    """Return the pulses a second from the first edge to the last, or 0 if there is no such span."""
    span = np.ptp(reading.changes.times[reading.rises[[0, -1]]]) if reading.count else 0
    return (reading.count - 1) / span if span else 0.0
