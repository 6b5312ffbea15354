"""From turns to speeds: the mean and its bounds, each revolution, the stops, and the speed while running."""

import numpy as np

from ..checks import Array, Doubt
from .gaps import STOP_PERIODS
from .wheel import Wheel

SAME = 0.02
"""The share by which the speed of another reading may be off, as it ends on a part of a revolution."""

FEWEST = 4
"""Fewer gaps than this are no train."""


def mean_speed(edges: Array, turns: Array) -> float:
    """Return the rpm from the first edge to the last."""
    return (
        float(60 * turns[-1] / (edges[-1] - edges[0])) if len(edges) > 1 and edges[0] < edges[-1] else np.nan
    )


def bounds(
    edges: Array, turns: Array, wheel: Wheel, error: float, doubts: list[Doubt]
) -> tuple[float, float]:
    """Return the range of mean speeds that a timing `error` in seconds, the marks and the doubts allow."""
    if np.isnan(mean_speed(edges, turns)):
        return np.nan, np.nan
    span = edges[-1] - edges[0]
    slack = wheel.slack + max((doubt.pulses for doubt in doubts), default=0) / wheel.pitches
    low = 60 * max(turns[-1] - slack, 0) / (span + error)
    high = 60 * (turns[-1] + slack) / (span - error) if span > error else np.inf
    # Another reading gets the same relative error, and room for a part of a turn unless its speed is ours.
    factors = [1.0]
    for doubt in doubts:
        if doubt.rpm > 0:
            factor = doubt.rpm / mean_speed(edges, turns)
            room = min(SAME, abs(factor - 1))
            factors += [factor * (1 - room), factor * (1 + room)]
    return float(low * min(factors)), float(high * max(factors))


def by_revolution(edges: Array, turns: Array) -> Array:
    """Return the mean rpm over the revolution that ends at each edge; NaN until one is complete."""
    if not edges.size:
        return np.empty(0)
    took = edges - np.interp((turns - 1).round(9), turns.round(9), edges, left=np.nan)
    return 60 / np.where(took > 0, took, np.nan)


def stop_times(edges: Array, wheel: Wheel, span: tuple[float, float] | None) -> Array:
    """Return the start and end of each stop. `span` is that of a record whose pulses are a regular train."""
    stops = np.column_stack([edges[:-1][wheel.stop], edges[1:][wheel.stop]])
    if span is None:
        return stops
    # A run-up begins with its longest gap, and a wheel may have its own at an end.
    gaps, near = np.diff(edges)[~wheel.stop], max(FEWEST, len(wheel.marks))
    before = [(span[0], edges[0])] * bool(edges[0] - span[0] > STOP_PERIODS * gaps[:near].max())
    after = [(edges[-1], span[1])] * bool(span[1] - edges[-1] > STOP_PERIODS * gaps[-near:].max())
    return np.array([*before, *stops, *after]).reshape(-1, 2)


def running_speed(edges: Array, turns: Array, stop: Array) -> float:
    """Return the mean rpm outside the stops, less any spell of pulses that is too short to be a train."""
    if not stop.any():
        return mean_speed(edges, turns)
    spell = np.cumsum(stop)
    size = np.bincount(spell, ~stop)
    runs = ~stop & (size[spell] >= min(FEWEST, size.max()))
    return float(60 * np.diff(turns)[runs].sum() / np.diff(edges)[runs].sum())
