"""How well a train of edges repeats, as equal gaps or as a pattern of uneven ones."""

from dataclasses import dataclass

import numpy as np

from ..checks import Array
from .running import median, ramp

IN_STEP_MISFIT = 0.12
"""A gap is in step if it is within this share of what is expected."""

OUT_OF_STEP_MISFIT = 0.36
"""A gap is out of step if it is further than this share from what is expected."""

CHANCE_MISFIT = 0.25
"""The share by which gaps that have no rhythm differ from each other."""

NEGLIGIBLE_MISFIT = 0.02
"""For gaps to differ by less than this share is no better evidence of a rhythm."""

GAPS_THAT_PROVE_LITTLE = 2
"""A mean over the gaps has this many zeros added, so that a few gaps cannot be very smooth."""

CLEAR_CORRELATION = 0.75
"""The correlation at which a pattern is clear. Two chance glitches of one shape reach two thirds."""

SHARE_OF_THE_BEST_CORRELATION = 0.9
"""A pattern also repeats at multiples of its length. The shortest that does about as well is taken."""

FEWEST_REPEATS = 3
"""A pattern must show this many times, unless the user has said how long it is."""

MOST_STUDIED_GAPS = 8192
"""A pattern is sought in this many gaps at most."""

FEWEST_MARKS_PER_PITCH = 0.65
"""A wheel lacks at most about a third of its teeth."""

WIDEST_GAP_PITCHES = 4.5
"""No wheel leaves a gap of more pitches than this."""

TINY = 1e-100
"""No length is quite zero, so that each has a logarithm."""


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
    smoothness_as_told
        The same, if gaps may instead repeat after as many pulses as the user gave.
    fits_given_wheel
        Whether the gaps show a pattern that such a wheel would make.
    stray
        For each change, from 0 to 1, how far it is out of step with any pattern.
    """

    gaps: Array
    other_gaps: Array
    lag: int
    smoothness: float
    smoothness_as_told: float
    fits_given_wheel: bool
    stray: Array

    @property
    def flanks(self) -> tuple[Array, ...]:
        """The gaps of both flanks, or nothing if the train is too short to have a rhythm."""
        return (self.gaps, self.other_gaps) if self.gaps.size else ()


def rhythm(times: Array, grain: float, pitches: int) -> Rhythm:
    """Measure the rhythm of level changes on their rises or on their falls, whichever is the steadier."""
    if len(times) < 2 * FEWEST_REPEATS:
        none = np.empty(0)
        return Rhythm(
            none,
            none,
            lag=1,
            smoothness=0.0,
            smoothness_as_told=0.0,
            fits_given_wheel=False,
            stray=np.ones(len(times)),
        )
    flanks = [gaps_between(times[k::2]) for k in (0, 1)]
    steadier = int(np.argmin([_roughness(gaps) for gaps in flanks]))
    gaps = flanks[steadier]
    lag = pattern(gaps)
    sampling_misfit = np.minimum(grain / gaps[1:], OUT_OF_STEP_MISFIT)
    misfit_at = {k: misfits(gaps, k) for k in {1, lag, pitches}}
    return Rhythm(
        gaps=gaps,
        other_gaps=flanks[1 - steadier],
        lag=lag,
        smoothness=_smoothness(misfit_at[1], sampling_misfit),
        smoothness_as_told=_smoothness(misfit_at[pitches], sampling_misfit),
        fits_given_wheel=pitches > 1 and max(1, FEWEST_MARKS_PER_PITCH * pitches) < lag <= pitches + 1,
        stray=_strays(times, steadier, gaps, misfit_at[lag] - sampling_misfit),
    )


def _roughness(gaps: Array) -> float:
    """Return the mean step from one gap to the next as a logarithm, with a cap on any one step."""
    return float(np.minimum(np.abs(np.diff(np.log(gaps))), OUT_OF_STEP_MISFIT).mean())


def _smoothness(misfit: Array, sampling_misfit: Array) -> float:
    """Return how much smaller the misfits are than by chance. None counts as less than sampling allows."""
    misfit = np.minimum(np.maximum(misfit, sampling_misfit / 2), 2 * OUT_OF_STEP_MISFIT)
    better_than_chance = np.log(CHANCE_MISFIT / (misfit + NEGLIGIBLE_MISFIT))
    return float(better_than_chance.sum() / (len(misfit) + GAPS_THAT_PROVE_LITTLE))


def _strays(times: Array, flank: int, gaps: Array, misfit: Array) -> Array:
    """Return for each change how far it is out of step, given the misfit at the inner edges of one flank."""
    inner_edges = ramp(misfit, no=IN_STEP_MISFIT / 2, yes=2 * IN_STEP_MISFIT)
    edges = np.concatenate([inner_edges[:1], inner_edges, inner_edges[-1:]])
    # An edge shares its verdict with the other flank of its pulse, which is the shorter run.
    run_after = times[flank + 1 :: 2][: len(gaps)] - times[flank::2][:-1]
    pulse_comes_before = median(run_after) > median(gaps) / 2
    edge_of_change = (np.arange(len(times)) - flank + int(pulse_comes_before)) // 2
    return edges[edge_of_change.clip(0, len(gaps))]


def misfits(gaps: Array, lag: int = 1) -> Array:
    """Return how far each gap is from the last, as a logarithm, less what the speed or a pattern explains.

    A ratio is explained if it is gentle and like the one beside it, or like the one `lag` gaps away.

    >>> misfits(np.array([1.0, 2, 1, 2, 1])).round(2)
    array([0.69, 0.69, 0.69, 0.69])
    >>> misfits(np.array([1.0, 2, 1, 2, 1]), lag=2)
    array([0., 0., 0., 0.])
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
    return np.maximum(np.diff(edges), TINY)


