"""The main functions: from a signal, or from the times of its pulses, to the motion of the shaft."""

import warnings

import numpy as np
from numpy.typing import ArrayLike

from ..checks import InputError, PulseWarning, positive
from ..inputs import as_recording
from ..recording import Recording
from ..shaft.events import timing_of
from ..shaft.wheel import Marks, read_wheel
from ..vectors import ordered_times, vector
from .counting import count
from .measuring import TimedEdges, measure_edges
from .options import checked_marks, checked_options
from .result import Pulses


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
    options = checked_options(
        method=method,
        threshold=threshold,
        height=height,
        split=split,
        edge=edge,
        pulses_per_rev=pulses_per_rev,
        marks=marks,
        expect=expect,
    )
    pulses = count(recording, options)
    _warn(pulses)
    return pulses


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
    pitches = positive("pulses_per_rev", pulses_per_rev)
    marks = checked_marks(marks, pulses_per_rev)
    resolution, error = timing_of(edges)
    no_holes = np.zeros(len(edges[1:]), bool)
    wheel = read_wheel(edges, error, no_holes, pitches, marks)
    pulses = measure_edges(TimedEdges(edges, resolution, error, no_holes), wheel, method="adaptive")
    _warn(pulses)
    return pulses


def _warn(pulses: Pulses) -> None:
    """Raise each doubt as a warning, at the line of the user's call."""
    for doubt in pulses.doubts:
        warning = PulseWarning(doubt.text)
        warning.kind = doubt.kind
        warnings.warn(warning, stacklevel=3)
