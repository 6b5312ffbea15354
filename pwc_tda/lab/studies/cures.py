"""The usual cures for ringing, and the rivals that the paper dismisses, each with a range of settings."""

import logging
from collections.abc import Callable, Sequence

import numpy as np
from hmmlearn.hmm import CategoricalHMM
from scipy import ndimage, signal
from skimage.restoration import denoise_wavelet

from ...checks import Array
from ...paper.persistence import widest_split
from .baselines import rises, runs

Cure = Callable[[Array, float], int]
"""From a signal of 0 and 1 that starts low, and one setting, to a count of pulses."""

WINDOWS = (5, 11, 21, 31, 61, 101, 151, 301, 601)
"""The filters' windows in samples. Each is odd, so that it has a middle."""

FIRST_GUESS_OF_SWITCHING = 1e-3
"""A hidden Markov model that is to be fitted starts from this chance of a switch at each sample."""


def _count_rises(smoothed: Array) -> int:
    return len(rises(smoothed > 0.5))


def _every_rise(x: Array, _setting: float) -> int:
    return _count_rises(x)


def _spaced_peaks(x: Array, distance: float) -> int:
    peaks, _ = signal.find_peaks(x, distance=distance)
    return len(peaks)


def _median_filter(x: Array, window: float) -> int:
    return _count_rises(ndimage.median_filter(x, int(window)))


def _moving_average(x: Array, window: float) -> int:
    return _count_rises(ndimage.uniform_filter1d(x, int(window)))


def _least_variation(x: Array, weight: float) -> int:
    return _count_rises(total_variation(x, weight))


def _haar_wavelets(x: Array, sigma: float) -> int:
    return _count_rises(denoise_wavelet(x, sigma, mode="hard", method="VisuShrink"))


def _paper_rule(x: Array, _setting: float) -> int:
    gaps = np.diff(np.flatnonzero(x > 0.5))
    # The record's first pulse follows no gap, so it is added to the count of the long ones.
    return 1 + int(np.sum(gaps > widest_split(gaps).mu))


def total_variation(x: Array, weight: float) -> Array:
    """Denoise a signal of 0 and 1 by total variation, and return where the exact solution lies above ½.

    That set is the labelling of the runs that costs least, at ½ for each sample against its label and
    `weight` for each switch. One pass forwards and one back find it.

    Examples
    --------
    Filling the one low sample costs ½ and saves two switches.

    >>> total_variation(np.array([0, 0, 0, 1, 1, 0, 1, 1]), weight=0.7).astype(int)
    array([0, 0, 0, 1, 1, 1, 1, 1])
    """
    starts, lengths = runs(x)
    gains = (x[starts] - 0.5) * lengths
    # A run's lead is how much cheaper the record up to it is if it is labelled high rather than low.
    leads, lead = [], 0.0
    for gain in gains.tolist():
        carried = min(max(lead, -weight), weight)  # One switch buys off any greater lead.
        lead = carried + gain
        leads.append(lead)
    labels = [leads[-1] > 0]
    for lead in reversed(leads[:-1]):
        next_is_high = labels[-1]
        lead_needed = -weight if next_is_high else weight
        labels.append(lead > lead_needed)
    return np.repeat(labels[::-1], lengths)


def hidden_markov(x: Array, switch: float) -> int:
    """Count the pulses in the likeliest path of a model with two states.

    `switch` is the chance of a change of state at each sample. With 0, all the chances are fitted.
    """
    is_fitted = switch == 0
    chance = FIRST_GUESS_OF_SWITCHING if is_fitted else switch
    model = CategoricalHMM(n_components=2, init_params="", n_iter=20, implementation="scaling")
    model.n_features = 2
    model.startprob_ = np.array([0.5, 0.5])
    model.transmat_ = np.array([[1 - chance, chance], [chance, 1 - chance]])
    model.emissionprob_ = np.array([[0.9, 0.1], [0.1, 0.9]])
    observed = x.astype(int)[:, None]
    if is_fitted:
        logging.getLogger("hmmlearn").setLevel(logging.ERROR)  # It remarks on rounding as it converges.
        model.fit(observed)
    return _count_rises(model.predict(observed))


def pulse_widths(x: Array, deviations: float) -> int:
    """Count the high runs that are longer than `deviations` times the standard deviation of them all."""
    starts, lengths = runs(x)
    widths = lengths[x[starts] > 0.5]
    return int(np.sum(widths > deviations * widths.std()))


def gap_widths(x: Array, deviations: float) -> int:
    """Count the pulses that wide gaps part. A wide gap is `deviations` standard deviations above the mean."""
    gaps = np.diff(np.flatnonzero(x))
    is_wide = gaps > gaps.mean() + deviations * gaps.std()
    return 1 + int(is_wide.sum())


CURES: dict[str, tuple[Cure, Sequence[float]]] = {
    "plain count": (_every_rise, [0]),
    "peaks, a least distance apart": (_spaced_peaks, (30, 60, 150, 600, 1500)),
    "median filter": (_median_filter, WINDOWS),
    "moving average": (_moving_average, WINDOWS),
    "total variation": (_least_variation, (1.2, 1.7, 2.2, 3.2, 4.2, 8.2, 16.2)),
    "Haar wavelets": (_haar_wavelets, (0.2, 0.3, 0.35, 0.4, 0.5, 0.7)),
    "hidden Markov model": (hidden_markov, (1e-2, 1e-3, 1e-4, 1e-6, 1e-9, 1e-15)),
    "hidden Markov model, fitted": (hidden_markov, [0]),
    "deviation of the pulse widths": (pulse_widths, (0.5, 1, 1.5)),
    "deviation of the gaps": (gap_widths, (1, 2, 3)),
    "the paper's rule": (_paper_rule, [0]),
}
"""Each cure by name, with the settings to try. One that has no setting is tried once, with 0."""


def __getattr__(name: str) -> object:
    """Serve what only released notebooks call."""
    if name in ("sweep", "PULSES", "RECORDS"):
        from ..._released import cures

        return getattr(cures, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
