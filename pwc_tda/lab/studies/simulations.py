"""The paper's simulation studies, a grid point's replicates at a time.

Time is counted in nominal periods, so every speed here is a share of the nominal speed.
"""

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
from ..workers import worker_count

BATCHES_OF_A_STUDY = 200
"""A grid is shared out in at most this many batches: enough for a progress bar, and cheap to send."""

BLOCK_SAMPLES = 2**17
"""Replicates are simulated about this many samples at a time, so that long records need little memory."""

KEPT_BLOCK_BYTES = 16 * 2**20
"""This is more than a grid point of Table 1 needs, and under the 32 MiB at which glibc stops adapting."""

SPARE_CYCLES = 16
"""A record draws twice its nominal cycles and this many more, so that even short ones fill it."""

PHASE_MARGIN_CYCLES = 1e-4
"""This is far more than single precision can move a phase, so no sample is wrongly taken to be low."""

PAPER_W = 3
"""The paper's w: a bin is strong if its amplitude is above the largest divided by this."""

CENTROID_SMOOTHING_BINS = 3
"""The spectrum is smoothed by a Gaussian of this deviation, which joins a ragged peak into one."""

CENTROID_W = 1.5
"""The w that finds a first guess in the smoothed power. It is small, to land near the peak's top."""

CENTROID_WINDOW_SHARE = 0.3
"""The centre is taken over this share of its frequency on each side, well short of the next harmonic."""

CENTROID_PASSES = 4
"""How often the window is moved to the centre that it last gave, to forget the first guess."""

BAND_QUANTILES = (0.16, 0.84)
"""The ends of the paper's 68% band, which spans one standard error on each side."""

Rule = Callable[[Array], Array]
"""From thresholded signals, one a row, to the speed of each in pulses a sample."""


@dataclass(frozen=True)
class Design:
    """The settings of the paper's Table 1.

    Attributes
    ----------
    duty
        The share of a period that is high, δ.
    periods
        The length of a record in nominal periods, n.
    density
        The samples for each nominal period, m.
    replicates
        The trials at each grid point.
    endpoint
        Whether the last sample lies at the very end of the last period, or one step before it.
    """

    duty: float = 0.05
    periods: int = 32
    density: int = 32
    replicates: int = 100
    endpoint: bool = True

    def __post_init__(self) -> None:
        number("duty", self.duty, 0.001, 0.5)
        object.__setattr__(self, "periods", whole("periods", self.periods, low=4))
        object.__setattr__(self, "density", whole("density", self.density, low=4))
        object.__setattr__(self, "replicates", whole("replicates", self.replicates, low=1))

    @property
    def size(self) -> int:
        """The samples in one record."""
        return self.periods * self.density

    @property
    def rate(self) -> float:
        """Samples in one nominal period."""
        steps = self.size - 1 if self.endpoint else self.size
        return steps / self.periods


