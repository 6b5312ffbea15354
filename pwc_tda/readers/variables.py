"""From the named arrays of a MAT, HDF5 or NumPy file to a recording."""

import re
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ..checks import Array, InputError
from ..recording import OnDisk, Recording
from . import names, units
from .columns import HEAD_VALUES, Column
from .lazy import left_on_disk
from .limits import BYTES_PER_VALUE, MOST_COLUMNS, check_size
from .owners import Rate
from .request import Request
from .timing import assemble

MOST_LOADED_SAMPLES = 1 << 22
"""A longer series stays in its file."""

MOST_LISTED_OBJECTS = 5
"""An error names at most this number of the objects that were not read."""


class _Series(NamedTuple):
    """A vector in a file. If it `held_dates` or durations, its `values` are now seconds."""

    name: str
    values: Array | OnDisk
    held_dates: bool = False


def from_variables(variables: dict[str, Any], request: Request, unread: Sequence[str] = ()) -> Recording:
    """Read from arrays and strings under dotted names. `unread` names the objects that were passed over."""
    texts = {name: value for name, value in variables.items() if isinstance(value, str)}
    if "digital_channel_initial_bitstates" in variables:
        raise InputError(
            "this Saleae export holds the lengths of runs, not samples; export it as CSV from Logic"
        )
    series: list[_Series] = []
    columns, rates = [], []
    for name, array in variables.items():
        if name in texts:
            continue
        if array.size == 1 and array.dtype.kind in "iuf":
            value = float(np.ravel(array[()])[0])
            if rate := _rate(name, value, _unit_beside(name, texts)):
                rates.append(rate)
        elif array.size > 1:
            parts = list(_series(name, array))
            series += parts
            columns += _columns(parts, _unit_beside(name, texts))
    if unread and all(column.is_axis for column in columns):
        raise InputError(
            f"the file's data is in {', '.join(unread[:MOST_LISTED_OBJECTS])}; objects, and v7.3 cells "
            "and struct arrays, are not read. Save the signal and its times as plain vectors"
        )

    def load(wanted: list[int]) -> tuple[Sequence[Array | OnDisk], tuple[str, ...]]:
        _, *clocks = wanted  # A clock is loaded whole, even where the signal is not.
        check_size(sum(BYTES_PER_VALUE * len(series[k].values) for k in clocks))
        return [series[k].values for k in wanted], ()

    return assemble(columns, rates, load, request)


def _columns(parts: list[_Series], unit: str) -> list[Column]:
    """Describe the series of one array. Those of one length, in any array, make a table."""
    columns = []
    for position, part in enumerate(parts):
        head = np.asarray(part.values[:HEAD_VALUES], dtype=float)
        column = Column(
            part.name,
            head[np.isfinite(head)],
            unit="s" if part.held_dates else unit,
            table=len(part.values),
            is_first=position == 0 and len(parts) > 1,
        )
        columns.append(column)
    return columns


def _unit_beside(name: str, texts: dict[str, str]) -> str:
    """Return the unit in a string such as ``dt_unit``, ``units``, or a step's ``quantity.label``."""
    struct = re.escape(name.rpartition(".")[0])
    unit_names = [rf"{re.escape(name)}[._]?units?"]
    if name.endswith(".increment"):
        unit_names.append(rf"{struct}\.quantity\.label")
    if name.endswith(".XInc"):
        unit_names.append(rf"{struct}\.xunits")
    pattern = re.compile("|".join(unit_names), re.I)
    return next((text.strip() for key, text in texts.items() if pattern.fullmatch(key)), "")


def _rate(name: str, value: float, unit_beside: str) -> Rate | None:
    """Return the rate that a lone number gives, or None if its name means neither a rate nor a step.

    >>> _rate("dt_ms", 0.5, unit_beside="").hertz, _rate("gain", 0.5, unit_beside="")
    (2000.0, None)
    """
    short_name = names.path(name)[-1]
    for stem, unit_in_name in (_split_timing_unit(short_name), (short_name, "")):
        is_rate = names.means_a_rate(stem)
        if is_rate or names.means_a_step(stem):
            hertz = units.rate(value, unit_in_name or unit_beside, step=not is_rate)
            return Rate(hertz, f"the variable {name!r}", name)
    return None


def _split_timing_unit(name: str) -> tuple[str, str]:
    """Split a name such as ``fs_khz`` or ``dt_ms`` into its stem and its unit. A rate has no unit of time."""
    if in_hertz := re.fullmatch(r"(.+?)_?([km]?hz)", name, re.I):
        return in_hertz[1], in_hertz[2]
    return (name, "") if names.means_a_rate(name) else names.split_unit(name)


def _series(name: str, array: Any) -> Iterator[_Series]:
    """Yield each series of real numbers or of dates in an array, which may be an HDF5 dataset."""
    if array.dtype.names:
        if not isinstance(array, np.ndarray):
            check_size(array.size * array.dtype.itemsize)
        for field in array.dtype.names:
            yield from _series(field if name == "data" else f"{name}.{field}", array[field])
    elif array.dtype.kind in "Mm" and array.ndim == 1:
        yield _Series(name, as_seconds(array), held_dates=True)
    elif array.dtype.kind in "biuf" and sum(side > 1 for side in array.shape) <= 2:
        yield from _channels(name, array)


def _channels(name: str, matrix: Any) -> Iterator[_Series]:
    """Yield the channels of a vector or a matrix. Samples run along the longest side."""
    length = max(matrix.shape)
    count = matrix.size // length
    if count > MOST_COLUMNS:
        return
    stays_on_disk = length > MOST_LOADED_SAMPLES and not isinstance(matrix, np.ndarray)
    for channel in range(count):
        load = partial(_stretch, matrix, channel)
        values = left_on_disk(length, load) if stays_on_disk else load(0, length)
        yield _Series(name if count == 1 else f"{name}_{channel}", values)


def _stretch(matrix: Any, channel: int, start: int, stop: int) -> Array:
    """Return one channel's samples from `start` to `stop`. The matrix may have further sides of length 1."""
    index: list[int | slice] = [channel if side > 1 else 0 for side in matrix.shape]
    time_axis = int(np.argmax(matrix.shape))
    index[time_axis] = slice(start, stop)
    return matrix[tuple(index)]


def as_seconds(values: Array) -> Array:
    """Return dates as seconds since the first, durations as seconds, and numbers as they are."""
    if values.dtype.kind not in "Mm":
        return values
    return (values - values[0] if values.dtype.kind == "M" else values) / np.timedelta64(1, "s")
