"""The rule of the paper's Theorem 3.1: from a chattering signal to its true edges and its speed."""

import numpy as np
from numpy.typing import ArrayLike

from ..checks import Array, InputError, number
from ..inputs import as_recording
from ..recording import Recording
from .persistence import widest_split


def persistence_rpm(samples: ArrayLike | Recording, fs: float | None = None, threshold: float = 0.5) -> float:
    """Return Ω_P, the paper's speed in rpm for one pulse a revolution, or NaN if there are under two edges.

    Take the samples above the threshold, and the gaps from each to the next. Short gaps lie inside a pulse
    and long ones between pulses, so split them where they differ most. A sample after a long gap is an edge.

    This is the paper's rule and nothing else, with no bounds and no warnings. One missing pulse, a run-up or
    a stop can defeat it. ``find_pulses(..., method="paper")`` gives the same speed with a cross-check.

    Parameters
    ----------
    samples
        A 1-D signal, or a :class:`Recording` with even steps.
    fs
        The sample rate in Hz.
    threshold
        Samples above this are high.

    Examples
    --------
    >>> chattering = ([1, 0, 1] + [1] * 47 + [0] * 50) * 5
    >>> persistence_rpm(chattering, fs=1000)
    600.0
    """
    recording = as_recording(samples, fs)
    threshold = number("threshold", threshold)
    if recording.fs is None:
        raise InputError('persistence_rpm needs evenly spaced samples; use find_pulses(..., method="paper")')
    values = recording.block(0, len(recording))
    if not np.isfinite(values).all():
        raise InputError('the signal has NaN or infinite samples; use find_pulses(..., method="paper")')

    high = np.flatnonzero(values > np.float64(threshold))  # The paper's χ, in samples.
    gaps = np.diff(high)  # Sorted, these are the 0-dimensional diagram of χ.
    if not gaps.size:
        return np.nan
    edges = high[1:][gaps > widest_split(gaps).mu]
    if len(edges) < 2:
        return np.nan
    return float(60 * recording.fs * (len(edges) - 1) / (edges[-1] - edges[0]))


def paper_rule(
    changes: Array, starts_high: bool, ends: tuple[float, float], step: float
) -> tuple[Array, float]:
    """Apply the same rule to a list of level changes, so that a long record need not be held in memory.

    Returns the numbers of the `changes` that end a gap wider than μ, and μ.

    Between consecutive high samples lies either one sample `step`, or a low run plus one step. The
    split ignores how often a value repeats, so the single steps need only be listed once. `ends` are
    the first sample and one step past the last. All are in one unit; in samples, the sums are exact.
    """
    first_high_run = 0 if starts_high else 1  # Run k ends at change k.
    falls = np.arange(first_high_run, len(changes) - 1, 2)
    gaps = changes[falls + 1] - changes[falls] + step
    if not gaps.size:
        return falls, np.nan
    high_runs = np.diff(np.concatenate([ends[:1], changes, ends[1:]]))[first_high_run::2]
    has_single_steps = (high_runs > 1.5 * step).any()
    mu = widest_split(np.append(gaps, step) if has_single_steps else gaps).mu
    return falls[gaps > mu] + 1, mu
