"""What can be saved of a log with a few bad rows. Nothing here shifts the time axis."""

import numpy as np

from ..checks import Array
from ..recording import OnDisk

CUT_OFF = "The file was cut off, or never closed. The samples that it holds are used."

FEW = 3, 0.02
"""Bad rows are few if they number at most the first, or make up at most the second share."""

CLEAR = 50
"""An over-range sample is put at least this many usual steps from the far end of the range."""


def is_few(bad: int, rows: int) -> bool:
    return bad <= max(FEW[0], FEW[1] * rows)


def mend_times(samples: Array | OnDisk, times: Array) -> tuple[Array | OnDisk, Array, tuple[str, ...]]:
    """Leave out the rows that have no time, or a lone garbled one, and say so if they had a value."""
    if not (times[1:] < times[:-1]).any() and np.isfinite(times.sum()):
        return samples, times, ()
    known = np.flatnonzero(np.isfinite(times))
    around = np.r_[-np.inf, times[known], np.inf]
    # A garbled time breaks the order, and leaving it out mends that. A restart of the clock is not mended so.
    lone = ((around[1:-1] < around[:-2]) | (around[1:-1] > around[2:])) & (around[:-2] <= around[2:])
    if is_few(int(lone.sum()) // 2, len(known)) and len(known) > 4 * FEW[0]:
        known = known[~lone]
    samples = np.asarray(samples)
    lost = np.count_nonzero(~np.isnan(np.delete(samples, known)))
    note = f"Rows with a value but no time, or a garbled one, were left out: {lost} in all."
    return samples[known], times[known], (note,) * bool(lost)


def mend_range(samples: Array) -> tuple[Array, tuple[str, ...]]:
    """Put the samples that an instrument marks as infinite at the end of the range, and say so."""
    beyond = np.isinf(samples)
    if not beyond.any():
        return samples, ()
    finite = samples[np.isfinite(samples)]
    low, high = (finite.min(), finite.max()) if finite.size else (0.0, 0.0)
    # Every pulse may be over the range, which leaves only the noise of one level.
    span = (
        max(high - low, CLEAR * np.median(np.abs(np.diff(finite, prepend=low))) if finite.size else 0) or 1.0
    )
    note = (
        f"Samples are over the instrument's range: {beyond.sum()} in all. They are taken as high, or as low."
    )
    return np.nan_to_num(samples, nan=np.nan, posinf=low + span, neginf=high - span), (note,)
