"""Where the marks really sit on the shaft, judged from the times of many turns."""

import numpy as np

from ..checks import Array

MOST_DISPLACED_MARKS = 3
"""A sensor displaces up to this many marks on either side of a wheel's gap."""

MARKS_PER_DISPLACED_MARK = 10
"""On a small wheel it displaces fewer: on either side, one mark in this many."""

MARKS_PER_RIPPLE_ORDER = 6
"""The ripple is fitted with one order for this many marks."""

FEWEST_RIPPLE_ORDERS = 2
"""With fewer orders than this, the ripple cannot be carried across a gap."""

DISPLACED_DEVIATIONS = 3.0
"""A mark is displaced if it misfits the ripple by this many standard deviations."""


def beside_gaps(time_shares: Array, grid: Array) -> Array:
    """Return the share of a revolution after each mark: on the `grid`, but for the marks beside its gaps.

    A sensor displaces those. The other marks tell how the shaft's angle departs from the `time_shares` of
    a turn. That ripple is smooth, so it carries on across a gap, and the rest is displacement.
    """
    count, wide_gaps = len(grid), np.flatnonzero(grid > 1)
    grid_shares = grid / grid.sum()
    time = np.cumsum(time_shares) - time_shares
    angle = np.cumsum(grid_shares) - grid_shares
    reach = min(MOST_DISPLACED_MARKS, max(1, count // (MARKS_PER_DISPLACED_MARK * len(wide_gaps))))
    is_beside = np.isin(np.arange(count), (wide_gaps[:, None] + np.arange(1 - reach, reach + 1)) % count)

    orders = np.count_nonzero(~is_beside) // MARKS_PER_RIPPLE_ORDER
    if orders >= FEWEST_RIPPLE_ORDERS:
        waves = np.exp(2j * np.pi * np.outer(time, np.arange(orders + 1)))
        basis = np.column_stack([waves.real, waves.imag[:, 1:]])
        fit_to_the_rest = basis @ np.linalg.pinv(basis[~is_beside])
        misfit = time + fit_to_the_rest @ (angle - time)[~is_beside] - angle
        deviation = np.std(misfit[~is_beside]) * np.sqrt(1 + np.sum(fit_to_the_rest**2, axis=1))
        if (np.abs(misfit) > DISPLACED_DEVIATIONS * deviation)[is_beside].any():
            angle = np.where(is_beside, angle + misfit, angle)
    shares = np.diff(angle, append=angle[0] + 1)
    return shares if (shares > 0).all() else grid_shares


def learn(edges: Array, passed: Array, count: int, stop: Array) -> tuple[Array, float] | None:
    """Return the share of a turn after each of `count` marks, and the error of any sum of those.

    `passed` counts the marks up to each edge. A gap's share is taken of the turn that is centred on it,
    so that a steady change of speed cancels. None means that some gap lies in no such turn.
    """
    is_mark = np.isfinite(passed)
    middle = passed[:-1] + 0.5

    def growth_over_the_turn(at_edges: Array) -> Array:
        """Return how much a running total grows over the turn that is centred on each gap."""
        start, end = (
            np.interp(place, passed[is_mark], at_edges[is_mark], left=np.nan, right=np.nan)
            for place in (middle - count / 2, middle + count / 2)
        )
        return end - start

    turn_seconds = growth_over_the_turn(edges)
    stops_in_turn = growth_over_the_turn(np.append(0, np.cumsum(stop)))
    is_one_pitch = (np.diff(passed) == 1) & (passed[:-1] % 1 == 0)
    usable = is_one_pitch & (stops_in_turn == 0) & (turn_seconds > 0)
    mark = passed[:-1][usable].astype(int) % count
    share = np.diff(edges)[usable] / turn_seconds[usable]
    sightings = np.bincount(mark, minlength=count)
    if not sightings.all():
        return None
    mean = np.bincount(mark, share) / sightings
    # The errors of neighbouring gaps may add up, as they do under ripple that is not locked to the turn.
    errors = np.sqrt(np.bincount(mark, (share - mean[mark]) ** 2)) / sightings
    return mean / mean.sum(), float(errors.sum())
