"""NI TDMS files, through npTDMS."""

import weakref
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ..checks import Array, InputError
from ..recording import OnDisk, Recording
from . import units
from .columns import HEAD_VALUES, Column
from .lazy import left_on_disk
from .limits import BYTES_PER_VALUE, check_size, need
from .mending import CUT_OFF
from .owners import Rate
from .quiet import muted
from .request import Request
from .tdms_scales import Values
from .tdms_segments import Statement, statements
from .tdms_timing import check_step, with_pauses
from .timing import assemble
from .variables import as_seconds

WINDOW_SAMPLES = 1 << 21
"""Samples fetched at once. npTDMS reads whole chunks, so small requests would repeat its work."""


def read_tdms(path: Path, request: Request) -> Recording:
    """Read one channel of a TDMS file. A long one stays on disk, and keeps the file open."""
    nptdms = need("nptdms", "tdms")
    # Given a path, npTDMS would trust an index file beside it, even a stale one.
    stream = path.open("rb")
    try:
        # What npTDMS would log, such as a cut-off file, is a warning in the result.
        with muted(nptdms.log.log_manager.loggers.values()):
            recording = _read(nptdms.TdmsFile.open(stream), path, request)
    except BaseException:
        stream.close()
        raise
    if isinstance(recording.samples, OnDisk):
        weakref.finalize(recording.samples, stream.close)
    else:
        stream.close()
    return recording


def _read(file: Any, path: Path, request: Request) -> Recording:
    """Read the requested channel of an open `nptdms.TdmsFile`."""
    filled = [channel for group in file.groups() for channel in group.channels() if len(channel)]
    values = {channel.path: Values(file, channel) for channel in filled}
    numeric = [c for c in filled if values[c.path].unapplied or c.dtype.kind in "biufM"]
    if not numeric:
        raise InputError("the file is truncated, or holds no samples; copy or export it again")
    columns, rates = [], []
    for position, channel in enumerate(numeric):
        columns.append(_column(file, channel, values[channel.path]))
        if channel.properties.get("wf_increment"):
            rates.append(_rate(channel, position))
    waveform: Any = None
    stated: list[Statement] = []

    def load(wanted: list[int]) -> tuple[Sequence[Array | OnDisk], tuple[str, ...]]:
        nonlocal waveform, stated
        signal, *clock = (numeric[k] for k in wanted)
        if not clock and signal.properties.get("wf_increment"):
            waveform = signal
            stated = list(statements(path, signal.path))
            check_step(stated, signal.name)
        if clock:  # A clock is loaded whole, even where the signal is not.
            check_size(BYTES_PER_VALUE * len(signal))
        samples = _samples(signal, values[signal.path])
        notes = values[signal.path].notes()
        if file.file_status.incomplete_final_segment:
            notes += (CUT_OFF,)
        return [samples, *(_times(values[c.path], len(c)) for c in clock)], notes

    recording = assemble(columns, rates, load, request)
    return recording if waveform is None else _timed_by_segments(recording, waveform, stated)


def _column(file: Any, channel: Any, values: Values) -> Column:
    """Describe a channel. Those of one group and one length make a table."""
    name = channel.name if len(file.groups()) == 1 else f"{channel.group_name}/{channel.name}"
    head = _head(values)
    holds_dates = head.dtype.kind == "M"
    unit = "s" if holds_dates else str(channel.properties.get("unit_string", ""))
    head = as_seconds(head).astype(float)
    return Column(name, head[np.isfinite(head)], unit, table=(channel.group_name, len(channel)))


def _rate(waveform: Any, position: int) -> Rate:
    """Return the rate of a channel that states its step, and is the column at this `position`."""
    unit = _x_unit(waveform)
    hertz = units.rate(float(waveform.properties["wf_increment"]), unit, step=True)
    return Rate(hertz, f"the channel's wf_increment, in {unit}", column=position)


def _timed_by_segments(recording: Recording, waveform: Any, stated: list[Statement]) -> Recording:
    """Return the recording of a waveform with the start, and any pauses, that its segments state."""
    unit_seconds = units.seconds(_x_unit(waveform))
    if not unit_seconds:
        return recording
    step = float(waveform.properties["wf_increment"]) * unit_seconds
    if step == 1:  # It is only a default, and says nothing of how long a segment lasts.
        stated = [statement for statement in stated if statement.position == 0]
    return with_pauses(recording, stated, step, unit_seconds)


def _x_unit(channel: Any) -> str:
    return str(channel.properties.get("wf_xunit_string") or "s")


def _head(values: Values) -> Array:
    """Return a channel's first values, or none if they cannot be read. That matters only if it is chosen."""
    try:
        return values.read(0, HEAD_VALUES)
    except InputError:
        return np.empty(0)


def _times(clock: Values, count: int) -> Array:
    """Return the values of a channel of times. Raw ones would give a wrong speed."""
    if clock.unapplied:
        raise InputError(clock.refusal())
    return as_seconds(clock.read(0, count))


def _samples(signal: Any, values: Values) -> Array | OnDisk:
    """Return a short channel's samples, or else leave them on disk to be fetched a window at a time."""
    if len(signal) <= WINDOW_SAMPLES:
        return as_seconds(values.read(0, len(signal)))
    window_size = max(WINDOW_SAMPLES, len(next(signal.data_chunks())))
    window_start = 0
    window = np.empty(0)

    def load(start: int, stop: int) -> Array:
        nonlocal window_start, window
        is_in_window = window_start <= start <= stop <= window_start + len(window)
        if not is_in_window:
            window = values.read(start, max(window_size, stop - start))
            window_start = start
        return window[start - window_start : stop - window_start]

    return left_on_disk(len(signal), load)
