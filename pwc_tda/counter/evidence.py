"""What a reading shows: the measurements that the terms of its score are made from."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..checks import Array
from .readings import Reading
from .rhythm import Rhythm, asymmetry, gaps_between, rhythm
from .running import median, running_median

LONG, EXCERPT = 4096, 1024
"""A reading that keeps more changes than the first number is scored on excerpts of the second."""

NEIGHBOURS = 4
"""A change is compared with this many on either side."""

TINY = 1e-100
"""No length is quite zero, so that each has a logarithm."""


@dataclass(frozen=True, eq=False)
class Evidence:
    """The `part` of a reading's `kept` changes that is scored, and the `pitches` that the user gave.

    An array has a value for each of those changes, or for each run, from the one before the first.
    """

    reading: Reading
    kept: Array
    part: slice
    pitches: int

    @cached_property
    def fences(self) -> Array:
        """For each run, the number of its first run in the height; then the end of the last."""
        start, stop, total = self.part.start, self.part.stop, len(self.reading.height.extreme)
        inner = self.kept[max(start - 1, 0) : stop + 1] + 1
        return np.concatenate([[0] * (start == 0), inner, [total] * (stop >= len(self.kept))]).astype(int)

    @cached_property
    def moments(self) -> Array:
        """The times at which the runs start, and the last one ends."""
        changes = self.reading.height.changes
        moments = changes.times[(self.fences - 1).clip(0, len(changes.times) - 1)]
        moments[self.fences == 0], moments[self.fences > len(changes.times)] = changes.start, changes.end
        return moments

    @cached_property
    def runs(self) -> Array:
        return np.maximum(self.moments[1:] - self.moments[:-1], TINY)

    @cached_property
    def parity(self) -> Array:
        """For each run, the parity of the height's runs that are at its level."""
        return (self.fences[1] - 1 + np.arange(len(self.runs))) & 1

    @cached_property
    def life(self) -> Array:
        """The lifetimes. The one change that lives for ever counts as its shorter whole run."""
        verdict = self.reading.verdict
        life = verdict.life[verdict.kept[self.part]]
        whole = np.concatenate([[self.runs.max()], self.runs[1:-1], [self.runs.max()]])
        return np.maximum(np.where(life < np.inf, life, np.minimum(whole[:-1], whole[1:])), TINY)

    @cached_property
    def usual_life(self) -> Array:
        return running_median(self.life, NEIGHBOURS)

    def grain(self, finest: float) -> Array:
        """Return the shortest time that means anything: a sample, or the `finest` share of a pulse nearby."""
        return np.maximum(self.reading.changes.grain, finest * self.usual_life)

    @cached_property
    def size(self) -> Array:
        """The swing of the signal at each change."""
        extreme = self.reading.height.extreme
        ends = np.where(self.parity, self._by_run(np.minimum, extreme), self._by_run(np.maximum, extreme))
        return np.maximum(np.abs(ends[1:] - ends[:-1]), TINY)

    @cached_property
    def steepness(self) -> Array:
        """The share of each swing that the signal covers in the one step that crosses its level."""
        return np.maximum(self.reading.height.changes.jump[self.kept[self.part]], TINY) / self.size

    @cached_property
    def wiggle(self) -> Array:
        """The tallest swing in each run that the split in height leaves out."""
        return np.maximum(self._by_run(np.maximum, self.reading.height.wiggle), TINY)

    @cached_property
    def wiggle_beside(self) -> Array:
        """The taller of the wiggles on the two sides of each change."""
        return np.maximum(self.wiggle[1:], self.wiggle[:-1])

    @cached_property
    def overruled_share(self) -> Array:
        """The share of each run that is spent at the other level."""
        return np.minimum(self.overruled(np.add) / self.runs, 1)

    @cached_property
    def asymmetry(self) -> float:
        """How far the duty is from a half, as the logarithm of a ratio of runs."""
        return asymmetry(self.runs[1:-1])

    def overruled(self, gather: np.ufunc) -> Array:
        """Gather, for each run, the lengths of the stays at the other level inside it."""
        even, odd = self._by_run(gather, self.reading.height.runs)
        return np.where(self.parity, even, odd)

    @cached_property
    def dropped(self) -> tuple[Array, Array, float]:
        """Some of those stays: their distance from a kept change and their length, both in lifetimes.

        The last value is how many stays each one stands for.
        """
        first = self.fences[:-1] + ((self.fences[:-1] + self.parity + 1) & 1)
        ends = np.cumsum((self.fences[1:] - first + 1) // 2)
        every = 1 + ends[-1] // EXCERPT
        some = np.arange(0, ends[-1], every)
        run = np.searchsorted(ends, some, "right")
        stay = first[run] + 2 * (some - np.append(0, ends)[run])
        length = self.reading.height.runs[stay & 1, stay]
        middle = np.where(stay, self.reading.height.changes.times[stay - 1], self.moments[0]) + length / 2
        away = np.minimum(middle - self.moments[run], self.moments[run + 1] - middle)
        life = self.usual_life[run.clip(max=len(self.life) - 1)]
        return away / life, length / life, float(every)

    @cached_property
    def rhythm(self) -> Rhythm:
        return rhythm(self.moments[1:-1], self.reading.changes.grain, self.pitches)

    def _by_run(self, gather: np.ufunc, values: Array) -> Array:
        return gather.reduceat(values[..., : self.fences[-1]], self.fences[:-1], axis=-1)


def whole(reading: Reading, pitches: float) -> Evidence:
    """Return the evidence on all of a reading."""
    kept = reading.kept
    return Evidence(reading, kept, slice(0, len(kept)), round(pitches))


def excerpts(reading: Reading, pitches: float) -> list[Evidence]:
    """Return the evidence on a reading, or on parts of a long one: where it looks weakest, and its ends."""
    seen, kept = whole(reading, pitches), reading.verdict.kept
    if len(kept) <= LONG:
        return [seen]
    roughest = np.argmax(np.abs(np.diff(np.log(gaps_between(reading.edges)))))
    middles = np.array([2 * roughest, np.argmin(reading.verdict.life[kept]), 0, len(kept)])
    starts = dict.fromkeys((middles - EXCERPT // 2).clip(0, len(kept) - EXCERPT).tolist())
    return [replace(seen, part=slice(start, start + EXCERPT)) for start in starts]


def pulse_shapes(reading: Reading) -> dict[str, Array]:
    """Return the height and the width of each pulse. A pulse is the run that is usually the shorter."""
    seen = whole(reading, 1)
    timed = np.flatnonzero(reading.changes.rises(reading.verdict.kept))
    return {"height": seen.size[timed], "width": min(seen.runs[timed], seen.runs[timed + 1], key=median)}
