"""The rule of the paper's Theorem 3.1, worked from the level changes."""

import numpy as np

from ..checks import Array
from .persistence import widest_split


def paper_rule(
    changes: Array, starts_high: bool, ends: tuple[float, float], step: float
) -> tuple[Array, float]:
    """Return the numbers of the `changes` that end a gap wider than μ, and μ.

    Between consecutive high samples lies either one sample `step`, or a low run plus one step. The
    split ignores how often a value repeats, so the single steps need only be listed once. `ends` are
    the first sample and one step past the last. All are in one unit; in samples, the sums are exact.
    """
    falls = np.arange(not starts_high, len(changes) - 1, 2)
    gaps = changes[falls + 1] - changes[falls] + step
    high_runs = np.diff(np.concatenate([ends[:1], changes, ends[1:]]))[int(not starts_high) :: 2]
    if not gaps.size:
        return falls, np.nan
    mu = widest_split(np.append(gaps, step) if (high_runs > 1.5 * step).any() else gaps).mu
    return falls[gaps > mu] + 1, mu
