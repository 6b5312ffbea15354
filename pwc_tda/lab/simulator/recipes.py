"""Recipes, which name the parts of a record."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from . import faults
from .case import Generator
from .sensors import SENSORS
from .shafts import SHAFTS
from .wheels import WHEELS

FAULTS = faults.AT_THE_MARK | faults.ON_THE_LINE

STEPS = {"logic", "square", "soft"}
RHYTHMLESS = {"irregular", "arrivals", "few"}
ECHOES = {"glint", "sparks", "chopped"}


@dataclass(frozen=True)
class Recipe:
    """The names of a record's parts. With no `wheel`, the sensor sees nothing pass."""

    shaft: str = "steady"
    wheel: str | None = "one"
    sensor: str = "logic"
    faults: Sequence[str] = ()

    def __str__(self) -> str:
        return ", ".join([self.shaft, self.wheel or "no pulses", self.sensor, *self.faults])


def draw(rng: Generator) -> Recipe:
    """Draw each part, and then leave out the faults that cannot arise or that nobody could see through."""
    shaft = str(rng.choice([*SHAFTS, "steady", "steady", "few", "few"]))
    wheel = "one" if shaft in RHYTHMLESS else str(rng.choice([*WHEELS, "gap", *["one"] * 7]))
    sensor = str(rng.choice([*SENSORS, *["logic"] * 5, "square", "square", "soft", "sine"]))
    possible = set(FAULTS)
    if sensor == "logic":
        possible -= set(faults.ON_THE_LINE)
    if sensor not in STEPS:
        possible -= {*faults.AT_THE_MARK, "two_heights", "overshoot", "ragged", "switching"}
    if shaft in RHYTHMLESS or wheel != "one":
        possible -= {*ECHOES, "crosstalk"}
    # A fault that few records can have is drawn more often where it can arise.
    names = sorted(possible)
    odds = np.array([3 if name in (*ECHOES, "crosstalk", "bounce") else 1 for name in names])
    chosen = set(rng.choice(names, rng.choice([0, 1, 1, 1, 2, 2]), replace=False, p=odds / odds.sum()))
    if len(chosen & ECHOES) > 1:
        chosen.remove(min(chosen))
    return Recipe(shaft, wheel if rng.random() > 0.04 else None, sensor, [f for f in FAULTS if f in chosen])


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
