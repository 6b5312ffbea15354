"""A simulated record with the truth about it, and the ideal sensor that every other one starts from."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ...checks import Array
from ...paper.models import Simulated

FS = 10_000.0
Generator = np.random.Generator


def log_uniform(rng: Generator, low: float, high: float) -> float:
    """Draw a number whose logarithm is uniform."""
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


@dataclass(frozen=True, repr=False, eq=False)
class Case(Simulated):
    """A simulated record, with what is needed to mark an answer. Places on the shaft are in pitches.

    Attributes
    ----------
    turns
        The place of each true edge, so that missing pulses are counted too.
    slack
        How many seconds from each true edge an answer may lie.
    optional
        Whether an edge is so near an end of the record that the samples cannot say on which side it fell.
    place
        The shaft's place at each sample.
    starts, widths
        Where each mark begins and how wide it is, from before the record until after it.
    pitches
        The pitches in a revolution, as the counter is told.
    gain, offset
        The two levels are `offset` and `offset + gain`.
    """

    turns: Array
    slack: Array
    optional: Array
    place: Array
    starts: Array
    widths: Array
    pitches: int = 1
    gain: float = 1.0
    offset: float = 0.0

    @property
    def duty(self) -> float:
        """The usual width of a mark."""
        return float(np.median(self.widths))

    @cached_property
    def angle(self) -> Array:
        """The revolutions at each sample."""
        return self.place / self.pitches

    @cached_property
    def speed(self) -> Array:
        """The rpm at each sample."""
        return 60 * self.fs * np.gradient(self.angle)

    @cached_property
    def flanks(self) -> Array:
        """The places at which the ideal signal rises and falls, in turn."""
        return np.column_stack([self.starts, self.starts + self.widths]).ravel()

    @cached_property
    def changes(self) -> Array:
        """The samples at which the ideal signal changes level."""
        return np.flatnonzero(np.diff(self.level(self.place))) + 1

    @cached_property
    def shortest(self) -> float:
        """The samples in the shortest pulse or gap, all but a few."""
        return (
            float(np.quantile(np.diff(self.changes), 0.05)) if len(self.changes) > 1 else len(self.place) / 4
        )

    @property
    def period(self) -> float:
        """The usual number of samples from one edge to the next."""
        return float(np.median(np.diff(self.edges))) * self.fs if len(self.edges) > 1 else len(self.place) / 2

    def level(self, place: Array) -> Array:
        """Return what an ideal sensor sees at these places: 1 on a mark, and otherwise 0."""
        return (np.searchsorted(self.flanks, place, "right") & 1).astype(float)

    def seen_as(self, samples: Array) -> "Case":
        """Return the same truth under other samples."""
        return replace(self, samples=samples)

    def marks(self, found: Array) -> Array | None:
        """Return the number of the true edge for each edge found, or None if any is missed or added."""
        if len(found) > len(self.edges):
            return None
        right = np.searchsorted((self.edges[1:] + self.edges[:-1]) / 2, found)
        matched = (np.abs(found - self.edges[right]) <= self.slack[right]).all()
        complete = np.isin(np.flatnonzero(~self.optional), right).all()
        return right if matched and complete and (np.diff(right) > 0).all() else None

    def counted(self, found: Array) -> Array | None:
        """As `marks`, but each edge need only lie nearer to its own mark than to another, but for a shift.

        That suits a sensor whose edge is at no particular part of the mark.
        """
        if not (len(found) and len(self.edges)):
            return None if len(found) or not self.optional.all() else np.empty(0, int)
        number = np.interp(np.interp(found, self.times, self.place), self.starts, np.arange(len(self.starts)))
        shift = np.angle(np.exp(2j * np.pi * number).mean()) / (2 * np.pi)
        right = np.round(number - shift).astype(int) - np.searchsorted(self.starts, self.turns[0])
        complete = np.isin(np.flatnonzero(~self.optional), right).all()
        inside = right[0] >= 0 and right[-1] < len(self.edges)
        return right if complete and inside and (np.diff(right) == 1).all() else None

    def mistiming(self, found: Array) -> float:
        """Return how badly the worst edge is timed, in multiples of what is allowed. Up to 1 is right.

        All edges may be off by one angle, since a sensor need not switch where its mark begins.
        If `counted` finds an edge missed or added, the result is infinite.
        """
        numbers = self.counted(found)
        if numbers is None:
            return np.inf
        if not numbers.size:
            return 0.0
        shift = np.median(np.interp(found, self.times, self.place) - self.turns[numbers])
        expected = np.interp(self.turns[numbers] + shift, self.place, self.times)
        return float(np.max(np.abs(found - expected) / self.slack[numbers]))

    def timed(self, found: Array) -> Array | None:
        """As `counted`, but the edges must also be on time, up to an angle that they all share."""
        return self.counted(found) if self.mistiming(found) <= 1 else None

    def rpm(self, first: int = 0, last: int = -1) -> float:
        """Return the true mean number of pitches a minute between two true edges."""
        return float(60 * (self.turns[last] - self.turns[first]) / (self.edges[last] - self.edges[first]))

    def curve_error(self, rpm: Array) -> float:
        """Return the 95th percentile of the relative error of `rpm` at each sample, away from the ends."""
        inner = slice(*np.searchsorted(self.times, np.quantile(self.edges, [0.1, 0.9])))
        return float(np.quantile(np.abs(rpm[inner] / self.speed[inner] - 1), 0.95))


def sense(
    place: Array,
    starts: ArrayLike,
    widths: ArrayLike,
    pitches: int = 1,
    play: float = 0.02,
    margin: float = 0.5,
) -> Case:
    """Return what an ideal sensor sees of the marks, as the shaft goes through `place`.

    An answer may be off by `play` pitches or two samples. An edge within `margin` pitches or one
    sample of an end of the record is optional.
    """
    starts = np.asarray(starts, float)
    widths = np.broadcast_to(widths, starts.shape)
    # The shaft goes on past both ends, so that an edge just outside the record has a time too.
    size, pace = len(place), np.maximum(np.diff(place)[[0, -1]], 1e-3)
    clock = np.r_[-2 / pace[0], :size, size - 1 + 2 / pace[1]]
    wider = np.r_[place[0] - 2, place, place[-1] + 2]
    doubt = margin + pace
    turns = starts[(starts > place[0] - doubt[0]) & (starts < place[-1] + doubt[1])]
    early, edges, late = (np.interp(turns + shift, wider, clock) for shift in (-play, 0, play))
    slack = 2 + np.maximum(edges - early, late - edges)
    optional = (turns < place[0] + doubt[0]) | (turns > place[-1] - doubt[1])
    case = Case(place, FS, edges / FS, turns, slack / FS, optional, place, starts, widths, pitches)
    return case.seen_as(case.level(place))
