"""The rules that a study compares. Each finds the speeds of many signals at once."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ...checks import Array, InputError
from ...paper.fourier import first_strong_bin, spectrum
from ...pulses import find_pulses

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

Rule = Callable[[Array], Array]
"""From thresholded signals, one a row, to the speed of each in pulses a sample."""


def each(rule: Callable[[Array], float]) -> Rule:
    """Turn a function of one signal into a rule for :func:`run_study`.

    ``rule(high)`` is given a boolean array, True where the signal is high. It returns the speed in
    pulses a sample, or NaN if it finds none.

    Examples
    --------
    >>> def rises_a_sample(high):
    ...     return np.count_nonzero(high[1:] & ~high[:-1]) / len(high)
    >>> each(rises_a_sample)(np.array([[0, 1, 0, 1], [0, 1, 1, 1]], bool)).tolist()
    [0.5, 0.25]
    """
    if not callable(rule):
        raise InputError(f"each needs a function of one signal, not {rule!r:.60}")
    return partial(_on_each_row, rule)  # Unlike a closure, this can be sent to another process.


def _on_each_row(rule: Callable[[Array], float], high: Array) -> Array:
    speeds = np.empty(len(high))
    for row, signal in enumerate(high):
        speed = rule(signal)
        if not _is_one_number(speed):
            raise InputError(
                f"{name_of(rule)} must return one number for a signal, or NaN if it finds no speed, "
                f"but it returned {speed!r:.60}"
            )
        speeds[row] = speed
    return speeds


def apply_rule(name: str, rule: Rule, high: Array) -> Array:
    """Return a rule's speed for each row of `high`, and refuse any other result."""
    advice = "if it is a function of one signal, pass each(rule)"
    try:
        result = rule(high.copy())  # The next rule must get the same signals, whatever this one does.
    except Exception as error:
        if _works_on_one_signal(rule, high[0]):
            raise InputError(f"the rule {name!r} fails on an array of signals; {advice}") from error
        error.add_note(f"This happened in the rule {name!r}.")
        raise
    try:
        speeds = np.asarray(result)
    except ValueError:  # Its parts differ in length.
        speeds = np.asarray(result, dtype=object)
    if speeds.shape != (len(high),):
        raise InputError(
            f"the rule {name!r} must return one speed for each of {len(high)} signals, "
            f"but its result has the shape {speeds.shape}; {advice}"
        )
    if speeds.dtype.kind not in "iuf" or np.isinf(speeds).any():
        raise InputError(f"the rule {name!r} must return finite numbers, and NaN where it finds no speed")
    return speeds


def name_of(rule: object) -> str:
    """Return a name for a function in a message, or for the function inside :func:`each`."""
    if isinstance(rule, partial):
        return name_of(rule.args[0] if rule.func is _on_each_row else rule.func)
    return getattr(rule, "__name__", repr(rule))


def _works_on_one_signal(rule: Rule, signal: Array) -> bool:
    try:
        return _is_one_number(rule(signal.copy()))
    except Exception:
        return False


def _is_one_number(value: Any) -> bool:
    return (
        not isinstance(value, list | tuple) and np.ndim(value) == 0 and np.asarray(value).dtype.kind in "iuf"
    )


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
    gaps, gap_ends, has_single_step = _gaps_between_runs(high)
    # Gaps of one step are never above the split, and one of them places it as well as many do.
    deaths = np.column_stack([np.where(has_single_step, np.float32(1), np.float32(np.nan)), gaps])
    return _speed_between(gap_ends, is_edge=gaps > _death_below_split(deaths, highest)[:, None])


def logarithmic_speed(high: Array) -> Array:
    """Return the paper's rule on each row, with the widest jump sought in the logarithms of the gaps.

    A gap of one sample step is put among them, so that there is a short gap even if no pulse holds two
    samples.

    Examples
    --------
    The pulse at 12 is missing, so the gaps are 4, 4, 8 and 4. The paper's rule keeps only the 8.

    >>> high = np.isin(np.arange(21), [0, 4, 8, 16, 20])[None]
    >>> paper_speed(high).tolist(), logarithmic_speed(high).tolist()
    ([nan], [0.1875])
    """
    gaps, gap_ends, _ = _gaps_between_runs(high)
    logarithms = np.log(np.column_stack([np.ones(len(high)), gaps]))
    below_split = _death_below_split(logarithms, highest=False)
    return _speed_between(gap_ends, is_edge=logarithms[:, 1:] > below_split[:, None])


def plain_speed(high: Array) -> Array:
    """Return the speed of each row if every rise is taken for an edge: NaN where there are under two.

    Examples
    --------
    The first row rises at 2, 4 and 10, which makes two periods in eight samples.

    >>> high = np.array([[1, 0, 1, 0, 1, 1, 0, 0, 0, 0, 1], [1, 0, 0, 0, 1, 1, 0, 0, 0, 0, 0]], bool)
    >>> plain_speed(high).tolist()
    [0.25, nan]
    """
    rows, size = high.shape
    is_rise = np.zeros((rows, size), bool)
    np.greater(high[:, 1:], high[:, :-1], out=is_rise[:, 1:])
    rises = np.append(np.flatnonzero(is_rise), 0)  # The extra one stands in for a row that has none.
    bounds = np.searchsorted(rises[:-1], size * np.arange(rows + 1))
    return _speed(periods=np.diff(bounds) - 1, samples=rises[bounds[1:] - 1] - rises[bounds[:-1]])


def _gaps_between_runs(high: Array) -> tuple[Array, Array, Array]:
    """Return each row's gaps of over one step, where they end, and whether it also has a gap of one step.

    The rows of the first two are padded with NaN to one length.
    """
    rows, size = high.shape
    # With a low sample before and after each row, its level changes come in pairs: a run's start and stop.
    padded = np.zeros((rows, size + 2), bool)
    padded[:, 1:-1] = high
    levels = padded.ravel()
    changes = np.flatnonzero(levels[1:] != levels[:-1])
    row_starts = (size + 2) * np.arange(rows + 1)
    counts = np.diff(np.searchsorted(changes, row_starts))
    width = max(4, counts.max())  # It takes two runs to have a gap between them.
    in_rows = np.full((rows, width), np.nan, np.float32)
    in_rows[np.arange(width) < counts[:, None]] = changes - np.repeat(row_starts[:-1], counts)
    starts, lasts = in_rows[:, ::2], in_rows[:, 1::2] - 1
    has_single_step = np.count_nonzero(lasts > starts, axis=1) > 0
    return starts[:, 1:] - lasts[:, :-1], starts[:, 1:], has_single_step


def _speed_between(samples: Array, is_edge: Array) -> Array:
    """Return each row's speed from the first to the last of the `samples` that are edges."""
    rows = np.arange(len(samples))
    first_edge = samples[rows, np.argmax(is_edge, axis=1)]
    last_edge = samples[rows, _last_argmax(is_edge)]
    return _speed(periods=is_edge.sum(axis=1) - 1, samples=last_edge - first_edge)


def _speed(periods: Array, samples: Array) -> Array:
    """Return the periods for each sample, or NaN where there is no whole period."""
    return np.divide(periods, samples, out=np.full(len(periods), np.nan), where=periods > 0)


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
