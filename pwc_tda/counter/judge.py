"""One judge for every reading of a record: how well it repeats, and over how much of the time."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..checks import Array
from .readings import FEWEST, Reading
from .rhythm import LOOSE, TIGHT, bends
from .split import SHADOW, SHARE

GAIN = 0.5
"""To replace a reading, another must cover this many periods more."""

ENDS = 1.5
"""A threshold times rounded pulses worse than their swings do, so one more edge at an end is not enough."""

SAME = 0.02
"""Counts or times that differ by less than this share are as good as equal."""

CLOSE = 0.75
"""A reading comes close to another if it covers this share of what that one does."""

IN_STEP = 0.85
"""The share of gaps that must agree for two trains to be locked, or for one to be even."""

TALL = 1 / 3
"""Pulses of this share of another train's height are no mere ripple on it."""

THIN = 0.01
"""Irregular pulses that fill less than this share of their period are spikes."""

LITTLE = 0.08
"""Glints take at most this share of a turn in all. Narrow teeth among wide ones take more."""


@dataclass(frozen=True, eq=False)
class Pair:
    """Two readings of one record, of which `fine` has the more edges."""

    fine: Reading
    coarse: Reading

    @classmethod
    def of(cls, one: Reading, other: Reading) -> "Pair":
        return cls(other, one) if len(other) > len(one) else cls(one, other)

    @cached_property
    def _nearest(self) -> Array:
        edges = self.fine.edges
        return np.searchsorted((edges[1:] + edges[:-1]) / 2, self.coarse.edges)

    @cached_property
    def extra(self) -> Array:
        """The numbers of the fine edges that are not the nearest to any coarse one."""
        return np.flatnonzero(np.bincount(self._nearest, minlength=len(self.fine)) == 0)

    @property
    def in_time(self) -> bool:
        """Whether they differ in the split in time alone."""
        return self.fine.changes.height == self.coarse.changes.height

    @cached_property
    def parts(self) -> int:
        """The number of fine gaps into which three coarse gaps in four are cut, at least."""
        return int(np.quantile(np.diff(self._nearest), 0.25)) if len(self.coarse) > 2 else 0

    @cached_property
    def divides(self) -> bool:
        """Whether each coarse gap holds the same number of fine ones."""
        counts = np.diff(self._nearest)
        return bool(np.mean(counts == np.median(counts)) >= IN_STEP)

    @cached_property
    def locked(self) -> bool:
        """Whether the coarse edges keep their place in the fine train, as they do if one shaft makes both."""
        nearest, gaps = self._nearest, self.fine.rhythm.gaps
        phase = (self.coarse.edges - self.fine.edges[nearest]) / self.fine.period
        around = np.log(gaps[nearest.clip(max=len(gaps) - 1)] / gaps[(nearest - 1).clip(0)])
        slip = max(np.subtract(*np.quantile(x, [IN_STEP, 1 - IN_STEP])) for x in (phase, around))
        return bool(slip < LOOSE and (self.in_time or self.divides))

    @property
    def even(self) -> bool:
        """Whether the fine edges keep their spacing, to within the timing error, past the coarse ones."""
        gaps, inner = self.fine.rhythm.gaps, self._nearest[1:-1].clip(1, len(self.fine) - 2)
        uneven = abs(np.median(np.log(gaps[inner] / gaps[inner - 1])))
        return bool(uneven < SAME + self.fine.changes.resolution / self.fine.period)

    @property
    def is_wheel(self) -> bool:
        """Whether the fine edges are the marks that the user spoke of, and the coarse ones some of them."""
        pitches = self.fine.pulses_per_rev
        if not 1 < self.parts <= 1.5 * pitches > 1.5:
            return False
        return (self.divides and self.parts > max(2, pitches / 2)) or (
            self.locked and (self.parts > 2 or not self.is_echo)
        )

    @property
    def is_echo(self) -> bool:
        """Whether the extra edges look like a glint or a second lobe, rather than marks of their own."""
        return not self.even and self.slight

    @property
    def slight(self) -> bool:
        """Whether the extra pulses are lower, or far shorter-lived than the rest, or else a brief glint."""
        if not self.in_time:
            return True
        if self.coarse.changes.bridged:
            return self.parts < FEWEST and self.coarse.changes.bridged < TALL * self.coarse.runs[0]
        life = self.fine.verdict.life[self.fine.rises]
        own, others = np.median(life[self.extra]), np.median(life[self._nearest])
        brief = life[self.extra].sum() < LITTLE * len(self.coarse) * self.coarse.period
        return own < others * (SHARE if not brief else SHADOW if self.divides else TALL)

    @cached_property
    def recur(self) -> bool:
        """Whether the extra edges are in step among the fine ones, and no bounce beside a coarse change."""
        fine, fences = self.fine, self.coarse.changes.times[self.coarse.verdict.kept]
        extra = self.extra[(self.extra > 0) & (self.extra < len(fine) - 1)]
        in_step = fine.rhythm.in_step
        # A glitch half-way between two beats is half in step, and a lone one may be more so by chance.
        needed = CLOSE if len(extra) > 1 else 1 - SAME
        if not extra.size or len(fences) < 2 or np.median(in_step[extra - 1] + in_step[extra]) / 2 < needed:
            return False
        at = fine.edges[extra]
        after = np.searchsorted(fences, at).clip(1, len(fences) - 1)
        apart = np.quantile(np.minimum(np.abs(fences[after] - at), np.abs(at - fences[after - 1])), IN_STEP)
        spell = self.parts < 2 and np.count_nonzero(np.diff(extra) == 1) > len(extra) / 2
        return bool(spell or apart > self.coarse.runs[0] / 4)

    @property
    def disturbance(self) -> float:
        """How much more than elsewhere the coarse rhythm breaks where the extra edges lie, as a share."""
        if len(self.coarse) <= FEWEST or not self.extra.size:
            return 0.0
        gap = np.searchsorted(self.coarse.edges, self.fine.edges[self.extra]) - 2
        off = np.abs(bends(self.coarse.rhythm.gaps))
        return float(np.median(off[gap.clip(0, len(off) - 1)]) - 2 * np.median(off))


