"""Running the paper's simulation studies, and summing up their speeds.

Time is counted in nominal periods, so every speed here is a share of the nominal speed.
"""

import time
from collections.abc import Mapping, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from ...checks import Array, InputError, whole
from ...paper.fourier import first_strong_bin, spectrum
from ..workers import worker_count
from .rules import PAPER_W, Rule, apply_rule, fourier_speed, name_of, one_paper_speed, paper_speed
from .signals import Design, trials

BATCHES_OF_A_STUDY = 200
"""A grid is shared out in at most this many batches: enough for a progress bar, and cheap to send."""

KEPT_BLOCK_BYTES = 16 * 2**20
"""This is more than a grid point of Table 1 needs, and under the 32 MiB at which glibc stops adapting."""

WARM_UP_RUNS = 10
"""The runs of each rule that come before the timed ones."""

BAND_QUANTILES = (0.16, 0.84)
"""The ends of the paper's 68% band, which spans one standard error on each side."""


def run_times(signals: Array) -> Array:
    """Return the seconds that the paper's rule and the Fourier rule each take on each signal.

    The first calls load code and fill caches, so some signals are run beforehand and not counted.
    """
    _time_both_rules(signals[:WARM_UP_RUNS])
    return _time_both_rules(signals)


def _time_both_rules(signals: Array) -> Array:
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
    rules: Sequence[Rule] | Mapping[str, Rule] = (paper_speed, fourier_speed),
    seed: int = 48824,
    executor: Executor | None = None,
    progress: str | None = None,
) -> Array:
    """Apply each rule to every replicate at every grid point.

    Parameters
    ----------
    ringing, accordion
        α and ε. They broadcast to the shape of the grid.
    rules
        A list of rules, or a dict of them by name. A rule is given a boolean array with one signal a
        row, and returns the speed of each in pulses a sample, or NaN. :func:`each` makes one from a
        function of one signal.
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
    named_rules = _with_names(rules)
    seed = whole("seed", seed, 0)
    seeds = range(seed, seed + alphas.size)
    points = list(zip(alphas.flat, epsilons.flat, seeds, strict=True))
    batch_size = 1 + len(points) // BATCHES_OF_A_STUDY
    batches = [points[k : k + batch_size] for k in range(0, len(points), batch_size)]
    with ThreadPoolExecutor(worker_count()) as threads:
        results = (executor or threads).map(partial(_run_points, design, named_rules), batches)
        if progress:
            from tqdm import tqdm

            results = iter(tqdm(results, progress, len(batches), leave=False, mininterval=1))
        speeds = np.concatenate(list(results))
    on_the_grid = speeds.reshape(*alphas.shape, len(named_rules), design.replicates)
    return np.moveaxis(on_the_grid, source=-2, destination=0)


def _with_names(rules: Sequence[Rule] | Mapping[str, Rule]) -> list[tuple[str, Rule]]:
    """Return each rule with the name by which an error calls it."""
    if callable(rules) or not len(rules):
        raise InputError("rules must be a list or a dict with at least one rule in it")
    named = list(rules.items()) if isinstance(rules, Mapping) else [(name_of(rule), rule) for rule in rules]
    for name, rule in named:
        if not callable(rule):
            raise InputError(f"the rule {name!r} must be a function, not {rule!r:.60}")
    return named


def _run_points(
    design: Design, rules: list[tuple[str, Rule]], points: list[tuple[float, float, int]]
) -> Array:
    """Return the speeds of one batch as shares of the nominal, shaped (point, rule, replicate)."""
    _keep_freed_memory()
    speeds = []
    for ringing, accordion, seed in points:
        high = trials(design, ringing, accordion, seed)
        speeds.append([apply_rule(name, rule, high) for name, rule in rules])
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
