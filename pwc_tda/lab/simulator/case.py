"""A simulated record with the truth about it, and the ideal sensor that every other one starts from."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ...checks import Array
from ...paper.models import Simulated

Generator = np.random.Generator

FS = 10_000.0
"""The sampling rate of every simulated record, in Hz. The counter's answer does not depend on it."""

SLACK_SAMPLES = 2
"""An answer may be off by this many samples on top of the play, since sampling alone moves an edge."""

OVERRUN_PITCHES = 2
"""The shaft is carried on this far past each end, so that an edge just outside the record has a time too."""

MIN_PITCHES_PER_SAMPLE = 1e-3
"""The least speed at which it is carried on. A shaft at rest would never reach the next edge."""

SHORTEST_RUN_QUANTILE = 0.05
"""This share of the runs is passed over in finding the shortest, so that one odd tooth does not set it."""

CURVE_SPAN_QUANTILES = (0.1, 0.9)
"""A speed curve is judged between these quantiles of the edges, since at the ends it must extrapolate."""

CURVE_ERROR_QUANTILE = 0.95
"""The quantile of a speed curve's error that is reported, so that a few samples do not decide it."""


def log_uniform(rng: Generator, low: float, high: float) -> float:
    """Draw a number whose logarithm is uniform."""
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


@dataclass(frozen=True, repr=False, eq=False)
class Case(Simulated):
    """A simulated record, with what is needed to judge an answer.

    Places on the shaft are in pitches. A pitch is the angle from one evenly spaced mark to the next.

    Attributes
    ----------
    edge_places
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

    edge_places: Array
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
        return _flanks(self.starts, self.widths)

    @cached_property
    def changes(self) -> Array:
        """The samples at which the ideal signal changes level."""
        return np.flatnonzero(np.diff(self.level(self.place))) + 1

    @cached_property
    def shortest(self) -> float:
        """The samples in the shortest pulse or gap, all but a few."""
        if len(self.changes) < 2:
            return len(self.place) / 4
        return float(np.quantile(np.diff(self.changes), SHORTEST_RUN_QUANTILE))

    @property
    def period(self) -> float:
        """The usual number of samples from one edge to the next."""
        if len(self.edges) < 2:
            return len(self.place) / 2
        return float(np.median(np.diff(self.edges))) * self.fs

    def level(self, place: Array) -> Array:
        """Return what an ideal sensor sees at these places: 1 on a mark, and otherwise 0."""
        return _level(self.flanks, place)

    def mark_number(self, place: Array) -> Array:
        """Return the marks passed at these places: whole where one starts, and with a fraction between."""
        return np.interp(place, self.starts, np.arange(len(self.starts)))

    def place_at(self, times: Array) -> Array:
        """Return the shaft's place at these times, which are in seconds."""
        return np.interp(times, self.times, self.place)

    def with_samples(self, samples: Array) -> "Case":
        """Return the same truth under other samples."""
        return replace(self, samples=samples)

    seen_as = with_samples  # The name by which released notebooks call it.

    def marks(self, found: Array) -> Array | None:
        """Return the number of the true edge for each edge found, or None if any is missed or added.

        Each edge that was `found`, in seconds, must lie within the `slack` of its true edge.

        >>> case = sense(place=np.arange(350) / 100, starts=[0.5, 1.5, 2.5], widths=0.3, margin=0)
        >>> case.marks(np.array([0.005, 0.0151, 0.025])).tolist()
        [0, 1, 2]
        >>> print(case.marks(np.array([0.005, 0.025])))
        None
        """
        if len(found) > len(self.edges):
            return None
        midpoints = (self.edges[1:] + self.edges[:-1]) / 2
        numbers = np.searchsorted(midpoints, found)
        all_on_time = (np.abs(found - self.edges[numbers]) <= self.slack[numbers]).all()
        none_twice = (np.diff(numbers) > 0).all()
        return numbers if all_on_time and none_twice and self._none_missed(numbers) else None

    def counted(self, found: Array) -> Array | None:
        """Judge the count alone: as `marks`, but the edges may lie anywhere near their own marks.

        That suits a sensor whose edge is at no particular part of the mark. The shift that all edges
        share is taken off, and each then belongs to the nearest mark. Here all are 0.3 of a pitch late:

        >>> case = sense(place=np.arange(350) / 100, starts=[0.5, 1.5, 2.5, 3.5], widths=0.3, margin=0)
        >>> late = np.array([0.008, 0.018, 0.028])
        >>> print(case.marks(late), case.counted(late))
        None [0 1 2]
        """
        if not len(found):
            return np.empty(0, int) if self.optional.all() else None
        if not len(self.edges):
            return None
        marks_passed = self.mark_number(self.place_at(found))
        # The mean of the fractions is taken on a circle, where 0.99 is next to 0.01.
        shared_shift = np.angle(np.exp(2j * np.pi * marks_passed).mean()) / (2 * np.pi)
        nearest_marks = np.round(marks_passed - shared_shift).astype(int)
        mark_of_first_edge = np.searchsorted(self.starts, self.edge_places[0])
        numbers = nearest_marks - mark_of_first_edge
        all_inside = numbers[0] >= 0 and numbers[-1] < len(self.edges)
        consecutive = (np.diff(numbers) == 1).all()
        return numbers if all_inside and consecutive and self._none_missed(numbers) else None

    def _none_missed(self, numbers: Array) -> bool:
        """Return whether these numbers of true edges include every one that is not optional."""
        required = np.flatnonzero(~self.optional)
        return bool(np.isin(required, numbers).all())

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
        true_places = self.edge_places[numbers]
        shared_shift = np.median(self.place_at(found) - true_places)
        expected_times = np.interp(true_places + shared_shift, self.place, self.times)
        return float(np.max(np.abs(found - expected_times) / self.slack[numbers]))

    def timed(self, found: Array) -> Array | None:
        """As `counted`, but the edges must also be on time, up to an angle that they all share."""
        return self.counted(found) if self.mistiming(found) <= 1 else None

    def rpm(self, first: int = 0, last: int = -1) -> float:
        """Return the true mean number of pitches a minute between two true edges."""
        pitches_turned = self.edge_places[last] - self.edge_places[first]
        seconds = self.edges[last] - self.edges[first]
        return float(60 * pitches_turned / seconds)

    def curve_error(self, rpm: Array) -> float:
        """Return the 95th percentile of the relative error of `rpm` at each sample, away from the ends."""
        start, stop = np.searchsorted(self.times, np.quantile(self.edges, CURVE_SPAN_QUANTILES))
        errors = np.abs(rpm[start:stop] / self.speed[start:stop] - 1)
        return float(np.quantile(errors, CURVE_ERROR_QUANTILE))