def bends(gaps: Array) -> Array:
    """Return the logarithm of each inner gap over the mean of its neighbours, which speed hardly affects."""
    limit = np.log(WIDEST_GAP_PITCHES)
    return np.clip(-np.diff(np.log(gaps), 2) / 2, -limit, limit)


def studied(gaps: Array) -> Array:
    """Return the gaps in the middle of the record, in which a pattern is sought."""
    first = max(0, (len(gaps) - MOST_STUDIED_GAPS) // 2)
    return gaps[first : first + MOST_STUDIED_GAPS]


def likeness(values: Array) -> Array:
    """Return for each lag how well `values` match themselves that far on: 1 if exactly, about 0 by chance."""
    size = len(values)
    padded_size = 1 << (2 * size).bit_length()
    autocorrelation = np.fft.irfft(np.abs(np.fft.rfft(values, padded_size)) ** 2)[:size]
    energy_of_the_overlap = np.cumsum(values**2)[::-1] + np.cumsum(values[::-1] ** 2)[::-1]
    # The two small terms keep rounding, and values that are all zero, from passing for a match.
    return 2 * autocorrelation / (energy_of_the_overlap + 1e-9 * energy_of_the_overlap[:1] + 1e-18)


def pattern(gaps: Array) -> int:
    """Return the number of gaps after which a clear pattern repeats, or 1 if there is none.

    >>> pattern(np.tile([1.0, 1, 1, 2], 10))
    4
    """
    gaps = studied(gaps)
    if len(gaps) < 2 * FEWEST_REPEATS:
        return 1
    bent = bends(gaps)
    # A stop or two must not outweigh the pattern, so the sharpest few bends are cut down to the next.
    cap = np.sort(np.abs(bent))[-min(len(bent), 2 * FEWEST_REPEATS + 1)]
    longest_lag = len(gaps) // FEWEST_REPEATS
    from_lag_two = likeness(np.clip(bent, -cap, cap))[2 : longest_lag + 1]
    by_chance = 3 / np.sqrt(len(gaps))  # Three standard errors.
    needed = max(CLEAR_CORRELATION, by_chance, SHARE_OF_THE_BEST_CORRELATION * from_lag_two.max())
    is_clear = from_lag_two >= needed
    return int(2 + np.argmax(is_clear)) if is_clear.any() else 1
