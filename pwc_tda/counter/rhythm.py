"""How well a train of edges repeats, as equal gaps or as a pattern of uneven ones."""

from dataclasses import dataclass

import numpy as np

from ..checks import Array
from .running import median, ramp

IN_STEP_MISFIT, OUT_OF_STEP_MISFIT = 0.12, 0.36
"""A gap is in step if it is within the first share of what is expected, and out of step past the second."""

CLEAR_CORRELATION = 0.75
"""The correlation at which a pattern is clear. Two chance glitches of one shape reach two thirds."""

REPEATS = 3
"""A pattern must show this many times, unless the user has said how long it is."""

MOST_STUDIED_GAPS = 8192
"""A pattern is sought in this many gaps at most."""

FEWEST_MARKS_PER_PITCH = 0.65
"""A wheel has at least this many marks to a pitch."""

WIDEST_GAP_PITCHES = 4.5
"""No wheel leaves a gap of more pitches than this."""

BY_CHANCE, EXACT = 0.25, 0.02
"""Gaps differ by the first share by chance. To differ by less than the second is no better."""


@dataclass(frozen=True, eq=False)
class Rhythm:
    """How the gaps between like changes repeat.

    Attributes
    ----------
    gaps
        The times from rise to rise or from fall to fall, whichever are the steadier.
    other_gaps
        The same for the other flank of the pulses.
    lag
        The number of gaps after which a clear pattern repeats, or 1 if there is none.
    smoothness
        How much less each gap differs from the last than by chance, as a mean logarithm.
    as_told
        The same, if gaps may instead repeat after as many pulses as the user gave.
    told
        Whether the gaps show a pattern that such a wheel would make.
    stray
        For each change, from 0 to 1, how far it is out of step with any pattern.
    """

    gaps: Array
    other_gaps: Array
    lag: int
    smoothness: float
    as_told: float
    told: bool
    stray: Array

    @property
    def flanks(self) -> tuple[Array, ...]:
        """The gaps of both flanks, or nothing if the train is too short to have a rhythm."""
        return (self.gaps, self.other_gaps) if self.gaps.size else ()


def rhythm(times: Array, grain: float, pitches: int) -> Rhythm:
    """Measure the rhythm of level changes on their rises or on their falls, whichever is the steadier."""
    if len(times) < 2 * REPEATS:
        none = np.empty(0)
        return Rhythm(none, none, lag=1, smoothness=0.0, as_told=0.0, told=False, stray=np.ones(len(times)))
    both = [gaps_between(times[k::2]) for k in (0, 1)]
    first = int(
        np.argmin([np.minimum(np.abs(np.diff(np.log(gaps))), OUT_OF_STEP_MISFIT).mean() for gaps in both])
    )
    gaps = both[first]
    lag, play = pattern(gaps), np.minimum(grain / gaps[1:], OUT_OF_STEP_MISFIT)
    misfit_at = {k: misfits(gaps, k) for k in {1, lag, pitches}}

    def smoothness(misfit: Array) -> float:
        ratios = BY_CHANCE / (np.minimum(np.maximum(misfit, play / 2), 2 * OUT_OF_STEP_MISFIT) + EXACT)
        return float(np.log(ratios).sum() / (len(ratios) + 2))  # Few gaps prove little.

    off = ramp(misfit_at[lag] - play, IN_STEP_MISFIT / 2, 2 * IN_STEP_MISFIT)
    off = np.concatenate([off[:1], off, off[-1:]])
    # An edge shares its verdict with the other flank of its pulse, which is the shorter run.
    trails = median(times[first + 1 :: 2][: len(gaps)] - times[first::2][:-1]) > median(gaps) / 2
    stray = off[((np.arange(len(times)) - first + trails) // 2).clip(0, len(gaps))]
    return Rhythm(
        gaps=gaps,
        other_gaps=both[1 - first],
        lag=lag,
        smoothness=smoothness(misfit_at[1]),
        as_told=smoothness(misfit_at[pitches]),
        told=pitches > 1 and max(1, FEWEST_MARKS_PER_PITCH * pitches) < lag <= pitches + 1,
        stray=stray,
    )


def misfits(gaps: Array, lag: int = 1) -> Array:
    """Return how far each gap is from the last, as a logarithm, less what the speed or a pattern explains.

    A ratio is explained if it is gentle and like the one beside it, or like the one `lag` gaps away.
    """
    ratios = np.diff(np.log(gaps))
    misfit = np.abs(ratios)
    for k in {1, lag}:
        if 0 < k < len(ratios):
            apart = np.abs(ratios[k:] - ratios[:-k])
            if k == 1:
                apart[np.abs(ratios[1:]) > OUT_OF_STEP_MISFIT] = np.inf
            misfit[k:] = np.minimum(misfit[k:], apart)
            misfit[:-k] = np.minimum(misfit[:-k], apart)
    return misfit


def asymmetry(runs: Array) -> float:
    """Return how far the duty is from a half, as the logarithm of a ratio of runs."""
    if len(runs) < 3:
        return 0.0
    # Each run is set against both of its neighbours, so that a change of speed cancels.
    logs = np.log(runs)
    above_its_neighbours = logs[1:-1] - (logs[:-2] + logs[2:]) / 2
    above_its_neighbours[::2] *= -1
    return abs(median(above_its_neighbours))


def gaps_between(edges: Array) -> Array:
    """Return the gaps, none of them quite zero, so that each has a logarithm."""
    return np.maximum(np.diff(edges), 1e-100)


def bends(gaps: Array) -> Array:
    """Return the logarithm of each inner gap over the mean of its neighbours, which speed hardly affects."""
    return np.clip(-np.diff(np.log(gaps), 2) / 2, -np.log(WIDEST_GAP_PITCHES), np.log(WIDEST_GAP_PITCHES))


def studied(gaps: Array) -> Array:
    """Return the gaps in the middle of the record, in which a pattern is sought."""
    return gaps[max(0, (len(gaps) - MOST_STUDIED_GAPS) // 2) :][:MOST_STUDIED_GAPS]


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
    needed = max(CLEAR_CORRELATION, 3 / np.sqrt(len(gaps)), 0.9 * alike[2:].max())
    return int(2 + np.argmax(alike[2:] >= needed)) if (alike[2:] >= needed).any() else 1
