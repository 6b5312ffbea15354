"""Theorem 3.1, its proof and its correction, as checks that run on one record."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...checks import Array
from ...paper.distances import bottleneck
from ...paper.models import pulse_wave
from ...paper.persistence import widest_split

ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Record:
    """The ringing model sampled every `step` from `start`, each sample read late by its `offset`.

    The other names are the paper's T, τ and α.
    """

    period: float
    width: float
    ringing: float
    step: float
    start: float
    offsets: Array

    @property
    def reach(self) -> float:
        return self.ringing * self.width

    @property
    def gap(self) -> float:
        return self.period - self.width

    @cached_property
    def times(self) -> Array:
        return self.start + self.step * np.arange(len(self.offsets))

    @cached_property
    def chi(self) -> Array:
        """The times of the high samples."""
        return self.times[pulse_wave((self.times + self.offsets) / self.period, self.width / self.period)]

    @cached_property
    def gaps(self) -> Array:
        return self.chi[1:] - self.chi[:-1]

    @cached_property
    def mu(self) -> float:
        return widest_split(self.gaps).mu if self.gaps.size else math.inf

    @cached_property
    def edges(self) -> Array:
        """The high samples that follow a gap wider than μ."""
        return self.chi[1:][self.gaps > self.mu]

    @cached_property
    def pulse(self) -> Array:
        """The number of the pulse that made each high sample."""
        return np.floor((self.chi + self.gap / 2) / self.period)

    @cached_property
    def components(self) -> tuple[Array, Array]:
        """The starts and the ends of the components of M."""
        first, last = self.times[0], self.times[-1]
        starts = self.period * np.arange(first // self.period, last // self.period + 1)
        starts = starts[starts + self.width >= first]
        return np.maximum(starts, first), np.minimum(starts + self.width, last)

    @cached_property
    def hausdorff(self) -> float:
        """d_H(M, χ). M is farthest from χ at an end of a component, or half-way between two high samples."""
        starts, ends = self.components
        middles = self.chi[:-1] + self.gaps / 2
        probes = np.concatenate(
            [starts, ends, middles[pulse_wave(middles / self.period, self.width / self.period)]]
        )
        fences = np.concatenate([[-np.inf], self.chi, [np.inf]])
        after = np.searchsorted(fences, probes)
        from_m = np.minimum(fences[after] - probes, probes - fences[after - 1]).max()
        from_chi = np.maximum(starts[:, None] - self.chi, self.chi - ends[:, None]).min(axis=0).max()
        return float(max(from_m, from_chi))

    @cached_property
    def bottleneck(self) -> float:
        """d_B(dgm M, dgm χ)."""
        starts, ends = self.components
        return bottleneck(starts[1:] - ends[:-1], self.gaps)

    @property
    def span(self) -> tuple[float, float]:
        """The paper's A_low and A_high."""
        low = math.ceil((self.start - self.width) / self.period) + 1
        return low * self.period, math.floor(self.times[-1] / self.period) * self.period

    def meets_paper(self) -> bool:
        """Tell whether the record meets every hypothesis of Theorem 3.1."""
        return self._sampled_well() and self.reach < self.gap / 5

    def meets_corrected(self) -> bool:
        """Tell whether the record meets every hypothesis of the corrected theorem."""
        return self._sampled_well() and self.gap >= 8 * self.reach + 3 * self.step

    def _sampled_well(self) -> bool:
        in_model = np.abs(self.offsets).max() <= self.reach and 2 * self.width < self.period
        long = self.times[-1] - self.start > 3 * self.period
        return bool(in_model and long and self.step < (self.width - 2 * self.reach) / 2)

    def split_is_right(self) -> bool:
        """Tell whether μ parts the gaps between pulses from those inside one, and no pulse is lost."""
        steps = self.pulse[1:] - self.pulse[:-1]
        return bool(self.gaps.size and ((self.gaps > self.mu) == steps).all())


