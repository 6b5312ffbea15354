"""Propose readings. Each is a split in height and a split in time; it may be wrong, and is never repaired."""

from collections.abc import Iterable, Iterator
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

SHARES = (1 / 3, 0.6, 1 / 16)
"""The local splits beside the usual one, as shares of the local scale."""

CUT = 1 / 3
"""A first or last level that lasts under this share of the local scale may be a glitch that an end cut."""


@dataclass(frozen=True, eq=False)
class Reading:
    """One answer to which level changes are true: those of the `changes` that the `verdict` keeps.

    These are the changes of the `height`, less any runs that were bridged. `kind` names the split in time.
    It is `plain` if one threshold finds these pulses, even where they are timed on their own swings.
    Then `plain_asymmetry` is that of the pulses under that threshold.
    """

    height: Height
    changes: Changes
    verdict: Verdict
    kind: str
    plain: bool = False
    plain_asymmetry: float = 0.0

    @cached_property
    def rises(self) -> Array:
        """The numbers of the kept changes that are timed."""
        kept = self.verdict.kept
        return kept[int(kept.size and not self.changes.rises(kept[0])) :: 2]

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
    readings: list[Reading] = []
    known, plain = set[tuple[int, int, bool]](), (0, -2)
    plain_asymmetry = 0.0
    for given in heights:
        changes = replace(given.changes, starts_high=given.changes.starts_high != falling)
        height = replace(given, changes=changes)
        if split is not None:
            readings.append(Reading(height, changes, fixed_split(changes, split), "fixed"))
        elif _is_new(changes.index, known, height.split is None):
            usual, kept = local_split(changes), set[tuple[int, int, bool]]()
            if not readings:
                readings.append(
                    Reading(height, changes, replace(usual.at(1, np.inf), kept=np.arange(0)), "nothing")
                )
            if height.split is None:
                plain = (len(usual.kept), len(changes.times))
                plain_asymmetry = asymmetry(studied(gaps_between(changes.times[usual.kept])))
            for reading in _in_time(height, usual):
                if not (_is_new(reading.kept, kept) and reading.kept.size):
                    continue
                if height.split is None:
                    reading = replace(reading, plain=True)
                elif _is_like(reading, *plain):
                    reading = replace(reading, plain=True, plain_asymmetry=plain_asymmetry)
                readings.append(reading)
    return readings


def _is_like(reading: Reading, kept: int, changes: int) -> bool:
    """Tell whether a reading keeps as many changes, out of no more, give or take one that an end cuts."""
    return abs(len(reading.kept) - kept) <= 1 and len(reading.height.changes.times) <= changes + 1


def _is_new(numbers: Array, known: set[tuple[int, int, bool]], apart: bool = False) -> bool:
    """Tell whether these numbers are not yet `known`, and note them."""
    key = len(numbers), int(numbers.sum()), apart
    new = key not in known
    known.add(key)
    return new


def _in_time(height: Height, usual: Verdict) -> Iterator[Reading]:
    changes, kept = height.changes, usual.kept
    yield Reading(height, changes, usual, "usual")
    yield Reading(height, changes, usual.at(1, 0), "every change")
    for share in SHARES:
        yield Reading(height, changes, usual.at(share), "local")
    for split in splits(usual.life):
        yield Reading(height, changes, usual.at(1, split), "fixed")
    if len(kept) > 2:
        if changes.times[kept[0]] - changes.start < CUT * usual.scale[kept[0]]:
            yield Reading(height, changes, replace(usual, kept=kept[1:]), "cut short")
        if changes.end - changes.times[kept[-1]] < CUT * usual.scale[kept[-1]]:
            yield Reading(height, changes, replace(usual, kept=kept[:-1]), "cut short")
    if height.split is None:
        for bridged in bridges(changes):
            yield Reading(height, bridged, local_split(bridged), "bridged")