def sense(
    place: Array,
    starts: ArrayLike,
    widths: ArrayLike,
    pitches: int = 1,
    *,
    play: float = 0.02,
    margin: float = 0.5,
) -> Case:
    """Return what an ideal sensor sees of the marks, as the shaft goes through `place`.

    An answer may be off by `play` pitches and two samples. An edge within `margin` pitches and one
    sample of an end of the record is optional.

    >>> case = sense(place=np.arange(12) / 4, starts=[0.5, 1.5], widths=0.5)
    >>> case.samples.astype(int).tolist()
    [0, 0, 1, 1, 0, 0, 1, 1, 0, 0, 0, 0]
    >>> case.optional.tolist()
    [True, False]
    """
    starts = np.asarray(starts, float)
    first_speed, last_speed = np.maximum(np.diff(place)[[0, -1]], MIN_PITCHES_PER_SAMPLE)

    first_margin = margin + first_speed
    last_margin = margin + last_speed
    may_show = (starts > place[0] - first_margin) & (starts < place[-1] + last_margin)
    edge_places = starts[may_show]
    optional = (edge_places < place[0] + first_margin) | (edge_places > place[-1] - last_margin)

    sample_numbers, places = _carried_past_the_ends(place, first_speed, last_speed)
    edge_samples = np.interp(edge_places, places, sample_numbers)
    earliest = np.interp(edge_places - play, places, sample_numbers)
    latest = np.interp(edge_places + play, places, sample_numbers)
    slack_samples = SLACK_SAMPLES + np.maximum(edge_samples - earliest, latest - edge_samples)

    widths = np.broadcast_to(widths, starts.shape)
    return Case(
        samples=_level(_flanks(starts, widths), place),
        fs=FS,
        edges=edge_samples / FS,
        edge_places=edge_places,
        slack=slack_samples / FS,
        optional=optional,
        place=place,
        starts=starts,
        widths=widths,
        pitches=pitches,
    )


def _carried_past_the_ends(place: Array, first_speed: float, last_speed: float) -> tuple[Array, Array]:
    """Return the sample numbers and the places, with one more of each before the record and after it."""
    sample_before = -OVERRUN_PITCHES / first_speed
    sample_after = len(place) - 1 + OVERRUN_PITCHES / last_speed
    sample_numbers = np.r_[sample_before, np.arange(len(place)), sample_after]
    places = np.r_[place[0] - OVERRUN_PITCHES, place, place[-1] + OVERRUN_PITCHES]
    return sample_numbers, places


def _flanks(starts: Array, widths: Array) -> Array:
    """Return the place at which each mark starts and the place at which it ends, in turn."""
    return np.column_stack([starts, starts + widths]).ravel()


def _level(flanks: Array, place: Array) -> Array:
    """Return 1 at each place that has passed an odd number of flanks, and 0 at the others."""
    flanks_passed = np.searchsorted(flanks, place, "right")
    return (flanks_passed & 1).astype(float)
