"""Products of pulse trains: the paper's test image, in any dimension."""

from functools import reduce

import numpy as np

from ...checks import Array, whole
from ...paper.models import pulse_train


def product_image(  # noqa: PLR0917 (released copies of chapter 6 pass six by position)
    pulses: int, period: int, duty: float, ringing: float, seed: int, axes: int = 2
) -> Array:
    """Multiply one ringing pulse train for each axis. Each has `pulses` pulses, `period` pixels apart."""
    rng = np.random.default_rng(whole("seed", seed, 0))
    size = whole("pulses", pulses) * whole("period", period, 4)
    mid_pause = (1 + duty) / 2  # Starting there keeps the blobs off the border.
    trains = []
    for _ in range(axes):
        train = pulse_train(period, duty, fs=1, duration=size, ringing=ringing, phase=mid_pause, seed=rng)
        trains.append(train.samples > 0.5)
    return reduce(np.logical_and.outer, trains)


def count_is_guaranteed(period: int, duty: float, ringing: float) -> bool:
    """Tell whether the corrected theorem's hypotheses hold along an axis, with a step of one pixel.

    The count is then right for any number of axes, given at least two pulses along each.
    """
    width = duty * period
    sampled_finely = width * (1 - 2 * ringing) > 2
    pause_is_long = period - width >= 8 * ringing * width + 3
    return sampled_finely and pause_is_long
