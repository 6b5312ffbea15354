"""NI TDMS files, through npTDMS."""

import re
import struct
import weakref
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ..checks import Array, InputError
from ..recording import OnDisk, Recording
from . import units
from .columns import HEAD, Column
from .lazy import left_on_disk
from .limits import check_size, need
from .mending import CUT_OFF
from .owners import Rate
from .quiet import muted
from .request import Request
from .timing import assemble
from .variables import as_seconds

WINDOW = 1 << 21
"""Samples fetched at once. npTDMS reads whole chunks, so small requests would repeat its work."""

_STEP = re.compile(rb"(/'(?:[^'\0]|'')*'/'(?:[^'\0]|'')*')|wf_increment.{4}(.{8})", re.S)


def read_tdms(path: Path, request: Request) -> Recording:
    nptdms = need("nptdms", "tdms")
    # Given a path, npTDMS would trust an index file beside it, even a stale one.
    stream = path.open("rb")
    try:
        # What npTDMS would log, such as a cut-off file, is a warning in the result.
        with muted(nptdms.log.log_manager.loggers.values()):
            recording = _read(nptdms.TdmsFile.open(stream), _retimed(path), request)
    except BaseException:
        stream.close()
        raise
    if isinstance(recording.samples, OnDisk):
        weakref.finalize(recording.samples, stream.close)
    else:
        stream.close()
    return recording


def _retimed(path: Path) -> set[str]:
    """Return the paths of the channels whose step changes. npTDMS keeps only the last one that is stated."""
    steps, channel = set(), b""
    with path.open("rb") as file:
        while len(lead := file.read(28)) == 28 and lead.startswith(b"TDSm"):
            length, described = struct.unpack(">QQ" if lead[4] & 64 else "<QQ", lead[12:])
            start, size = file.tell(), path.stat().st_size
            for name, step in _STEP.findall(file.read(min(described, size))):
                channel = name or channel
                steps |= {(channel, step)} if step else set()
            file.seek(min(start + length, size))
    return {name.decode(errors="replace") for name, n in Counter(name for name, _ in steps).items() if n > 1}


def _read(file: Any, retimed: set[str], request: Request) -> Recording:
    found = [c for group in file.groups() for c in group.channels() if len(c) and c.dtype.kind in "biufM"]
    if not found:
        raise InputError("the file is truncated, or holds no samples; copy or export it again")
    columns, rates = [], []
    for item in found:
        label = item.name if len(file.groups()) == 1 else f"{item.group_name}/{item.name}"
        unit = "s" if item.dtype.kind == "M" else str(item.properties.get("unit_string", ""))
        head = as_seconds(item.read_data(0, HEAD)).astype(float)
        columns.append(Column(label, head[np.isfinite(head)], unit, (item.group_name, len(item))))
        if step := item.properties.get("wf_increment"):
            unit = str(item.properties.get("wf_xunit_string") or "s")
            start = float(item.properties.get("wf_start_offset", 0)) * (units.seconds(unit) or 0)
            source = f"the channel's wf_increment, in {unit}"
            rates.append(
                Rate(units.rate(float(step), unit, step=True), source, start=start, column=len(columns) - 1)
            )

    def load(wanted: list[int]) -> tuple[Sequence[Array | OnDisk], tuple[str, ...]]:
        signal, *clock = (found[k] for k in wanted)
        if signal.path in retimed:
            raise InputError(
                f"the rate of {signal.name!r} changes part-way; save each recording in a file of its own"
            )
        check_size(8 * len(signal) * len(clock))
        samples = as_seconds(signal[:]) if len(signal) <= WINDOW else _on_disk(signal)
        return [samples, *(as_seconds(c[:]) for c in clock)], (CUT_OFF,) * bool(
            file.file_status.incomplete_final_segment
        )

    return assemble(columns, rates, load, request)


def _on_disk(signal: Any) -> OnDisk:
    window = max(WINDOW, len(next(signal.data_chunks())))
    first, held = 0, np.empty(0)

    def load(start: int, stop: int) -> Array:
        nonlocal first, held
        if not first <= start <= stop <= first + len(held):
            first, held = start, signal.read_data(start, max(window, stop - start))
        return held[start - first : stop - first]

    return left_on_disk(len(signal), load)
