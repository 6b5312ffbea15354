"""The usual cures for ringing, and the rivals that the paper dismisses, each with a range of settings."""

import logging
from collections.abc import Callable, Sequence
from itertools import accumulate

import numpy as np
from hmmlearn.hmm import CategoricalHMM
from scipy import ndimage, signal
from skimage.restoration import denoise_wavelet

from ...checks import Array
from ...paper.models import pulse_train
from ...pulses import find_pulses
from .baselines import rises

Cure = Callable[[Array, float], int]
"""From a signal of 0 and 1 that starts low, and one setting, to a count of pulses."""

PULSES, RECORDS = 10, 5


def _count(smooth: Array) -> int:
    return len(rises(smooth > 0.5))


def total_variation(x: Array, weight: float) -> Array:
    """Return where the exact solution of total variation denoising lies above ½.

    That set is the labelling of the runs that costs least, at ½ for each sample against its label and
    `weight` for each switch. One pass forwards and one back find it.
    """
    starts = np.append(0, np.flatnonzero(np.diff(x)) + 1)
    lengths = np.diff(starts, append=len(x))
    leads = list(
        accumulate((x[starts] - 0.5) * lengths, lambda lead, gain: np.clip(lead, -weight, weight) + gain)
    )
    labels = accumulate(
        leads[-2::-1], lambda high, lead: lead > (-weight if high else weight), initial=leads[-1] > 0
    )
    return np.repeat(list(labels)[::-1], lengths)


def hidden_markov(x: Array, switch: float) -> int:
    """Decode two states, which `switch` with this probability; 0 learns all the probabilities instead."""
    model = CategoricalHMM(2, init_params="", n_iter=20, implementation="scaling")
    start = switch or 1e-3
    model.n_features, model.startprob_ = 2, np.array([0.5, 0.5])
    model.transmat_ = np.array([[1 - start, start], [start, 1 - start]])
    model.emissionprob_ = np.array([[0.9, 0.1], [0.1, 0.9]])
    observed = x.astype(int)[:, None]
    if not switch:
        logging.getLogger("hmmlearn").setLevel(logging.ERROR)  # It remarks on rounding as it converges.
        model.fit(observed)
    return _count(model.predict(observed))


def pulse_widths(x: Array, deviations: float) -> int:
    """Keep the high runs that are longer than so many standard deviations of all of them."""
    widths = np.diff(np.flatnonzero(np.diff(x, prepend=0, append=0)))[::2]
    return int(np.sum(widths > deviations * widths.std()))


def gap_widths(x: Array, deviations: float) -> int:
    """Count the gaps between high samples that pass their mean by so many standard deviations."""
    gaps = np.diff(np.flatnonzero(x))
    return 1 + int(np.sum(gaps > gaps.mean() + deviations * gaps.std()))


WINDOWS = (5, 11, 21, 31, 61, 101, 151, 301, 601)
CURES: dict[str, tuple[Cure, Sequence[float]]] = {
    "every rising edge": (lambda x, _: _count(x), [0]),
    "peaks, a least distance apart": (
        lambda x, n: len(signal.find_peaks(x, distance=n)[0]),
        (30, 60, 150, 600, 1500),
    ),
    "median filter": (lambda x, n: _count(ndimage.median_filter(x, int(n))), WINDOWS),
    "moving average": (lambda x, n: _count(ndimage.uniform_filter1d(x, int(n))), WINDOWS),
    "total variation": (lambda x, w: _count(total_variation(x, w)), (0.7, 1.2, 1.7, 2.2, 4.2, 8.2, 16.2)),
    "Haar wavelets": (
        lambda x, s: _count(denoise_wavelet(x, s, mode="hard", method="VisuShrink")),
        (0.1, 0.2, 0.3, 0.4, 0.5, 1),
    ),
    "hidden Markov model": (hidden_markov, (1e-2, 1e-3, 1e-4, 1e-6, 1e-9, 1e-15)),
    "hidden Markov model, fitted": (hidden_markov, [0]),
    "deviation of the pulse widths": (pulse_widths, (0.5, 1, 1.5)),
    "deviation of the gaps": (gap_widths, (1, 2, 3)),
    # The record's first pulse follows no gap, so it gives no edge.
    "the paper's rule": (lambda x, _: 1 + find_pulses(x, 1, method="paper", threshold=0.5).count, [0]),
}


def sweep(name: str, periods: Sequence[int], ringing: float, seed: int) -> Array:
    """Return the share of records that a cure counts rightly, for each of its settings at each period."""
    cure, settings = CURES[name]
    right = np.zeros((len(settings), len(periods), RECORDS))
    for j, k in np.ndindex(len(periods), RECORDS):
        record = pulse_train(
            periods[j], 0.25, 1, PULSES * periods[j], ringing=ringing, phase=0.6, seed=seed + k
        )
        right[:, j, k] = [cure(record.samples, setting) == PULSES for setting in settings]
    return right.mean(axis=2)