def is_ragged(reading: Reading, other: Reading) -> bool:
    """Tell whether fewer of a reading's gaps are in step than of the `other`'s."""
    return bool(reading.rhythm.in_step.mean() < other.rhythm.in_step.mean() - SAME)


def better(held: Reading, other: Reading) -> Reading:
    """Return the reading to believe. In doubt, that is the one `held` so far."""
    pair = Pair.of(held, other)
    if pair.parts >= 2 and (choice := _of_two_trains(pair)) is not None:
        return choice
    fine, coarse = pair.fine, pair.coarse
    # More pulses are better if they recur in step, as an index tooth or a spell of fast turns does.
    if (fine.convincing or (coarse.convincing and pair.in_time and pair.parts < 2)) and pair.recur:
        told = (fine.pulses_per_rev > 2 and fine.convincing) or pair.disturbance > SAME / 2
        if fine.covered > (CLOSE if pair.in_time and told else 1 - SAME) * coarse.covered:
            return fine
    elif pair.in_time and held.convincing and (other is fine or pair.disturbance > TIGHT):
        return held  # Pulses are added only if they recur, and dropped only if that restores the rhythm.
    if not other.convincing:
        return held
    sound = held.convincing or held.covered > CLOSE * other.covered
    if sound and other.changes.bridged > other.runs[0] / 2 > 0:
        return held  # It would merge pulses that are as good as the rest.
    needed = ENDS if other is fine and other.changes.threshold is not None and not pair.in_time else GAIN
    needed *= -1 if held.changes.bridged and not other.changes.bridged and len(other) == len(held) else 1
    return other if other.covered - held.covered > needed * other.period else held


def _of_two_trains(pair: Pair) -> Reading | None:
    """Choose between a fast train and a slow one over the same time; None if the usual rules will do."""
    fine, coarse = pair.fine, pair.coarse
    if pair.is_wheel and fine.rhythm.in_step.mean() > IN_STEP:
        return fine
    if fine.covered < CLOSE * coarse.covered:
        return coarse if coarse.convincing or (fine.convincing and not coarse.changes.bridged) else None
    if pair.in_time:
        if not (fine.convincing and coarse.convincing):
            return fine if coarse.convincing and not pair.slight else None
        return (
            coarse
            if pair.slight and not (pair.locked and pair.even and pair.recur and not is_ragged(fine, coarse))
            else fine
        )
    if not fine.convincing:
        return coarse if coarse.convincing else None
    (small, abrupt), (large, steps) = fine.shape(pair.extra), coarse.shape()
    steps &= coarse.shape(period=fine.period)[1]  # A step is abrupt at any scale.
    hum = steps and not abrupt
    if coarse.convincing and pair.locked:
        return coarse if hum or pair.is_echo else fine
    if small > IN_STEP * large:  # The split has merely cut through pulses of one height.
        return fine
    if not coarse.convincing or len(coarse) < 2 * FEWEST:
        # Steps with no rhythm to speak of are still pulses, if all that they compete with is hum.
        return coarse if hum and coarse.runs[0] > THIN * coarse.period else fine
    # One of them is interference. Pulses are the abrupt ones, and a slow, smooth train is the baseline.
    return fine if not steps and (abrupt or is_ragged(coarse, fine) or small > TALL * large) else coarse
