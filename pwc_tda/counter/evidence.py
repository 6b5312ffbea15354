"""What a reading shows: the measurements that the terms of its score are made from."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..checks import Array
from .readings import Reading
from .rhythm import TINY, Rhythm, asymmetry, gaps_between, rhythm
from .running import median, running_median

MOST_CHANGES_SCORED_WHOLE = 4096
"""A reading that keeps more changes than this is scored on excerpts."""

EXCERPT_CHANGES = 1024
"""The kept changes in one excerpt."""

MOST_DROPPED_STAYS = 1024
"""No more than about this many of the stays that a reading drops are looked at."""

NEIGHBOURS = 4
"""A change is compared with this many on either side."""


class Stays(NamedTuple):
    """A sample of the stays at the other level that a reading drops. Each `stands_for` this many.

    `distance` is from the nearest kept change. It and the `length` are in lifetimes of the changes nearby.
    """

    distance: Array
    length: Array
    stands_for: float


@dataclass(frozen=True, eq=False)
class Evidence:
    """The `part` of a reading's `kept` changes that is scored, and the `pitches` that the user gave.

    An array has a value for each of those changes, or for each run, from the one before the first.
    A run lies between two kept changes. It is made of *raw runs*, which lie between any two of the height's.
    """

    reading: Reading
    kept: Array
    part: slice
    pitches: int

    @cached_property
    def first_raw_runs(self) -> Array:
        """For each run, the number of its first raw run; then the number after the last raw run."""
        start, stop = self.part.start, self.part.stop
        firsts = self.kept[max(start - 1, 0) : stop + 1] + 1
        if start == 0:
            firsts = np.append(0, firsts)
        if stop >= len(self.kept):
            firsts = np.append(firsts, len(self.reading.height.extreme))
        return firsts.astype(int)

    @cached_property
    def moments(self) -> Array:
        """The times at which the runs start, and the last one ends."""
        changes, firsts = self.reading.height.changes, self.first_raw_runs
        moments = changes.times[(firsts - 1).clip(0, len(changes.times) - 1)]
        moments[firsts == 0] = changes.start
        moments[firsts > len(changes.times)] = changes.end
        return moments

    @cached_property
    def runs(self) -> Array:
        """The length of each run in seconds."""
        return np.maximum(self.moments[1:] - self.moments[:-1], TINY)

    @cached_property
    def parity(self) -> Array:
        """For each run, whether the raw runs at its level have even numbers (0) or odd ones (1)."""
        return (self.first_raw_runs[1] - 1 + np.arange(len(self.runs))) & 1

    @cached_property
    def life(self) -> Array:
        """The lifetimes. The one change that lives for ever counts as its shorter whole run."""
        verdict = self.reading.verdict
        life = verdict.life[verdict.kept[self.part]]
        longest = [self.runs.max()]
        uncut_runs = np.concatenate([longest, self.runs[1:-1], longest])
        shorter_run = np.minimum(uncut_runs[:-1], uncut_runs[1:])
        return np.maximum(np.where(life < np.inf, life, shorter_run), TINY)

    @cached_property
    def usual_life(self) -> Array:
        """The median lifetime around each change."""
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
    def dropped(self) -> Stays:
        """Where the dropped stays at the other level lie, and how long they are."""
        height, starts, stops = self.reading.height, self.first_raw_runs[:-1], self.first_raw_runs[1:]
        # In each run, the stays are every second raw run, from the first at the other level.
        first_stay = starts + ((starts + self.parity + 1) & 1)
        stays_so_far = np.cumsum((stops - first_stay + 1) // 2)

        stands_for = 1 + stays_so_far[-1] // MOST_DROPPED_STAYS
        picked = np.arange(0, stays_so_far[-1], stands_for)
        run = np.searchsorted(stays_so_far, picked, "right")
        place_in_run = picked - np.append(0, stays_so_far)[run]
        raw_run = first_stay[run] + 2 * place_in_run

        length = height.runs[raw_run & 1, raw_run]
        middle = np.where(raw_run, height.changes.times[raw_run - 1], self.moments[0]) + length / 2
        distance = np.minimum(middle - self.moments[run], self.moments[run + 1] - middle)
        life = self.usual_life[run.clip(max=len(self.life) - 1)]
        return Stays(distance / life, length / life, float(stands_for))

    @cached_property
    def rhythm(self) -> Rhythm:
        return rhythm(self.moments[1:-1], self.reading.changes.grain, self.pitches)

    def _by_run(self, gather: np.ufunc, values: Array) -> Array:
        """Gather the values of the raw runs inside each run, by a function such as `np.add`."""
        firsts = self.first_raw_runs
        return gather.reduceat(values[..., : firsts[-1]], firsts[:-1], axis=-1)


def whole(reading: Reading, pitches: float) -> Evidence:
    """Return the evidence on all of a reading."""
    kept = reading.kept
    return Evidence(reading, kept, slice(0, len(kept)), round(pitches))


def excerpts(reading: Reading, pitches: float) -> list[Evidence]:
    """Return the evidence on a reading, or on parts of a long one: where it looks weakest, and its ends."""
    evidence, kept = whole(reading, pitches), reading.verdict.kept
    if len(kept) <= MOST_CHANGES_SCORED_WHOLE:
        return [evidence]
    roughest_gap = np.argmax(np.abs(np.diff(np.log(gaps_between(reading.edges)))))
    shortest_life = np.argmin(reading.verdict.life[kept])
    middles = np.array([2 * roughest_gap, shortest_life, 0, len(kept)])
    starts = (middles - EXCERPT_CHANGES // 2).clip(0, len(kept) - EXCERPT_CHANGES).tolist()
    return [replace(evidence, part=slice(start, start + EXCERPT_CHANGES)) for start in dict.fromkeys(starts)]


def pulse_shapes(reading: Reading) -> dict[str, Array]:
    """Return the height and the width of each pulse. A pulse is the run that is usually the shorter."""
    evidence = whole(reading, pitches=1)
    rises = np.flatnonzero(reading.changes.rises(reading.verdict.kept))
    before, after = evidence.runs[rises], evidence.runs[rises + 1]
    return {"height": evidence.size[rises], "width": min(before, after, key=median)}
