"""The terms of a reading's score. Each is a pure number, and `make fit` finds its weight.

None knows the signal's unit, its sign or its time scale. Samples count only through the grain, which
repeating each sample does not change. ``ramp(value, no=a, yes=b)`` is a soft answer to a question: 0 at `a`,
1 at `b`, and a straight line between. The first line of a term's docstring is its reason.
"""

from collections.abc import Callable

import numpy as np

from ..checks import Array
from .evidence import NEIGHBOURS, Evidence
from .rhythm import misfits
from .running import median, ramp, running_maximum, running_median

Term = Callable[[Evidence], float]

TERMS: dict[str, Term] = {}
"""Every term by name, in the order of this file."""

FEWEST_CHANGES_OF_A_TRAIN = 6
"""Three pulses. With fewer, the ends of a record are too large a part of it to be set aside."""

FINEST_SHARE_FOR_A_BAND = 1 / 200
"""However fine the sampling, an empty band in time is measured down to this share of a pulse."""

FINEST_SHARE_FOR_A_FLICKER = 1 / 800
"""However fine the sampling, a pulse of a few times this share of its neighbours is a flicker."""

EXPECTED_REVOLUTIONS = 3
"""A reading with fewer revolutions than this may have taken a wheel's index for its teeth."""

END_SCATTER_MULTIPLE = 4
"""A gap at an end may be short by this multiple of the usual difference between two gaps."""

JOLT_MISFIT_MULTIPLE = 5
"""Any gap may misfit by this multiple of what is usual in its train."""

LIKE_RUNS_AT_AN_END = 4
"""An end run is compared with this many at its level, so that a cam's longest lobe is among them."""

PAUSE_PERIODS = 3
"""A gap of more periods than this parts two groups of pulses."""

FEWEST_PAUSES = 4
"""With fewer pauses than this, nothing can be said of their rhythm."""

PAIRS_THAT_PROVE_LITTLE = 2
"""A mean over pairs of pulses has this many pairs of 0 added, so that one pair cannot decide it."""


def term(function: Term) -> Term:
    """Add a function to the `TERMS`."""
    TERMS[function.__name__] = function
    return function


def _log_ratio(ratio: float, *, at_most: float) -> float:
    """Return the logarithm of a ratio that is kept between 1 and `at_most`."""
    return float(np.log(min(max(ratio, 1), at_most)))


def _tally(answers: Array) -> float:
    """Count soft answers on a logarithmic scale, so that the first few count most."""
    return float(np.log1p(answers.sum()))


def _log_steps(values: Array) -> Array:
    """Return how far each value is from the next, as the size of the logarithm of their ratio."""
    logs = np.log(values)
    return np.abs(logs[1:] - logs[:-1])


def _log_length(evidence: Evidence) -> float:
    """Return the weight that the length of a train gives to what it shows."""
    return float(np.log1p(len(evidence.kept)))


# What kind of reading it is.


@term
def one_threshold(evidence: Evidence) -> float:
    """Most sensors are built to be read at one threshold."""
    return float(evidence.reading.by_threshold)


@term
def two_levels(evidence: Evidence) -> float:
    """A signal that keeps to two levels is seldom noise alone."""
    return float(evidence.reading.height.steady)


@term
def bridged(evidence: Evidence) -> float:
    """Runs that form two groups are evidence for the paper's bridging, if the short ones are many."""
    reading = evidence.reading
    bridged_changes = len(reading.height.changes.times) - len(reading.changes.times)
    return float(ramp(bridged_changes / len(evidence.kept), no=0, yes=2))


@term
def untouched(evidence: Evidence) -> float:
    """Two steady levels may need no cleaning at all. That says more of a longer train."""
    height = evidence.reading.height
    if not height.steady or len(evidence.kept) < len(height.changes.times):
        return 0.0
    return _log_ratio(1 + len(evidence.kept), at_most=50)


@term
def few(evidence: Evidence) -> float:
    """A change or two can be cut out of any record."""
    return 1 / (1 + len(evidence.kept))


# How clearly the splits part what is kept from what is not.


@term
def band_in_height(evidence: Evidence) -> float:
    """The paper's criterion, in height: every kept swing is far taller than the wiggles beside it."""
    return _log_ratio((evidence.size / evidence.wiggle_beside).min(), at_most=6)


@term
def band_in_time(evidence: Evidence) -> float:
    """The paper's criterion, in time: every kept change far outlives what is dropped, and one sample."""
    longest_dropped = evidence.overruled(np.maximum).max()
    below_the_band = np.maximum(longest_dropped, evidence.grain(FINEST_SHARE_FOR_A_BAND))
    return _log_ratio((evidence.life / below_the_band).min(), at_most=12)


@term
def lopsided(evidence: Evidence) -> float:
    """A level that is crossed by a step one way and by a creep the other lies on a tail, not on the edge."""
    steepness = evidence.steepness
    if len(steepness) < 2:
        return 0.0
    slow, fast = sorted([median(steepness[::2]), median(steepness[1::2])])
    return _log_ratio(fast / slow, at_most=50)


