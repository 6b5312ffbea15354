"""The search: put every reading of a record before the judge."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..recording import Recording
from .changes import Changes
from .judge import IN_STEP, SAME, Pair, better
from .levels import Levels, are_steady
from .readings import FEWEST, Reading
from .rhythm import pattern
from .scale import SWARM
from .split import HIGHER, LOWER, Verdict, bridges, close_cracks, fixed_split, local_split, shadowed
from .survey import Survey
from .swings import find_turns, swing_changes

SHADOWS = 0.75, 1.5
"""Shadows reach so many periods: to a glitch between two beats, and to a weaker pulse on the next."""


@dataclass(frozen=True, eq=False)
class Search:
    """A `recording` with its survey, and what the user has fixed."""

    recording: Recording
    seen: Survey
    falling: bool
    split: float | None
    pulses_per_rev: float

    def in_height(self, plain: Changes, levels: Levels, height: float | None) -> list[Reading]:
        """Return the readings under one threshold and on each rung in height, with the best first."""
        if height is None and are_steady(self.seen, levels):
            return self.in_time(plain)
        turns = find_turns(self.recording, self.seen, height)
        rungs = list(turns.rungs()) if height is None else [(height, True)]
        found = [self.in_time(swing_changes(self.recording, self.seen, turns, h, plain)) for h, _ in rungs]
        if height is not None:
            return found[0]
        # In doubt, follow the paper: take a split in a wide, empty stretch of the diagram.
        clear = [r for r, (_, wide) in zip(found, rungs, strict=True) if wide and len(r[0]) > 1]
        plainly = self.in_time(plain)
        found = [*clear, *(r for r in found[::-1] if not any(r is c for c in clear)), plainly]
        best = [readings[0] for readings in found]
        held = next((reading for reading in best if reading.convincing), [*clear, plainly][0][0])
        winner, *others = _best(held, best)
        return next(readings for readings in found if readings[0] is winner) + others

    def in_time(self, changes: Changes) -> list[Reading]:
        """Return the readings of these changes, with the best first."""
        changes = self.timed(changes)
        if self.split is not None:
            return [self._reading(changes, fixed_split(changes, self.split))]
        usual = self._usual(changes)
        best, *others = _best(usual, self._other_shares(usual))
        if len(best) > FEWEST:
            shadows = (shadowed(best.changes, best.verdict, periods) for periods in SHADOWS)
            fewer = [self._reading(best.changes, v) for v in shadows if len(v.kept) < len(best.verdict.kept)]
            best, *others = *_best(best, (r for r in fewer if r.rhythm.even > IN_STEP)), *others
        if not best.convincing or best.covered < (1 - SAME) * np.ptp(best.edges):
            best, *others = *_best(best, map(self._usual, bridges(changes))), *others
        closed = self._reading(best.changes, close_cracks(best.changes, best.verdict))
        if len(closed) < len(best):
            in_step = (best.convincing or closed.convincing) and Pair(best, closed).recur
            best = best if in_step else closed
        return [self._whole(best), *others]

    def timed(self, changes: Changes) -> Changes:
        """Return the changes upside down if falls are to be timed, so that later steps know only rises."""
        return replace(changes, starts_high=changes.starts_high != self.falling)

    def _reading(self, changes: Changes, verdict: Verdict) -> Reading:
        return Reading(self.recording, changes, verdict, self.pulses_per_rev)

    def _usual(self, changes: Changes) -> Reading:
        return self._reading(changes, local_split(changes))

    def _whole(self, reading: Reading) -> Reading:
        """Drop an edge that comes too soon for the rhythm, if an end of the record may have made it."""
        changes, verdict, gaps = reading.changes, reading.verdict, reading.rhythm.gaps
        for end, inner, room in ((0, slice(1, 3), changes.start), (-1, slice(-3, -1), changes.end)):
            if not reading.convincing or abs(reading.edges[end] - room) > reading.runs[0] / 2:
                continue
            short = 1 - (gaps[end] + changes.resolution) / gaps[inner].min()
            patterned = reading.rhythm.in_step[end] > IN_STEP and pattern(gaps) > 1
            if short > SAME + 3 * np.median(np.abs(np.diff(np.log(gaps)))) and not patterned:
                verdict = verdict.without(reading.rises[[end]])
        return reading if verdict is reading.verdict else self._reading(changes, verdict)

    def _other_shares(self, usual: Reading) -> Iterator[Reading]:
        for shares in (HIGHER, LOWER):
            count = len(usual.verdict.kept)
            for share in shares:
                split = share * usual.verdict.scale
                many = np.count_nonzero(usual.verdict.life >= split) > 2 * count + SWARM
                if many and usual.verdict.rhythmic.mean() < SAME:
                    break
                verdict = usual.verdict.at(split)
                if len(verdict.kept) != count:
                    count = len(verdict.kept)
                    yield self._reading(usual.changes, verdict)


def _best(held: Reading, others: Iterable[Reading]) -> list[Reading]:
    """Return the winner, and then the readings that lost but have some rhythm."""
    seen = [held]
    for other in others:
        if other is not seen[0]:
            held = better(held, other)
            seen += [other] * (other.covered > held.covered / 4)
    return [held, *(reading for reading in seen if reading is not held)]
