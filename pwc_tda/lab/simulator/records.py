"""Building a record from its recipe: first the ideal signal, then the sensor and the faults."""

from dataclasses import dataclass, replace

import numpy as np

from ...checks import Array
from . import faults
from .case import Case, Generator, log_uniform, sense
from .recipes import RARE, STEP_SENSORS, Recipe, draw
from .sensors import RARE_SENSORS, SENSORS
from .shafts import RARE_SHAFTS, SHAFTS, Shaft
from .wheels import RARE_WHEELS, WHEELS

MAX_RECORD_SAMPLES = 200_000
"""A longer record is drawn again, so that thousands of them can be counted in minutes."""

MIN_RECORD_SAMPLES = 50
"""A shaft's run is sampled more finely if it would otherwise be too short to pass for a recording."""

MIN_RUN_SAMPLES = 4
"""The samples that the shortest pulse or gap lasts at least, unless a part asks for more."""

COARSE_RUN_SAMPLES = 1.2
"""The same in a coarsely sampled record. It is over 1, so that no pulse falls between two samples."""

MIN_RUN_SAMPLES_BY_PART = {
    "chopped": 60,
    "switching": 40,
    "sparks": 20,
    "glint": 20,
    "spikes": 15,
    "struck": 15,
    "flips": 12,
    "ringing": 12,
    "bounce": 12,
    "glitches": 12,
    "noise": 12,
    "ragged": 12,
    "overshoot": 12,
    "blip": 8,
    "pin": 8,
}
"""The samples that the shortest pulse or gap must last, for these faults and sensors to be told from it."""

NARROW_DUTY = 0.3
"""A mark that takes up less of its pitch than this is narrow."""

PARTS_THAT_NEED_NARROW_MARKS = {"blip", "struck", "pin", "glint", "sparks"}
"""These sensors and faults belong to a small magnet, a strip of tape or a spark."""

SINE_SENSORS = {"sine", "reluctance"}
"""These are high for half of each pitch, whatever the mark's width."""

SHAFTS_THAT_REST_AT_WHOLE_PITCHES = {"moves", "arrivals", "few"}
"""On these, the marks are placed so that the shaft rests between two of them."""

END_MARGIN_PITCHES = 0.6
"""A sensor or a fault can hide an edge that is this near an end of the record, so it need not be found."""

MIXED_STREAM = 100
"""Joined to the seed of `mixed`, so that it shares no random numbers with a named kind."""

CLEAN_STREAM = 101
"""Joined to the seed of `clean`, so that its records are not those of `mixed`."""

RARE_STREAM = 102
"""Joined to the seed of `rare`, so that its records are not those of the other two."""


def mixed(seed: int) -> tuple[Recipe, Case]:
    """Return a recipe with every part drawn at random, and its record."""
    rng = np.random.default_rng([seed, MIXED_STREAM])
    recipe = draw(rng)
    return recipe, simulate(recipe, rng)


def clean(seed: int) -> tuple[Recipe, Case]:
    """Return any shaft and wheel at a logic input, with no fault: every rise is a pulse."""
    rng = np.random.default_rng([seed, CLEAN_STREAM])
    drawn = draw(rng)
    recipe = Recipe(drawn.shaft, drawn.wheel or "one")
    return recipe, simulate(recipe, rng)


def rare(seed: int) -> tuple[Recipe, Case]:
    """Return one of the `RARE` recipes, each in turn, and its record."""
    rng = np.random.default_rng([seed, RARE_STREAM])
    recipe = RARE[seed % len(RARE)]
    return recipe, simulate(recipe, rng)


def simulate(recipe: Recipe, rng: Generator) -> Case:
    """Return a record of that recipe, with sizes and strengths drawn at random."""
    case = _ideal_record(recipe, rng)
    if recipe.wheel is None:
        return _without_pulses(rng, case)

    at_the_mark = faults.AT_THE_MARK | faults.RARE_AT_THE_MARK
    stages = [at_the_mark[name] for name in recipe.faults if name in at_the_mark]
    stages.append((SENSORS | RARE_SENSORS)[recipe.sensor])
    stages += [faults.ON_THE_LINE[name] for name in recipe.faults if name in faults.ON_THE_LINE]
    for stage in stages:
        case = case.with_samples(stage(rng, case))
    return case if recipe.sensor == "logic" else _through_a_converter(rng, case)


def _through_a_converter(rng: Generator, case: Case) -> Case:
    """Add what any analog input adds: a little noise, and sometimes coarse rounding."""
    sigma = log_uniform(rng, 0.001, 0.03)
    case = case.with_samples(case.samples + rng.normal(0, sigma, len(case.samples)))
    is_rounded = rng.random() < 0.25
    return case.with_samples(faults.rounding(rng, case)) if is_rounded else case


@dataclass(frozen=True, eq=False)
class _Machine:
    """A shaft with its marks: where each starts and how wide it is, and the pitches in a revolution."""

    shaft: Shaft
    starts: Array
    widths: Array
    pitches: int

    @property
    def shortest_run(self) -> float:
        """The time that the shortest pulse or gap takes, in the shaft's unit."""
        mark_widths = self.widths[:-1]
        gap_widths = np.diff(self.starts) - mark_widths
        periods = self.shaft.periods_at(self.starts[:-1])
        return (np.minimum(mark_widths, gap_widths) * periods).min()