@term
def overruled(evidence: Evidence) -> float:
    """A true run spends little of its time at the other level."""
    return float(np.sqrt(evidence.overruled_share).mean())


@term
def most_overruled(evidence: Evidence) -> float:
    """Even the worst run spends little time at the other level, unless an end of the record cuts it."""
    shares = evidence.overruled_share
    if len(evidence.life) >= FEWEST_CHANGES_OF_A_TRAIN:
        first = 1 if evidence.part.start == 0 else 0
        last = -1 if evidence.part.stop >= len(evidence.kept) else None
        shares = shares[first:last]
    return float(np.sqrt(shares.max()))


@term
def dropped_pulses(evidence: Evidence) -> float:
    """What is dropped far from an edge, and is nearly as long as a pulse, may be one."""
    distance, length, stands_for = evidence.dropped
    is_far = ramp(distance, no=0.3, yes=1)
    is_long = ramp(length, no=0.05, yes=0.5)
    return _tally(stands_for * is_far * is_long)


# How well what is kept repeats.


@term
def smooth(evidence: Evidence) -> float:
    """A shaft has inertia, so each interval is much like the last. That says more of a longer train."""
    return evidence.rhythm.smoothness * _log_length(evidence)


@term
def jolts(evidence: Evidence) -> float:
    """A few edges that are far off the beat, on either flank, are mistimed or false."""
    grain, total = evidence.reading.changes.grain, 0.0
    for gaps in evidence.rhythm.flanks:
        misfit = misfits(gaps, evidence.rhythm.lag) - grain / gaps[1:]
        allowed = JOLT_MISFIT_MULTIPLE * max(median(misfit), 0)
        total += ramp(misfit - allowed, no=0.02, yes=0.2).sum()
    return float(np.log1p(total))


@term
def told_wheel(evidence: Evidence) -> float:
    """Uneven gaps are no fault if they repeat after as many pulses as the user gave."""
    return evidence.rhythm.smoothness_as_told - evidence.rhythm.smoothness


@term
def under_three_revolutions(evidence: Evidence) -> float:
    """A reading of under three revolutions that leaves out tall swings has taken an index for the teeth."""
    revolutions = len(evidence.kept) / 2 / max(evidence.pitches, 1)
    if evidence.pitches <= 1 or revolutions >= EXPECTED_REVOLUTIONS:
        return 0.0
    wiggles = evidence.wiggle_beside
    above_the_noise = ramp(wiggles.mean() / evidence.reading.height.noise_floor, no=1.5, yes=2.5)
    tall_as_teeth = ramp(median(wiggles) / median(evidence.size), no=0.1, yes=0.2)
    shortfall = _log_ratio(EXPECTED_REVOLUTIONS / revolutions, at_most=100)
    return float(shortfall * above_the_noise * tall_as_teeth)


@term
def narrow(evidence: Evidence) -> float:
    """Hum and drift spend as long high as low, and a train of pulses seldom does."""
    most_asymmetry = 4.0  # A duty of 2%.
    is_a_train = ramp(len(evidence.kept), no=4, yes=16)
    # This speaks for the pulses and not for their timing, so it holds however the same pulses are timed.
    asymmetry = max(evidence.asymmetry, evidence.reading.threshold_asymmetry)
    return float(min(asymmetry, most_asymmetry) * is_a_train)


@term
def twins(evidence: Evidence) -> float:
    """Pulses that differ in height alone, and keep step, come from marks of one kind."""
    if not evidence.rhythm.flanks:
        return 0.0
    differ_in_height = ramp(_log_steps(evidence.size[::2]), no=0.2, yes=0.4)
    if not differ_in_height.any():
        return 0.0
    widths, stray = evidence.life[::2], evidence.rhythm.stray[::2]
    one_grain = evidence.reading.changes.grain / widths[1:]
    same_width = ramp(_log_steps(widths) - one_grain, no=0.15, yes=0.04)
    same_steepness = ramp(_log_steps(evidence.steepness[::2]), no=0.8, yes=0.3)
    in_step = 1 - np.maximum(stray[1:], stray[:-1])
    are_twins = differ_in_height * same_width * same_steepness * in_step
    return float(are_twins.sum() / (differ_in_height.sum() + PAIRS_THAT_PROVE_LITTLE))


# Whether the ends of the record are read rightly.


@term
def short_ends(evidence: Evidence) -> float:
    """A first or last gap that is shorter than the train's begins or ends in junk."""
    grain, total = evidence.reading.changes.grain, 0.0
    for gaps in evidence.rhythm.flanks:
        ends, beside = gaps[[0, -1]], gaps[[1, -2]]
        shortfall = np.log(beside / ends) - grain / beside
        allowed = END_SCATTER_MULTIPLE * median(_log_steps(gaps))
        total += ramp(shortfall - allowed, no=0.02, yes=0.15).sum()
    return float(total)


