"""Reasons to doubt a count, as plain sentences."""

import numpy as np

from ..checks import Array, Doubt
from .survey import Survey

WARNING_CONFIDENCE = 0.95
"""A confidence under this draws a warning."""

SAME_SPEED_SHARE = 0.002
"""Two readings have the same speed if it differs by less than this share."""

COARSE_SHARE_OF_RUNS = 0.05
"""Sampling is coarse if this share of the runs last one sample."""

MOST_RISING_VALUES = 4
"""More values than this, each above the last, are no signal."""


def about_values(overview: Survey, threshold: float | None, holes: Array) -> list[Doubt]:
    """Check the samples themselves. `holes` has the start and the end of each stretch that is missing."""
    doubts = []
    lowest, highest = np.nanmin(overview.lows), np.nanmax(overview.highs)
    if overview.missing:
        text = (
            f"Samples are missing (empty, NaN or infinite): {overview.missing} in all. "
            "The level is held across them, so a pulse inside such a hole is not seen."
        )
        doubts.append(Doubt(text, kind="missing samples", times=tuple(holes[::2].tolist())))
    if lowest == highest:
        text = f"The signal is constant at {lowest:g}, so it has no pulses. Check the channel."
    elif len(overview.picks) > MOST_RISING_VALUES and (np.diff(overview.picks) > 0).all():
        text = (
            "The values only ever rise. If they are the times of pulses, give --events times, or call "
            "pulses_from_times."
        )
    elif threshold is not None and not lowest <= threshold < highest:
        text = f"The threshold {threshold:g} is outside the signal's range, {lowest:g} to {highest:g}."
    else:
        return doubts
    return [*doubts, Doubt(text, kind="no signal")]


def low_confidence(confidence: float) -> str:
    """Return the reason to name a runner-up that holds much of the belief."""
    return f"The samples allow more than one reading, and this one has a confidence of {confidence:.2f}."


def about_another_reading(reason: str, own_rpm: float, count: int, rpm: float) -> Doubt:
    """Give the `reason`, then another reading's `count` and `rpm`, and the option that selects it."""
    other = f"{count} pulses" + (f" and {rpm:.6g} rpm" if rpm > 0 else "")
    advice = "Check the plot."
    if abs(rpm - own_rpm) <= SAME_SPEED_SHARE * own_rpm:
        advice = "The speed holds either way; check the plot if the count matters."
    text = f"{reason} {advice} Another reading has {other}; for that, give expect={count}."
    return Doubt(text, rpm=rpm, kind="another reading")


def about_nothing() -> Doubt:
    """Say why a signal that does change level has no pulses."""
    return Doubt(
        "No pulses stand out from the noise. If the plot shows some, give their rough number as expect, "
        "or split=0 to keep every level change.",
        kind="no pulses",
    )


def is_coarse(run_samples: Array) -> bool:
    """Tell from the samples that each pulse and each gap lasts whether some may fall between samples."""
    single_samples = np.count_nonzero(run_samples <= 1)
    return bool(single_samples / max(len(run_samples), 1) > COARSE_SHARE_OF_RUNS)


def about_sampling() -> Doubt:
    """Say that pulses may have fallen between samples."""
    text = (
        "There are too few samples a pulse: some pulses or gaps last one sample, so others may have "
        "fallen between samples. Record at a higher rate."
    )
    return Doubt(text, kind="coarse sampling")


def about_paper(edges: int, adaptive: int) -> list[Doubt]:
    """Compare the paper's count with the adaptive rule's, which may have one more edge at the start."""
    text = (
        f"The paper's rule and the adaptive rule disagree, with {edges} and {adaptive} edges. One "
        "threshold and one split may not suit the whole record; give a threshold, or use the adaptive method."
    )
    return [] if 0 <= adaptive - edges <= 1 else [Doubt(text, abs(adaptive - edges), kind="rules disagree")]
