"""Recipes, which name the parts of a record: its shaft, its wheel, its sensor and its faults."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from . import faults
from .case import Generator
from .sensors import SENSORS
from .shafts import SHAFTS
from .wheels import WHEELS

FAULTS = faults.AT_THE_MARK | faults.ON_THE_LINE
"""Every fault that may be drawn, in the order in which they are applied."""

STEP_SENSORS = {"logic", "square", "soft"}
"""The sensors whose output steps between two levels."""

RHYTHMLESS_SHAFTS = {"irregular", "arrivals", "few"}
"""The shafts that keep no beat, so that no pattern of marks could be recognised on them."""

ECHO_FAULTS = {"glint", "sparks", "chopped"}
"""The faults that add false pulses to every true one. Only a beat tells the two apart."""

FAULTS_THAT_NEED_STEPS = {*faults.AT_THE_MARK, "two_heights", "overshoot", "ragged", "switching"}
"""These arise only in a signal of two levels, or can be seen through only there."""

FAULTS_THAT_NEED_A_BEAT = {*ECHO_FAULTS, "crosstalk"}
"""These can be seen through only where a single mark keeps a beat."""

FAVOURED_FAULTS = {*FAULTS_THAT_NEED_A_BEAT, "bounce"}
"""Few records can have these, so they are drawn more often where they can arise."""

FAVOURED_ODDS = 3
"""How many times as likely a favoured fault is as any other."""

NO_PULSES_SHARE = 0.04
"""The share of records that hold no pulse, from which the counter learns to find none."""


@dataclass(frozen=True)
class Recipe:
    """The names of a record's parts. With no `wheel`, the sensor sees nothing pass.

    >>> print(Recipe(shaft="run-up", faults=["bounce"]))
    run-up, one, logic, bounce
    """

    shaft: str = "steady"
    wheel: str | None = "one"
    sensor: str = "logic"
    faults: Sequence[str] = ()

    def __str__(self) -> str:
        return ", ".join([self.shaft, self.wheel or "no pulses", self.sensor, *self.faults])


def draw(rng: Generator) -> Recipe:
    """Return a recipe at random, with no fault that cannot arise or that nobody could see through."""
    # A name that is listed again is drawn more often.
    shaft = str(rng.choice([*SHAFTS, "steady", "steady", "few", "few"]))
    wheel = "one" if shaft in RHYTHMLESS_SHAFTS else str(rng.choice([*WHEELS, "gap", *["one"] * 7]))
    sensor = str(rng.choice([*SENSORS, *["logic"] * 5, "square", "square", "soft", "sine"]))
    fault_names = _draw_faults(rng, _possible_faults(shaft, wheel, sensor))
    has_pulses = rng.random() > NO_PULSES_SHARE
    return Recipe(shaft, wheel if has_pulses else None, sensor, fault_names)


def _possible_faults(shaft: str, wheel: str, sensor: str) -> list[str]:
    """Return the faults that suit these parts, in alphabetical order."""
    possible = set(FAULTS)
    if sensor == "logic":
        possible -= set(faults.ON_THE_LINE)
    if sensor not in STEP_SENSORS:
        possible -= FAULTS_THAT_NEED_STEPS
    if shaft in RHYTHMLESS_SHAFTS or wheel != "one":
        possible -= FAULTS_THAT_NEED_A_BEAT
    return sorted(possible)


def _draw_faults(rng: Generator, possible: list[str]) -> list[str]:
    """Return up to two of the `possible` faults, of which at most one is an echo."""
    odds = np.array([FAVOURED_ODDS if name in FAVOURED_FAULTS else 1 for name in possible])
    fault_count = rng.choice([0, 1, 1, 1, 2, 2])
    chosen = set(rng.choice(possible, fault_count, replace=False, p=odds / odds.sum()))
    if len(chosen & ECHO_FAULTS) > 1:
        chosen.remove(min(chosen))
    return [name for name in FAULTS if name in chosen]


RARE = (
    Recipe("few", faults=["bounce"]),  # A key, which is here twice since it is so common.
    Recipe("few", faults=["bounce"]),
    Recipe("ripple", "gap", "reluctance"),  # An engine's crank.
    Recipe("run-up", "one", "blip", ["crosstalk", "fading"]),  # Its cam.
    Recipe("steady", "swinging"),  # Pulse-width modulation.
    Recipe("run-up", faults=["sparks"]),  # An ignition coil.
    Recipe("coast-down", "one", "pin"),  # A turbine's once-a-turn pick-up.
    Recipe("steady", "fine"),  # A scope's capture of an encoder.
    Recipe("run-up", "fine", "sine"),  # The same, ahead of its comparator.
    Recipe("steady", "one", "square", ["two_heights"]),  # Magnets, of which one is stronger.
    Recipe("flurry"),  # A meter, and a kettle.
    Recipe("steady", faults=["chopped"]),  # A fan.
    Recipe("steady", "even", "coupled"),  # Blades over a photocell, on a sound card.
    Recipe("steady", faults=["flips"]),  # A long cable.
)
"""Signals that are common in the field, but that the mix seldom draws, or never."""
