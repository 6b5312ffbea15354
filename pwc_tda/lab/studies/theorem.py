"""Theorem 3.1, its proof and its correction, as checks that run on one record.

M is the set of times at which the ideal wave is high, and χ the times of the high samples. Chapter 3
checks 160,000 records, so a record works out its split and its distances in the shortest way that
points on a line allow. The tests hold those against the general functions of `pwc_tda.paper`.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import zip_longest

import numpy as np

from ...checks import Array
from ...paper.models import pulse_wave

ROUNDING = 1e-9
"""Two times that differ by less than this are equal but for floating point."""

SHORTEST_STEP_PERIODS = 1 / 400
"""A random record with a finer step is drawn again. This only keeps the records small."""


@dataclass(frozen=True, eq=False)
class Record:
    """One record of the ringing model, with the quantities that the proof speaks of.

    Attributes
    ----------
    period, width, ringing
        The paper's T, τ and α.
    step, start
        The time Δt between samples, and the time of the first.
    offsets
        How late each sample is read.
    """

    period: float
    width: float
    ringing: float
    step: float
    start: float
    offsets: Array

    @property
    def reach(self) -> float:
        """The largest offset that the model allows, r = ατ."""
        return self.ringing * self.width

    @property
    def gap(self) -> float:
        """The pause between two ideal pulses, G = T − τ."""
        return self.period - self.width

    @property
    def end(self) -> float:
        """The time of the last sample."""
        return self.start + self.step * (len(self.offsets) - 1)

    @cached_property
    def times(self) -> Array:
        """The time of each sample."""
        return self.start + self.step * np.arange(len(self.offsets))

    @cached_property
    def chi(self) -> Array:
        """The times of the high samples."""
        return self.times[self._wave(self.times + self.offsets)]

    @cached_property
    def gaps(self) -> Array:
        """The time from each high sample to the next."""
        return self.chi[1:] - self.chi[:-1]

    @cached_property
    def deaths(self) -> Array:
        """The diagram of χ, which is its gaps in ascending order."""
        return np.sort(self.gaps)

    @cached_property
    def mu(self) -> float:
        """The middle of the diagram's widest split."""
        deaths = self.deaths
        if len(deaths) < 2:
            return float(deaths[0]) if len(deaths) else math.inf
        below = (deaths[1:] - deaths[:-1]).argmax()
        return float(deaths[below] + deaths[below + 1]) / 2

    @cached_property
    def edges(self) -> Array:
        """The high samples that follow a gap wider than μ."""
        return self.chi[1:][self.gaps > self.mu]

    @cached_property
    def pulse_steps(self) -> Array:
        """For each gap, by how many pulses it moves on: 0 inside a pulse, and 2 if one is lost."""
        pulse_number = np.floor((self.chi + self.gap / 2) / self.period)
        return pulse_number[1:] - pulse_number[:-1]

    @cached_property
    def components(self) -> tuple[Array, Array]:
        """The starts and the ends of the components of M: the ideal pulses, cut to the record."""
        first, last = int(self.start // self.period), int(self.end // self.period)
        if self.period * first + self.width < self.start:
            first += 1
        rises = self.period * np.arange(first, last + 1, dtype=float)
        return np.maximum(rises, self.start), np.minimum(rises + self.width, self.end)

    @cached_property
    def ideal_deaths(self) -> list[float]:
        """The diagram of M, which is the gaps between its components in ascending order."""
        starts, ends = self.components
        return sorted((starts[1:] - ends[:-1]).tolist())

    @cached_property
    def hausdorff(self) -> float:
        """d_H(M, χ): how far a point of either set can lie from the other, or ∞ if one is empty."""
        if not (self.chi.size and self.components[0].size):
            return math.inf
        return float(max(self._farthest_from_chi(), self._farthest_from_m()))

    def _farthest_from_chi(self) -> float:
        """M is farthest from χ at an end of a component, or half-way between two high samples."""
        middles = self.chi[:-1] + self.gaps / 2
        probes = np.concatenate([*self.components, middles[self._wave(middles)]])
        fences = np.concatenate([[-np.inf], self.chi, [np.inf]])
        after = fences.searchsorted(probes)
        return np.minimum(fences[after] - probes, probes - fences[after - 1]).max()

    def _farthest_from_m(self) -> float:
        """A high sample is as far from M as from the nearest component."""
        starts, ends = self.components
        outside_each = np.maximum(starts[:, None] - self.chi, self.chi - ends[:, None])
        return outside_each.min(axis=0).max()

    @cached_property
    def bottleneck(self) -> float:
        """d_B(dgm M, dgm χ), by matching rank with rank as `paper.distances.bottleneck_matching` does.

        Past the deaths of M, those of χ stay unmatched, so only the longest of them can matter.
        """
        ideal = self.ideal_deaths[::-1]
        sampled = self.deaths[::-1][: len(ideal) + 1].tolist()
        ranks = zip_longest(ideal, sampled, fillvalue=0.0)
        return max([min(abs(a - b), max(a, b) / 2) for a, b in ranks], default=0.0)

    @property
    def span(self) -> tuple[float, float]:
        """The paper's A_low and A_high."""
        low = math.ceil((self.start - self.width) / self.period) + 1
        high = math.floor(self.end / self.period)
        return low * self.period, high * self.period

    def _wave(self, times: Array) -> Array:
        """Tell at which `times` the ideal wave is high."""
        return pulse_wave(times / self.period, self.width / self.period)

    def meets_paper(self) -> bool:
        """Tell whether the record meets every hypothesis of Theorem 3.1."""
        return self.reach < self.gap / 5 and self._meets_shared_hypotheses

    def meets_corrected(self) -> bool:
        """Tell whether the record meets every hypothesis of the corrected theorem."""
        return self.gap >= 8 * self.reach + 3 * self.step and self._meets_shared_hypotheses

    @cached_property
    def _meets_shared_hypotheses(self) -> bool:
        in_model = np.abs(self.offsets).max() <= self.reach and 2 * self.width < self.period
        long_enough = self.end - self.start > 3 * self.period
        fine_enough = self.step < (self.width - 2 * self.reach) / 2
        return bool(in_model and long_enough and fine_enough)

    def split_is_right(self) -> bool:
        """Tell whether μ parts the gaps between pulses from those inside one, and no pulse is lost."""
        return self._split_is_right

    @cached_property
    def _split_is_right(self) -> bool:
        is_wide = self.gaps > self.mu
        return self.gaps.size > 0 and not np.count_nonzero(is_wide != self.pulse_steps)


def paper_steps(record: Record) -> dict[str, bool]:
    """Tell for each step of the paper's proof, and for its two conclusions, whether it holds."""
    reach = record.reach + ROUNDING
    low, high = record.span
    pulses = round((high - low) / record.period)
    components = len(record.components[0])
    edges = record.edges.tolist()
    return {
        "ideal diagram": all(abs(death - record.gap) < ROUNDING for death in record.ideal_deaths),
        "Hausdorff": record.hausdorff <= reach,
        "stability": record.bottleneck <= record.hausdorff + ROUNDING,
        "two groups": _has_two_groups(record, reach),
        "split": record.split_is_right(),
        "ideal count": pulses == components - 2,
        "count": len(edges) - 1 == pulses,
        "end times": bool(edges and abs(edges[0] - low) <= reach and abs(edges[-1] - high) <= reach),
    }


def _has_two_groups(record: Record, reach: float) -> bool:
    """Tell whether χ has a death near G for each death of M, and no other above twice the `reach`."""
    is_near_gap = np.abs(record.gaps - record.gap) <= reach
    if np.count_nonzero(is_near_gap) != len(record.components[0]) - 1:
        return False
    is_short = record.gaps <= 2 * reach
    return bool((is_near_gap | is_short).all())


def corrected_steps(record: Record) -> dict[str, bool]:
    """Tell for each statement of the corrected theorem whether it holds."""
    slack = _edge_slack(record)
    between_pulses = record.pulse_steps != 0
    short_gaps = record.gaps[~between_pulses]
    excesses = (record.gaps[between_pulses] - record.gap).tolist()
    return {
        "short gaps": not np.count_nonzero(short_gaps >= slack),
        "long gaps": all(record.step - slack < excess < slack + record.step for excess in excesses),
        "split": record.split_is_right(),
        "span": _span_is_right(record),
    }


def _edge_slack(record: Record) -> float:
    """Return the width of the stretch in which a pulse's edge can fall: one zone of ringing and one step."""
    return 2 * record.reach + record.step + ROUNDING


def _span_is_right(record: Record) -> bool:
    """Tell whether the edges span as many periods as they count, so that the speed is right."""
    edges = record.edges
    if len(edges) < 2:
        return False
    error = edges[-1] - edges[0] - (len(edges) - 1) * record.period
    return bool(abs(error) < _edge_slack(record))


def sampled(rng: np.random.Generator, duty: float, ringing: float, step: float, periods: float) -> Record:
    """Return a record with a period of 1, from a random phase, a little over `periods` long."""
    size = int(periods / step) + 2
    offsets = rng.uniform(-1, 1, size) * (ringing * duty)
    return Record(period=1.0, width=duty, ringing=ringing, step=step, start=rng.random(), offsets=offsets)


def random_record(rng: np.random.Generator) -> Record:
    """Draw duty, α, Δt and a length of 3 to 8 periods, uniformly within the hypotheses of Theorem 3.1."""
    while True:
        duty_draw, ringing_draw, step_draw, length_draw = rng.random(4).tolist()
        duty = 0.05 + 0.45 * duty_draw
        most_ringing = min(0.5, (1 / duty - 1) / 5)
        ringing = ringing_draw * most_ringing
        step = step_draw * duty * (1 - 2 * ringing) / 2
        if step > SHORTEST_STEP_PERIODS:
            return sampled(rng, duty, ringing, step, periods=3 + 5 * length_draw)


def faults(record: Record) -> dict[str, bool]:
    """Tell what goes wrong in a record, in a form that a `Counter` can add up over many.

    Each of the `paper_steps` is True if it fails. If the record is "eligible" for the corrected
    theorem, the same goes for the `corrected_steps`, whose names then begin with "ours: ". A record
    that is "outside" the hypotheses of Theorem 3.1 says nothing about that theorem.
    """
    steps = paper_steps(record)
    wrong_count = not steps["count"]
    found = {step: not holds for step, holds in steps.items()}
    found["count alone"] = wrong_count and steps["split"]
    found["count, speed right"] = wrong_count and _span_is_right(record)
    found["factor 2"] = record.bottleneck > 2 * record.hausdorff + ROUNDING
    found["outside"] = not record.meets_paper()
    if record.meets_corrected():
        found["eligible"] = True
        found["eligible, count"] = wrong_count
        for step, holds in corrected_steps(record).items():
            found[f"ours: {step}"] = not holds
    return found


def _offsets(size: int, by_sample: dict[int, float]) -> Array:
    """Return `size` offsets, which are zero but for those given."""
    return np.array([by_sample.get(k, 0.0) for k in range(size)])


def _uneven_offsets() -> Array:
    """Return offsets that narrow the second of three long gaps and widen the others, until μ parts them."""
    offsets = np.zeros(136)
    offsets[[*range(14, 19), 76, *range(94, 99)]] = 4.2
    offsets[[*range(40, 45), 62, *range(120, 125)]] = -4.2
    return offsets


COUNTEREXAMPLES = {
    "sample step": Record(period=10, width=3, ringing=0.05, step=1, start=0.5, offsets=np.zeros(33)),
    "pulse outside": Record(
        period=10, width=4, ringing=0.2, step=1, start=4.5, offsets=_offsets(33, {0: -0.6})
    ),
    "uneven gaps": Record(period=40, width=18, ringing=0.24, step=1, start=0, offsets=_uneven_offsets()),
}
"""Records that meet the paper's hypotheses. Between them they break every step that can fail."""


def __getattr__(name: str) -> object:
    """Serve what only released notebooks call."""
    if name == "survey":
        from ..._released import theorem

        return getattr(theorem, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
