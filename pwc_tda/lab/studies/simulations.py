"""The paper's simulation studies, a grid point's replicates at a time.

Time is counted in nominal periods, so every speed here is a share of the nominal speed.
"""

import os
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from ...checks import Array, InputError, number, whole
from ...paper.fourier import first_strong_bin, spectrum
from ...paper.models import pulse_wave
from ...pulses import find_pulses


@dataclass(frozen=True)
class Design:
    """The settings of the paper's Table 1. `endpoint` puts the last sample at the end of the last period."""

    duty: float = 0.05
    periods: int = 32
    density: int = 32
    replicates: int = 100
    endpoint: bool = True

    def __post_init__(self) -> None:
        number("duty", self.duty, 0.001, 0.5)
        for name, least in (("periods", 4), ("density", 4), ("replicates", 1)):
            object.__setattr__(self, name, whole(name, getattr(self, name), least))

    @property
    def size(self) -> int:
        return self.periods * self.density

    @property
    def rate(self) -> float:
        """Samples in one nominal period."""
        return (self.size - self.endpoint) / self.periods


def trials(design: Design, ringing: float, accordion: float, seed: int) -> Array:
    """Return the accordion model's thresholded signals, one replicate a row."""
    rng = np.random.default_rng(seed)
    rows, cycles = design.replicates, 2 * design.periods + 16
    elapsed = np.arange(design.size) / design.rate
    lengths = rng.uniform(1 - accordion, 1 + accordion, (rows, cycles))
    starts = np.cumsum(lengths, axis=1) - lengths
    # The phase is linear within a cycle, so spread each cycle's line over the samples that it holds.
    held = np.diff(np.searchsorted(elapsed, starts), axis=1, append=design.size).ravel()
    slope = np.repeat((1 / lengths).ravel(), held).reshape(rows, -1)
    phase = (elapsed - np.repeat(starts.ravel(), held).reshape(rows, -1)) * slope
    offsets = rng.random(phase.shape, dtype=np.float32) - 0.5
    return pulse_wave(phase.astype(np.float32) + offsets * np.float32(2 * ringing * design.duty), design.duty)


def paper_speed(high: Array, highest: bool = False) -> Array:
    """Return the paper's rule on each row, in pulses a sample: NaN where under two gaps pass μ.

    Of equally wide splits it takes the lowest, or else the `highest`.
    """
    rows = len(high)
    row, at = np.divmod(np.flatnonzero(high), high.shape[1])
    sizes = np.bincount(row, minlength=rows)
    points = np.full((rows, max(3, sizes.max())), np.nan, np.float32)
    points[row, np.arange(len(row)) - (np.cumsum(sizes) - sizes)[row]] = at
    gaps = np.diff(points)
    deaths = np.sort(gaps)
    every = np.arange(rows)
    jumps = np.fmax(np.diff(deaths), -1)
    widest = jumps.shape[1] - 1 - np.argmax(jumps[:, ::-1], axis=1) if highest else np.argmax(jumps, axis=1)
    below = deaths[every, widest]
    wide = gaps > below[:, None]
    count = wide.sum(axis=1)
    span = points[every, -1 - np.argmax(wide[:, ::-1], axis=1)] - points[every, 1 + np.argmax(wide, axis=1)]
    return np.divide(count - 1, span, out=np.full(rows, np.nan), where=count > 1)


def fourier_speed(high: Array, w: float = 3) -> Array:
    """Return the paper's Fourier rule on each row, in pulses a sample."""
    return first_strong_bin(spectrum(high.astype(np.float32)), w) / high.shape[1]


def centroid_speed(high: Array) -> Array:
    """Return the centre of the lowest strong spectral peak: a spectral estimate that has no built-in bias."""
    from scipy.ndimage import gaussian_filter1d

    power = spectrum(high.astype(np.float32)) ** 2
    bins = np.arange(power.shape[1])
    centre = first_strong_bin(gaussian_filter1d(power, 3, axis=1), 1.5).astype(float)
    for _ in range(4):
        near = power * (np.abs(bins - centre[:, None]) <= 0.3 * centre[:, None] + 1)
        centre = near @ bins / np.maximum(near.sum(axis=1), 1e-30)
    return centre / high.shape[1]


def swapped_speed(high: Array) -> Array:
    """Return the paper's rule on the low samples in place of the high ones."""
    return paper_speed(~high)


