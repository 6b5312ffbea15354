"""How the marks of one turn sit on a grid of even pitches, with missing teeth or index teeth.

A *shape* has the logarithm of the gap after each mark. A *grid* has the number of pitches in each of those
gaps. The right grid is the one that leaves the speed of the shaft smoothest.
"""

from collections.abc import Iterator
from itertools import chain, islice

import numpy as np

from ..checks import Array

FAINT_MISFIT = 0.02
"""Gaps that differ from their neighbours by less than this share, and the timing error, form no pattern."""

CLEARLY_SMOOTHER_SHARE = 0.25
"""A grid that leaves this share of the roughness that another does is clearly the better."""

MARKS_PER_INDEX_TOOTH = 3
"""At most one mark in this many is tried as an index tooth."""


def round_bends(shape: Array) -> Array:
    """Return how far each logarithm stands above the mean of its neighbours round the wheel."""
    return shape - (np.roll(shape, 1) + np.roll(shape, -1)) / 2


def _roughness(shape: Array) -> float:
    """Return how unlike a smooth speed the shape is, from its slopes and its bends."""
    return float(np.sum(round_bends(shape) * (shape / 2 + round_bends(shape))))


def on_grid(shape: Array, pitches: int) -> Array:
    """Return the pitches in each gap that add up to `pitches`, and leave the speed smoothest.

    >>> on_grid(np.log([1, 1.1, 2.9, 1]), pitches=6)
    array([1., 1., 3., 1.])
    >>> on_grid(np.log([1, 1, 0.4, 0.6, 1]), pitches=4)
    array([1. , 1. , 0.4, 0.6, 1. ])
    """
    grids = _with_missing_teeth(shape) if pitches >= len(shape) else _with_index_teeth(shape)
    return next(grid for grid in grids if round(grid.sum()) == pitches)


def natural_pitches(shape: Array, pitches: int | None = None) -> int:
    """Return the pitches of the grid that fits best. The given number stands unless clearly beaten."""
    marks = len(shape)
    grids = chain(
        islice(_with_missing_teeth(shape), marks + 1),
        islice(_with_index_teeth(shape), marks // MARKS_PER_INDEX_TOOTH + 1),
    )
    least_roughness = marks * FAINT_MISFIT**2
    roughness = {round(grid.sum()): _roughness(shape - np.log(grid)) + least_roughness for grid in grids}
    best = min(roughness, key=roughness.__getitem__)
    given = pitches or marks
    return best if roughness[best] < CLEARLY_SMOOTHER_SHARE * roughness.get(given, np.inf) else given


def _with_missing_teeth(shape: Array) -> Iterator[Array]:
    """Yield grids of ever more pitches, each time adding one to the gap where it smooths the speed most."""
    grid = np.ones(len(shape))
    roughness_of_one_bump = _roughness(np.eye(1, len(shape))[0])
    while True:
        yield grid.copy()
        bent = round_bends(shape - np.log(grid))
        change = np.log(grid / (grid + 1))
        # The roughness is quadratic in the shape, so this is exactly what each choice would add to it.
        added_roughness = change * (bent + 2 * round_bends(bent)) + roughness_of_one_bump * change**2
        grid[np.argmin(added_roughness)] += 1


def _with_index_teeth(shape: Array) -> Iterator[Array]:
    """Yield grids of ever fewer pitches, each time letting the two shortest gaps in a row share one."""
    grid, gaps = np.ones(len(shape)), np.exp(shape)
    pair_length = gaps + np.roll(gaps, -1)
    product_of_neighbours = np.roll(gaps, 1) * np.roll(gaps, -2)
    while True:
        yield grid.copy()
        is_free_pair = (grid == 1) & (np.roll(grid, -1) == 1)
        if not is_free_pair.any():
            break
        k = int(np.argmin(np.where(is_free_pair, pair_length**2 / product_of_neighbours, np.inf)))
        pair = [k, (k + 1) % len(shape)]
        grid[pair] = gaps[pair] / pair_length[k]
    for pitches in range(round(grid.sum()) - 1, 0, -1):  # With no pair left, the grid can only shrink.
        yield grid * pitches / grid.sum()
