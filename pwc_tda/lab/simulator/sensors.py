"""What sensors make of the ideal signal. Each returns samples whose usual pulse is about 1 high."""

from collections.abc import Callable

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.signal import fftconvolve, lfilter

from ...checks import Array
from .case import Case, Generator, log_uniform

MIN_GAP_SPACINGS = 1.5
"""Marks that are further apart than this multiple of the usual spacing have a tooth missing between them."""

MAX_PIN_WIDTH_PITCHES = 0.2
"""A pin is taken to be no wider than this, so that the signal comes to rest between two passes."""

MIN_DROOP_SAMPLES = 2
"""The least time constant of a high-pass. With less, a step would be over within one sample."""

MIN_SWING_CYCLE_SAMPLES = 6
"""A struck sensor swings no faster than this, so that the sampling resolves each cycle."""

SWING_CYCLES = 5
"""Its swing is followed for this many cycles, by when it has fallen to about 3% at most."""

BLUR_REACH_SIGMAS = 4
"""A Gaussian blur is cut off this far from its centre, where it is negligible."""


def square(rng: Generator, case: Case) -> Array:
    """Two levels, and nothing between."""
    return case.samples


def soft(rng: Generator, case: Case) -> Array:
    """Flanks that take up to most of a pulse, rounded at both ends or only at the top."""
    lag_samples = case.shortest * log_uniform(rng, 0.02, 0.3)
    is_rounded_at_both_ends = rng.random() < 0.5
    if is_rounded_at_both_ends:
        return _blurred(case.samples, lag_samples)
    decay = np.exp(-1 / lag_samples)
    first_level = case.samples[0]
    return first_level + lfilter([1 - decay], [1, -decay], case.samples - first_level)


def sine(rng: Generator, case: Case) -> Array:
    """A cycle for each mark, which rises through ½ where the mark starts."""
    cycles = case.mark_number(case.place)
    return (1 + np.sin(2 * np.pi * cycles)) / 2


def reluctance(rng: Generator, case: Case) -> Array:
    """A sine that swings higher across a wheel's gap, may be weak after it, and may be clipped."""
    usual_spacing = np.median(np.diff(case.starts))
    relative_spacings = np.gradient(case.starts) / usual_spacing
    growth_exponent = rng.uniform(0, 1.6)
    gain = np.interp(case.place, case.starts, relative_spacings) ** growth_exponent
    wave = gain * (sine(rng, case) - 0.5)

    is_weak_after_gap = rng.random() < 0.5
    weak_gain = rng.uniform(0.1, 1)
    if is_weak_after_gap:
        follows_gap = np.diff(case.starts, prepend=case.starts[0]) > MIN_GAP_SPACINGS * usual_spacing
        mark_of_sample = case.mark_number(case.place).astype(int)
        is_weak = follows_gap[mark_of_sample] & (wave > 0)
        wave = np.where(is_weak, wave / gain * weak_gain, wave)

    clipped_below = -log_uniform(rng, 0.1, 5)
    return 0.5 + wave.clip(min=clipped_below)


def blip(rng: Generator, case: Case) -> Array:
    """A peak where a mark starts and a trough where it ends, as from a magnet that passes a coil."""
    blur_samples = max(1, case.shortest * rng.uniform(0.1, 0.4))
    voltage = np.gradient(_blurred(case.samples, blur_samples))
    peak_to_trough_ratio = rng.uniform(0.5, 1.5)
    voltage[voltage > 0] *= peak_to_trough_ratio
    return voltage / (np.ptp(voltage) or 1)


def pin(rng: Generator, case: Case) -> Array:
    """A pin that passes a coil: a peak, then a trough, then rest. Both grow with the speed."""
    pitches_from_pin = (case.mark_number(case.place) + 0.5) % 1 - 0.5
    half_width = min(case.duty, MAX_PIN_WIDTH_PITCHES) / 2
    flux = np.exp(-((pitches_from_pin / half_width) ** 2))
    polarity = rng.choice([-1, 1])
    voltage = polarity * np.gradient(flux)
    return voltage / np.ptp(voltage)


def coupled(rng: Generator, case: Case) -> Array:
    """Square pulses through a high-pass, whose time constant is 2% to 50% of the period."""
    droop_samples = max(MIN_DROOP_SAMPLES, case.period * log_uniform(rng, 0.02, 0.5))
    blur_samples = rng.uniform(0.1, 1.5)
    pulses = gaussian_filter1d(case.samples - case.samples[0], blur_samples)
    decay = np.exp(-1 / droop_samples)
    return lfilter([decay, -decay], [1, -decay], pulses)


def struck(rng: Generator, case: Case) -> Array:
    """A swing that dies away within a few cycles of each edge, as from a coil or a transducer."""
    shortest_period_samples = np.diff(case.edges).min(initial=case.period / case.fs) * case.fs
    cycles_per_period = rng.uniform(6, 30)
    cycle_samples = max(MIN_SWING_CYCLE_SAMPLES, shortest_period_samples / cycles_per_period)
    decay_per_cycle = rng.uniform(0.1, 0.5)
    cycles = np.arange(int(SWING_CYCLES * cycle_samples)) / cycle_samples
    swing = np.sin(2 * np.pi * cycles) * decay_per_cycle**cycles
    rises = np.diff(case.samples, prepend=case.samples[0]).clip(0)
    return fftconvolve(rises, swing / np.ptp(swing))[: len(rises)]


def _blurred(samples: Array, sigma: float) -> Array:
    """Return the samples under a Gaussian blur. An FFT keeps it quick however wide `sigma` is."""
    reach = int(BLUR_REACH_SIGMAS * sigma) + 1
    bell = np.exp(-0.5 * (np.arange(-reach, reach + 1) / sigma) ** 2)
    return fftconvolve(np.pad(samples, reach, "edge"), bell / bell.sum(), "valid")


SENSORS: dict[str, Callable[[Generator, Case], Array]] = {
    "logic": square,
    "square": square,
    "soft": soft,
    "sine": sine,
    "reluctance": reluctance,
    "blip": blip,
    "coupled": coupled,
    "struck": struck,
}
"""A logic input has no noise of its own. Every other sensor has a little."""

RARE_SENSORS: dict[str, Callable[[Generator, Case], Array]] = {"pin": pin}
"""Sensors that a recipe may name, but that are never drawn at random."""
