"""How well a train of edges repeats, as equal gaps or as a pattern of uneven ones."""

from dataclasses import dataclass

import numpy as np

from ..checks import Array
from .running import running_median

TIGHT, LOOSE = 0.12, 0.36
"""A gap is in step if it is within the first share of what is expected, and out of step past the second."""

CLEAR = 0.75
"""The correlation at which a pattern is clear. Two chance glitches of one shape reach two thirds."""

REPEATS = 3
"""A pattern must show this many times, unless the user has said how long it is."""

STUDIED = 8192
"""A pattern is sought in this many gaps at most."""

WIDEST = 4.5
"""No wheel leaves a gap of more pitches than this, so the rest of a longer one is idle time."""

GRAIN = 2, 6
"""Gaps of the first number of samples cannot help being alike. From the second, likeness counts in full."""


@dataclass(frozen=True, eq=False)
class Rhythm:
    """For each gap, how far it is `in_step`, from 0 to 1, and the seconds that it thereby `covers`.

    `even` is the mean of `in_step` if no pattern is allowed.
    """

    gaps: Array
    in_step: Array
    covers: Array
    even: float


def rhythm(edges: Array, resolution: float, pitches: int = 1) -> Rhythm:
    """Compare each gap with its neighbours, or with what the same marks gave one pattern away.

    A wheel of so many `pitches`, with or without an index tooth, is tried even if no pattern is clear.
    """
    gaps = gaps_between(edges)
    if len(gaps) < 2:
        return Rhythm(gaps, 0 * gaps, 0 * gaps, 0.0)
    ratios = np.diff(np.log(gaps))
    misfit = np.abs(ratios)
    play = resolution / gaps[1:]
    fine = np.clip((gaps / max(resolution, 1e-300) - GRAIN[0]) / (GRAIN[1] - GRAIN[0]), 0, 1)

    def score() -> Array:
        fits = np.clip((LOOSE + play - misfit) / (LOOSE - TIGHT), 0, 1)
        return fine * (np.append(fits[0], fits) + np.append(fits, fits[-1])) / 2

    even = score()
    told = (pitches, pitches + 1) if pitches > 2 else ()
    for lag in {1, pattern(gaps), *told}:
        apart = np.abs(ratios[lag:] - ratios[:-lag])
        if lag == 1:  # A steady change of speed repeats after one gap.
            apart[np.abs(ratios[1:]) > LOOSE] = np.inf
        misfit[lag:] = np.minimum(misfit[lag:], apart)
        misfit[:-lag] = np.minimum(misfit[:-lag], apart)
    in_step = score()
    # Chance puts a gap in step now and then, but not most of those in a row.
    steady = running_median(in_step, 3) > 0.5
    covers = in_step * steady * np.minimum(gaps, WIDEST * running_median(gaps, 3))
    return Rhythm(gaps, in_step, covers, float(even.mean()))


def gaps_between(edges: Array) -> Array:
    """Return the gaps, none of them quite zero, so that each has a logarithm."""
    return np.maximum(np.diff(edges), 1e-100)


def bends(gaps: Array) -> Array:
    """Return the logarithm of each inner gap over the mean of its neighbours, which speed hardly affects."""
    return np.clip(-np.diff(np.log(gaps), 2) / 2, -np.log(WIDEST), np.log(WIDEST))


def studied(gaps: Array) -> Array:
    """Return the gaps in the middle of the record, in which a pattern is sought."""
    return gaps[max(0, (len(gaps) - STUDIED) // 2) :][:STUDIED]


def likeness(values: Array) -> Array:
    """Return for each lag how well `values` match themselves that far on: 1 if exactly, about 0 by chance."""
    size = len(values)
    padded = 1 << (2 * size).bit_length()
    products = np.fft.irfft(np.abs(np.fft.rfft(values, padded)) ** 2)[:size]
    energy = np.cumsum(values**2)[::-1] + np.cumsum(values[::-1] ** 2)[::-1]
    return 2 * products / (energy + 1e-9 * energy[:1] + 1e-18)


def pattern(gaps: Array) -> int:
    """Return the number of gaps after which a clear pattern repeats, or 1 if there is none."""
    gaps = studied(gaps)
    if len(gaps) < 2 * REPEATS:
        return 1
    sharp = bends(gaps)
    most = np.sort(np.abs(sharp))[-min(len(sharp), 2 * REPEATS + 1)]  # A stop or two must not outweigh it.
    alike = likeness(np.clip(sharp, -most, most))[: len(gaps) // REPEATS + 1]
    # Among few gaps, chance alone gives a likeness of three standard errors.
    needed = max(CLEAR, 3 / np.sqrt(len(gaps)), 0.9 * alike[2:].max())
    return int(2 + np.argmax(alike[2:] >= needed)) if (alike[2:] >= needed).any() else 1
