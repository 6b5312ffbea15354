"""The swing that shafts and faults share."""

import numpy as np

from ...checks import Array
from .case import Generator


def sine_at_random_phase(rng: Generator, cycles: Array) -> Array:
    """Return a sine of amplitude 1 after these numbers of `cycles`, begun anywhere in its cycle."""
    phase = rng.random()
    return np.sin(2 * np.pi * (cycles + phase))