def rounded_speed(high: Array) -> Array:
    """Return the paper's rule on each row with floating-point times, whose rounding breaks the ties."""
    times = np.linspace(0, 1, high.shape[1])
    return np.array([one_paper_speed(row, times) for row in high]) * times[1]


def adaptive_speed(high: Array) -> Array:
    """Return the adaptive rule on each row, in pulses a sample."""
    return np.array([find_pulses(row, 1).rpm / 60 for row in high])


def one_paper_speed(high: Array, times: Array | None = None) -> float:
    """Return the paper's rule on one signal, written plainly, as the paper times it."""
    points = np.flatnonzero(high) if times is None else times[high]
    gaps = np.diff(points)
    deaths = np.sort(gaps)
    if len(deaths) < 2:
        return np.nan
    edges = points[1:][gaps > deaths[np.argmax(np.diff(deaths))]]
    return float((len(edges) - 1) / (edges[-1] - edges[0])) if len(edges) > 1 else np.nan


def run_times(signals: Array) -> Array:
    """Return the seconds that the paper's rule and the Fourier rule each take on each signal."""
    seconds = np.empty((2, len(signals)))
    for k, high in enumerate(signals):
        start = time.perf_counter()
        one_paper_speed(high)
        middle = time.perf_counter()
        first_strong_bin(spectrum(high), 3)
        seconds[:, k] = middle - start, time.perf_counter() - middle
    return seconds


Rule = Callable[[Array], Array]


def run_study(
    design: Design,
    ringing: ArrayLike,
    accordion: ArrayLike,
    rules: Sequence[Rule] = (paper_speed, fourier_speed),
    seed: int = 48824,
    executor: Executor | None = None,
    progress: str | None = None,
) -> Array:
    """Apply each rule to every replicate at every grid point.

    Parameters
    ----------
    ringing, accordion
        α and ε. They broadcast to the shape of the grid.
    seed
        The first grid point's seed; each later point takes the next. So the numbers do not depend
        on how the work is shared out.
    executor
        Any :mod:`concurrent.futures` executor, such as Dask's ``client.get_executor()``. By
        default there is one thread for each core.
    progress
        The label of a progress bar, if one is wanted.

    Returns
    -------
    numpy.ndarray
        Speeds as shares of the nominal, shaped (rule, grid..., replicate). NaN marks an undefined trial.
    """
    alphas, epsilons = np.broadcast_arrays(np.asarray(ringing, float), np.asarray(accordion, float))
    if not (alphas.size and (alphas >= 0).all() and ((epsilons >= 0) & (epsilons <= 1)).all()):
        raise InputError("a study needs at least one point, with ringing from 0 and accordion from 0 to 1")
    seed = whole("seed", seed, 0)
    points = [(a, e, seed + k) for k, (a, e) in enumerate(zip(alphas.flat, epsilons.flat, strict=True))]
    length = 1 + len(points) // 200
    batches = [points[k : k + length] for k in range(0, len(points), length)]
    with ThreadPoolExecutor(os.cpu_count()) as threads:
        results = (executor or threads).map(partial(_run_points, design, rules), batches)
        if progress:
            from tqdm import tqdm

            results = iter(tqdm(results, progress, len(batches), leave=False, mininterval=1))
        speeds = np.concatenate(list(results))
    return np.moveaxis(speeds.reshape(*alphas.shape, len(rules), -1), -2, 0)


def _run_points(design: Design, rules: Sequence[Rule], points: list[tuple[float, float, int]]) -> Array:
    signals = (trials(design, *point) for point in points)
    return np.array([[rule(high) for rule in rules] for high in signals]) * design.rate


def mean_error(speeds: Array, undefined_as_zero: bool = False) -> Array:
    """Return the relative error of the mean over the last axis, by default without the undefined trials."""
    used = np.ones(speeds.shape, bool) if undefined_as_zero else ~np.isnan(speeds)
    count = used.sum(axis=-1)
    return np.nansum(speeds, axis=-1) / np.where(count, count, np.nan) - 1


def bootstrap_band(values: Array, seed: int, resamples: int = 400) -> Array:
    """Return rows (low, mean, high): the mean over the last axis, in its 68% bootstrap band."""
    size = values.shape[-1]
    draws = np.random.default_rng(seed).integers(size, size=(resamples, size))
    means = 1 + mean_error(values[..., draws])
    low, high = np.quantile(means, [0.16, 0.84], axis=-1)
    return np.array([low, 1 + mean_error(values), high])
