"""From the named arrays of a MAT, HDF5 or NumPy file to a recording."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ..checks import Array, InputError
from ..recording import OnDisk, Recording
from . import names, units
from .columns import HEAD_VALUES, Column
from .lazy import left_on_disk
from .limits import MOST_COLUMNS, check_size
from .names import is_step
from .owners import Rate
from .request import Request
from .timing import assemble

MOST_LOADED_SAMPLES = 1 << 22
"""A longer series stays in its file."""


def from_variables(variables: dict[str, Any], request: Request, unread: Sequence[str] = ()) -> Recording:
    """Read from arrays and strings under dotted names. `unread` names the objects that were passed over."""
    texts = {name: value for name, value in variables.items() if isinstance(value, str)}
    if "digital_channel_initial_bitstates" in variables:
        raise InputError(
            "this Saleae export holds the lengths of runs, not samples; export it as CSV from Logic"
        )
    series, columns, rates = [], [], []
    for name, array in variables.items():
        if name in texts:
            continue
        if array.size == 1 and array.dtype.kind in "iuf":
            rates += _rate(name, float(np.ravel(array[()])[0]), _unit_beside(name, texts))
        elif array.size > 1:
            for position, (label, values, dated) in enumerate(parts := list(_series(name, array))):
                head = np.asarray(values[:HEAD_VALUES], dtype=float)
                unit = "s" if dated else _unit_beside(name, texts)
                first = position == 0 and len(parts) > 1
                columns.append(Column(label, head[np.isfinite(head)], unit, len(values), first))
                series.append(values)
    if unread and all(column.is_axis for column in columns):
        raise InputError(
            f"the file's data is in {', '.join(unread[:5])}; objects, and v7.3 cells and struct "
            "arrays, are not read. Save the signal and its times as plain vectors"
        )

    def load(wanted: list[int]) -> tuple[Sequence[Array | OnDisk], tuple[str, ...]]:
        check_size(sum(8 * len(series[k]) for k in wanted[1:]))
        return [series[k] for k in wanted], ()

    return assemble(columns, rates, load, request)


def _unit_beside(name: str, texts: dict[str, str]) -> str:
    """Return the unit in a string such as ``dt_unit``, ``units``, or a step's ``quantity.label``."""
    home = re.escape(name.rpartition(".")[0])
    beside = f"|{home}\\.quantity\\.label" * name.endswith(
        ".increment"
    ) + f"|{home}\\.xunits" * name.endswith(".XInc")
    pattern = re.compile(rf"{re.escape(name)}[._]?units?{beside}", re.I)
    return next((text.strip() for key, text in texts.items() if pattern.fullmatch(key)), "")


def _rate(name: str, value: float, unit: str) -> list[Rate]:
    last = names.path(name)[-1]
    suffix = re.fullmatch(r"(.+?)_?([km]?hz)", last, re.I)
    stem, own = (
        suffix.groups() if suffix else names.split_unit(last) if is_step(last) is not False else (last, "")
    )
    step = is_step(stem)
    if step is None:
        step, own = is_step(last), ""
    return (
        [] if step is None else [Rate(units.rate(value, own or unit, step), f"the variable {name!r}", name)]
    )


def _series(name: str, array: Any) -> Iterator[tuple[str, Array | OnDisk, bool]]:
    """Yield each real series in an array, and whether it was dates. Samples run along the longest side."""
    if array.dtype.names:
        if not isinstance(array, np.ndarray):
            check_size(array.size * array.dtype.itemsize)
        for part in array.dtype.names:
            yield from _series(part if name == "data" else f"{name}.{part}", array[part])
    elif array.dtype.kind in "Mm" and array.ndim == 1:
        yield name, as_seconds(array), True
    elif array.dtype.kind in "biuf" and sum(side > 1 for side in array.shape) <= 2:
        along, size = int(np.argmax(array.shape)), max(array.shape)
        count = array.size // size
        for k in range(count if count <= MOST_COLUMNS else 0):

            def load(start: int, stop: int, k: int = k) -> Array:
                sides = enumerate(array.shape)
                return array[tuple(slice(start, stop) if axis == along else k % side for axis, side in sides)]

            lazy = size > MOST_LOADED_SAMPLES and not isinstance(array, np.ndarray)
            values = left_on_disk(size, load) if lazy else load(0, size)
            yield name if count == 1 else f"{name}_{k}", values, False


def as_seconds(values: Array) -> Array:
    """Return dates as seconds since the first, durations as seconds, and numbers as they are."""
    if values.dtype.kind not in "Mm":
        return values
    return (values - values[0] if values.dtype.kind == "M" else values) / np.timedelta64(1, "s")
