"""The main functions: from a signal, or from the times of its pulses, to the motion of the shaft."""

import warnings
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .checks import Array, Doubt, InputError, PulseWarning, number, one_of, positive
from .counter import doubts
from .counter.bursts import find_bursts, is_coarse, span_error
from .counter.changes import Changes, find_changes
from .counter.search import Search
from .counter.survey import Survey, blind_gaps, survey
from .paper import paper_rule
from .recording import Recording, as_recording, ordered_times, vector
from .result import Pulses
from .shaft import measure
from .shaft.doubts import about_stops, about_wheel
from .shaft.events import timing_of
from .shaft.wheel import Marks, Wheel, read_wheel

METHODS = ("adaptive", "paper")
EDGES = ("rising", "falling")


@dataclass(frozen=True)
class _Options:
    method: str
    threshold: float | None
    height: float | None
    split: float | None
    edge: str
    pulses_per_rev: float
    marks: Marks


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
        the swings of the signal at many heights, and takes the reading that repeats best.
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
    options = _Options(
        one_of("method", method, METHODS),
        None if threshold is None else number("threshold", threshold),
        None if height is None else positive("height", height),
        None if split is None else number("split", split, 0),
        one_of("edge", edge, EDGES),
        positive("pulses_per_rev", pulses_per_rev),
        _checked_marks(marks, pulses_per_rev),
    )
    if threshold is not None and height is not None:
        raise InputError("give either a threshold or a height, not both")
    if method == "paper" and any(option is not None for option in (split, height, marks)):
        raise InputError("the paper's rule takes no split, height or marks; use the adaptive method")
    return _announced(_count(recording, survey(recording), options, advise=True))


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
    pitches, marks = positive("pulses_per_rev", pulses_per_rev), _checked_marks(marks, pulses_per_rev)
    resolution, error = timing_of(edges)
    blind = np.zeros(len(edges[1:]), bool)
    wheel = read_wheel(edges, error, False, blind, pitches, marks)
    return _announced(_measured(edges, wheel, (resolution, error), None, blind, [], "adaptive"))


def parse_marks(marks: Any) -> Marks:
    """Return `marks` as `find_pulses` takes them, given a list of angles as text such as ``0,70,180``."""
    if not isinstance(marks, str) or marks == "learn":
        return marks
    try:
        return [float(angle) for angle in marks.strip("[] ").replace(",", " ").split()]
    except ValueError as error:
        raise InputError(f"marks must be 'learn' or angles in degrees, as 0,70,180, not {marks!r}") from error


def _checked_marks(marks: Marks, pulses_per_rev: float) -> Marks:
    if marks is None or (isinstance(marks, str) and marks == "learn"):
        return marks
    if isinstance(marks, str):
        raise InputError(f"marks must be 'learn' or a list of angles in degrees, not {marks!r}")
    angles = vector("marks", marks).astype(float)
    if not (angles.size and (np.diff(angles) > 0).all() and angles[-1] - angles[0] < 360):
        raise InputError("marks must be angles in degrees that increase, and span less than 360")
    if pulses_per_rev != 1 and not pulses_per_rev / 2 <= len(angles) <= 1.5 * pulses_per_rev:
        raise InputError(
            f"a list of {len(angles)} marks does not fit pulses_per_rev={pulses_per_rev:g}; "
            "list every mark of one turn, or leave pulses_per_rev out"
        )
    return angles


def _count(recording: Recording, seen: Survey, options: _Options, advise: bool) -> Pulses:
    """Count the pulses. To `advise` is to try the options that select another reading."""
    paper = options.method == "paper"
    plain, levels = find_changes(recording, options.threshold, paper, seen)
    search = Search(recording, seen, options.edge == "falling", options.split, options.pulses_per_rev)
    if paper or options.threshold is not None:
        best, *others = search.in_time(plain)
    else:
        best, *others = search.in_height(plain, levels, options.height)
    changes, verdict = best.changes, best.verdict
    bursts = find_bursts(changes, verdict)
    up = changes.rises(verdict.kept)
    edges, onsets, mu = bursts.onset[up], bursts.first[up], np.nan
    error, coarse = span_error(bursts, max(changes.resolution, changes.bridged)), is_coarse(changes, bursts)

    error += changes.swings.error if changes.swings else 0
    said = [
        *map(Doubt, recording.warnings),
        *doubts.about_values(seen, levels, options.threshold, best, paper),
    ]
    if paper:
        changes = search.timed(plain)
        onsets, mu = _by_the_paper(recording, changes)
        said += doubts.about_paper(onsets, edges)
        edges = changes.times[onsets]
    blind = blind_gaps(recording, seen, changes.index[onsets])
    wheel = read_wheel(edges, error, coarse, blind, options.pulses_per_rev, options.marks)

    def recount(option: dict[str, Any]) -> tuple[int, float]:
        other = _count(recording, seen, replace(options, **option), advise=False)
        return other.count, other.rpm

    rivals = doubts.about_rivals(best, others, recount) if advise and not paper else []
    said += rivals or doubts.about_pulses(best, bursts, wheel.tracked, options.split is not None)
    span = (changes.start, changes.end) if (best.convincing or wheel.tracked) and len(edges) > 2 else None
    pulses = _measured(edges, wheel, (changes.resolution, error), span, blind, said, options.method)
    low, high = pulses.rpm_bounds
    bounds = low * (1 - recording.rate_error), high * (1 + recording.rate_error)
    return replace(
        pulses,
        rpm_bounds=bounds,
        mu=mu,
        _changes=changes,
        _verdict=verdict,
        _onsets=onsets,
    )


def _by_the_paper(recording: Recording, changes: Changes) -> tuple[Array, float]:
    """Return the numbers of the changes that are the paper's edges, and μ in seconds."""
    step = changes.resolution
    if recording.times is not None:
        return paper_rule(changes.times, changes.starts_high, (changes.start, changes.end + step), step)
    onsets, mu = paper_rule(changes.index, changes.starts_high, (0, len(recording)), 1)
    return onsets, mu * step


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
        speed=measure.by_revolution(edges, turns),
        periods=(turns * wheel.pitches).round(9),
        missing=wheel.missing * repaired,
        stops=stops,
        method=method,
        mu=np.nan,
        rpm_running=running,
        marks=wheel.marks,
        _turns=turns,
        _timing=timing,
        _holes=np.column_stack([edges[holes], edges[holes + 1]]),
    )


def _announced(pulses: Pulses) -> Pulses:
    for sentence in pulses.warnings:
        warnings.warn(sentence, PulseWarning, stacklevel=3)
    return pulses
