"""A reading of a record is one choice of level changes and one split. This is what the judge sees of it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..checks import Array
from ..recording import Recording
from .changes import Changes
from .rhythm import Rhythm, rhythm
from .running import running_median, spread_over
from .split import Verdict
from .survey import BLOCK

FEWEST = 4
"""Fewer gaps than this show no rhythm."""

REGULAR = 0.8
"""A convincing reading has this share of its gaps in step. Noise has under half as many."""

BUSY, IDLE = 0.4, 20
"""It also covers the first share of its time, where a pause counts for at most the second number of gaps."""

FAINTER = 5
"""No pick-up's output changes by this factor within a few pulses."""

INSTANT, WHILE, STEP = 0.04, 0.2, 0.4
"""An edge is abrupt if in an instant, as a share of a period, it makes so much of what it makes in a
while. A sine makes a quarter."""


@dataclass(frozen=True, eq=False)
class Reading:
    """The `changes` of a `recording`, and the `verdict` on them. Rises are the edges that are timed."""

    recording: Recording
    changes: Changes
    verdict: Verdict
    pulses_per_rev: float

    @cached_property
    def rises(self) -> Array:
        kept = self.verdict.kept
        return kept[self.changes.rises(kept)]

    @cached_property
    def edges(self) -> Array:
        return self.changes.times[self.rises]

    def __len__(self) -> int:
        return len(self.rises)

    @cached_property
    def rhythm(self) -> Rhythm:
        return rhythm(self.edges, self.changes.resolution, round(self.pulses_per_rev))

    @cached_property
    def period(self) -> float:
        """The median gap in seconds."""
        return float(np.median(self.rhythm.gaps)) if len(self) > 1 else np.inf

    @cached_property
    def covered(self) -> float:
        """The seconds of the record that it accounts for with pulses in step."""
        return float(self.rhythm.covers.sum())

    @cached_property
    def convincing(self) -> bool:
        if len(self) <= FEWEST or self.rhythm.in_step.mean() < REGULAR or self._takes_in_hum():
            return False
        return bool(self.covered > BUSY * np.minimum(self.rhythm.gaps, IDLE * self.period).sum())

    def _takes_in_hum(self) -> bool:
        """Tell whether the height and the rhythm jump together, as where faint hum fills a pause."""
        if self.changes.swings is None:
            return False
        sizes = np.abs(np.diff(self.changes.swings.turns))[self.rises[:-1]]
        heights = np.log(running_median(sizes, FEWEST) + self.changes.swings.height / FAINTER)
        jumps = np.flatnonzero(np.abs(heights[FEWEST:] - heights[:-FEWEST]) > np.log(FAINTER))
        return bool((self.rhythm.in_step[jumps[:, None] + np.arange(FEWEST + 1)] < REGULAR).any())

    @cached_property
    def runs(self) -> tuple[float, float]:
        """The median length in seconds of the shorter state, and of the longer."""
        runs = np.diff(self.changes.times[self.verdict.kept])
        short, long = sorted(float(np.median(runs[k::2])) if len(runs) > k else 0.0 for k in (0, 1))
        return short, long

    def shape(self, which: Array | slice = slice(None), period: float | None = None) -> tuple[float, bool]:
        """Return the usual height of the pulses numbered `which`, and whether their edges are abrupt.

        That is judged on the scale of a `period`, by default their own.
        """
        period = period or self.period
        index = self.changes.index[self.rises]
        half = int(min(np.median(np.diff(index)) * period / self.period / 2 + 1, BLOCK))
        instant = max(1, round(2 * half * min(INSTANT, self.runs[0] / period)))
        spans = instant, max(instant, round(2 * half * WHILE))
        rows = []
        for at in index[which][spread_over(len(index[which]))]:
            before = self.recording.block(max(0, at - half), at).astype(float)
            after = self.recording.block(at, at + half).astype(float)
            rows.append(
                [np.ptp(np.append(before, after)), *(after[:n].mean() - before[-n:].mean() for n in spans)]
            )
        whole = [row for row in rows if np.isfinite(row[0])]
        height, quick, slow = np.abs(np.median(whole or [[np.nan] * 3], axis=0))
        return float(height), bool(quick > STEP * slow)
