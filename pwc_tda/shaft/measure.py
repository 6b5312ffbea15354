"""From turns to speeds: the mean and its bounds, each revolution, the stops, and the speed while running."""

import numpy as np

from ..checks import Array, Doubt
from .gaps import STOP_PERIODS
from .wheel import Wheel

PART_TURN_SHARE = 0.02
"""The share by which the speed of another reading may be off, as it ends on a part of a revolution."""

FEWEST_GAPS_OF_A_TRAIN = 4
"""A spell of fewer gaps than this is a few stray pulses."""


def mean_speed(edges: Array, turns: Array) -> float:
    """Return the rpm from the first edge to the last, or NaN if no time passes between them."""
    if len(edges) < 2 or not edges[0] < edges[-1]:
        return np.nan
    return float(60 * turns[-1] / (edges[-1] - edges[0]))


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
            room = min(PART_TURN_SHARE, abs(factor - 1))
            factors += [factor * (1 - room), factor * (1 + room)]
    return float(low * min(factors)), float(high * max(factors))


def by_revolution(edges: Array, turns: Array) -> Array:
    """Return the mean rpm over the revolution that ends at each edge; NaN until one is complete."""
    if not edges.size:
        return np.empty(0)
    # Rounding lets a whole turn that was summed from parts count as whole.
    a_turn_earlier = np.interp((turns - 1).round(9), turns.round(9), edges, left=np.nan)
    took = edges - a_turn_earlier
    return 60 / np.where(took > 0, took, np.nan)


def stop_times(edges: Array, wheel: Wheel, record: tuple[float, float] | None) -> Array:
    """Return the start and end of each stop. With the `record`'s first and last time, idle ends count too."""
    stops = np.column_stack([edges[:-1][wheel.stop], edges[1:][wheel.stop]])
    if record is None:
        return stops
    start, end = record
    # A run-up begins with its longest gap, and a wheel may have its own at an end.
    gaps = np.diff(edges)[~wheel.stop]
    near = max(FEWEST_GAPS_OF_A_TRAIN, len(wheel.marks))
    if edges[0] - start > STOP_PERIODS * gaps[:near].max():
        stops = np.vstack([(start, edges[0]), stops])
    if end - edges[-1] > STOP_PERIODS * gaps[-near:].max():
        stops = np.vstack([stops, (edges[-1], end)])
    return stops


def running_speed(edges: Array, turns: Array, stop: Array) -> float:
    """Return the mean rpm outside the stops, less any spell of pulses that is too short to be a train."""
    if not stop.any():
        return mean_speed(edges, turns)
    spell = np.cumsum(stop)
    gaps_in_spell = np.bincount(spell, ~stop)
    is_a_train = gaps_in_spell >= min(FEWEST_GAPS_OF_A_TRAIN, gaps_in_spell.max())
    is_running = ~stop & is_a_train[spell]
    return float(60 * np.diff(turns)[is_running].sum() / np.diff(edges)[is_running].sum())
