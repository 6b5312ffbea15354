"""The paper's simulated signals, each with its true edges."""

from dataclasses import dataclass

import numpy as np

from ..checks import Array, InputError, number, positive

Seed = int | np.random.Generator | None


@dataclass(frozen=True, repr=False, eq=False)
class Simulated:
    """A simulated signal and the truth about it.

    Attributes
    ----------
    samples, fs
        The signal and its rate in Hz. Sample 0 is at t = 0.
    edges
        The times in seconds of the true rising edges after sample 0.
    """

    samples: Array
    fs: float
    edges: Array

    @property
    def times(self) -> Array:
        """The time of each sample in seconds."""
        return np.arange(len(self.samples)) / self.fs

    def __repr__(self) -> str:
        return f"Simulated({len(self.samples)} samples at {self.fs:g} Hz, {len(self.edges)} true edges)"


def pulse_wave(phase: Array, duty: float | Array) -> Array:
    """Return the ideal wave, True where high, at `phase` counted in periods."""
    return phase - np.floor(phase) <= duty


def pulse_train(
    period: float,
    duty: float,
    fs: float,
    duration: float,
    *,
    ringing: float = 0.0,
    noise: float = 0.0,
    accordion: float = 0.0,
    phase: float = 0.0,
    seed: Seed = None,
) -> Simulated:
    """Simulate any of the paper's three models.

    With no keywords this is the ideal pulse train. `ringing` and `noise` give the ringing model,
    and `accordion` the accordion model.

    Parameters
    ----------
    period
        The nominal period T in seconds.
    duty
        The share τ/T of a period that is high.
    fs, duration
        The sample rate in Hz and the length in seconds. The last sample is one step before the end.
    ringing
        α. Each sample is read at a time that is off by up to ατ, uniformly.
    noise
        β. Each sample's value is off by up to β, uniformly. The levels are 0 and 1.
    accordion
        ε. Each period lasts from (1 − ε)T to (1 + ε)T, uniformly.
    phase
        Where in its period the record starts, from 0 (on a rising edge) to 1.
    seed
        A seed or a NumPy generator.
    """
    period, fs = positive("period", period), positive("fs", fs)
    duty, phase = number("duty", duty, 0, 1), number("phase", phase, 0, 1)
    ringing, noise = number("ringing", ringing, 0), number("noise", noise, 0)
    accordion = number("accordion", accordion, 0, 1)
    size = round(positive("duration", duration) * fs)
    if duty in (0, 1) or size < 2:
        raise InputError("a pulse train needs a duty between 0 and 1, and at least two samples")
    rng = np.random.default_rng(seed)
    elapsed = np.arange(size) / (fs * period)
    lengths = np.empty(0)
    while lengths.sum() < elapsed[-1] + 2:
        lengths = np.append(lengths, rng.uniform(1 - accordion, 1 + accordion, int(elapsed[-1]) + 3))
    starts = np.append(0, np.cumsum(lengths)) - phase * lengths[0]
    warped = np.interp(elapsed, starts, np.arange(len(starts)))
    samples = pulse_wave(warped + rng.uniform(-1, 1, size) * ringing * duty, duty).astype(float)
    if noise:
        samples += rng.uniform(-noise, noise, size)
    return Simulated(samples, fs, period * starts[(starts > 0) & (starts <= elapsed[-1])])
