"""The main functions: from a signal, or from the times of its pulses, to the motion of the shaft."""

import warnings
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from ..checks import Array, Doubt, InputError, PulseWarning, positive
from ..counter import doubts
from ..counter.bursts import duty_change, samples_in_runs, span_error
from ..counter.changes import find_changes
from ..counter.choice import Belief, alternatives, choose
from ..counter.evidence import looks
from ..counter.heights import in_height, under_threshold
from ..counter.lookalikes import find_look_alike
from ..counter.readings import Reading, propose
from ..counter.survey import Survey, find_holes, survey
from ..inputs import as_recording
from ..paper import paper_rule
from ..recording import Recording, ordered_times, vector
from ..shaft import measure
from ..shaft.doubts import about_marks, about_stops, about_wheel
from ..shaft.events import timing_of
from ..shaft.gaps import LONGEST_GAP_PERIODS, local_period
from ..shaft.wheel import Marks, Wheel, read_wheel
from .options import Options, checked_marks, checked_options
from .result import Alternative, Pulses

ALTERNATIVES = 3
"""The most other readings that a result lists."""


def find_pulses(
    samples: ArrayLike | Recording,
    fs: float | None = None,
    *,
    times: ArrayLike | None = None,
    method: str = "adaptive",
    threshold: float | None = None,
    pulses_per_rev: float = 1,
    edge: str = "rising",
    split: float | None = None,
    height: float | None = None,
    marks: Marks = None,
    expect: int | None = None,
) -> Pulses:
    """Find the true pulses of a signal that may chatter, drift or fade, and the speed of the shaft.

    Parameters
    ----------
    samples
        A :class:`Recording`, or a 1-D array of booleans, integers or floats. NaN marks a missing
        sample. Long arrays, memory maps among them, are read in blocks.
    fs
        The sample rate in Hz. Sample 0 is at t = 0.
    times
        In place of `fs`, the time of each sample in seconds. Each value holds until the next, so
        a list of level changes will do, and edges are not interpolated.
    method
        ``"adaptive"`` splits true from false changes at a local scale, and counts missing pulses.
        ``"paper"`` is the rule of Theorem 3.1: its edges are the high samples that follow a gap
        wider than μ, so the first pulse gives none. It may warn, but never repairs.
    threshold
        Samples above this are high. By default the adaptive method compares the best threshold with
        the swings of the signal at many heights, and takes the reading that scores best.
    pulses_per_rev
        Pulse periods in one revolution. Count missing teeth, but no index tooth: 60 for a 60−2 wheel,
        and 12 for a 12+1.
    edge
        ``"rising"`` or ``"falling"``: the edge of a pulse that is timed.
    split
        A fixed split in seconds, in place of the local one: a level change is kept if it lives this
        long. 0 keeps every one.
    height
        In place of a threshold, the least swing from a valley to a peak that is a level change.
    marks
        Where the marks sit on the shaft. Ripple that is locked to the turn cannot be told from uneven
        marks. By default, marks near the grid of `pulses_per_rev` are taken to be on it, so that ripple
        shows as speed. ``"learn"`` takes all that repeats as geometry. A list gives the angles in degrees.
    expect
        Take the reading whose count is nearest to this, whatever its score. It selects one of the
        result's `alternatives`, and never makes up a pulse to reach the number.

    Raises
    ------
    InputError
        If the signal is empty, not 1-D or all NaN, or an argument is out of range.

    Warns
    -----
    PulseWarning
        Once for each sentence in the result's `warnings`.

    Examples
    --------
    >>> signal = [0] * 40 + ([1, 0, 1] + [1] * 47 + [0] * 50) * 5
    >>> pulses = find_pulses(signal, fs=1000)
    >>> pulses.count, round(pulses.rpm)
    (5, 600)
    """
    recording = as_recording(samples, fs, times)
    options = checked_options(method, threshold, height, split, edge, pulses_per_rev, marks, expect)
    return _announced(_count(recording, options))


