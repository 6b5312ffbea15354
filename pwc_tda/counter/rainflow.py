"""The 0-dimensional persistence of a zigzag, which pairs its peaks and valleys as rainflow counting does.

It serves twice. The signal itself is a zigzag in height. The *balance*, the time spent high less the
time spent low, is a zigzag in time that reverses at each level change, and treats both levels alike.
"""

import numpy as np

from ..checks import Array

LEAST_CANCELLED_SHARE = 1 / 32
"""A round over the whole zigzag is worth its cost while it cancels this share of the swings."""

FEW_EXTREMA = 128
"""This many extrema, or fewer, are quicker to cancel one by one."""

ROUNDING_SHARE = 1e-6
"""Lifetimes that differ by less than this share are the same but for rounding."""


def balance(times: Array) -> Array:
    """Return the balance at each level change, up to a sign and a constant that no swing depends on."""
    runs = np.zeros(len(times))
    np.subtract(times[1:], times[:-1], out=runs[1:])
    runs[::2] *= -1
    return np.cumsum(runs, out=runs)


def lifetimes(times: Array) -> Array:
    """Return for each level change the swing of the balance, in seconds, at which it is cancelled.

    A run that is no longer than either neighbour is cancelled with its two ends, and its length is
    taken off theirs. The first and last runs go on outside the record, so they never are: one
    change may be left over, and lives for ever.
    """
    return persistence(balance(times))


def persistence(extrema: Array) -> Array:
    """Return for each extremum of a zigzag the swing that cancels it. Past the ends it has no limit.

    Here the wiggle from 5 to 4 goes first, and then the swing from 1 to 6. One valley is left over.

    >>> persistence(np.array([1.0, 5, 4, 6, 0]))
    array([ 5.,  1.,  1.,  5., inf])
    """
    life = np.full(len(extrema), np.inf)
    alive = np.arange(len(extrema))
    # The order of cancelling does not matter, so take every eligible swing at once while that pays.
    while len(alive) > FEW_EXTREMA:
        swing = np.abs(np.diff(extrema))
        least = _least(swing)
        which = np.flatnonzero(least)
        if len(which) < LEAST_CANCELLED_SHARE * len(alive):
            break
        life[alive[which]] = life[alive[which + 1]] = swing[which]
        left = _left(least)
        alive, extrema = alive[left], extrema[left]
    life[alive] = _one_by_one(extrema.tolist())
    return life


def thin(extrema: Array, height: float) -> Array:
    """Return the extrema of a piece of a zigzag that are left once most swings up to `height` are cancelled.

    Its ends stay, so that pieces can be thinned alone and then joined.
    """
    alive = np.arange(len(extrema))
    while len(alive) > FEW_EXTREMA:
        swing = np.abs(np.diff(extrema))
        least = _least(swing) & (swing <= height)
        least[[0, -1]] = False
        if np.count_nonzero(least) < LEAST_CANCELLED_SHARE * len(alive):
            break
        left = _left(least)
        alive, extrema = alive[left], extrema[left]
    return alive


def _least(swing: Array) -> Array:
    """Mark the swings that are smaller than the one before, and no larger than the one after."""
    least = np.ones(len(swing), bool)
    least[1:] = swing[1:] < swing[:-1]
    least[:-1] &= swing[:-1] <= swing[1:]
    return least


def _left(cancelled: Array) -> Array:
    """Return the extrema that belong to no `cancelled` swing."""
    is_kept = np.ones(len(cancelled) + 1, bool)
    is_kept[:-1] = ~cancelled
    is_kept[1:] &= ~cancelled
    return np.flatnonzero(is_kept)


def _one_by_one(extrema: list[float]) -> list[float]:
    """Return the same as `persistence`, in one pass with a stack."""
    life = [np.inf] * len(extrema)
    stack: list[int] = []  # The swings between these extrema shrink towards the top.
    for new, value in enumerate([*extrema, np.inf]):
        while len(stack) > 1:
            swing = abs(extrema[stack[-1]] - extrema[stack[-2]])
            if swing > abs(value - extrema[stack[-1]]):
                break
            life[stack.pop()] = life[stack.pop()] = swing
        stack.append(new)
    return life


def splits(life: Array) -> Array:
    """Return the middle of the widest empty band in each octave of a diagram.

    A narrow band will do, since in a long record stray lifetimes nearly fill the one between two groups.
    """
    life = np.sort(life[np.isfinite(life) & (life > 0)])
    empty = np.flatnonzero(life[1:] > (1 + ROUNDING_SHARE) * life[:-1])
    widths = life[empty + 1] / life[empty]
    middles = np.sqrt(life[empty + 1]) * np.sqrt(life[empty])
    # Octaves are counted from the top, so that they do not depend on the unit.
    octaves = np.floor(np.log2(life[-1:] / middles))
    widest_first = np.lexsort((-widths, octaves))
    _, first_in_each_octave = np.unique(octaves[widest_first], return_index=True)
    return middles[widest_first[first_in_each_octave]]
