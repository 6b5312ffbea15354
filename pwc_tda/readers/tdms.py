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
from .limits import check_size, need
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
    filled = [channel for group in file.groups() for channel in group.channels() if len(channel)]
    values = {channel.path: Values(file, channel) for channel in filled}
    found = [c for c in filled if values[c.path].unapplied or c.dtype.kind in "biufM"]
    if not found:
        raise InputError("the file is truncated, or holds no samples; copy or export it again")
    columns, rates = [], []
    for item in found:
        label = item.name if len(file.groups()) == 1 else f"{item.group_name}/{item.name}"
        head = _head(values[item.path])
        unit = "s" if head.dtype.kind == "M" else str(item.properties.get("unit_string", ""))
        head = as_seconds(head).astype(float)
        columns.append(Column(label, head[np.isfinite(head)], unit, (item.group_name, len(item))))
        if step := item.properties.get("wf_increment"):
            unit = _x_unit(item)
            source = f"the channel's wf_increment, in {unit}"
            rates.append(Rate(units.rate(float(step), unit, step=True), source, column=len(columns) - 1))
    waveform: Any = None
    stated: list[Statement] = []

    def load(wanted: list[int]) -> tuple[Sequence[Array | OnDisk], tuple[str, ...]]:
        nonlocal waveform, stated
        signal, *clock = (found[k] for k in wanted)
        if not clock and signal.properties.get("wf_increment"):
            waveform, stated = signal, list(statements(path, signal.path))
            check_step(stated, signal.name)
        check_size(8 * len(signal) * len(clock))
        own = values[signal.path]
        samples = (
            as_seconds(own.read(0, len(signal))) if len(signal) <= WINDOW_SAMPLES else _on_disk(signal, own)
        )
        notes = own.notes() + (CUT_OFF,) * bool(file.file_status.incomplete_final_segment)
        return [samples, *(_times(values[c.path], len(c)) for c in clock)], notes

    recording = assemble(columns, rates, load, request)
    if waveform is None or not (unit_seconds := units.seconds(_x_unit(waveform))):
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


def _on_disk(signal: Any, values: Values) -> OnDisk:
    window = max(WINDOW_SAMPLES, len(next(signal.data_chunks())))
    first, held = 0, np.empty(0)

    def load(start: int, stop: int) -> Array:
        nonlocal first, held
        if not first <= start <= stop <= first + len(held):
            first, held = start, values.read(start, max(window, stop - start))
        return held[start - first : stop - first]

    return left_on_disk(len(signal), load)
