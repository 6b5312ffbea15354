"""From the arguments of a public function to a recording. A pandas Series is timed by its index."""

from dataclasses import replace
from os import PathLike, fspath
from typing import Any

import numpy as np

from .checks import Array, InputError
from .recording import Recording
from .vectors import holds_time, one_dimensional, ordered_times, vector

EVEN_TOLERANCE_STEPS = 1e-3
"""Times are even if none strays from a line by more than this many steps. That allows for their rounding."""

RATE_TOLERANCE = 0.01
"""The share by which a given rate may differ from that of an index with no warning, as two clocks may."""


def as_recording(samples: Any, fs: float | None, times: Any = None) -> Recording:
    """Return the arguments of a public function as a checked recording."""
    if isinstance(samples, Recording):
        if fs is not None or times is not None:
            raise InputError(
                "a Recording has its own time axis: leave out fs and times, or give fs to read()"
            )
        return samples
    if isinstance(samples, str | PathLike):
        raise InputError(
            f"the samples are a file's name; pass pwc_tda.read({fspath(samples)!r}) in its place"
        )
    index = getattr(samples, "index", None)
    if times is None and hasattr(index, "dtype"):  # A Series or a frame. The `index` of a list is a method.
        return _from_series(samples, index, fs)
    return Recording(samples, fs, times)


def _from_series(series: Any, index: Any, fs: float | None) -> Recording:
    """Return a pandas Series, or a frame of one column, timed by `fs` or else by its index."""
    samples = vector("samples", series)
    if hasattr(index, "to_timestamp"):  # An index of periods. Each counts from its start.
        index = index.to_timestamp()
    if fs is not None:
        recording = Recording(samples, fs)
        return replace(recording, warnings=_about_rate(recording, index))
    labels = one_dimensional("the index", index)
    if holds_time(labels):
        notes: tuple[str, ...] = ()
    elif labels.dtype.kind == "f" and (labels != labels.round()).any():
        notes = ("The index has no unit, and was taken for seconds. To settle it, give times in seconds.",)
    else:
        raise InputError(
            "the index holds no dates or durations, so give either the sample rate fs, in Hz, or the times "
            "of the samples; for an index in seconds, write times=series.index"
        )
    times = ordered_times(labels, len(samples))
    rate = _even_rate(times)
    if rate is None:
        return Recording(samples, times=times, warnings=notes, time_axis="the index, in uneven steps")
    return Recording(
        samples, rate, start=float(times[0]), warnings=notes, time_axis=f"the index: {rate:.7g} Hz"
    )


def _even_rate(times: Array) -> float | None:
    """Return the rate of times that are in order, or None if their steps are uneven."""
    if len(times) < 2:
        return None
    line, step = np.linspace(times[0], times[-1], len(times), retstep=True)
    is_even = np.abs(times - line).max() <= EVEN_TOLERANCE_STEPS * step
    return float(1 / step) if is_even else None


def _about_rate(recording: Recording, index: Any) -> tuple[str, ...]:
    """Return a warning if the rate that was given contradicts an index of dates or durations."""
    ends = one_dimensional("the index", index[[0, -1]])
    if len(index) < 2 or not holds_time(ends):
        return ()
    try:
        first, last = vector("times", ends)
    except InputError:  # An index that is no clock contradicts nothing.
        return ()
    span = last - first
    differs = abs(span - recording.duration) > RATE_TOLERANCE * recording.duration
    if not differs:
        return ()
    return (
        f"At the given {recording.fs:.7g} Hz the samples last {recording.duration:.6g} s, but their index "
        f"spans {span:.6g} s. The given rate was used; leave out fs to use the index.",
    )
