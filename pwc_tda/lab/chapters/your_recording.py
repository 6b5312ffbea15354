"""The table, the sentences and the numbers that sum up a reader's own recording in chapter 9."""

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


def _counted(number: int, noun: str) -> str:
    """Return a number with its noun.

    >>> [_counted(number, "edge") for number in (0, 1, 2000)]
    ['no edges', '1 edge', '2,000 edges']
    """
    if number == 0:
        return f"no {noun}s"
    return f"1 {noun}" if number == 1 else f"{number:,} {noun}s"


def _why_no_speed(pulses: Pulses) -> str:
    """Say why a result has no speed."""
    return f"A speed needs at least two edges, and we found {_counted(pulses.count, 'edge')}."


def answer(pulses: Pulses, *, warnings: int) -> str:
    """Give the speed, or say why there is none, and point to any `warnings`."""
    if np.isnan(pulses.rpm):
        return (
            f"**This recording gives no speed.** {_why_no_speed(pulses)} "
            "The section *Warnings* below says what to try."
        )
    speed = f"The mean speed is **{_rpm_text(pulses.rpm)}**, from {_counted(pulses.count, 'pulse')}."
    if not warnings:
        return f"{speed} There are no warnings."
    return f"{speed} Before you use it, read the **{_counted(warnings, 'warning')}** below."


def summary(name: str, recording: Recording, pulses: Pulses, *, is_list: bool = False) -> None:
    """Tabulate a result. `name` is Markdown; the file's own text is shown literally.

    `is_list` says that the file lists the pulses, and holds no signal.
    """
    speeds = pulses.speed[np.isfinite(pulses.speed)]
    rows: list[list[object]] = [
        ["file", name],
        ["channel", literal(recording.channel)],
        ["times listed" if is_list else "samples", f"{len(recording):,}, over {recording.duration:.6g} s"],
        ["timed by", literal(recording.time_axis)],
        ["pulses seen", pulses.count],
        ["confidence", f"{pulses.confidence:.2f}" if pulses.confidence >= 0 else "not estimated"],
        ["pulses missing", pulses.missing],
        ["marks in a turn", _marks_text(pulses.marks)],
        ["stops", len(pulses.stops)],
        ["**mean speed**", f"**{_rpm_text(pulses.rpm)}**"],
        ["its bounds", _rpm_text(*pulses.rpm_bounds)],
        ["while running", _rpm_text(pulses.rpm_running)],
        ["single revolutions", _rpm_text(speeds.min(), speeds.max()) if speeds.size else "unknown"],
    ]
    table(["quantity", "value"], rows)


def describe_diagnostic(pulses: Pulses, *, edge: str, events: str | None) -> tuple[str, str]:
    """Return the caption and the alternative text of the diagnostic plot."""
    has_speed = np.isfinite(pulses.rpm)
    speed = (
        "The curve is the smoothed speed, and each black dot is one turn, timed from edge to edge."
        if has_speed
        else "The plot of the speed is empty, because there are fewer than two edges."
    )
    speed_alt = "a plot of the shaft's speed against time" if has_speed else "an empty plot of the speed"
    if events:
        caption = f"{speed} The file lists the {events} of its pulses, so there is no signal to draw."
        return caption, f"For a file that only lists its pulses, the figure is {speed_alt}."

    rule, measure = ("paper's", "gaps") if pulses.method == "paper" else ("adaptive", "lifetimes")
    signal = (
        "Each true pulse should have one triangle (top), and the split should pass clear between the kept "
        f"{measure} and the rejected ones (middle)."
        if pulses.count
        else "No edge was found. See whether the signal (top) has any pulses, and at which levels."
    )
    caption = f"{signal} {speed} Counted by the {rule} rule, on {edge} edges."
    alt = f"Three rows: the signal with any edges marked, its {measure} with the split, and {speed_alt}."
    return caption, alt


def about_readings(pulses: Pulses, *, is_list: bool) -> str:
    """Say how near another reading came to being chosen, or why there is none to show."""
    if is_list:
        return "This file lists its pulses, and each is taken as true. So there are no readings to compare."
    if pulses.method == "paper":
        return "The paper's rule gives a single reading, so there are no others to compare."
    if not pulses.alternatives:
        return "With this signal and these settings there is only one reading, so there is no choice to show."
    if not pulses.contenders:
        return "No other reading comes close to the one that was chosen."
    runner_up = pulses.contenders[0]
    return (
        f"The next best reading has {_counted(runner_up.count, 'pulse')}, and a confidence of "
        f"{runner_up.confidence:.2f}. To take it, set `expect={runner_up.count}`."
    )


def findings(pulses: Pulses, *, warnings: int) -> str:
    """Sum up a result as a list in Markdown."""
    if np.isnan(pulses.rpm):
        return (
            f"- This recording gives no speed. {_why_no_speed(pulses)}\n"
            "- Look at Figure 9.1, and then follow the advice under *If there is no speed*."
        )
    low, high = pulses.rpm_bounds
    upper = f"an upper bound of {_rpm_text(high)}" if np.isfinite(high) else "no upper bound"
    points = [
        f"The mean speed is {_rpm_text(pulses.rpm)}, with a lower bound of {_rpm_text(low)} and {upper}."
    ]
    count = f"It rests on {_counted(pulses.count, 'pulse')}"
    if pulses.missing:
        count += f", and allows for {pulses.missing:,} more that the rhythm implies"
    points.append(f"{count}.")
    if pulses.confidence >= 0:
        points[-1] += f" The confidence in that count is {pulses.confidence:.2f}."
    if len(pulses.stops):
        points.append(
            f"The pulses show {_counted(len(pulses.stops), 'stop')}. "
            f"While the shaft runs, its mean speed is {_rpm_text(pulses.rpm_running)}."
        )
    if warnings:
        points.append(f"The recording drew {_counted(warnings, 'warning')}, which you should settle first.")
    else:
        points.append(
            "Nothing drew a warning. The speed still depends on the clock, and on `pulses_per_rev`."
        )
    return "\n".join(f"- {point}" for point in points)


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
