"""The time axis of a TDMS waveform, whose segments may each state a step and a start of their own."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..checks import Array, InputError
from ..recording import Recording
from .limits import BYTES_PER_VALUE, MOST_BYTES
from .tdms_segments import Statement

STEP_TOLERANCE = 1e-6
"""Steps that differ by less than this share are the same but for rounding, even in single precision."""

STAMP_RESOLUTION_SECONDS = 2e-6
"""Writers round a start time to microseconds, so the span between two may be off by this many seconds."""

JITTER_MULTIPLE = 3.0
"""A computer's clock stamps some segments early. A pause must be this many times the worst such error."""


def check_step(stated: Sequence[Statement], name: str) -> None:
    """Refuse a channel whose step changes by more than its rounding."""
    steps = [float(s.properties["wf_increment"]) for s in stated if "wf_increment" in s.properties]
    if steps and max(steps) - min(steps) > STEP_TOLERANCE * max(steps):
        raise InputError(
            f"the rate of {name!r} changes part-way (wf_increment runs from {min(steps):.7g} to "
            f"{max(steps):.7g}); save each recording in a file of its own"
        )


def with_pauses(
    recording: Recording, stated: Sequence[Statement], step: float, unit_seconds: float
) -> Recording:
    """Put each segment of an even recording at the time that it states, with a warning of any pause.

    `step` is the file's own, in seconds, and `unit_seconds` the length of the unit of its offsets.
    """
    positions, dates, offsets = _starts([s for s in stated if s.position < len(recording)])
    offsets = offsets * unit_seconds
    recording = replace(recording, start=float(offsets[0]))
    lengths = np.diff(positions) * step
    tolerance = step / 2 + STAMP_RESOLUTION_SECONDS + STEP_TOLERANCE * lengths
    # Some writers advance both the date and the offset, though the format adds the two.
    if any((np.abs(np.diff(starts) - lengths) <= tolerance).all() for starts in (dates, offsets)):
        return recording
    advances = np.diff(dates + offsets)
    if (advances < 0).any():
        note = (
            "A segment starts before the one ahead of it. The samples are taken to follow on, so the speed "
            "may be wrong there. Save each recording in a file of its own."
        )
        return replace(recording, warnings=(*recording.warnings, note))
    gaps = advances - lengths
    worst_overlap = -gaps.min()
    is_pause = gaps > np.maximum(tolerance, JITTER_MULTIPLE * worst_overlap)
    return _paused(recording, positions[1:][is_pause], gaps[is_pause]) if is_pause.any() else recording


def _starts(stated: Sequence[Statement]) -> tuple[Array, Array, Array]:
    """Return the samples at which a new start is stated, with its seconds from the first, and its offset."""
    starts: dict[int, tuple[float, float]] = {0: (0.0, 0.0)}
    origin = None
    latest = starts[0]
    date, offset = latest
    for statement in stated:
        stamp = statement.properties.get("wf_start_time")
        if isinstance(stamp, tuple):
            origin = origin or stamp
            date = (stamp[0] - origin[0]) + (stamp[1] - origin[1])
        offset = float(statement.properties.get("wf_start_offset", offset))
        if (date, offset) != latest:  # Many writers repeat the first segment's start in every other.
            latest = date, offset
            starts[statement.position] = latest
    dates, offsets = np.array(list(starts.values())).T
    return np.array(list(starts)), dates, offsets


def _paused(recording: Recording, positions: Array, pauses: Array) -> Recording:
    """Return the recording with these `pauses`, in seconds, before the samples at these `positions`."""
    first = float(recording.time_at(positions[0] - 1))
    facts = (
        f"Samples are missing: the recording pauses between segments (pauses in all: {len(pauses)}, of "
        f"{pauses.sum():.6g} s together), first after {first:.6g} s."
    )
    if BYTES_PER_VALUE * len(recording) > MOST_BYTES:
        note = f"{facts} It is too long to time each sample, so the speed ignores them. Split the file there."
        return replace(recording, warnings=(*recording.warnings, note))
    times = recording.time_at(np.arange(len(recording)))
    ends = [*positions[1:], len(recording)]
    for begin, end, delay in zip(positions, ends, np.cumsum(pauses), strict=True):
        times[begin:end] += delay
    note = (
        f"{facts} The level is held across each, so pulses there are not counted. To be sure of the speed, "
        "use one stretch alone."
    )
    return replace(
        recording,
        fs=None,
        times=times,
        start=0.0,
        warnings=(*recording.warnings, note),
        time_axis=f"{recording.time_axis}, with the pauses between its segments",
    )
