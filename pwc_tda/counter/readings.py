"""Propose readings. Each is a split in height and a split in time; it may be wrong, and is never repaired."""

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..checks import Array
from .bursts import Bursts, find_bursts
from .changes import Changes
from .heights import Height
from .rainflow import lifetimes, splits
from .rhythm import asymmetry, gaps_between, studied
from .split import Verdict, bridges, fixed_split, local_split

OTHER_SHARES = (1 / 3, 0.6, 1 / 16)
"""The local splits beside the usual one, as shares of the local scale."""

CUT_SHORT_SHARE = 1 / 3
"""A first or last level that lasts under this share of the local scale may be a glitch that an end cut."""


@dataclass(frozen=True, eq=False)
class Reading:
    """One answer to which level changes are true.

    A reading may first bridge some runs, which takes their changes out of the list. So there are two lists of
    changes, each with its own numbers for the true ones. Unless something was bridged, the two are the same.

    ==================  ====================  ================
    list                the changes           the true ones
    ==================  ====================  ================
    before bridging     ``height.changes``    ``kept``
    after bridging      ``changes``           ``verdict.kept``
    ==================  ====================  ================

    Attributes
    ----------
    kind
        The name of the split in time, such as "usual" or "bridged".
    by_threshold
        Whether one threshold finds these pulses, even where they are timed on their own swings.
    threshold_asymmetry
        For such swings, the asymmetry of the same pulses under that threshold.
    """

    height: Height
    changes: Changes
    verdict: Verdict
    kind: str
    by_threshold: bool = False
    threshold_asymmetry: float = 0.0

    @cached_property
    def rises(self) -> Array:
        """The numbers in `changes` of the true ones that are timed."""
        kept = self.verdict.kept
        begins_with_a_fall = kept.size > 0 and not self.changes.rises(kept[0])
        return kept[1::2] if begins_with_a_fall else kept[::2]

    @property
    def count(self) -> int:
        return len(self.rises)

    @property
    def edges(self) -> Array:
        return self.changes.times[self.rises]

    @property
    def kept(self) -> Array:
        """The numbers of the kept changes among all those of the height."""
        if not self.changes.bridged:
            return self.verdict.kept
        return np.searchsorted(self.height.changes.index, self.changes.index[self.verdict.kept])

    @cached_property
    def bursts(self) -> Bursts:
        """The ringing around each kept change."""
        return find_bursts(self.height.changes, self.kept)

    @cached_property
    def unbridged(self) -> tuple[Changes, Verdict]:
        """All the changes of the height with this verdict on them. None outlives its bridge."""
        if not self.changes.bridged:
            return self.changes, self.verdict
        every = self.height.changes
        life = np.minimum(lifetimes(every.times), self.changes.bridged)
        life[np.searchsorted(every.index, self.changes.index)] = self.verdict.life
        scale = np.interp(every.times, self.changes.times, self.verdict.scale)
        verdict = replace(self.verdict, kept=self.kept, life=life, scale=scale)
        return replace(every, bridged=self.changes.bridged), verdict


def propose(heights: Iterable[Height], split: float | None, *, falling: bool) -> list[Reading]:
    """Return the distinct readings at these heights. Unless a `split` is given, the first has no pulses.

    To time `falling` edges the changes are turned over, so that later steps know only rises.
    """
    if falling:
        heights = map(_turned_over, heights)
    if split is not None:
        return [
            Reading(height, height.changes, fixed_split(height.changes, split), "fixed") for height in heights
        ]

    readings: list[Reading] = []
    threshold: _Threshold | None = None
    for height in _distinct_heights(heights):
        usual = Reading(height, height.changes, local_split(height.changes), "usual")
        if not readings:
            nothing = replace(usual.verdict.at_seconds(np.inf), kept=np.arange(0))
            readings.append(replace(usual, verdict=nothing, kind="nothing"))
        in_time = _distinct_readings(_in_time(usual))
        if height.split is None:
            threshold = _Threshold(usual)
            readings += [replace(reading, by_threshold=True) for reading in in_time]
        else:
            readings += map(threshold.credit, in_time) if threshold else in_time
    return readings


def _turned_over(height: Height) -> Height:
    return replace(height, changes=replace(height.changes, starts_high=not height.changes.starts_high))


def _fingerprint(numbers: Array) -> Hashable:
    """Return something quick to compare, which differs between any two sets of changes but by rare chance."""
    return len(numbers), int(numbers.sum())


def _distinct_heights(heights: Iterable[Height]) -> Iterator[Height]:
    """Skip a split in height that gives the same changes as an earlier one. A threshold times them apart."""
    known = set()
    for height in heights:
        key = _fingerprint(height.changes.index), height.split is None
        if key not in known:
            known.add(key)
            yield height


def _distinct_readings(readings: Iterable[Reading]) -> list[Reading]:
    """Return the first reading of each set of changes, if that is not empty."""
    distinct: dict[Hashable, Reading] = {}
    for reading in readings:
        if reading.kept.size:
            distinct.setdefault(_fingerprint(reading.kept), reading)
    return list(distinct.values())


@dataclass(frozen=True, eq=False)
class _Threshold:
    """The `usual` reading under one threshold, whose merits hold for any other timing of its pulses."""

    usual: Reading

    @cached_property
    def asymmetry(self) -> float:
        return asymmetry(studied(gaps_between(self.usual.changes.times[self.usual.kept])))

    def credit(self, reading: Reading) -> Reading:
        """Give a reading of swings the threshold's merits, if it finds the same pulses.

        It must keep as many changes as the threshold does, and drop no more, give or take one at an end.
        """
        keeps_as_many = abs(len(reading.kept) - len(self.usual.kept)) <= 1
        has_no_more = len(reading.height.changes.times) <= len(self.usual.changes.times) + 1
        if keeps_as_many and has_no_more:
            return replace(reading, by_threshold=True, threshold_asymmetry=self.asymmetry)
        return reading


def _in_time(usual: Reading) -> Iterator[Reading]:
    """Yield the `usual` split in time of some changes, and every other that is worth a try."""
    changes, verdict = usual.changes, usual.verdict
    yield usual
    yield replace(usual, verdict=verdict.at_seconds(0), kind="every change")
    for share in OTHER_SHARES:
        yield replace(usual, verdict=verdict.at(share), kind="local")
    for split in splits(verdict.life):
        yield replace(usual, verdict=verdict.at_seconds(split), kind="fixed")
    if len(verdict.kept) > 2:
        first, last = verdict.kept[[0, -1]]
        if changes.times[first] - changes.start < CUT_SHORT_SHARE * verdict.scale[first]:
            yield replace(usual, verdict=replace(verdict, kept=verdict.kept[1:]), kind="cut short")
        if changes.end - changes.times[last] < CUT_SHORT_SHARE * verdict.scale[last]:
            yield replace(usual, verdict=replace(verdict, kept=verdict.kept[:-1]), kind="cut short")
    if usual.height.split is None:
        for bridged in bridges(changes):
            yield Reading(usual.height, bridged, local_split(bridged), "bridged")
