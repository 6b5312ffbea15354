"""What spoils a signal. Each fault takes a case, and returns its samples with the fault added.

A step is the height of a usual pulse, which is 1. A run is a pulse, or the gap between two.
"""

from collections.abc import Callable

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.signal import lfilter

from ...checks import Array
from .case import Case, Generator, log_uniform
from .waves import sine_at_random_phase

Fault = Callable[[Generator, Case], Array]

GLITCH_CLEARANCE_RUNS = 0.3
"""A glitch keeps this share of the shortest run from any edge or other glitch, or it would move that one."""

MAX_GLINT_MARK_PITCHES = 0.12
"""A glint is sized as if the mark were no wider than this, since a reflection is small beside any tape."""

SPARK_SHARE_THAT_MUST_FIT = 0.7
"""A further spark fires only if this share of its cycle fits in the pulse, so that none is cut short."""

MIN_CROSSTALK_TOOTH_SAMPLES = 12
"""The teeth of the other wheel are kept about this far apart, so that the sampling resolves them."""

SHARP_JUMP_STEPS = 0.9
"""A signal that jumps by more than this between two samples has sharp edges, and bears more noise."""

MIN_RUN_SAMPLES_FOR_STRONG_HUM = 20
"""Only where the runs are longer than this can a step be told from hum that is nearly as tall."""

MIN_HUM_CYCLE_SAMPLES = 2.05
"""Hum stays just below half of the sampling rate, above which it would alias."""

NOISE_POINTS_PER_SIGMA = 3
"""Slow noise is drawn at this many points to the width of its blur, and interpolated, which is quicker."""

SPARE_NOISE_POINTS = 30
"""These are drawn beyond the record, so that even very slow noise has a deviation to be scaled by."""

MIN_BLUR_POINTS = 0.3
"""A narrower blur than this would leave the noise as it is."""


def ringing(rng: Generator, case: Case, reach: float | None = None) -> Array:
    """The paper's model: each sample is read off its place, by up to `reach` pitches."""
    if reach is None:
        narrowest_run = np.diff(case.flanks).min()
        reach = narrowest_run * rng.uniform(0.02, 0.25)
    displacements = rng.uniform(-reach, reach, len(case.place))
    return case.level(case.place + displacements)


def bounce(rng: Generator, case: Case) -> Array:
    """A contact that opens again a few times, after some of its changes or all."""
    burst_samples = case.shortest * log_uniform(rng, 0.02, 0.35) + 2
    crowding = rng.uniform(0.3, 2)  # Below 1 the bounces crowd towards the burst's end, above 1 its start.
    lots = rng.random(len(case.changes))
    bouncing_share = log_uniform(rng, 0.05, 3)

    samples = case.samples.copy()
    ideal = case.level(case.place)
    for change in case.changes[lots < bouncing_share]:
        bounce_count = int(log_uniform(rng, 1, 7))
        delays = burst_samples * rng.random(2 * bounce_count) ** crowding
        flip_samples = np.sort(change + 1 + delays).astype(int)
        for start, stop in flip_samples.reshape(-1, 2):
            samples[start:stop] = 1 - ideal[change]
    return samples


def glitches(rng: Generator, case: Case, rate: float | None = None, longest: float | None = None) -> Array:
    """Spikes and drop-outs away from the edges: `rate` a pulse, of up to `longest` of the shorter state."""
    if rate is None:
        rate = log_uniform(rng, 0.02, 1.5)
    if longest is None:
        longest = rng.choice([0.2, 0.2, 0.5])
    least_size = rng.choice([0, 0, 0.4])  # A receiver's filter lets none of the briefest through.
    attempts = 1 + int(rate * len(case.edges))

    samples = case.samples.copy()
    occupied = np.append(case.changes, len(samples))
    for start in rng.integers(len(samples), size=attempts):
        share_of_longest = rng.uniform(least_size, 1) ** 1.5
        length = int(1 + longest * case.shortest * share_of_longest)
        clearance = np.abs(occupied - start - length / 2).min()
        if clearance > GLITCH_CLEARANCE_RUNS * case.shortest + length:
            samples[start : start + length] = 1 - samples[start]
            occupied = np.append(occupied, start)
    return samples