def pulses_from_times(times: ArrayLike, pulses_per_rev: float = 1, marks: Marks = None) -> Pulses:
    """Find the speed of a shaft from the times of its pulses, as a counter or a logger gives them.

    Parameters
    ----------
    times
        The time of each pulse in seconds, in order. Each is taken to be a true edge.
    pulses_per_rev, marks
        As for :func:`find_pulses`.

    Examples
    --------
    >>> pulses_from_times([0, 0.25, 0.5, 1, 1.25, 1.5], pulses_per_rev=2).missing
    1
    """
    edges = vector("times", times)
    edges = ordered_times(edges, len(edges)).copy()
    if (np.diff(edges) == 0).any():
        twice = edges[np.argmin(np.diff(edges))]
        raise InputError(f"the time {twice:.9g} occurs twice; remove repeats, or log the times more finely")
    pitches, marks = positive("pulses_per_rev", pulses_per_rev), checked_marks(marks, pulses_per_rev)
    resolution, error = timing_of(edges)
    blind = np.zeros(len(edges[1:]), bool)
    wheel = read_wheel(edges, error, blind, pitches, marks)
    return _announced(_measured(edges, wheel, (resolution, error), None, blind, [], "adaptive"))


def _count(recording: Recording, options: Options) -> Pulses:
    """Propose the readings of a recording, choose one, and measure it."""
    seen = survey(recording)
    plain, levels = find_changes(recording, options.threshold, False, seen)
    if options.threshold is None:
        heights = in_height(recording, seen, plain, levels, options.height)
    else:
        heights = iter([under_threshold(plain, levels, seen)])
    readings = propose(heights, options.split, options.edge == "falling")
    best, *others = choose(readings, options.pulses_per_rev, options.expect)
    holes = find_holes(recording, seen, plain.resolution)
    said = [*map(Doubt, recording.warnings), *doubts.about_values(seen, options.threshold, holes)]
    if options.method == "paper":
        pulses = _by_the_paper(recording, seen, best.reading, holes, options, said)
    else:
        said += _about_the_choice(best, others, readings, holes, options)
        listed = partial(_listed, readings, holes, options) if others else list
        pulses = replace(_timed(best.reading, holes, options, said), confidence=best.share, _list=listed)
    low, high = pulses.rpm_bounds
    return replace(pulses, rpm_bounds=(low * (1 - recording.rate_error), high * (1 + recording.rate_error)))


def _about_the_choice(
    best: Belief, others: list[Belief], readings: list[Reading], holes: Array, options: Options
) -> list[Doubt]:
    """Name a runner-up that holds much of the belief, or else a reading that looks just like the best."""
    if not others:
        return []
    if best.share < doubts.WARNING_CONFIDENCE:
        reason, rival = doubts.low_confidence(best.share), others[0].reading
    elif best.reading.kind == "nothing":
        return [doubts.about_nothing()]
    elif look_alike := find_look_alike(best.reading, readings, options.pulses_per_rev):
        reason = look_alike.reason
        rival = choose(readings, options.pulses_per_rev, expect=look_alike.count)[0].reading
    else:
        return []
    own, other = (_timed(reading, holes, options, []) for reading in (best.reading, rival))
    return [doubts.about_another_reading(reason, own.rpm, other.count, other.rpm)]


def _listed(readings: list[Reading], holes: Array, options: Options) -> list[Alternative]:
    return _alternatives(alternatives(readings, options.pulses_per_rev)[:ALTERNATIVES], holes, options)


def _alternatives(others: list[Belief], holes: Array, options: Options) -> list[Alternative]:
    timed = [(_timed(other.reading, holes, options, []), other.share) for other in others]
    return [Alternative(p.count, p.rpm, share, {"expect": p.count}, p.edges) for p, share in timed]


