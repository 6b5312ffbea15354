"""One channel of samples on a time axis, checked once so that later steps need not."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, timedelta
from os import PathLike, fspath
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .checks import Array, InputError, number, positive

TIME_KINDS = ("M", "m")
"""NumPy's codes for the types of dates and of durations. pandas uses them too."""

EVEN_TOLERANCE_STEPS = 1e-3
"""Times are even if none strays from a line by more than this many steps. That allows for their rounding."""

RATE_TOLERANCE = 0.01
"""The share by which a given rate may differ from that of an index with no warning, as two clocks may."""


@dataclass(frozen=True)
class OnDisk:
    """Samples that stay in their file until a slice of them is asked for."""

    size: int
    load: Callable[[int, int], Array]

    def __len__(self) -> int:
        return self.size

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice) and index.step in (None, 1):
            start, stop, _ = index.indices(self.size)
            return self.load(start, max(start, stop))
        return self.load(0, self.size)[index]

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.asarray(self.load(0, self.size), dtype=dtype)


@dataclass(frozen=True, repr=False, eq=False)
class Recording:
    """One channel with its time axis, as :func:`pwc_tda.read` returns it.

    Attributes
    ----------
    samples
        The values; NaN marks a missing one. Those of a long binary file stay on disk: take a
        slice, or call ``numpy.asarray`` to load them all.
    fs
        Samples a second, or None where the steps are uneven.
    times
        The time of each sample in seconds, where the steps are uneven; otherwise None.
        :meth:`sample_times` gives them in either case.
    start
        The time of sample 0 in seconds, where the steps are even.
    channel
        The channel's name.
    warnings
        Doubts from reading the file. :func:`pwc_tda.find_pulses` passes them on.
    time_axis
        A phrase that says where the times came from, and in what unit.
    listed
        Whether there is a row for each level change, rather than for each sample.
    rate_error
        The share by which the file may have rounded the rate. The bounds of the speed allow for it.
    sheet
        The name of the workbook's sheet that was read, or None for any other source.
    """

    samples: Array | OnDisk
    fs: float | None = None
    times: Array | None = None
    start: float = 0.0
    channel: str = ""
    warnings: tuple[str, ...] = ()
    time_axis: str = ""
    listed: bool = False
    rate_error: float = 0.0
    sheet: str | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.samples, OnDisk):
            object.__setattr__(self, "samples", vector("samples", self.samples))
        if len(self) == 0:
            raise InputError("the signal is empty: it has no samples")
        if (self.fs is None) == (self.times is None):
            raise InputError("give either the sample rate fs, in Hz, or the times of the samples")
        number("start", self.start)
        if self.times is None:
            object.__setattr__(self, "fs", sample_rate(self.fs))
        else:
            object.__setattr__(self, "times", ordered_times(self.times, len(self)))
        if not self.time_axis:
            given = f"the given rate: {self.fs:.7g} Hz" if self.fs else "the given times, in seconds"
            object.__setattr__(self, "time_axis", given)

    def __len__(self) -> int:
        return len(self.samples)

    def __repr__(self) -> str:
        axis = "uneven steps" if self.fs is None else f"{self.fs:.6g} Hz"
        return f"Recording({self.channel!r}, {len(self)} samples, {axis})"

    @property
    def duration(self) -> float:
        """The seconds from the first sample to the last."""
        return float(np.ptp(self.time_at(np.array([0, len(self) - 1]))))

    def between(self, start: float | None = None, stop: float | None = None) -> "Recording":
        """Return the part from `start` to `stop`, in seconds on this recording's own axis, which it keeps.

        None means that end of the recording. Samples that are on disk stay there.
        """
        begins, ends = self.time_at(np.array([0, len(self) - 1]))
        start = begins if start is None else number("start", start)
        stop = ends if stop is None else number("stop", stop)
        if self.times is None:
            first, last = np.round((np.clip([start, stop], begins, ends) - begins) * self.fs, 6)
            first, last = int(np.ceil(first)), int(last)
        else:  # Each value holds until the next, so the row before `start` gives the level there.
            first, last = np.maximum(np.searchsorted(self.times, [start, stop], "right") - 1, 0).tolist()
        if max(start, begins) >= min(stop, ends) or first > last:
            raise InputError(
                f"no samples lie between start={start:.9g} and stop={stop:.9g}; "
                f"the recording runs from {begins:.9g} s to {ends:.9g} s"
            )
        if self.times is not None:
            rows = np.r_[first : last + 1, [last] * bool(self.times[last] < min(stop, ends))].astype(int)
            times = np.r_[max(start, self.times[first]), self.times[rows[1:]]]
            times[-1] = min(stop, ends)
            return replace(self, samples=self.block(first, last + 1)[rows - first], times=times)
        whole = self.samples
        lazy = OnDisk(last + 1 - first, lambda a, b: whole[first + a : first + b])
        samples = lazy if isinstance(whole, OnDisk) else whole[first : last + 1]
        return replace(self, samples=samples, start=float(self.time_at(np.array(first))))

    def sample_times(self) -> Array:
        """Return the time of every sample in seconds, for even and uneven steps alike."""
        return self.time_at(np.arange(len(self)))

    def time_at(self, index: Array) -> Array:
        """Return the times in seconds of the samples at `index`."""
        if self.times is not None:
            return self.times[index]
        return self.start + index / self.fs

    def block(self, start: int, stop: int) -> Array:
        """Return the samples from `start` up to `stop` as numbers, with no copy where possible."""
        values = np.asarray(self.samples[start:stop])
        return values.view(np.uint8) if values.dtype == bool else values