def flips(rng: Generator, case: Case) -> Array:
    """One or two samples at the wrong level now and then, however near an edge, as on a long cable."""
    flips_per_pulse = log_uniform(rng, 0.01, 0.5)
    flip_count = 1 + int(flips_per_pulse * len(case.edges))
    samples = case.samples.copy()
    for start in rng.integers(len(samples), size=flip_count):
        length = rng.integers(1, 3)
        samples[start : start + length] = 1 - case.samples[start]
    return samples


def glint(rng: Generator, case: Case) -> Array:
    """A second reflection in every revolution, a tenth to two thirds as wide as the mark."""
    width = min(case.duty, MAX_GLINT_MARK_PITCHES) * rng.uniform(0.1, 0.67)
    room = 1 - case.duty - width
    start = case.duty + room * rng.uniform(0.08, 0.87)
    pitches_past_start = (case.place - case.starts[0] - start) % 1
    return np.maximum(case.samples, pitches_past_start < width)


def chopped(rng: Generator, case: Case) -> Array:
    """A fan's tach, whose low state is chopped 6 to 50 times by PWM of 20% to 80% duty."""
    chops_per_run = log_uniform(rng, 6, 50)
    min_chop_samples = rng.uniform(6, 10)
    chop_samples = max(case.shortest / chops_per_run, min_chop_samples)
    clock = np.arange(len(case.samples))
    restarts_with_each_low_state = rng.random() < 0.3
    if restarts_with_each_low_state:
        clock = clock - _latest_sample_where(case.samples > 0)
        chop_samples = round(chop_samples)
    pwm_duty = rng.uniform(0.2, 0.8)
    is_switched_off = clock / chop_samples % 1 > pwm_duty
    return np.maximum(case.samples, is_switched_off)


def sparks(rng: Generator, case: Case) -> Array:
    """Each pulse is as many sparks of a fixed length as fit in it."""
    cycle_samples = case.shortest / rng.uniform(0.8, 3)
    spark_duty = rng.uniform(0.3, 0.7)

    clock = np.arange(len(case.samples))
    pulse_start = _latest_sample_where(case.level(case.place) == 0)
    cycles_into_pulse = (clock - pulse_start) / cycle_samples
    spark_number = cycles_into_pulse // 1
    is_sparking = cycles_into_pulse % 1 < spark_duty

    spark_end = pulse_start + cycle_samples * (spark_number + SPARK_SHARE_THAT_MUST_FIT)
    spark_end = np.minimum(spark_end, clock[-1]).astype(int)
    fits_in_pulse = case.level(case.place[spark_end]) > 0
    fires = (spark_number == 0) | fits_in_pulse
    return np.where(is_sparking & fires, case.samples, 0.0)


