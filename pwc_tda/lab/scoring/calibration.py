"""How far the counter's confidence and warnings can be trusted, on records that are drawn part by part."""

import warnings
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...checks import Array, PulseWarning
from ...counter.choice import SAME_COUNT
from ...pulses import find_pulses
from ...pulses.result import Pulses
from ..simulator import Case
from .scoreboard import make

BAND_LIMITS = (0, 0.5, 0.7, 0.9, 0.99, 1)
"""The confidences that part the bands. They crowd towards 1, where most answers lie."""

EVEN_SPACING_TOLERANCE_PITCHES = 0.1
"""If every mark is within this of a pitch from the next, the wheel has no tooth missing."""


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


class Band(NamedTuple):
    """The answers in one band of confidence. If it can be trusted, the last two numbers agree."""

    name: str
    answers: int
    mean_confidence: float
    share_right: float


def outcome(kind: str, seed: int) -> Outcome:
    """Count one record with the defaults, and judge the answer."""
    case = make(kind, seed)
    with warnings.catch_warnings(action="ignore", category=PulseWarning):
        pulses = find_pulses(case.samples, case.fs, pulses_per_rev=case.pitches)
    exact = case.counted(pulses.edges) is not None
    has_exact_speed = exact and len(pulses.edges) > 1
    return Outcome(
        exact=exact,
        right=exact or _count_is_near(case, pulses.count),
        confidence=pulses.confidence,
        doubted=any(doubt.kind != "stop" for doubt in pulses.doubts),
        gained=has_exact_speed and _gained_pulses(case, pulses),
        held=_bounds_hold(case, pulses) if has_exact_speed else None,
    )


def _count_is_near(case: Case, count: int) -> bool:
    """Return whether a count is the true one, give or take a pulse or the share `SAME_COUNT`."""
    tolerance = max(1, SAME_COUNT * len(case.edges))
    fewest = np.count_nonzero(~case.optional) - tolerance
    most = len(case.edges) + tolerance
    return bool(fewest <= count <= most)


def _gained_pulses(case: Case, pulses: Pulses) -> bool:
    """Return whether the counter made up for missing pulses, though the wheel lacks none."""
    lacks_none = np.allclose(np.diff(case.edge_places), 1, atol=EVEN_SPACING_TOLERANCE_PITCHES)
    return bool(lacks_none and pulses.missing)


def _bounds_hold(case: Case, pulses: Pulses) -> bool | None:
    """Return whether the bounds hold the true speed, or None if the counter could not know a revolution."""
    was_given_pitches = case.pitches > 1
    has_a_mark_every_pitch = np.allclose(np.diff(case.edge_places), 1)
    if not (was_given_pitches or has_a_mark_every_pitch):
        return None
    low, high = pulses.rpm_bounds
    return bool(low <= _true_rpm(case, pulses.edges) <= high)


def _true_rpm(case: Case, edges: Array) -> float:
    """Return the mean speed between the marks, or between the `edges` where the sensor has its own."""
    numbers = case.marks(edges)
    if numbers is not None:
        return case.rpm(numbers[0], numbers[-1]) / case.pitches
    end_angles = np.interp(edges[[0, -1]], case.times, case.angle)
    return float(60 * np.ptp(end_angles) / np.ptp(edges))


def by_confidence(outcomes: list[Outcome]) -> list[Band]:
    """Sort answers by their confidence, to see how often each band is right. Empty bands are left out."""
    rated = [one for one in outcomes if not np.isnan(one.confidence)]
    confidences = np.array([one.confidence for one in rated])
    are_right = np.array([one.right for one in rated])
    band_numbers = np.searchsorted(BAND_LIMITS[1:-1], confidences, "right")
    bands = []
    for number in np.unique(band_numbers):
        inside = band_numbers == number
        band = Band(
            name=f"{BAND_LIMITS[number]:g} to {BAND_LIMITS[number + 1]:g}",
            answers=int(inside.sum()),
            mean_confidence=confidences[inside].mean(),
            share_right=are_right[inside].mean(),
        )
        bands.append(band)
    return bands
