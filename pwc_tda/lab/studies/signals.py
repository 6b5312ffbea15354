"""The signals of the paper's simulation studies, a grid point's replicates at a time.

Time is counted in nominal periods. The model itself is in :mod:`pwc_tda.paper.models`.
"""

from dataclasses import dataclass

import numpy as np

from ...checks import Array, number, whole
from ...paper.models import Jitter, check_jitter, period_lengths, pulse_wave, time_errors

BLOCK_SAMPLES = 2**17
"""Replicates are simulated about this many samples at a time, so that long records need little memory."""

SPARE_CYCLES = 16
"""A record draws twice its nominal cycles and this many more, so that even short ones fill it."""

PHASE_MARGIN_CYCLES = 1e-4
"""This is far more than single precision can move a phase, so no sample is wrongly taken to be low."""


@dataclass(frozen=True)
class Design:
    """The settings of the paper's Table 1.

    Attributes
    ----------
    duty
        The share of a period that is high, δ.
    periods
        The length of a record in nominal periods, n.
    density
        The samples for each nominal period, m.
    replicates
        The trials at each grid point.
    endpoint
        Whether the last sample lies at the very end of the last period, or one step before it.
    jitter
        How the ringing's errors in time are distributed: ``"uniform"``, ``"gaussian"`` or a function,
        as in :func:`~pwc_tda.pulse_train`. A function is given the shape (replicates, samples), for
        some of the replicates at a time.
    """

    duty: float = 0.05
    periods: int = 32
    density: int = 32
    replicates: int = 100
    endpoint: bool = True
    jitter: Jitter = "uniform"

    def __post_init__(self) -> None:
        number("duty", self.duty, 0.001, 0.5)
        check_jitter(self.jitter)
        object.__setattr__(self, "periods", whole("periods", self.periods, low=4))
        object.__setattr__(self, "density", whole("density", self.density, low=4))
        object.__setattr__(self, "replicates", whole("replicates", self.replicates, low=1))

    @property
    def size(self) -> int:
        """The samples in one record."""
        return self.periods * self.density

    @property
    def rate(self) -> float:
        """Samples in one nominal period."""
        steps = self.size - 1 if self.endpoint else self.size
        return steps / self.periods


def trials(design: Design, ringing: float, accordion: float, seed: int) -> Array:
    """Simulate one grid point: return the accordion model's thresholded signals, one replicate a row.

    Most samples lie too far from a pulse for even the largest error that was drawn to make them high.
    Every sample gets its error, but the wave is worked out only for the others.

    Examples
    --------
    >>> design = Design(duty=0.3, periods=4, density=4, replicates=1, endpoint=False)
    >>> trials(design, ringing=0, accordion=0, seed=0).astype(int)
    array([[1, 1, 0, 0, 1, 1, 0, 0, 1, 1, 0, 0, 1, 1, 0, 0]])
    """
    rng = np.random.default_rng(seed)
    starts, lengths = _draw_cycles(rng, design, accordion)
    block_rows = max(1, BLOCK_SAMPLES // design.size)
    blocks = []
    for first in range(0, design.replicates, block_rows):
        rows = slice(first, first + block_rows)
        blocks.append(_sample_cycles(rng, design, ringing, starts[rows], lengths[rows]))
    return np.concatenate(blocks)


def true_speeds(design: Design, accordion: float, seed: int) -> Array:
    """Return the true speed of each of the :func:`trials` with this `seed`, as a share of the nominal.

    It is the mean speed from the record's first true edge to its last, which differs from the nominal
    speed by chance. The pulse with which a record begins gives no edge.
    """
    starts, _ = _draw_cycles(np.random.default_rng(seed), design, accordion)
    last = np.count_nonzero(starts <= (design.size - 1) / design.rate, axis=1) - 1
    return (last - 1) / (starts[np.arange(len(starts)), last] - starts[:, 1])


def _sample_cycles(
    rng: np.random.Generator, design: Design, ringing: float, starts: Array, lengths: Array
) -> Array:
    """Return the thresholded signal for each row of cycles."""
    rows = len(starts)
    errors = time_errors(rng, (rows, design.size), design.jitter, np.float32).ravel()
    error_unit = float(ringing * design.duty)  # ατ, in cycles.
    largest_offset = error_unit * float(max(errors.max(), -errors.min()))

    first_sample = _first_samples(design, starts)
    next_first_sample = np.full_like(first_sample, design.size)
    next_first_sample[:, :-1] = first_sample[:, 1:]
    samples_held = next_first_sample - first_sample
    # From here on, the cycles that hold a sample lie along the last axis, whatever their row.
    used = samples_held > 0
    row = np.repeat(np.arange(rows), used.sum(axis=1))
    # Shaped (place near a pulse, cycle): the samples of each cycle that may be high.
    places = _places_near_pulses(design, largest_offset, lengths.max(), samples_held[used])
    column = first_sample[used] + places
    sample = row * design.size + column

    time_into_cycle = column / design.rate - starts[used]
    frequency = 1 / lengths[used]
    phase = time_into_cycle * frequency
    offsets = errors.take(sample) * error_unit
    high = np.zeros(rows * design.size, bool)
    high[sample] = pulse_wave(phase.astype(np.float32) + offsets, design.duty)
    return high.reshape(rows, design.size)


def _first_samples(design: Design, starts: Array) -> Array:
    """Return the first sample at or after each start, or the record's size if there is none."""
    nearest = np.rint(starts * design.rate)
    is_too_early = nearest / design.rate < starts
    return np.minimum(nearest + is_too_early, design.size).astype(int)


def _draw_cycles(rng: np.random.Generator, design: Design, accordion: float) -> tuple[Array, Array]:
    """Return the starts and the lengths of enough cycles to fill each replicate, one replicate a row."""
    shape = design.replicates, 2 * design.periods + SPARE_CYCLES
    lengths = period_lengths(rng, shape, accordion)
    starts = np.cumsum(lengths, axis=1) - lengths
    needed = np.count_nonzero(starts.min(axis=0) <= design.periods + PHASE_MARGIN_CYCLES)
    return starts[:, :needed], lengths[:, :needed]


def _places_near_pulses(
    design: Design, largest_offset: float, longest_cycle: float, samples_held: Array
) -> Array:
    """Return the places in each cycle at which a sample may be high, one cycle a column.

    Those are its head, in or just after its own pulse, and its tail, just before the next. A short
    cycle names some places twice, which does no harm.
    """
    reach = largest_offset + PHASE_MARGIN_CYCLES
    most_samples = longest_cycle * design.rate
    head_size = 1 + int(min(design.duty + reach, 1) * most_samples)
    tail_size = 1 + int(min(reach, 1) * most_samples)
    last_place = samples_held - 1
    head = np.minimum(np.arange(head_size)[:, None], last_place)
    tail = np.maximum(last_place - np.arange(tail_size)[:, None], 0)
    return np.concatenate([head, tail])