def paper_steps(record: Record) -> dict[str, bool]:
    """Check each step of the paper's proof, and its two conclusions."""
    starts, ends = record.components
    reach, (low, high), edges = record.reach + ROUNDING, record.span, record.edges
    pulses = round((high - low) / record.period)
    long = np.abs(record.gaps - record.gap) <= reach
    return {
        "ideal diagram": bool((np.abs(starts[1:] - ends[:-1] - record.gap) < ROUNDING).all()),
        "Hausdorff": record.hausdorff <= reach,
        "stability": record.bottleneck <= record.hausdorff + ROUNDING,
        "two groups": bool(long.sum() == len(starts) - 1 and (record.gaps[~long] <= 2 * reach).all()),
        "split": record.split_is_right(),
        "ideal count": pulses == len(starts) - 2,
        "count": len(edges) - 1 == pulses,
        "end times": bool(edges.size and max(abs(edges[0] - low), abs(edges[-1] - high)) <= reach),
    }


def corrected_steps(record: Record) -> dict[str, bool]:
    """Check each statement of the corrected theorem."""
    reach, step, edges = record.reach, record.step, record.edges
    between = record.pulse[1:] != record.pulse[:-1]
    excess = record.gaps[between] - record.gap
    slack = 2 * reach + step + ROUNDING
    return {
        "short gaps": bool((record.gaps[~between] < slack).all()),
        "long gaps": bool(((excess > step - slack) & (excess < slack + step)).all()),
        "split": record.split_is_right(),
        "span": bool(len(edges) > 1 and abs(edges[-1] - edges[0] - (len(edges) - 1) * record.period) < slack),
    }


def sampled(rng: np.random.Generator, duty: float, ringing: float, step: float, periods: float) -> Record:
    """Return a record with a period of 1, from a random phase, a little over `periods` long."""
    offsets = rng.uniform(-1, 1, int(periods / step) + 2) * (ringing * duty)
    return Record(1.0, duty, ringing, step, rng.random(), offsets)


def random_record(rng: np.random.Generator) -> Record:
    """Draw duty, α, Δt and a length of 3 to 8 periods, uniformly within the hypotheses of Theorem 3.1."""
    while True:
        u, v, w, x = rng.random(4).tolist()
        duty = 0.05 + 0.45 * u
        ringing = v * min(0.5, (1 / duty - 1) / 5)
        step = w * duty * (1 - 2 * ringing) / 2
        if step > 1 / 400:  # This only keeps the records small.
            return sampled(rng, duty, ringing, step, 3 + 5 * x)


def faults(record: Record) -> dict[str, bool]:
    """Tell which steps of the paper's proof a record breaks, and which of ours if it meets our hypotheses."""
    steps, ours = paper_steps(record), corrected_steps(record)
    seen = {step: not holds for step, holds in steps.items()}
    seen["count alone"] = steps["split"] and not steps["count"]
    seen["count, speed right"] = ours["span"] and not steps["count"]
    seen["factor 2"] = record.bottleneck > 2 * record.hausdorff + ROUNDING
    if record.meets_corrected():
        seen |= {"eligible": True, "eligible, count": not steps["count"]}
        seen |= {f"ours: {step}": not holds for step, holds in ours.items()}
    return seen


def survey(rng: np.random.Generator, records: Iterable[object]) -> Counter[str]:
    """Draw a random record for each of `records`, and count its `faults`."""
    seen = Counter({"records": 0})
    for _ in records:
        seen.update(faults(random_record(rng)), records=1)
    return seen


def _with_offsets(size: int, offsets: dict[int, float]) -> Array:
    return np.array([offsets.get(k, 0.0) for k in range(size)])


COUNTEREXAMPLES = {
    "sample step": Record(10, 3, 0.05, 1, 0.5, _with_offsets(33, {})),
    "pulse outside": Record(10, 4, 0.2, 1, 4.5, _with_offsets(33, {0: -0.6})),
    "uneven gaps": Record(
        40,
        18,
        0.24,
        1,
        0,
        _with_offsets(
            122,
            dict.fromkeys([36, *range(54, 59)], 4.2) | dict.fromkeys([22, *range(80, 85), 120, 121], -4.2),
        ),
    ),
}
"""Records that meet the paper's hypotheses. Between them they break every step that can fail."""
