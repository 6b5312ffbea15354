"""Named wheels and shafts, whose angle and speed are known at every sample, for trying a speed curve."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from ...checks import Array
from ..simulator import Case, Generator, sense
from ..simulator.shafts import turning
from ..simulator.waves import sine_at_random_phase
from ..simulator.wheels import MarkLayout, without

SWAY_SHARE = 0.1
"""A named wheel's speed sways by this share once in a record, so that a constant is no good answer."""

MAX_MARK_WIDTH_PITCHES = 0.5
"""The marks of a named wheel are as wide as their gaps, where there is room for that."""

MAX_SHARE_OF_SPACING = 0.6
"""They fill at most this share of the closest spacing, so that an index tooth stays apart from the next."""


def on_shaft(
    angle: Array, marks: ArrayLike = (0,), widths: ArrayLike = 0.3, pitches: int = 1, play: float = 0.02
) -> Case:
    """Return what an ideal sensor sees of the `marks` of one revolution, at these revolutions."""
    place = angle * pitches
    starts, mark_widths = MarkLayout(pitches, marks, widths).unrolled(place[-1])
    return sense(place, starts, mark_widths, pitches, play=play)


WHEELS: dict[str, tuple[int, Array]] = {
    "60−2": (60, without(60, 58, 59)),
    "36−1": (36, without(36, 35)),
    "36−2": (36, without(36, 34, 35)),
    "36−2−2−2": (36, without(36, 13, 14, 16, 17, 34, 35)),
    "36 with three even gaps": (36, without(36, 10, 11, 22, 23, 34, 35)),
    "24−1−1": (24, without(24, 11, 23)),
    "8−1": (8, without(8, 7)),
    "4−1": (4, without(4, 3)),
    "12+1": (12, np.sort(np.append(np.arange(12), 11.35))),
    "6+1": (6, np.sort(np.append(np.arange(6), 5.3))),
    "70° and 110°": (4, np.array([0, 70, 180, 250]) / 90),
    "zebra tape": (40, np.arange(40) * 40 / 39.6),
    "six magnets": (6, np.array([0, 0.97, 1.91, 2.95, 3.9, 4.83])),
}
"""For each wheel, its pitches and the places of its marks."""


def wheel(rng: Generator, name: str, ripple: float, turns: float = 12, order: float = 2) -> Case:
    """Return a wheel whose speed sways slowly and has `ripple`, with 40 to 120 samples a pitch."""
    pitches, marks = WHEELS[name]
    samples_per_turn = pitches * rng.uniform(40, 120)
    progress = np.linspace(0, 1, int(turns * samples_per_turn))
    rate = (1 + SWAY_SHARE * sine_at_random_phase(rng, progress)) / samples_per_turn
    angle = turning(rng, rate, ripple, order)
    closest_spacing = np.diff(marks, append=pitches).min()
    width = min(MAX_MARK_WIDTH_PITCHES, MAX_SHARE_OF_SPACING * closest_spacing)
    return on_shaft(angle, marks, width, pitches)


def fivefold_run_up(rng: Generator) -> Case:
    """Return one mark a turn, through a fivefold run-up."""
    first_period = rng.uniform(2000, 4000)
    rate = np.linspace(1, 5, num=60_000) / first_period
    return on_shaft(turning(rng, rate))


run_up = fivefold_run_up  # The name by which released notebooks call it.


def torsional(rng: Generator) -> Case:
    """Return sixty even teeth, with a swing of 5% in the speed twice a turn."""
    samples_per_turn = rng.uniform(4000, 7000)
    rate = np.full(70_000, 1 / samples_per_turn)
    angle = turning(rng, rate, ripple=0.05)
    return on_shaft(angle, marks=np.arange(60), widths=0.5, pitches=60)


CURVES: dict[str, tuple[Callable[[Generator], Case], str | None]] = {
    "fivefold run-up": (fivefold_run_up, None),
    "torsional swing": (torsional, None),
    "36−2, cranked": (lambda rng: wheel(rng, "36−2", ripple=0.25), None),
    "zebra tape": (lambda rng: wheel(rng, "zebra tape", ripple=0), "learn"),
    "six magnets": (lambda rng: wheel(rng, "six magnets", ripple=0, turns=40), "learn"),
}
"""Shafts on which to try a speed curve, each with the `marks` that a user would give."""