def _timed(
    reading: Reading, holes: Array, options: Options, said: list[Doubt], onsets: Array | None = None
) -> Pulses:
    """Time the edges of a reading, or else the changes numbered `onsets`, and find the motion."""
    changes, kept = reading.height.changes, reading.kept
    bursts, up = reading.bursts, changes.rises(kept)
    edges = bursts.onset[up] if onsets is None else changes.times[onsets]
    error = span_error(bursts, max(changes.resolution, reading.changes.bridged)) + changes.error
    runs = samples_in_runs(changes, bursts)
    single = np.count_nonzero(runs <= 1) / max(len(runs), 1)
    unseen = np.append(0, np.cumsum(np.diff(holes) * np.resize([1, 0], len(holes[1:]))))
    blind = 2 * np.diff(np.interp(edges, holes, unseen) if holes.size else 0 * edges) > np.diff(edges)
    # A pulse can fall between samples only where those beside it nearly do.
    least = np.minimum(np.append(runs, np.inf), np.append(np.inf, runs))[: len(up)][up][: len(edges)]
    narrow = np.diff(edges) < LONGEST_GAP_PERIODS * local_period(np.diff(edges))
    narrow &= (
        single > doubts.COARSE_SHARE_OF_RUNS
        and len(least) == len(edges)
        and np.maximum(least[1:], least[:-1]) <= 2
    )
    wheel = read_wheel(edges, error, blind | narrow, options.pulses_per_rev, options.marks)
    wheel = replace(wheel, slack=wheel.slack + duty_change(bursts) / wheel.pitches)
    locked = len(edges) < 2 or np.ptp(np.diff(edges)) < changes.resolution / 2
    said = said + doubts.about_sampling(single, wheel.regular and not (locked or wheel.lost.any()))
    if len(wheel.marks) > wheel.pitches > 1 and len(edges) == reading.count:
        said += about_marks(wheel, looks(reading))
    span = (changes.start, changes.end) if len(edges) > 2 else None
    pulses = _measured(edges, wheel, (changes.resolution, error), span, blind, said, options.method)
    return replace(pulses, _reading=reading, _onsets=bursts.first[up] if onsets is None else onsets)


def _by_the_paper(
    recording: Recording, seen: Survey, adaptive: Reading, holes: Array, options: Options, said: list[Doubt]
) -> Pulses:
    """Apply the paper's rule. The `adaptive` reading serves only to check it, and to bound its error."""
    plain, levels = find_changes(recording, options.threshold, True, seen)
    split = float(np.median(adaptive.verdict.split)) if adaptive.verdict.kept.size else 0.0
    (reading,) = propose([under_threshold(plain, levels, seen)], split, options.edge == "falling")
    high, step = reading.changes.starts_high, plain.resolution
    if recording.times is None:
        onsets, mu = paper_rule(plain.index, high, (0, len(recording)), 1)
        mu *= step
    else:
        onsets, mu = paper_rule(plain.times, high, (plain.start, plain.end + step), step)
    said = said + doubts.about_paper(len(onsets), adaptive.count)
    return replace(_timed(reading, holes, options, said, onsets), mu=mu)


def _measured(
    edges: Array,
    wheel: Wheel,
    timing: tuple[float, float],
    span: tuple[float, float] | None,
    blind: Array,
    said: list[Doubt],
    method: str,
) -> Pulses:
    """Turn edges into speeds. `timing` is their resolution and their error."""
    repaired = method == "adaptive"
    turns = wheel.turns if repaired else np.arange(len(edges)) / wheel.pitches
    rpm, running = measure.mean_speed(edges, turns), measure.running_speed(edges, turns, wheel.stop)
    stops = measure.stop_times(edges, wheel, span)
    said = [
        *said,
        *about_wheel(edges, wheel, repaired),
        *about_stops(edges, stops, running),
    ]
    holes = np.flatnonzero(blind & (wheel.lost > 0))
    return Pulses(
        edges=edges,
        rpm=rpm,
        rpm_bounds=measure.bounds(edges, turns, wheel, timing[1], said),
        warnings=[doubt.text for doubt in said],
        doubts=tuple(said),
        speed=measure.by_revolution(edges, turns),
        periods=(turns * wheel.pitches).round(9),
        missing=wheel.missing * repaired,
        stops=stops,
        method=method,
        mu=np.nan,
        rpm_running=running,
        marks=wheel.marks,
        _turns=turns,
        _pitches=wheel.pitches,
        _timing=timing,
        _holes=np.column_stack([edges[holes], edges[holes + 1]]),
    )


def _announced(pulses: Pulses) -> Pulses:
    for doubt in pulses.doubts:
        warning = PulseWarning(doubt.text)
        warning.kind = doubt.kind
        warnings.warn(warning, stacklevel=3)
    return pulses
