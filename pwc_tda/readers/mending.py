"""What can be saved of a log with a few bad rows. Nothing here shifts the time axis."""

import numpy as np

from ..checks import Array
from ..recording import OnDisk

CUT_OFF = "The file was cut off, or never closed. The samples that it holds are used."

FEW_BAD_ROWS = 3
"""This number of bad rows is few, however short the file."""

FEW_BAD_SHARE = 0.02
"""This share of bad rows is few, however long the file."""

TOO_FEW_ROWS_TO_MEND = 4 * FEW_BAD_ROWS
"""Among no more rows than this, a time that is out of order cannot be told for a lone garbled one."""

OVER_RANGE_STEPS = 50
"""An over-range sample is put at least this many usual steps from the far end of the range."""


def is_few(bad_rows: int, rows: int) -> bool:
    """Tell whether the bad rows are few enough to pass over with a warning."""
    return bad_rows <= max(FEW_BAD_ROWS, FEW_BAD_SHARE * rows)


def mend_times(samples: Array | OnDisk, times: Array) -> tuple[Array | OnDisk, Array, tuple[str, ...]]:
    """Leave out the rows that have no time, or a lone garbled one, and say so if they had a value."""
    if not (times[1:] < times[:-1]).any() and np.isfinite(times.sum()):
        return samples, times, ()
    kept = np.flatnonzero(np.isfinite(times))
    is_garbled = _breaks_the_order_alone(times[kept])
    faults = int(is_garbled.sum()) // 2  # Where either of two neighbours may be at fault, both are marked.
    if is_few(faults, len(kept)) and len(kept) > TOO_FEW_ROWS_TO_MEND:
        kept = kept[~is_garbled]
    samples = np.asarray(samples)
    lost_values = np.count_nonzero(~np.isnan(np.delete(samples, kept)))
    note = f"Rows with a value but no time, or a garbled one, were left out: {lost_values} in all."
    return samples[kept], times[kept], (note,) if lost_values else ()


def _breaks_the_order_alone(times: Array) -> Array:
    """Mark each time that is out of order while its neighbours are in order. A restart of the clock is not.

    >>> _breaks_the_order_alone(np.array([1, 2, 93, 4, 5])).tolist()
    [False, False, True, False, False]
    """
    padded = np.r_[-np.inf, times, np.inf]
    before, after = padded[:-2], padded[2:]
    is_out_of_order = (times < before) | (times > after)
    return is_out_of_order & (before <= after)


def mend_range(samples: Array) -> tuple[Array, tuple[str, ...]]:
    """Put the samples that an instrument marks as infinite at the end of the range, and say so."""
    is_over_range = np.isinf(samples)
    if not is_over_range.any():
        return samples, ()
    finite = samples[np.isfinite(samples)]
    if not finite.size:
        finite = np.zeros(1)
    low, high = finite.min(), finite.max()
    # Every pulse may be over the range, which leaves only the noise of one level.
    usual_step = np.median(np.abs(np.diff(finite, prepend=low)))
    span = max(high - low, OVER_RANGE_STEPS * usual_step) or 1.0
    note = (
        f"Samples are over the instrument's range: {is_over_range.sum()} in all. They are taken as high, "
        "or as low."
    )
    return np.nan_to_num(samples, nan=np.nan, posinf=low + span, neginf=high - span), (note,)
