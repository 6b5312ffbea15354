"""The table and the numbers that sum up a reader's own recording in chapter 9."""

import numpy as np

from ...checks import Array
from ...pulses.result import Pulses
from ...recording import Recording
from ..page import keep, literal, table

MOST_ANGLES_LISTED = 13
"""The angles of more marks than this would crowd the table, so only their number is given."""


def _rpm_text(*values: float) -> str:
    """Return one speed, or the range between two."""
    if np.isnan(values).any():
        return "unknown"
    return " to ".join(f"{value:.6g}" for value in values) + " rpm"


def _marks_text(marks: Array) -> str:
    """Return the number of marks in a turn, with their angles if there are a few."""
    if not 1 < len(marks) <= MOST_ANGLES_LISTED:
        return str(len(marks))
    angles = ", ".join(f"{angle:.4g}°" for angle in marks)
    return f"{len(marks)}, at {angles}"


def summary(name: str, recording: Recording, pulses: Pulses) -> None:
    """Tabulate a result. `name` is Markdown; the file's own text is shown literally."""
    speeds = pulses.speed[np.isfinite(pulses.speed)]
    rows: list[list[object]] = [
        ["file", name],
        ["channel", literal(recording.channel)],
        ["samples", f"{len(recording):,}, over {recording.duration:.6g} s"],
        ["timed by", literal(recording.time_axis)],
        ["pulses seen", pulses.count],
        ["confidence", f"{pulses.confidence:.2f}" if pulses.confidence >= 0 else "nothing was chosen"],
        ["pulses missing", pulses.missing],
        ["marks in a turn", _marks_text(pulses.marks)],
        ["stops", len(pulses.stops)],
        ["**mean speed**", f"**{_rpm_text(pulses.rpm)}**"],
        ["its bounds", _rpm_text(*pulses.rpm_bounds)],
        ["while running", _rpm_text(pulses.rpm_running)],
        ["single revolutions", _rpm_text(speeds.min(), speeds.max()) if speeds.size else "unknown"],
    ]
    table(["quantity", "value"], rows)


def keep_summary(recording: Recording, pulses: Pulses) -> None:
    """Keep the numbers of the table for ``results.json``."""
    speeds = pulses.speed[np.isfinite(pulses.speed)]
    keep(
        samples=len(recording),
        duration_s=recording.duration,
        pulses_seen=pulses.count,
        confidence=pulses.confidence,
        pulses_missing=pulses.missing,
        marks_in_a_turn=len(pulses.marks),
        stops=len(pulses.stops),
        rpm=pulses.rpm,
        rpm_lower_bound=pulses.rpm_bounds[0],
        rpm_upper_bound=pulses.rpm_bounds[1],
        rpm_running=pulses.rpm_running,
        rpm_slowest_revolution=speeds.min() if speeds.size else np.nan,
        rpm_fastest_revolution=speeds.max() if speeds.size else np.nan,
    )
