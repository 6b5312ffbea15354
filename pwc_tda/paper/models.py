"""The paper's simulated signals, each with its true edges.

The models are written once, in `pulse_wave`, `period_lengths` and `time_errors`. Both `pulse_train` and
the studies of chapter 4 are built from those three, so a change to one of them reaches both.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..checks import Array, InputError, number, positive

Seed = int | np.random.Generator | None

Shape = tuple[int, ...]

Jitter = str | Callable[[np.random.Generator, Shape], ArrayLike]
"""How the errors in time are distributed: a name, or a function that draws them in units of ατ."""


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


def period_lengths(rng: np.random.Generator, shape: Shape, accordion: float) -> Array:
    """Draw the accordion: the length of each period, as a share of the nominal one."""
    return rng.uniform(1 - accordion, 1 + accordion, shape)


def time_errors(rng: np.random.Generator, shape: Shape, jitter: Jitter, dtype: type = np.float64) -> Array:
    """Draw the ringing: the error in the time of each sample, in units of ατ.

    The studies ask for uniform errors in a `dtype` of single precision, which is quicker to draw.
    """
    if callable(jitter):
        return _checked_errors(jitter(rng, shape), shape)
    if jitter == "gaussian":
        return rng.standard_normal(shape)
    return 2 * rng.random(shape, dtype) - 1  # Uniform from −1 to 1, as in the paper.


def check_jitter(jitter: object) -> None:
    """Refuse a `jitter` that `time_errors` does not know."""
    is_known_name = isinstance(jitter, str) and jitter in ("uniform", "gaussian")
    if not (is_known_name or callable(jitter)):
        raise InputError(f"jitter must be 'uniform', 'gaussian' or a function (rng, shape), not {jitter!r}")


def _checked_errors(drawn: ArrayLike, shape: Shape) -> Array:
    """Return what a user's jitter function drew, if it is one finite number for each sample."""
    errors = np.asarray(drawn)
    if errors.dtype.kind not in "biuf":
        raise InputError(f"the jitter function must return real numbers, not {drawn!r:.60}")
    if errors.shape != shape:
        raise InputError(
            f"the jitter function must return an array of the shape that it is given, {shape}, "
            f"not {errors.shape}; for example, rng.laplace(size=shape)"
        )
    if not np.isfinite(errors).all():
        raise InputError("the jitter function returned NaN or infinite offsets")
    return errors.astype(float)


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
    jitter: Jitter = "uniform",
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
        α. Each sample is read at a time that is off by up to ατ, or as `jitter` says.
    noise
        β. Each sample's value is off by up to β, uniformly. The levels are 0 and 1.
    accordion
        ε. Each period lasts from (1 − ε)T to (1 + ε)T, uniformly.
    phase
        Where in its period the record starts, from 0 (on a rising edge) to 1.
    jitter
        How the errors in time are distributed. ``"uniform"`` is the paper's, from −ατ to ατ.
        ``"gaussian"`` has a standard deviation of ατ, which is √3 times that of the uniform errors, and
        no bound. A function ``(rng, shape)`` returns an array of that shape: the errors in units of ατ,
        with time along the last axis. It should draw from `rng`, so that the seed fixes the signal.
    seed
        A seed or a NumPy generator.
    """
    period, fs = positive("period", period), positive("fs", fs)
    duty, phase = number("duty", duty, 0, 1), number("phase", phase, 0, 1)
    ringing, noise = number("ringing", ringing, 0), number("noise", noise, 0)
    accordion = number("accordion", accordion, 0, 1)
    check_jitter(jitter)
    size = round(positive("duration", duration) * fs)
    if duty in (0, 1) or size < 2:
        raise InputError("a pulse train needs a duty between 0 and 1, and at least two samples")
    rng = np.random.default_rng(seed)
    elapsed = np.arange(size) / (fs * period)
    lengths = np.empty(0)
    while lengths.sum() < elapsed[-1] + 2:
        lengths = np.append(lengths, period_lengths(rng, (int(elapsed[-1]) + 3,), accordion))
    starts = np.append(0, np.cumsum(lengths)) - phase * lengths[0]
    warped = np.interp(elapsed, starts, np.arange(len(starts)))
    offsets = time_errors(rng, (size,), jitter) * ringing * duty
    samples = pulse_wave(warped + offsets, duty).astype(float)
    if noise:
        samples += rng.uniform(-noise, noise, size)
    return Simulated(samples, fs, period * starts[(starts > 0) & (starts <= elapsed[-1])])
