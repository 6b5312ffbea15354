"""Small signals that several tests build on."""

import numpy as np

K = np.arange(24_000)


def noisy(samples, sigma=0.01):
    return samples + np.random.default_rng(0).normal(0, sigma, len(samples))


def train(period, width, late=100):
    """Return pulses over the samples `K`, of which the first begins `late`."""
    return 1.0 * ((K - late) % period < width)


def levels(runs):
    """Return a signal that is low and high in turn, for so many samples each."""
    return np.repeat(np.arange(len(runs)) % 2, runs)