def crosstalk(rng: Generator, case: Case) -> Array:
    """Other teeth of the same shaft, 3 to 30 to a pitch, at up to 45% of the pulses' height."""
    most_teeth = max(3, case.period // MIN_CROSSTALK_TOOTH_SAMPLES)
    teeth = min(rng.choice([3, 4, 8, 12, 24, 30]), most_teeth)
    phase = rng.random()
    sharpness = rng.choice([2, 8])
    height = rng.uniform(0.1, 0.45)
    bumps = np.sin(np.pi * (teeth * case.place + phase)) ** sharpness
    return case.samples + height * (bumps - bumps.mean())


def two_heights(rng: Generator, case: Case) -> Array:
    """One pulse in two to twelve is up to four times as tall, as under a stronger magnet."""
    pulses_per_tall_one = case.pitches if case.pitches > 1 else rng.choice([2, 3, 4, 6, 12])
    tall_gain = rng.uniform(1.5, 4)
    gap_middles = case.starts - (1 - case.duty) / 2
    pulse_number = np.searchsorted(gap_middles, case.place)
    is_tall = pulse_number % pulses_per_tall_one == 0
    return case.samples * np.where(is_tall, tall_gain, 1)


def fading(rng: Generator, case: Case) -> Array:
    """An output that changes up to twentyfold along the record, as a coil's does with speed."""
    earlier, later = np.sort(rng.uniform(0, 1, 2))
    change_begins = 0.4 * earlier
    change_ends = 0.6 + 0.4 * later
    greatest_gain = log_uniform(rng, 1.5, 20)
    direction = rng.choice([-1, 1])
    progress = np.linspace(0, 1, len(case.samples))
    gain = np.interp(progress, [change_begins, change_ends], [1, greatest_gain])[::direction]
    baseline = np.median(case.samples)
    return baseline + (case.samples - baseline) * gain


def runout(rng: Generator, case: Case) -> Array:
    """A gain and a baseline that swing with each revolution, or every few pitches."""
    pitches_per_swing = max(case.pitches, rng.choice([1, 5, 12]))
    swing = sine_at_random_phase(rng, case.place / pitches_per_swing)
    gain = 1 + rng.uniform(0, 0.35) * swing
    baseline = rng.uniform(0, 0.25) * swing
    return case.samples * gain + baseline


def overshoot(rng: Generator, case: Case) -> Array:
    """Each step goes up to twice as far, and then settles."""
    settling_samples = max(1, case.shortest * log_uniform(rng, 0.01, 0.15))
    oscillation = rng.choice([1, -0.8])  # If negative, the excess changes sign with each sample.
    height = rng.uniform(0.2, 1)
    lowest_jump = rng.choice([-1, 0])  # If 0, only the rises overshoot.
    jumps = np.diff(case.samples, prepend=case.samples[0]).clip(lowest_jump)
    decay = oscillation * np.exp(-1 / settling_samples)
    excess = lfilter([1], [1, -decay], jumps)
    return case.samples + height * excess


def ragged(rng: Generator, case: Case) -> Array:
    """One level wanders by up to half of the step, as the light from a rough surface does."""
    blur_samples = case.shortest * log_uniform(rng, 0.02, 0.3)
    wander = smooth_noise(rng, len(case.samples), blur_samples)
    sigma = rng.uniform(0.05, 0.22)
    ragged_level = rng.integers(2)
    is_ragged = case.level(case.place) == ragged_level
    return np.where(is_ragged, case.samples + sigma * wander, case.samples)


def drift(rng: Generator, case: Case) -> Array:
    """A baseline that wanders by up to four steps, in swings of 20 to 100 periods."""
    periods_per_swing = rng.uniform(20, 100)
    periods_passed = np.arange(len(case.samples)) / case.period
    swing = sine_at_random_phase(rng, periods_passed / periods_per_swing)
    amplitude = rng.uniform(0.6, 2)
    return case.samples + amplitude * swing


def hum(rng: Generator, case: Case) -> Array:
    """Mains or lamp flicker, slower or faster than the pulses: up to 90% as high as steps, 35% as others."""
    bears_strong_hum = _has_sharp_edges(case) and case.shortest > MIN_RUN_SAMPLES_FOR_STRONG_HUM
    cycle_samples = max(MIN_HUM_CYCLE_SAMPLES, case.period * log_uniform(rng, 0.03, 5))
    height = log_uniform(rng, 0.05, 0.9 if bears_strong_hum else 0.35)
    power = rng.choice([1, 2])  # A rectified sine, or a pure one.
    rectified = np.abs(np.sin(np.pi * np.arange(len(case.samples)) / cycle_samples))
    return case.samples + height * rectified**power


def switching(rng: Generator, case: Case) -> Array:
    """A drive's switching spikes, which are taller than the pulses."""
    size = len(case.samples)
    samples_between_spikes = rng.integers(20, 60)
    heights = rng.uniform(-1.5, 1.5, size)
    is_spike = np.arange(size) % samples_between_spikes == 0
    kicks = np.where(is_spike, heights, 0.0)
    rebound = 0.4  # Each sample swings back by this share of the one before.
    return case.samples + lfilter([1], [1, rebound], kicks)


def spikes(rng: Generator, case: Case) -> Array:
    """Stray samples, from one to a few a pulse, of up to thirty steps."""
    tallest = log_uniform(rng, 1, 30)
    steps_per_pulse = log_uniform(rng, 0.01, 1)  # The taller the spikes, the fewer.
    spike_count = 1 + int(len(case.edges) * steps_per_pulse / tallest)
    starts = rng.integers(len(case.samples), size=spike_count)
    # About one record in five opens with a spike, as when a converter wakes.
    opens_the_record = rng.random(spike_count) <= 0.2 / spike_count
    starts[opens_the_record] = 0

    samples = case.samples.copy()
    for start in starts:
        length = rng.integers(1, 3)
        sign = rng.choice([-1, 1])
        height = tallest * rng.uniform(0.6, 1)
        samples[start : start + length] += sign * height
    return samples


def noise(rng: Generator, case: Case) -> Array:
    """Gaussian noise with σ up to 20% of the step, or half of that on rounded pulses."""
    sigma = rng.uniform(0.03, 0.2 if _has_sharp_edges(case) else 0.1)
    return case.samples + rng.normal(0, sigma, len(case.samples))


def rumble(rng: Generator, case: Case) -> Array:
    """Noise that is as slow as the pulses, with σ up to 10% of the step."""
    blur_samples = case.period * log_uniform(rng, 0.02, 0.5)
    wander = smooth_noise(rng, len(case.samples), blur_samples)
    sigma = log_uniform(rng, 0.01, 0.1)
    return case.samples + sigma * wander


def rounding(rng: Generator, case: Case) -> Array:
    """A converter with 8 to 100 values to the step."""
    values_per_step = log_uniform(rng, 8, 100)
    zero_offset = rng.random()
    return np.round(case.samples * values_per_step + zero_offset) / values_per_step


def smooth_noise(rng: Generator, size: int, sigma: float) -> Array:
    """Return noise of unit deviation, blurred over `sigma` samples."""
    samples_per_point = max(1, sigma / NOISE_POINTS_PER_SIGMA)
    white = rng.normal(size=int(size / samples_per_point) + SPARE_NOISE_POINTS)
    blurred = gaussian_filter1d(white, max(sigma / samples_per_point, MIN_BLUR_POINTS))
    positions = np.arange(size) / samples_per_point
    return np.interp(positions, np.arange(len(blurred)), blurred / blurred.std())


def _has_sharp_edges(case: Case) -> bool:
    """Return whether the signal anywhere makes nearly a whole step between two samples."""
    return bool(np.abs(np.diff(case.samples)).max() > SHARP_JUMP_STEPS)


def _latest_sample_where(holds: Array) -> Array:
    """Return for each sample the latest one so far at which a condition `holds`, or else 0.

    >>> _latest_sample_where(np.array([0, 1, 0, 0, 1, 0]) == 1).tolist()
    [0, 1, 1, 1, 4, 4]
    """
    return np.maximum.accumulate(np.where(holds, np.arange(len(holds)), 0))


AT_THE_MARK: dict[str, Fault] = {
    fault.__name__: fault for fault in (ringing, sparks, bounce, glint, chopped, glitches)
}
"""Faults that flip the level, in the order in which they are applied. The sensor comes after them."""

RARE_AT_THE_MARK: dict[str, Fault] = {"flips": flips}
"""More such faults, which a recipe may name, but which are never drawn at random."""

ON_THE_LINE: dict[str, Fault] = {
    fault.__name__: fault
    for fault in (
        two_heights,
        overshoot,
        ragged,
        crosstalk,
        runout,
        hum,
        noise,
        fading,
        drift,
        rumble,
        switching,
        spikes,
    )
}
"""Faults that add to what the sensor gives."""
