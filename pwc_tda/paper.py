"""The rule of the paper's Theorem 3.1, worked from the level changes."""

import numpy as np

from .checks import Array
from .counter.changes import Changes
from .persistence import widest_split


def paper_rule(changes: Changes, samples: int | None) -> tuple[Array, float]:
    """Return the numbers of the changes that end a gap wider than μ, and μ in seconds.

    Between consecutive high samples lies either one sample step, or a low run plus one step. The
    split ignores how often a value repeats, so the single steps need only be listed once.
    `samples` is the record's length if its steps are even, and then the sums are done exactly.
    """
    moments: Array
    if samples is None:
        moments, step, unit = changes.times, changes.resolution, 1.0
        ends = (changes.start, changes.end + step)
    else:
        moments, step, unit, ends = changes.index, 1, changes.resolution, (0, samples)
    falls = np.arange(not changes.starts_high, len(moments) - 1, 2)
    gaps = moments[falls + 1] - moments[falls] + step
    high_runs = np.diff(np.concatenate([ends[:1], moments, ends[1:]]))[int(not changes.starts_high) :: 2]
    if not gaps.size:
        return falls, np.nan
    mu = widest_split(np.append(gaps, step) if (high_runs > 1.5 * step).any() else gaps).mu
    return falls[gaps > mu] + 1, mu * unit
