"""What the counter returns: the true pulses, and the motion of the shaft that they give."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..checks import Array, Doubt, InputError, number
from ..counter.changes import Changes
from ..counter.readings import Reading
from ..shaft.motion import angle_spline, running_spells
from ..shaft.smoothing import Smoother

LEAST_SHOWN_CONFIDENCE = 0.01
"""The least confidence of a contender."""


@dataclass(frozen=True, eq=False)
class Alternative:
    """Another reading of the same samples.

    Attributes
    ----------
    count, rpm, confidence
        As for :class:`Pulses`.
    options
        The keywords that select it, when added to the call of :func:`pwc_tda.find_pulses`.
    edges
        The times of its edges in seconds.
    """

    count: int
    rpm: float
    confidence: float
    options: dict[str, Any]
    edges: Array = field(repr=False)

    def __str__(self) -> str:
        speed = f", {self.rpm:.6g} rpm" if self.rpm > 0 else ""
        return f"{self.count} pulses{speed}, confidence {self.confidence:.2f}"


@dataclass(frozen=True, repr=False, eq=False)
class Pulses:
    """The true pulses of a signal, and the speed that they give.

    Attributes
    ----------
    edges
        The times in seconds of the true edges that were seen: rising ones, unless falling ones were
        asked for. An edge that rings is timed at its first change. A pulse that has begun before the
        record has no edge.
    rpm
        The mean speed from the first edge to the last, stops included. NaN under two edges.
    rpm_bounds
        (low, high): an estimate, from the sample step, the ringing seen near the first and last edges,
        and how uneven the marks may be. Where a warning doubts the count, they widen to allow for that.
    rpm_running
        The mean speed with stops and stray pulses left out.
    warnings
        Plain sentences; empty when there is no reason for doubt.
    doubts
        For each of the `warnings`, its `kind` and the `times` that it is about, for code to test.
    speed
        For each edge, the mean rpm over the revolution that ends there. NaN in the first revolution.
    periods
        For each edge, the number of pulse periods since the first edge, missing pulses included.
    marks
        The angles in degrees of the marks seen in one turn: as declared, or else from the first edge's.
    missing
        The number of pulses that were not seen but that `rpm` counts, a wheel's own gaps included.
    stops
        A row for each stop: the times of the edges before and after it, or of the record's end.
    method
        The rule that was used.
    mu
        The paper's split μ in seconds. NaN for the adaptive rule, whose split is local.
    confidence
        From 0 to 1: the belief held by readings with this count, give or take 0.2%, or one pulse that
        moves the speed by under 5%. It was calibrated on simulated records. NaN where nothing was
        chosen: for the paper's rule, for timestamps, and for options that leave one reading.
    """

    edges: Array
    rpm: float
    rpm_bounds: tuple[float, float]
    warnings: list[str]
    speed: Array
    periods: Array
    missing: int
    stops: Array
    method: str
    mu: float
    rpm_running: float
    marks: Array
    _turns: Array
    _pitches: float
    _timing: tuple[float, float]
    _holes: Array
    _reading: Reading | None = None
    _onsets: Array | None = None
    confidence: float = np.nan
    _list: Callable[[], list[Alternative]] = field(default=list)
    doubts: tuple[Doubt, ...] = ()

    @cached_property
    def alternatives(self) -> list[Alternative]:
        """Up to three readings with other counts, the likeliest first."""
        return self._list()

    @property
    def contenders(self) -> list[Alternative]:
        """The alternatives that hold enough belief to be shown in the table and the plot."""
        return [other for other in self.alternatives if other.confidence >= LEAST_SHOWN_CONFIDENCE]

    @property
    def count(self) -> int:
        """The number of edges."""
        return len(self.edges)

    def turns_at(self, t: ArrayLike) -> Any:
        """Return the revolutions since the first edge at the times `t`, in seconds. They never decrease.

        Before the first edge and after the last they are NaN, unless the shaft is known to stand there.
        """
        return self._at(t, 0)

    def rpm_at(self, t: ArrayLike, smoothing: float | None = None) -> Any:
        """Return the speed at the times `t`, in seconds, with no lag.

        It is 0 in a stop. It is NaN where `turns_at` is, and where pulses passed in a hole in the samples.

        Parameters
        ----------
        t
            One time, or an array of any shape.
        smoothing
            The seconds over which the speed is smoothed. With None or 0, the curve follows the edges as
            closely as their timing error allows, so it shows any jitter beyond that.

        Notes
        -----
        With `smoothing`, the speed is the slope of a parabola that is fitted to the angle over that many
        seconds around each time: a Savitzky–Golay filter. A steady acceleration passes unchanged. A ripple
        keeps 99% of its size if its period is 10 times `smoothing`, 77% at twice `smoothing`, 30% at
        `smoothing` itself, and under 9% at 0.7 times `smoothing` or less.

        The window never reaches past a stop or an end of the record. It stays inside, so the speed is up
        to four times as noisy there, and follows a changing acceleration less well. A spell of running
        that is shorter than `smoothing` gets one parabola. A window shorter than every gap between pulses
        changes nothing.

        Examples
        --------
        A shaft gains 60 rpm a second, from 600 rpm at t = 0:

        >>> from pwc_tda import pulses_from_times
        >>> pulses = pulses_from_times(np.sqrt(100 + 2 * np.arange(200)) - 10)
        >>> pulses.rpm_at([0.1, 5.0], smoothing=2).round(1).tolist()
        [606.0, 900.0]
        """
        window = 0.0 if smoothing is None else number("smoothing, in seconds,", smoothing, low=0)
        turns_a_second = self._at(t, 1)
        times = np.asarray(t, dtype=float)
        if window and self.rpm > 0:
            turns_a_second = self._smoother.speed_at(times, window, unsmoothed=turns_a_second)
        speed = np.maximum(60 * turns_a_second, 0)
        inside = np.searchsorted(self._holes.ravel(), times) & 1
        return np.where(inside, np.nan, speed)[()]

    @property
    def _changes(self) -> Changes | None:
        """Every level change, true or not. Copies of released notebooks read its threshold."""
        return self._reading.height.changes if self._reading else None

    def _at(self, t: ArrayLike, derivative: int) -> Any:
        try:
            times = np.asarray(t).astype(float, casting="same_kind")
        except (TypeError, ValueError) as error:
            raise InputError("t must be times in seconds, as real numbers") from error
        return (self._spline(times, derivative) if self.rpm > 0 else np.full(times.shape, np.nan))[()]

    @cached_property
    def _spline(self) -> Any:
        return angle_spline(self.edges, self._turns, self.stops, *self._timing)

    @cached_property
    def _smoother(self) -> Smoother:
        return Smoother(running_spells(self.edges, self._turns, self.stops, *self._timing))

    def __repr__(self) -> str:
        low, high = self.rpm_bounds
        return (
            f"Pulses(count={self.count}, rpm={self.rpm:.6g}, rpm_bounds=({low:.6g}, {high:.6g}), "
            f"confidence={self.confidence:.2f}, missing={self.missing}, stops={len(self.stops)}, "
            f"warnings={len(self.warnings)})"
        )
