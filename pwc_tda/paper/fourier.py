"""The paper's Fourier rule."""

import numpy as np
from numpy.typing import ArrayLike

from ..checks import Array, InputError, number
from ..inputs import as_recording
from ..recording import Recording


def fourier_rpm(samples: ArrayLike | Recording, fs: float | None = None, w: float = 3) -> float:
    """Return Ω_F: 60 times the lowest frequency whose amplitude is above 1/`w` of the largest.

    The answer is a whole number of frequency bins, and reads low when the speed varies. It is
    here to be compared with; :func:`find_pulses` is the one to rely on.

    Parameters
    ----------
    samples
        A 1-D signal with one pulse a revolution, or a :class:`Recording` with even steps.
    fs
        The sample rate in Hz.
    w
        The paper's w, above 1.
    """
    recording = as_recording(samples, fs)
    if number("w", w) <= 1:
        raise InputError(f"w must be above 1, not {w}")
    if recording.fs is None:
        raise InputError("the Fourier rule needs evenly spaced samples")
    values = np.asarray(recording.samples, dtype=float)
    if not np.isfinite(values).all():
        raise InputError("the signal has NaN or infinite samples, which the Fourier rule cannot skip")
    if np.ptp(values) == 0:
        raise InputError("the signal is constant, so it has no frequency")
    return float(60 * first_strong_bin(spectrum(values), w) * recording.fs / len(values))


def spectrum(values: Array) -> Array:
    """Return the one-sided amplitudes along the last axis, with the mean taken out."""
    from scipy.fft import rfft

    amplitudes = np.abs(rfft(values))
    amplitudes[..., 0] = 0
    return amplitudes


def first_strong_bin(amplitudes: Array, w: float) -> Array:
    """Return the first bin along the last axis that is above 1/`w` of the largest."""
    return np.argmax(amplitudes > amplitudes.max(axis=-1, keepdims=True) / w, axis=-1)
