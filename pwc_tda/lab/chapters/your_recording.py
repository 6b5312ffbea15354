"""Chapter 9."""

import numpy as np

from ...pulses.result import Pulses
from ...recording import Recording
from ..page import literal, table


def _rpm(*values: float) -> str:
    return "unknown" if np.isnan(values).any() else " to ".join(f"{value:.6g}" for value in values) + " rpm"


def summary(name: str, recording: Recording, pulses: Pulses) -> None:
    """Tabulate a result. `name` is Markdown; the file's own text is shown literally."""
    speeds, marks = pulses.speed[np.isfinite(pulses.speed)], pulses.marks
    angles = ", at " + ", ".join(f"{angle:.4g}°" for angle in marks) if 1 < len(marks) <= 13 else ""
    rows: list[list[object]] = [
        ["file", name],
        ["channel", literal(recording.channel)],
        ["samples", f"{len(recording):,}, over {recording.duration:.6g} s"],
        ["timed by", literal(recording.time_axis)],
        ["pulses seen", pulses.count],
        ["confidence", f"{pulses.confidence:.2f}" if pulses.confidence >= 0 else "nothing was chosen"],
        ["pulses missing", pulses.missing],
        ["marks in a turn", f"{len(marks)}{angles}"],
        ["stops", len(pulses.stops)],
        ["**mean speed**", f"**{_rpm(pulses.rpm)}**"],
        ["its bounds", _rpm(*pulses.rpm_bounds)],
        ["while running", _rpm(pulses.rpm_running)],
        ["single revolutions", _rpm(speeds.min(), speeds.max()) if speeds.size else "unknown"],
    ]
    table(["quantity", "value"], rows)
