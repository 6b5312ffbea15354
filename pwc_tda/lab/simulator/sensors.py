"""What sensors make of the ideal signal. Each returns samples whose usual pulse is about 1 high."""

from collections.abc import Callable

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.signal import fftconvolve, lfilter

from ...checks import Array
from .case import Case, Generator, log_uniform


def square(rng: Generator, case: Case) -> Array:
    """Two levels, and nothing between."""
    return case.samples


def soft(rng: Generator, case: Case) -> Array:
    """Flanks that take up to most of a pulse, rounded at both ends or only at the top."""
    lag = case.shortest * log_uniform(rng, 0.02, 0.3)
    if rng.random() < 0.5:
        return _blurred(case.samples, lag)
    keep = np.exp(-1 / lag)
    return lfilter([1 - keep], [1, -keep], case.samples - case.samples[0]) + case.samples[0]


def sine(rng: Generator, case: Case) -> Array:
    """A cycle for each mark, which rises through ½ where the mark starts."""
    return (1 + np.sin(2 * np.pi * _cycles(case))) / 2


def reluctance(rng: Generator, case: Case) -> Array:
    """A sine that swings higher across a wheel's gap, may be weak after it, and may be clipped."""
    room = np.gradient(case.starts) / np.median(np.diff(case.starts))
    taller = np.interp(case.place, case.starts, room) ** rng.uniform(0, 1.6)
    after = np.diff(case.starts, prepend=case.starts[0]) > 1.5 * np.median(np.diff(case.starts))
    weak = after[_cycles(case).astype(int)] & (rng.random() < 0.5)
    wave = taller * (sine(rng, case) - 0.5)
    wave = np.where(weak & (wave > 0), wave / taller * rng.uniform(0.1, 1), wave)
    return 0.5 + wave.clip(-log_uniform(rng, 0.1, 5), None)


def blip(rng: Generator, case: Case) -> Array:
    """A peak where a mark starts and a trough where it ends, as from a magnet that passes a coil."""
    slope = np.gradient(_blurred(case.samples, max(1, case.shortest * rng.uniform(0.1, 0.4))))
    slope *= np.where(slope > 0, rng.uniform(0.5, 1.5), 1)
    return slope / (np.ptp(slope) or 1)


def pin(rng: Generator, case: Case) -> Array:
    """A pin that passes a coil: a peak, then a trough, then rest. Both grow with the speed."""
    half_widths = (_cycles(case) + 0.5) % 1 - 0.5
    half_widths /= min(case.duty, 0.2) / 2
    flux = np.exp(-(half_widths**2))
    voltage = np.gradient(flux) * rng.choice([-1, 1])
    return voltage / np.ptp(voltage)


def coupled(rng: Generator, case: Case) -> Array:
    """Square pulses through a high-pass, whose time constant is 2% to 50% of the period."""
    keep = np.exp(-1 / max(2, case.period * log_uniform(rng, 0.02, 0.5)))
    return lfilter(
        [keep, -keep], [1, -keep], gaussian_filter1d(case.samples - case.samples[0], rng.uniform(0.1, 1.5))
    )


def struck(rng: Generator, case: Case) -> Array:
    """A swing that dies away within a few cycles of each edge, as from a coil or a transducer."""
    cycle = max(6, np.diff(case.edges).min(initial=case.period / case.fs) * case.fs / rng.uniform(6, 30))
    along = np.arange(int(5 * cycle)) / cycle
    swing = np.sin(2 * np.pi * along) * rng.uniform(0.1, 0.5) ** along
    kicks = np.diff(case.samples, prepend=case.samples[0]).clip(0)
    return fftconvolve(kicks, swing / np.ptp(swing))[: len(kicks)]


def _cycles(case: Case) -> Array:
    return np.interp(case.place, case.starts, np.arange(len(case.starts)))


def _blurred(samples: Array, sigma: float) -> Array:
    reach = int(4 * sigma) + 1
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
