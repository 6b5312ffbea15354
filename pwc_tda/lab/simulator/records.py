"""Building a record from its recipe."""

from dataclasses import replace

import numpy as np

from . import faults
from .case import Case, Generator, log_uniform, sense
from .recipes import FAULTS, RARE, STEP_SENSORS, Recipe, draw
from .sensors import RARE_SENSORS, SENSORS
from .shafts import RARE_SHAFTS, SHAFTS
from .wheels import RARE_WHEELS, WHEELS

LONGEST = 200_000
"""A record of more samples is drawn again."""

LEAST = {"chopped": 60, "sparks": 20, "glint": 20, "switching": 40, "spikes": 15, "struck": 15, "blip": 8}
LEAST |= {"pin": 8, "flips": 12}
LEAST |= dict.fromkeys(["ringing", "bounce", "glitches", "noise", "ragged", "overshoot"], 12)
"""The samples that the shortest pulse or gap must last, for these to be told from it."""


def simulate(recipe: Recipe, rng: Generator) -> Case:
    """Return a record of that recipe, with sizes and strengths drawn at random."""
    case = _ideal(recipe, rng)
    if recipe.wheel is None:
        return _no_pulses(rng, case)
    at_the_mark = faults.AT_THE_MARK | faults.RARE_AT_THE_MARK
    for fault in (name for name in recipe.faults if name in at_the_mark):
        case = case.seen_as(at_the_mark[fault](rng, case))
    case = case.seen_as((SENSORS | RARE_SENSORS)[recipe.sensor](rng, case))
    for fault in (name for name in recipe.faults if name in faults.ON_THE_LINE):
        case = case.seen_as(FAULTS[fault](rng, case))
    if recipe.sensor != "logic":
        case = case.seen_as(case.samples + rng.normal(0, log_uniform(rng, 0.001, 0.03), len(case.samples)))
        case = case.seen_as(faults.rounding(rng, case)) if rng.random() < 0.25 else case
    return case


def mixed(seed: int) -> tuple[Recipe, Case]:
    """Return the recipe and the record of that seed."""
    rng = np.random.default_rng([seed, 100])
    recipe = draw(rng)
    return recipe, simulate(recipe, rng)


def clean(seed: int) -> tuple[Recipe, Case]:
    """Return any shaft and wheel at a logic input, with no fault: every rise is a pulse."""
    rng = np.random.default_rng([seed, 101])
    recipe = draw(rng)
    recipe = Recipe(recipe.shaft, recipe.wheel or "one")
    return recipe, simulate(recipe, rng)


def rare(seed: int) -> tuple[Recipe, Case]:
    """Return one of the `RARE` recipes, each in turn, and its record."""
    recipe = RARE[seed % len(RARE)]
    return recipe, simulate(recipe, np.random.default_rng([seed, 102]))


def _ideal(recipe: Recipe, rng: Generator) -> Case:
    """Put the wheel on the shaft, and sample it finely enough for the sensor and the faults."""
    least: float = max(LEAST.get(part, 0) for part in (recipe.sensor, *recipe.faults))
    spotless = recipe.sensor == "logic" and not recipe.faults
    coarse = recipe.sensor in ("logic", "square") and recipe.wheel == "one" and not recipe.faults
    least = least or (1.2 if coarse and rng.random() < 0.3 else 4)
    narrow = recipe.sensor in ("blip", "struck", "pin") or {"glint", "sparks"} & set(recipe.faults)
    while True:
        duty = log_uniform(rng, 0.02, 0.3) if narrow or rng.random() < 0.4 else rng.uniform(0.3, 0.6)
        duty = 0.5 if recipe.sensor in ("sine", "reluctance") else duty
        make_wheel = (WHEELS | RARE_WHEELS)[recipe.wheel or "one"]
        wheel = make_wheel(rng, duty if narrow or rng.random() < 0.8 else 1 - duty)
        repeat = min(wheel.pitches, wheel.span or wheel.pitches)
        count = max(int(log_uniform(rng, 10, 300)), int(repeat * log_uniform(rng, 3, 15)))
        shaft = (SHAFTS | RARE_SHAFTS)[recipe.shaft](rng, count)
        count = len(shaft.periods)
        # A shaft that rests at whole pitches does so between two marks.
        between = recipe.shaft in ("moves", "arrivals", "few")
        starts, widths = wheel.unrolled(count, -0.005 if between else rng.uniform(0, repeat))
        took = shaft.periods[starts.astype(int).clip(0, count - 1)]
        if duty < 0.3 and recipe.sensor in STEP_SENSORS and rng.random() < 0.3:  # Pulses of a fixed time.
            widths = widths * took.min() / took
        shortest = (np.minimum(widths[:-1], np.diff(starts) - widths[:-1]) * took[:-1]).min()
        scale = least * log_uniform(rng, 1, 2 if least < 2 else 12 + 2000 / count**2) / shortest
        if scale * shaft.duration < LONGEST:
            break
    place = shaft.places(rng.uniform(0, 0.6), count - rng.uniform(0, 0.6), max(scale, 50 / shaft.duration))
    told = wheel.pitches if rng.random() < 0.7 else 1
    return sense(place, starts, widths, told, margin=0 if spotless else 0.6)


def _no_pulses(rng: Generator, case: Case) -> Case:
    """Return what an idle input shows: white or slow noise, perhaps coarsely rounded or drifting."""
    size = int(log_uniform(rng, 500, 30_000))
    slow = faults.smooth_noise(rng, size, log_uniform(rng, 1, size / 300)) * (rng.random() < 0.4)
    samples = slow + rng.normal(0, log_uniform(rng, 0.02, 1), size)
    samples = samples / samples.std() + np.linspace(0, rng.choice([0, 0, 5]), size)
    samples = np.round(samples / rng.uniform(1, 4) + rng.random()) if rng.random() < 0.4 else samples
    none = np.empty(0)
    return replace(
        case, samples=samples, edges=none, turns=none, slack=none, optional=none > 0, place=np.zeros(size)
    )
