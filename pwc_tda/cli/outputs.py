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


def printable(text: str) -> str:
    """Return `text` with control characters spelled out, so that it stays one harmless line."""
    shown = "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)
    encoding = sys.stdout.encoding or "utf-8"
    return shown.encode(encoding, "backslashreplace").decode(encoding)


def as_flags(sentence: str) -> str:
    """Spell the keywords in a piece of advice as the command's flags."""
    keywords = r"\b(pulses_per_rev|split|threshold|height|marks|expect|start|stop)=(?=-?[\d.]|learn)(-?)"
    return re.sub(keywords, lambda m: f"--{m[1].replace('_', '-')}{'=-' if m[2] else ' '}", sentence)


def flags_of(other: Alternative) -> list[str]:
    """Return the words that select another reading, when added to the command."""
    return [word for key, value in other.options.items() for word in (f"--{key}", str(value))]


def wheel_in_words(pulses: Pulses) -> str:
    """Say how many marks the speed takes as a revolution, and whether the user gave another number."""
    count, given = len(pulses.marks), pulses._pitches
    if count == np.ceil(given):
        return f"{count} marks make a turn"
    kind = "missing teeth" if count < given else "an index tooth"
    return (
        f"{count} marks make a turn, not the {given:g} given; rpm assumes {kind}, and {count} pulses a turn"
    )


def heading(width: int) -> str:
    return f"{'file':<{width}}  {'pulses':>7}  {'rpm':>10}  {'bounds':<22}  confidence  channel"


def channel_in_words(recording: Recording) -> str:
    """Name the channel that was read, and its sheet if it came from a workbook."""
    channel = recording.channel or "-"
    return channel if recording.sheet is None else f"{channel}, in the sheet {recording.sheet!r}"


def as_row(name: str, width: int, recording: Recording, pulses: Pulses) -> str:
    low, high = pulses.rpm_bounds
    rpm, bounds = (
        (f"{pulses.rpm:.6g}", f"{low:.6g} to {high:.6g}") if math.isfinite(pulses.rpm) else ("-", "-")
    )
    confidence = f"{pulses.confidence:.2f}" if math.isfinite(pulses.confidence) else "-"
    notes = [f"warning: {as_flags(note)}" for note in pulses.warnings]
    notes += [f"or: {other}, with {' '.join(flags_of(other))}" for other in pulses.contenders]
    if f"{pulses.rpm_running:.6g}" != f"{pulses.rpm:.6g}":
        notes.append(f"while running: {pulses.rpm_running:.6g} rpm")
    if len(pulses.marks) > 1 and math.isfinite(pulses.rpm):
        notes.append(f"wheel: {wheel_in_words(pulses)}")
    notes.append(f"timed: {recording.duration:.6g} s, by {recording.time_axis}")
    indents: dict[str, Any] = {"initial_indent": "  ", "subsequent_indent": "    ", "break_on_hyphens": False}
    lines = [textwrap.fill(printable(note), 100, **indents) for note in notes]
    cells = [
        f"{printable(name):<{width}}",
        f"{pulses.count:7d}",
        f"{rpm:>10}",
        f"{bounds:<22}",
        f"{confidence:<10}",
        printable(channel_in_words(recording)),
    ]
    return "\n".join(["  ".join(cells), *lines])


def as_json(name: str, recording: Recording, pulses: Pulses) -> str:
    def finite(value: float) -> float | None:
        return value if math.isfinite(value) else None

    result: dict[str, Any] = {
        "file": name,
        "channel": recording.channel,
        "fs": recording.fs,
        "method": pulses.method,
        "count": pulses.count,
        "rpm": finite(pulses.rpm),
        "rpm_bounds": [finite(bound) for bound in pulses.rpm_bounds],
        "missing": pulses.missing,
        "stops": pulses.stops.tolist(),
        "warnings": [as_flags(note) for note in pulses.warnings],
        "rpm_running": finite(pulses.rpm_running),
        "marks": pulses.marks.round(6).tolist(),
        "duration": recording.duration,
        "time_axis": recording.time_axis,
        "confidence": finite(pulses.confidence),
        "alternatives": [
            {
                "count": other.count,
                "rpm": finite(other.rpm),
                "confidence": other.confidence,
                "flags": flags_of(other),
            }
            for other in pulses.alternatives
        ],
    }
    return json.dumps(result, allow_nan=False)