def _ideal_record(recipe: Recipe, rng: Generator) -> Case:
    """Put the wheel on the shaft, and sample it finely enough for the sensor and the faults."""
    min_run_samples = _min_run_samples(recipe, rng)
    while True:
        machine = _draw_machine(recipe, rng)
        shaft = machine.shaft
        run_samples = _draw_run_samples(rng, min_run_samples, pitch_count=len(shaft.periods))
        samples_per_unit = run_samples / machine.shortest_run
        if samples_per_unit * shaft.duration < MAX_RECORD_SAMPLES:
            break
    samples_per_unit = max(samples_per_unit, MIN_RECORD_SAMPLES / shaft.duration)

    first_place = rng.uniform(0, 0.6)
    last_place = len(shaft.periods) - rng.uniform(0, 0.6)
    place = shaft.places(first_place, last_place, samples_per_unit)

    user_gives_pitches = rng.random() < 0.7
    is_spotless = recipe.sensor == "logic" and not recipe.faults
    return sense(
        place,
        machine.starts,
        machine.widths,
        pitches=machine.pitches if user_gives_pitches else 1,
        margin=0 if is_spotless else END_MARGIN_PITCHES,
    )


def _min_run_samples(recipe: Recipe, rng: Generator) -> float:
    """Return the fewest samples that the shortest pulse or gap may last."""
    needed = max(MIN_RUN_SAMPLES_BY_PART.get(part, 0) for part in (recipe.sensor, *recipe.faults))
    if needed:
        return needed
    may_be_coarse = recipe.sensor in ("logic", "square") and recipe.wheel == "one" and not recipe.faults
    is_coarse = may_be_coarse and rng.random() < 0.3
    return COARSE_RUN_SAMPLES if is_coarse else MIN_RUN_SAMPLES


def _draw_run_samples(rng: Generator, min_run_samples: float, pitch_count: int) -> float:
    """Draw the samples in the shortest pulse or gap. A record of few pulses may have very many."""
    is_coarse = min_run_samples == COARSE_RUN_SAMPLES
    max_oversampling = 2 if is_coarse else 12 + 2000 / pitch_count**2
    return min_run_samples * log_uniform(rng, 1, max_oversampling)


def _draw_machine(recipe: Recipe, rng: Generator) -> _Machine:
    """Draw the recipe's wheel and shaft, and lay the wheel's marks along the whole run."""
    needs_narrow_marks = not PARTS_THAT_NEED_NARROW_MARKS.isdisjoint([recipe.sensor, *recipe.faults])
    is_narrow = needs_narrow_marks or rng.random() < 0.4
    duty = log_uniform(rng, 0.02, NARROW_DUTY) if is_narrow else rng.uniform(0.3, 0.6)
    if recipe.sensor in SINE_SENSORS:
        duty = 0.5
    is_upright = needs_narrow_marks or rng.random() < 0.8
    draw_layout = (WHEELS | RARE_WHEELS)[recipe.wheel or "one"]
    layout = draw_layout(rng, duty if is_upright else 1 - duty)

    pattern_pitches = min(layout.pitches, layout.repeats_after)
    pitches_wanted = int(log_uniform(rng, 10, 300))
    pitches_to_show_pattern = int(pattern_pitches * log_uniform(rng, 3, 15))
    draw_shaft = (SHAFTS | RARE_SHAFTS)[recipe.shaft]
    shaft = draw_shaft(rng, max(pitches_wanted, pitches_to_show_pattern))

    if recipe.shaft in SHAFTS_THAT_REST_AT_WHOLE_PITCHES:
        already_turned = -0.005  # Each mark starts just after a place of rest.
    else:
        already_turned = rng.uniform(0, pattern_pitches)
    starts, widths = layout.unrolled(len(shaft.periods), already_turned)

    pulses_last_a_fixed_time = duty < NARROW_DUTY and recipe.sensor in STEP_SENSORS and rng.random() < 0.3
    if pulses_last_a_fixed_time:
        periods = shaft.periods_at(starts)
        widths = widths * periods.min() / periods
    return _Machine(shaft, starts, widths, layout.pitches)


def _without_pulses(rng: Generator, case: Case) -> Case:
    """Return a record of an idle input, whose truth is that it has no edges."""
    samples = _idle_input(rng)
    return replace(
        case,
        samples=samples,
        place=np.zeros(len(samples)),
        edges=np.empty(0),
        edge_places=np.empty(0),
        slack=np.empty(0),
        optional=np.empty(0, bool),
    )


def _idle_input(rng: Generator) -> Array:
    """Return what an idle input shows: white or slow noise, perhaps coarsely rounded or drifting."""
    size = int(log_uniform(rng, 500, 30_000))
    blur_samples = log_uniform(rng, 1, size / 300)
    slow_noise = faults.smooth_noise(rng, size, blur_samples)
    has_slow_noise = rng.random() < 0.4
    white_sigma = log_uniform(rng, 0.02, 1)
    samples = rng.normal(0, white_sigma, size)
    if has_slow_noise:
        samples += slow_noise

    drift_sigmas = rng.choice([0, 0, 5])
    samples = samples / samples.std() + np.linspace(0, drift_sigmas, size)

    is_rounded = rng.random() < 0.4
    if not is_rounded:
        return samples
    step_sigmas = rng.uniform(1, 4)
    zero_offset = rng.random()
    return np.round(samples / step_sigmas + zero_offset)
