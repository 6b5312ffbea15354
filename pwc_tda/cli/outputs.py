"""What the command prints: its table and its JSON lines."""

import json
import math
import re
import sys
import textwrap
from typing import Any

import numpy as np

from ..pulses.result import Alternative, Pulses
from ..recording import Recording

COUNT_COLUMNS = 7
"""The width of the table's count, which has room for millions of pulses."""

RPM_COLUMNS = 10
"""The width of the table's speed: six digits, with a point and leading zeros."""

BOUNDS_COLUMNS = 22
"""The width of the table's bounds: two speeds, and the word between them."""

CONFIDENCE_COLUMNS = len("confidence")
"""The width of the table's confidence, whose heading is longer than any value."""

NOTE_COLUMNS = 100
"""The notes under a row are wrapped to this width, which is about that of the table."""

MARK_DECIMALS = 6
"""The decimals to which JSON gives the places of a wheel's marks. Further ones would be noise."""

NO_VALUE = "-"
"""What the table shows where there is nothing to tell."""

KEYWORD_WITH_VALUE = re.compile(
    r"\b(?P<keyword>pulses_per_rev|split|threshold|height|marks|expect|start|stop)="
    r"(?=-?[\d.]|learn)"  # Only before a value that one could type.
    r"(?P<minus>-?)"
)
"""A keyword of `find_pulses` in a piece of advice, up to its value and with any minus sign."""


def printable(text: str) -> str:
    """Return `text` with control characters spelled out, so that it stays one harmless line."""
    escaped = "".join(char if char.isprintable() else repr(char)[1:-1] for char in text)
    encoding = sys.stdout.encoding or "utf-8"
    return escaped.encode(encoding, "backslashreplace").decode(encoding)


def as_flags(sentence: str) -> str:
    """Spell the keywords in a piece of advice as the command's flags.

    >>> as_flags("try pulses_per_rev=60 or threshold=-2")
    'try --pulses-per-rev 60 or --threshold=-2'
    """
    return KEYWORD_WITH_VALUE.sub(_as_flag, sentence)


def _as_flag(match: re.Match[str]) -> str:
    flag = "--" + match["keyword"].replace("_", "-")
    # After a space, a negative value could be taken for another flag.
    return f"{flag}=-" if match["minus"] else f"{flag} "


def flags_of(other: Alternative) -> list[str]:
    """Return the words that select another reading, when added to the command."""
    words = []
    for keyword, value in other.options.items():
        words += [f"--{keyword}", str(value)]
    return words


def wheel_in_words(pulses: Pulses) -> str:
    """Say how many marks the speed takes as a revolution, and whether the user gave another number."""
    count = len(pulses.marks)
    given = pulses._pitches
    if count == np.ceil(given):
        return f"{count} marks make a turn"
    kind = "missing teeth" if count < given else "an index tooth"
    return (
        f"{count} marks make a turn, not the {given:g} given; rpm assumes {kind}, and {count} pulses a turn"
    )


def channel_in_words(recording: Recording) -> str:
    """Name the channel that was read, and its sheet if it came from a workbook."""
    channel = recording.channel or NO_VALUE
    return channel if recording.sheet is None else f"{channel}, in the sheet {recording.sheet!r}"


def heading(width: int) -> str:
    """Return the table's first line, for file names of that `width`."""
    return _table_line(
        "file".ljust(width),
        count="pulses",
        rpm="rpm",
        bounds="bounds",
        confidence="confidence",
        channel="channel",
    )


def as_row(name: str, width: int, recording: Recording, pulses: Pulses) -> str:
    """Return one file's line of the table, and under it the notes on its result."""
    low, high = pulses.rpm_bounds
    has_speed = math.isfinite(pulses.rpm)
    line = _table_line(
        printable(name).ljust(width),
        count=str(pulses.count),
        rpm=_rpm_text(pulses.rpm) if has_speed else NO_VALUE,
        bounds=f"{_rpm_text(low)} to {_rpm_text(high)}" if has_speed else NO_VALUE,
        confidence=f"{pulses.confidence:.2f}" if math.isfinite(pulses.confidence) else NO_VALUE,
        channel=printable(channel_in_words(recording)),
    )
    notes = [_wrapped(printable(note)) for note in _notes(recording, pulses)]
    return "\n".join([line, *notes])


def _table_line(file: str, *, count: str, rpm: str, bounds: str, confidence: str, channel: str) -> str:
    """Set the cells of one line in their columns."""
    cells = [
        file,
        count.rjust(COUNT_COLUMNS),
        rpm.rjust(RPM_COLUMNS),
        bounds.ljust(BOUNDS_COLUMNS),
        confidence.ljust(CONFIDENCE_COLUMNS),
        channel,
    ]
    return "  ".join(cells)


def _rpm_text(rpm: float) -> str:
    return f"{rpm:.6g}"


def _notes(recording: Recording, pulses: Pulses) -> list[str]:
    """Return what a user should know beside the numbers: doubts, other readings, and what was assumed."""
    notes = [f"warning: {as_flags(warning)}" for warning in pulses.warnings]
    notes += [f"or: {other}, with {' '.join(flags_of(other))}" for other in pulses.contenders]
    running_rpm = _rpm_text(pulses.rpm_running)
    if running_rpm != _rpm_text(pulses.rpm):
        notes.append(f"while running: {running_rpm} rpm")
    if len(pulses.marks) > 1 and math.isfinite(pulses.rpm):
        notes.append(f"wheel: {wheel_in_words(pulses)}")
    notes.append(f"timed: {recording.duration:.6g} s, by {recording.time_axis}")
    return notes


def _wrapped(note: str) -> str:
    """Indent and wrap a note. A flag is never broken at its hyphens, so that it can be copied."""
    return textwrap.fill(
        note, NOTE_COLUMNS, initial_indent="  ", subsequent_indent="    ", break_on_hyphens=False
    )


def _finite_or_none(value: float) -> float | None:
    """Return None for NaN and infinity, which JSON cannot hold."""
    return value if math.isfinite(value) else None


def as_json(name: str, recording: Recording, pulses: Pulses) -> str:
    """Return one file's result as a line of JSON."""
    result: dict[str, Any] = {
        "file": name,
        "channel": recording.channel,
        "fs": recording.fs,
        "method": pulses.method,
        "count": pulses.count,
        "rpm": _finite_or_none(pulses.rpm),
        "rpm_bounds": [_finite_or_none(bound) for bound in pulses.rpm_bounds],
        "missing": pulses.missing,
        "stops": pulses.stops.tolist(),
        "warnings": [as_flags(note) for note in pulses.warnings],
        "rpm_running": _finite_or_none(pulses.rpm_running),
        "marks": pulses.marks.round(MARK_DECIMALS).tolist(),
        "duration": recording.duration,
        "time_axis": recording.time_axis,
        "confidence": _finite_or_none(pulses.confidence),
        "alternatives": [
            {
                "count": other.count,
                "rpm": _finite_or_none(other.rpm),
                "confidence": other.confidence,
                "flags": flags_of(other),
            }
            for other in pulses.alternatives
        ],
    }
    return json.dumps(result, allow_nan=False)
