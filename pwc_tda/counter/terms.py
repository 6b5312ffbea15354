"""The terms of a reading's score. Each is a pure number, and `make fit` finds its weight.

None knows the signal's unit, its sign or its time scale. Samples count only through the grain, which
repeating each sample does not change. A `ramp` is a soft yes or no, between the two sizes that it names.
"""

from collections.abc import Callable

import numpy as np

from ..checks import Array
from .evidence import REACH, TINY, Evidence
from .running import median, ramp, running_maximum

Term = Callable[[Evidence], float]

TERMS: dict[str, Term] = {}
"""Every term by name, in the order of this file."""


def term(function: Term) -> Term:
    TERMS[function.__name__] = function
    return function


def _band(ratio: float, widest: float) -> float:
    """Return the width of an empty band in a diagram as a logarithm, up to that of the `widest` ratio."""
    return float(np.log(min(max(ratio, 1), widest)))


def _tally(marks: Array) -> float:
    """Return the logarithm of one more than the sum, so that the first few count most."""
    return float(np.log1p(marks.sum()))


def _shorter(seen: Evidence, others: Array) -> Array:
    """Return for each change the logarithm of the `others` over its lifetime, to within a grain."""
    grain = seen.reading.changes.grain
    return np.log((others + grain) / (seen.life + grain))


def _lower(seen: Evidence) -> Array:
    """Mark the swings that are far lower than the tallest beside them."""
    return ramp(np.log(running_maximum(seen.size, REACH // 2) / seen.size), 0.35, 1.4)


def _asymmetry(seen: Evidence) -> float:
    """Return how far the duty is from a half, as the logarithm of a ratio of runs."""
    runs = seen.runs[1:-1]
    return abs(float(np.log(median(runs[::2]) / median(runs[1::2])))) if len(runs) > 2 else 0.0


# What kind of reading it is.


@term
def one_threshold(seen: Evidence) -> float:
    """Most sensors are built to be read at one threshold."""
    return float(seen.reading.plain)


@term
def two_levels(seen: Evidence) -> float:
    """A signal that keeps to two levels is seldom noise alone."""
    return float(seen.reading.height.steady)


@term
def bridged(seen: Evidence) -> float:
    """The paper's bridging is proposed only where runs form two groups, which is evidence in itself."""
    return float(seen.reading.kind == "bridged")


@term
def untouched(seen: Evidence) -> float:
    """Two steady levels may need no cleaning at all. That says more of a longer train."""
    height = seen.reading.height
    return _band(1 + len(seen.kept), 50) * (height.steady and len(seen.kept) == len(height.changes.times))


@term
def few(seen: Evidence) -> float:
    """A change or two can be cut out of any record."""
    return 1 / (1 + len(seen.kept))


# How clearly the splits part what is kept from what is not.


@term
def band_in_height(seen: Evidence) -> float:
    """The paper's criterion, in height: every kept swing is far taller than the wiggles beside it."""
    return _band((seen.size / np.maximum(seen.wiggle[1:], seen.wiggle[:-1])).min(), 6)


@term
def band_in_time(seen: Evidence) -> float:
    """The same in time: every kept change far outlives what is dropped, and the grain."""
    return _band(seen.life.min() / max(seen.overruled(np.maximum).max(), seen.grain(1 / 200)), 12)


@term
def lopsided(seen: Evidence) -> float:
    """A level that is crossed by a step one way and by a creep the other lies on a tail, not on the edge."""
    jumps = seen.reading.height.changes.jump[seen.kept[seen.part]] / seen.size
    slow, fast = sorted(median(jumps[k::2]) for k in (0, 1)) if len(jumps) > 1 else (1, 1)
    return _band(fast / max(slow, TINY), 12)


@term
def overruled(seen: Evidence) -> float:
    """A true run spends little of its time at the other level."""
    return float(np.sqrt(np.minimum(seen.overruled(np.add) / seen.runs, 1)).mean())


@term
def dropped_pulses(seen: Evidence) -> float:
    """What is dropped far from an edge, and is nearly as long as a pulse, may be one."""
    away, length, each = seen.dropped
    return _tally(each * ramp(away, 0.3, 1) * ramp(length, 0.05, 0.5))


# How well what is kept repeats.


@term
def smooth(seen: Evidence) -> float:
    """A shaft has inertia, so each gap is much like the last. That says more of a longer train."""
    return seen.rhythm.smoothness * float(np.log1p(len(seen.kept)))


@term
def told_wheel(seen: Evidence) -> float:
    """Uneven gaps are no fault if they repeat after as many pulses as the user gave."""
    return seen.rhythm.as_told - seen.rhythm.smoothness


@term
def under_three_revolutions(seen: Evidence) -> float:
    """Whoever gives the pulses in a revolution has recorded a few revolutions."""
    return _band(6 * seen.pitches / len(seen.kept), 100) * (seen.pitches > 1)


@term
def holes(seen: Evidence) -> float:
    """A long gap in a regular train suggests a pulse that the reading lost."""
    return _tally(seen.rhythm.holes)


@term
def narrow(seen: Evidence) -> float:
    """Hum and drift spend as long high as low, and a train of pulses seldom does."""
    return min(_asymmetry(seen), 4) * float(ramp(len(seen.kept), 4, 16))


# Whether some of what is kept looks like a fault.


@term
def runts(seen: Evidence) -> float:
    """A pulse that is shorter than usual, and out of step, is a glitch."""
    return float(np.max(ramp(_shorter(seen, seen.usual_life), 0.4, 3) * seen.rhythm.stray))


@term
def flickers(seen: Evidence) -> float:
    """So is one that lasts only a few grains and is out of step, whatever its neighbours."""
    return _tally(ramp(seen.life / seen.grain(1 / 800), 6, 1.5) * seen.rhythm.stray)


@term
def overshadowed(seen: Evidence) -> float:
    """A stray change beside a far longer-lived one is its ringing."""
    return _tally(ramp(_shorter(seen, seen.longest_life), 1, 3.5) * seen.rhythm.stray)


@term
def low_strays(seen: Evidence) -> float:
    """A stray swing beside a far taller one is noise."""
    return _tally(_lower(seen) * seen.rhythm.stray)


@term
def echoes(seen: Evidence) -> float:
    """Narrow pulses that are long and short in turn are a mark and its reflection."""
    if seen.rhythm.told or len(seen.life) < 3 * REACH:
        return 0.0
    grain = seen.reading.changes.grain
    logs = np.log(seen.life[::2] + grain)
    alternation = median(np.abs(np.diff(logs))) - 2 * median(np.abs(logs[2:] - logs[:-2]))
    return float(ramp(alternation - grain / median(seen.life), 0.1, 0.4) * ramp(_asymmetry(seen), 0.7, 1.7))


@term
def huddles(seen: Evidence) -> float:
    """Narrow pulses in twos and threes, always as close, are the sparks of one firing."""
    logs = np.log(seen.rhythm.gaps)
    close = ramp(np.maximum(logs[:-2], logs[2:]) - logs[1:-1], 0.7, 1.4)
    inside = logs[1:-1][close > 0.5]
    if seen.rhythm.told or len(inside) <= REACH:
        return 0.0
    duty = min(seen.runs[1:-1:2].sum(), seen.runs[2:-1:2].sum()) / seen.runs[1:-1].sum()
    alike = ramp(median(np.abs(np.diff(inside))), 0.15, 0.03)
    return float(ramp(close.mean(), 0.1, 0.3) * alike * ramp(duty, 0.35, 0.2))