@term
def idle_ends(evidence: Evidence) -> float:
    """A first or last run that is longer than its like, though the record cuts it, may hide a pulse."""
    total = 0.0
    for runs in (evidence.runs, evidence.runs[::-1]):
        if len(runs) > 4:
            longest_like = runs[2:-1:2][:LIKE_RUNS_AT_AN_END].max() + evidence.reading.changes.grain
            total += float(ramp(np.log(runs[0] / longest_like), no=0, yes=0.15))
    return total


# Whether some of what is kept looks like a fault.


@term
def runts(evidence: Evidence) -> float:
    """A pulse that is shorter than usual, and out of step, is a glitch."""
    grain = evidence.reading.changes.grain
    shortfall = np.log((evidence.usual_life + grain) / (evidence.life + grain))
    return float(np.max(ramp(shortfall, no=0.4, yes=3) * evidence.rhythm.stray))


@term
def flickers(evidence: Evidence) -> float:
    """A pulse that lasts only a few samples and is out of step is a glitch, whatever its neighbours."""
    grains = evidence.life / evidence.grain(FINEST_SHARE_FOR_A_FLICKER)
    return _tally(ramp(grains, no=6, yes=1.5) * evidence.rhythm.stray)


@term
def low_strays(evidence: Evidence) -> float:
    """A stray swing beside a far taller one is noise."""
    shortfall = np.log(running_maximum(evidence.size, NEIGHBOURS // 2) / evidence.size)
    return _tally(ramp(shortfall, no=0.35, yes=1.4) * evidence.rhythm.stray)


@term
def mixed_edges(evidence: Evidence) -> float:
    """Steps and slow swings in one train have two sources, or a level that misses some of the steps."""
    if len(evidence.life) < 2 * NEIGHBOURS:
        return 0.0
    logs = np.log(evidence.steepness)
    from_its_like = np.abs(logs[2:] - logs[:-2])
    return _tally(ramp(from_its_like, no=0.8, yes=1.8))


@term
def echoes(evidence: Evidence) -> float:
    """Where a turn has one mark, narrow pulses that are long and short in turn are it and its reflection."""
    return alternating_widths(evidence) if evidence.pitches <= 1 else 0.0


def alternating_widths(evidence: Evidence) -> float:
    """Return from 0 to 1 how clearly the pulses are narrow, and long and short in turn."""
    is_narrow = ramp(evidence.asymmetry, no=0.7, yes=1.7)
    if not is_narrow or evidence.rhythm.fits_given_wheel or len(evidence.life) < 3 * NEIGHBOURS:
        return 0.0
    grain = evidence.reading.changes.grain
    logs = np.log(evidence.life[::2] + grain)
    from_the_next = median(np.abs(logs[1:] - logs[:-1]))
    from_the_next_but_one = median(np.abs(logs[2:] - logs[:-2]))
    alternation = from_the_next - 2 * from_the_next_but_one - grain / median(evidence.life)
    return float(ramp(alternation, no=0.1, yes=0.4) * is_narrow)


@term
def huddles(evidence: Evidence) -> float:
    """Narrow pulses in twos and threes, always as close, are the sparks of one firing."""
    logs = np.log(evidence.rhythm.gaps)
    is_close = ramp(np.maximum(logs[:-2], logs[2:]) - logs[1:-1], no=0.7, yes=1.4)
    close_gaps = logs[1:-1][is_close > 0.5]
    if evidence.rhythm.fits_given_wheel or len(close_gaps) <= NEIGHBOURS:
        return 0.0
    runs = evidence.runs
    duty = min(runs[1:-1:2].sum(), runs[2:-1:2].sum()) / runs[1:-1].sum()
    are_many = ramp(is_close.mean(), no=0.1, yes=0.3)
    are_alike = ramp(median(np.abs(np.diff(close_gaps))), no=0.15, yes=0.03)
    are_narrow = ramp(duty, no=0.35, yes=0.2)
    return float(are_many * are_alike * are_narrow)


@term
def chopped(evidence: Evidence) -> float:
    """Groups of pulses that recur evenly, and last about as long as their pauses, are one chopped pulse."""
    gaps = evidence.rhythm.gaps
    if len(gaps) < FEWEST_CHANGES_OF_A_TRAIN:
        return 0.0
    is_pause = gaps > PAUSE_PERIODS * running_median(gaps, reach=3)
    pauses = int(np.count_nonzero(is_pause))
    if pauses < FEWEST_PAUSES:
        return 0.0
    cycles = np.diff(np.cumsum(gaps)[is_pause])
    recur_evenly = ramp(median(_log_steps(cycles)), no=0.15, yes=0.03)
    are_many = ramp(pauses, no=3, yes=12)
    imbalance = abs(np.log(gaps[is_pause].sum() / gaps[~is_pause].sum()))
    take_half_the_time = ramp(imbalance, no=1, yes=0.3)
    return float(recur_evenly * are_many * take_half_the_time * _log_length(evidence))
