"""Samples, times and rates, from the shapes and types in which users hold them to plain numbers."""

import sys
from datetime import UTC, date, datetime, timedelta
from os import PathLike
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .checks import Array, InputError, positive

TIME_KINDS = ("M", "m")
"""NumPy's codes for the types of dates and of durations. pandas uses them too."""


def vector(name: str, values: ArrayLike) -> Array:
    """Return `values` as a 1-D array of real numbers, with NaN for masked ones.

    A single row or column will do. The argument that is named "times" may also hold dates, which become
    seconds since the first, or durations, which become seconds.
    """
    array = one_dimensional(name, values)
    if holds_time(array):
        if name != "times":
            raise InputError(
                f"{name} must be real numbers, not dates or durations; give the times of samples as "
                "times=, and those of pulses to pulses_from_times"
            )
        array = _in_seconds(array)
    if array.dtype == object:
        array = _as_floats(name, array)
    if array.dtype.kind not in "biuf":
        raise InputError(f"{name} must be real numbers, not of type {array.dtype}{_advice(name)}")
    return array


def _as_floats(name: str, objects: Array) -> Array:
    """Return an array of Python objects as floats. None and pandas's NA become NaN."""
    # A value can be pandas's NA only if the caller has imported pandas.
    not_available = getattr(sys.modules.get("pandas"), "NA", None)
    is_missing = np.array([value is not_available for value in objects], dtype=bool)
    try:
        return np.where(is_missing, np.nan, objects).astype(float)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be a 1-D array of real numbers: {error}{_advice(name)}") from error


def _advice(name: str) -> str:
    """Return the end of the message that refuses the type of the argument with this `name`."""
    return "; parse dates that are text first, as pandas.to_datetime does" if name == "times" else ""


def one_dimensional(name: str, values: Any) -> Array:
    """Return a sequence, a single row or a single column as a 1-D array, with masked values as missing."""
    if isinstance(values, str | PathLike):
        raise InputError(f"{name} must be an array of real numbers, not {values!r}; load the values first")
    if isinstance(values, np.ma.MaskedArray):
        values = _unmasked(values)
    has_time_zone = getattr(getattr(values, "dtype", None), "tz", None) is not None
    try:
        # Asked for plain dates, pandas gives UTC. Otherwise it would make an object of each date.
        array = np.asarray(values, dtype="datetime64[ns]" if has_time_zone else None)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be a 1-D array of real numbers") from error
    if array.ndim == 0 and array.dtype == object:
        raise InputError(f"{name} must be a 1-D array of real numbers, not a {type(values).__name__}")
    if array.ndim == 2 and 1 in array.shape:
        return array.reshape(-1)
    if array.ndim != 1:
        raise InputError(f"{name} must be 1-D, not {array.ndim}-D with shape {array.shape}: pass one channel")
    return array


def _unmasked(values: Any) -> Array:
    """Return a masked array as a plain one, with NaN or NaT where it was masked."""
    if values.dtype.kind in TIME_KINDS:
        return values.filled(values.dtype.type("NaT"))
    return values.astype(object if values.dtype == object else float).filled(np.nan)


def holds_time(array: Array) -> bool:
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
    # A field of a MATLAB struct is an array in an array, so there may be several layers.
    while isinstance(fs, list | tuple | np.ndarray) or np.ndim(fs) > 0:
        array = np.asarray(fs, dtype=object if isinstance(fs, list | tuple) else None)
        if array.size != 1:
            raise InputError(
                f"the sample rate fs must be one number, not {array.size}; if these are the times of the "
                "samples, name them, as in find_pulses(samples, times=t)"
            )
        fs = array.flat[0]
    if isinstance(fs, timedelta | np.timedelta64):
        raise InputError(f"the sample rate fs must be in Hz, not the step {fs}; give 1 over its seconds")
    return positive("the sample rate fs", fs)
