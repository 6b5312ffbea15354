"""How far the counter's confidence and warnings can be trusted, on records that are drawn part by part."""

import warnings
from dataclasses import dataclass

import numpy as np

from ...checks import Array, PulseWarning
from ...counter.choice import SAME_COUNT
from ...pulses import find_pulses
from ..simulator import Case
from .scoreboard import make

BANDS = (0, 0.5, 0.7, 0.9, 0.99, 1)
"""The edges of the bands of confidence."""


@dataclass(frozen=True)
class Outcome:
    """What became of one record.

    Attributes
    ----------
    exact
        Whether every mark has one edge, and there is no other.
    right
        Whether the count is right give or take a pulse or 0.2%, which is what `confidence` is about.
    doubted
        Whether there is a warning, other than that of a stop.
    gained
        Whether pulses were added to an exact count of a wheel that lacks none.
    held
        Whether the bounds hold the true speed. None unless the count is exact and the pitches were given.
    """

    exact: bool
    right: bool
    confidence: float
    doubted: bool
    gained: bool
    held: bool | None


def outcome(kind: str, seed: int) -> Outcome:
    """Count one record with the defaults, and mark the answer."""
    case = make(kind, seed)
    with warnings.catch_warnings(action="ignore", category=PulseWarning):
        pulses = find_pulses(case.samples, case.fs, pulses_per_rev=case.pitches)
    marks, slack = case.counted(pulses.edges), max(1, SAME_COUNT * len(case.edges))
    near = np.count_nonzero(~case.optional) - slack <= pulses.count <= len(case.edges) + slack
    doubted = any(doubt.kind != "stop" for doubt in pulses.doubts)
    gained, held = False, None
    if marks is not None and len(marks) > 1:
        gained = bool(np.allclose(np.diff(case.turns), 1, atol=0.1) and pulses.missing)
        if case.pitches > 1 or np.allclose(np.diff(case.turns), 1):
            low, high = pulses.rpm_bounds
            held = bool(low <= _true_rpm(case, pulses.edges) <= high)
    return Outcome(
        marks is not None, marks is not None or bool(near), pulses.confidence, doubted, gained, held
    )


def _true_rpm(case: Case, edges: Array) -> float:
    """Return the mean speed between the marks, or between the `edges` where the sensor has its own."""
    if (marks := case.marks(edges)) is not None:
        return case.rpm(marks[0], marks[-1]) / case.pitches
    return float(60 * np.ptp(np.interp(edges[[0, -1]], case.times, case.angle)) / np.ptp(edges))


def by_confidence(outcomes: list[Outcome]) -> list[tuple[str, int, float, float]]:
    """Return each band of confidence that has answers: their number, mean confidence and share right."""
    belief, right = np.array([(one.confidence, one.right) for one in outcomes if one.confidence >= 0]).T
    band = np.searchsorted(BANDS[1:-1], belief, "right")
    return [
        (
            f"{BANDS[k]:g} to {BANDS[k + 1]:g}",
            int(np.sum(band == k)),
            belief[band == k].mean(),
            right[band == k].mean(),
        )
        for k in np.unique(band)
    ]