def trials(design: Design, ringing: float, accordion: float, seed: int) -> Array:
    """Simulate one grid point: return the accordion model's thresholded signals, one replicate a row.

    Most samples lie too far from a pulse for any ringing to make them high. Every sample gets its
    random offset, but the wave is worked out only for the others.

    Examples
    --------
    >>> design = Design(duty=0.3, periods=4, density=4, replicates=1, endpoint=False)
    >>> trials(design, ringing=0, accordion=0, seed=0).astype(int)
    array([[1, 1, 0, 0, 1, 1, 0, 0, 1, 1, 0, 0, 1, 1, 0, 0]])
    """
    rng = np.random.default_rng(seed)
    starts, lengths = _draw_cycles(rng, design, accordion)
    block_rows = max(1, BLOCK_SAMPLES // design.size)
    blocks = []
    for first in range(0, design.replicates, block_rows):
        rows = slice(first, first + block_rows)
        blocks.append(_sample_cycles(rng, design, ringing, starts[rows], lengths[rows]))
    return np.concatenate(blocks)


def _sample_cycles(
    rng: np.random.Generator, design: Design, ringing: float, starts: Array, lengths: Array
) -> Array:
    """Return the thresholded signal for each row of cycles."""
    rows = len(starts)
    first_sample = _first_samples(design, starts)
    samples_held = np.diff(first_sample, axis=1, append=design.size)
    # From here on, the cycles that hold a sample lie along the last axis, whatever their row.
    used = samples_held > 0
    row, _ = np.nonzero(used)
    # Shaped (place near a pulse, cycle): the samples of each cycle that may be high.
    column = first_sample[used] + _places_near_pulses(design, ringing, lengths.max(), samples_held[used])
    sample = row * design.size + column

    time_into_cycle = column / design.rate - starts[used]
    frequency = 1 / lengths[used]
    phase = time_into_cycle * frequency
    draws = rng.random(rows * design.size, dtype=np.float32)
    offsets = (draws[sample] - 0.5) * np.float32(2 * ringing * design.duty)
    high = np.zeros(rows * design.size, bool)
    high[sample] = pulse_wave(phase.astype(np.float32) + offsets, design.duty)
    return high.reshape(rows, design.size)


def _first_samples(design: Design, starts: Array) -> Array:
    """Return the first sample at or after each start, or the record's size if there is none."""
    nearest = np.rint(starts * design.rate)
    is_too_early = nearest / design.rate < starts
    first = np.where(is_too_early, nearest + 1, nearest)
    return np.minimum(first, design.size).astype(int)


def _draw_cycles(rng: np.random.Generator, design: Design, accordion: float) -> tuple[Array, Array]:
    """Return the starts and the lengths of enough cycles to fill each replicate, one replicate a row."""
    shape = design.replicates, 2 * design.periods + SPARE_CYCLES
    lengths = rng.uniform(1 - accordion, 1 + accordion, shape)
    starts = np.cumsum(lengths, axis=1) - lengths
    needed = np.count_nonzero(starts.min(axis=0) <= design.periods + PHASE_MARGIN_CYCLES)
    return starts[:, :needed], lengths[:, :needed]


def _places_near_pulses(design: Design, ringing: float, longest_cycle: float, samples_held: Array) -> Array:
    """Return the places in each cycle at which a sample may be high, one cycle a column.

    Those are its head, in or just after its own pulse, and its tail, just before the next. A short
    cycle names some places twice, which does no harm.
    """
    reach = ringing * design.duty + PHASE_MARGIN_CYCLES
    most_samples = longest_cycle * design.rate
    head_size = 1 + int(min(design.duty + reach, 1) * most_samples)
    tail_size = 1 + int(min(reach, 1) * most_samples)
    last_place = samples_held - 1
    head = np.minimum(np.arange(head_size)[:, None], last_place)
    tail = np.maximum(last_place - np.arange(tail_size)[:, None], 0)
    return np.concatenate([head, tail])


def paper_speed(high: Array, highest: bool = False) -> Array:
    """Return the paper's rule on each row, in pulses a sample: NaN where under two gaps pass μ.

    This is :func:`one_paper_speed` for many signals at once. Of equally wide splits it takes the
    lowest, or else the `highest`.

    Examples
    --------
    The first row is high at 0, 1, 4, 5, 8 and 9, so its gaps are 1, 3, 1, 3, 1. The split lies between
    1 and 3, and the wide gaps end at 4 and 8: one period in four samples. The second has one wide gap.

    >>> high = np.array([[1, 1, 0, 0, 1, 1, 0, 0, 1, 1], [1, 1, 0, 0, 0, 0, 0, 0, 1, 1]], bool)
    >>> paper_speed(high).tolist()
    [0.25, nan]
    """
    points = _high_samples(high)
    gaps, gap_ends = np.diff(points), points[:, 1:]
    is_wide = gaps > _death_below_split(gaps, highest)[:, None]
    rows = np.arange(len(high))
    first_edge = gap_ends[rows, np.argmax(is_wide, axis=1)]
    last_edge = gap_ends[rows, _last_argmax(is_wide)]
    periods = is_wide.sum(axis=1) - 1
    undefined = np.full(len(high), np.nan)
    return np.divide(periods, last_edge - first_edge, out=undefined, where=periods > 0)


def _high_samples(high: Array) -> Array:
    """Return the numbers of each row's high samples, padded with NaN to one length."""
    sample = np.flatnonzero(high)
    row = sample // high.shape[1]
    column = sample - row * high.shape[1]
    counts = np.bincount(row, minlength=len(high))
    width = max(3, counts.max())  # It takes three points to have two deaths, and so a split.
    points = np.full((len(high), width), np.nan, np.float32)
    points[row, _ranks_in_groups(counts)] = column
    return points


def _ranks_in_groups(sizes: Array) -> Array:
    """Number the members of consecutive groups, from 0 in each.

    >>> _ranks_in_groups(np.array([2, 0, 3]))
    array([0, 1, 0, 1, 2])
    """
    firsts = np.cumsum(sizes) - sizes
    return np.arange(sizes.sum()) - np.repeat(firsts, sizes)


def _death_below_split(gaps: Array, highest: bool) -> Array:
    """Return for each row the death just below the widest split of its diagram."""
    deaths = np.sort(gaps)
    jumps = np.fmax(np.diff(deaths), -1)  # The padding's NaN becomes −1, which loses to any true jump.
    widest = _last_argmax(jumps) if highest else np.argmax(jumps, axis=1)
    return deaths[np.arange(len(deaths)), widest]


def _last_argmax(values: Array) -> Array:
    """Return the last column at which each row has its maximum."""
    return values.shape[1] - 1 - np.argmax(values[:, ::-1], axis=1)


def fourier_speed(high: Array, w: float = PAPER_W) -> Array:
    """Return the paper's Fourier rule on each row, in pulses a sample."""
    return first_strong_bin(spectrum(high.astype(np.float32)), w) / high.shape[1]


def centroid_speed(high: Array) -> Array:
    """Return the centre of the lowest strong spectral peak: a spectral estimate that has no built-in bias."""
    from scipy.ndimage import gaussian_filter1d

    power = spectrum(high.astype(np.float32)) ** 2
    bins = np.arange(power.shape[1])
    smoothed = gaussian_filter1d(power, CENTROID_SMOOTHING_BINS, axis=1)
    centre = first_strong_bin(smoothed, CENTROID_W).astype(float)
    for _ in range(CENTROID_PASSES):
        half_window = CENTROID_WINDOW_SHARE * centre[:, None] + 1
        in_window = np.abs(bins - centre[:, None]) <= half_window
        peak = np.where(in_window, power, 0)
        total = np.maximum(peak.sum(axis=1), 1e-30)  # A constant signal has no power to divide by.
        centre = peak @ bins / total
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
    below_split = deaths[np.argmax(np.diff(deaths))]
    edges = points[1:][gaps > below_split]
    if len(edges) < 2:
        return np.nan
    return float((len(edges) - 1) / (edges[-1] - edges[0]))


def run_times(signals: Array) -> Array:
    """Return the seconds that the paper's rule and the Fourier rule each take on each signal."""
    seconds = np.empty((2, len(signals)))
    for k, high in enumerate(signals):
        start = time.perf_counter()
        one_paper_speed(high)
        middle = time.perf_counter()
        first_strong_bin(spectrum(high), PAPER_W)
        seconds[:, k] = middle - start, time.perf_counter() - middle
    return seconds


def run_study(  # noqa: PLR0917 (released programs may pass all seven by position)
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
        default there is one thread for each usable core, and eight at most.
    progress
        The label of a progress bar, if one is wanted.

    Returns
    -------
    numpy.ndarray
        Speeds as shares of the nominal, shaped (rule, grid..., replicate). NaN marks an undefined trial.
    """
    alphas, epsilons = np.broadcast_arrays(np.asarray(ringing, float), np.asarray(accordion, float))
    in_range = (alphas >= 0) & (epsilons >= 0) & (epsilons <= 1)
    if not in_range.size or not in_range.all():
        raise InputError("a study needs at least one point, with ringing from 0 and accordion from 0 to 1")
    seed = whole("seed", seed, 0)
    seeds = range(seed, seed + alphas.size)
    points = list(zip(alphas.flat, epsilons.flat, seeds, strict=True))
    batch_size = 1 + len(points) // BATCHES_OF_A_STUDY
    batches = [points[k : k + batch_size] for k in range(0, len(points), batch_size)]
    with ThreadPoolExecutor(worker_count()) as threads:
        results = (executor or threads).map(partial(_run_points, design, rules), batches)
        if progress:
            from tqdm import tqdm

            results = iter(tqdm(results, progress, len(batches), leave=False, mininterval=1))
        speeds = np.concatenate(list(results))
    on_the_grid = speeds.reshape(*alphas.shape, len(rules), design.replicates)
    return np.moveaxis(on_the_grid, source=-2, destination=0)


def _run_points(design: Design, rules: Sequence[Rule], points: list[tuple[float, float, int]]) -> Array:
    """Return the speeds of one batch as shares of the nominal, shaped (point, rule, replicate)."""
    _keep_freed_memory()
    speeds = []
    for ringing, accordion, seed in points:
        high = trials(design, ringing, accordion, seed)
        speeds.append([rule(high) for rule in rules])
    return np.array(speeds) * design.rate


def _keep_freed_memory() -> None:
    """Keep a grid point's memory in the process for the next, which saves about a third of a study's time.

    glibc hands freed memory back to the system, and each page then faults when it is used again. But
    once it has freed one large block, it keeps twice that much: see M_MMAP_THRESHOLD in mallopt(3).
    The block is never written to, so it costs nothing, here or with another allocator.
    """
    np.empty(KEPT_BLOCK_BYTES, np.uint8)


def mean_error(speeds: Array, undefined_as_zero: bool = False) -> Array:
    """Return the relative error of the mean over the last axis, by default without the undefined trials."""
    total = np.nansum(speeds, axis=-1)
    if undefined_as_zero:
        return total / speeds.shape[-1] - 1
    defined = np.count_nonzero(~np.isnan(speeds), axis=-1)
    return total / np.where(defined > 0, defined, np.nan) - 1


def bootstrap_band(values: Array, seed: int, resamples: int = 400) -> Array:
    """Return rows (low, mean, high): the mean over the last axis, in its 68% bootstrap band."""
    size = values.shape[-1]
    draws = np.random.default_rng(seed).integers(size, size=(resamples, size))
    means = 1 + mean_error(values[..., draws])
    low, high = np.quantile(means, BAND_QUANTILES, axis=-1)
    return np.array([low, 1 + mean_error(values), high])