def vector(name: str, values: ArrayLike) -> Array:
    """Return `values` as a 1-D array of real numbers, with NaN for masked ones.

    A single row or column will do. The argument that is named "times" may also hold dates, which become
    seconds since the first, or durations, which become seconds.
    """
    array = _one_dimensional(name, values)
    if _holds_time(array):
        if name != "times":
            raise InputError(
                f"{name} must be real numbers, not dates or durations; give the times of samples as "
                "times=, and those of pulses to pulses_from_times"
            )
        array = _in_seconds(array)
    if array.dtype == object:
        try:
            array = array.astype(float)
        except (TypeError, ValueError) as error:
            raise InputError(f"{name} must be a 1-D array of real numbers: {error}") from error
    if array.dtype.kind not in "biuf":
        raise InputError(f"{name} must be real numbers, not of type {array.dtype}")
    return array


def _one_dimensional(name: str, values: Any) -> Array:
    """Return a sequence, a single row or a single column as a 1-D array, with masked values as missing."""
    if isinstance(values, str | PathLike):
        raise InputError(f"{name} must be an array of real numbers, not {values!r}; load the values first")
    if np.ma.isMaskedArray(values) and values.dtype.kind in TIME_KINDS:
        values = values.filled(values.dtype.type("NaT"))
    elif np.ma.isMaskedArray(values):
        values = values.astype(object if values.dtype == object else float).filled(np.nan)
    has_time_zone = getattr(getattr(values, "dtype", None), "tz", None) is not None
    try:
        # Asked for plain dates, pandas gives UTC. Otherwise it would make an object of each date.
        array = np.asarray(values, dtype="datetime64[ns]" if has_time_zone else None)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be a 1-D array of real numbers") from error
    if array.ndim == 2 and 1 in array.shape:
        return array.reshape(-1)
    if array.ndim != 1:
        raise InputError(f"{name} must be 1-D, not {array.ndim}-D with shape {array.shape}: pass one channel")
    return array


def _holds_time(array: Array) -> bool:
    """Tell whether a 1-D array holds dates or durations, be they NumPy's, Python's or pandas's."""
    if array.dtype == object:
        return any(isinstance(value, date | timedelta | np.datetime64 | np.timedelta64) for value in array)
    return array.dtype.kind in TIME_KINDS


def _in_seconds(array: Array) -> Array:
    """Return dates as seconds since the first, and durations as seconds. A missing one becomes NaN."""
    if array.dtype == object:
        array = _as_numpy_times(array)
    if array.dtype.kind == "M":
        # Subtracting first keeps the nanoseconds, which a float of the seconds since 1970 would lose.
        array = array - array[:1]
    unit, _ = np.datetime_data(array.dtype)
    if unit in ("Y", "M", "generic"):
        raise InputError(f"times of type {array.dtype} have no fixed length in seconds; give a finer unit")
    return array / np.timedelta64(1, "s")


def _as_numpy_times(objects: Array) -> Array:
    """Return an array of date or duration objects as NumPy's dates, in UTC, or as its durations."""
    stamps = []
    for position, value in enumerate(objects):
        is_not_a_time = isinstance(value, datetime) and value != value  # pandas's NaT is unequal to itself.
        if value is None or is_not_a_time:
            raise InputError(f"times must be finite, but time {position} is missing")
        if hasattr(value, "to_numpy"):  # One of pandas's, which may hold nanoseconds.
            value = value.to_numpy()
        elif isinstance(value, datetime) and value.tzinfo is not None:
            value = np.datetime64(value.astimezone(UTC).replace(tzinfo=None))
        elif isinstance(value, date):
            value = np.datetime64(value)
        elif isinstance(value, timedelta):
            value = np.timedelta64(value)
        stamps.append(value)
    types = {type(stamp) for stamp in stamps}
    zoned = {getattr(value, "tzinfo", None) is not None for value in objects}
    if len(types) > 1 or len(zoned) > 1:
        raise InputError(
            "times must be all numbers, all durations or all dates, and all with a time zone or all without"
        )
    return np.array(stamps)


def ordered_times(times: ArrayLike, size: int) -> Array:
    """Return `times` as seconds, if there are `size` of them, finite and in order."""
    array = vector("times", times).astype(float, copy=False)
    if len(array) != size:
        raise InputError(f"times has length {len(array)}, but there are {size} samples")
    finite = np.isfinite(array)
    if not finite.all():
        raise InputError(f"times must be finite, but time {np.argmin(finite)} is missing, NaN or infinite")
    backwards = np.flatnonzero(array[1:] < array[:-1])
    if backwards.size:
        i = backwards[0]
        raise InputError(
            f"the times are out of order: {array[i + 1]:.9g} follows {array[i]:.9g} at sample {i + 1}; "
            "times must increase, so sort the rows or split the record there"
        )
    if size > 1 and array[0] == array[-1]:
        raise InputError("the times are all the same; they must increase")
    return array


def sample_rate(fs: Any) -> float:
    """Return `fs` as a float above zero. It may lie alone in an array, as `np.load` and `loadmat` give it."""
    while np.ndim(fs) > 0 or isinstance(
        fs, np.ndarray
    ):  # A field of a MATLAB struct is an array in an array.
        array = np.asarray(fs)
        if array.size != 1:
            raise InputError(
                f"the sample rate fs must be one number, not {array.size}; if these are the times of the "
                "samples, name them, as in find_pulses(samples, times=t)"
            )
        fs = array.flat[0]
    if isinstance(fs, timedelta | np.timedelta64):
        raise InputError(f"the sample rate fs must be in Hz, not the step {fs}; give 1 over its seconds")
    return positive("the sample rate fs", fs)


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
            f"the samples are a file's name; read the file, and pass pwc_tda.read({fspath(samples)!r}) instead"
        )
    index = getattr(samples, "index", None)
    if times is None and hasattr(index, "dtype"):  # A Series or a frame. The `index` of a list is a method.
        return _from_series(samples, index, fs)
    return Recording(samples, fs, times)


def _from_series(series: Any, index: Any, fs: float | None) -> Recording:
    """Return a pandas Series, or a frame of one column, timed by `fs` or else by its index."""
    samples = vector("samples", series)
    labels = _one_dimensional("the index", index)
    if fs is not None:
        recording = Recording(samples, fs)
        return replace(recording, warnings=_about_rate(recording, labels))
    if _holds_time(labels):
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


def _about_rate(recording: Recording, labels: Array) -> tuple[str, ...]:
    """Return a warning if the rate that was given contradicts an index of dates or durations."""
    if len(labels) < 2 or labels.dtype.kind not in TIME_KINDS:
        return ()
    span = (labels[-1] - labels[0]) / np.timedelta64(1, "s")
    if not abs(span - recording.duration) > RATE_TOLERANCE * recording.duration:
        return ()
    return (
        f"At the given {recording.fs:.7g} Hz the samples last {recording.duration:.6g} s, but their index "
        f"spans {span:.6g} s. The given rate was used; leave out fs to use the index.",
    )
