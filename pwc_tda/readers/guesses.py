"""The unit of a column of times: as stated, or else guessed, with a doubt if another guess is plausible."""

from dataclasses import dataclass

import numpy as np

from . import names
from .columns import Column
from .request import Request
from .units import seconds

DAY = 86400.0

_DATES = {"spreadsheet days": (2e4, 8e4), "MATLAB datenum days": (7.1e5, 7.8e5)}
_EPOCHS = {"epoch milliseconds": 1e-3, "epoch microseconds": 1e-6, "epoch nanoseconds": 1e-9}

EPOCH = 6e8, 4e9
"""The seconds since 1970 of a date from 1989 to 2096."""

SLOW, RARE = 0.02, 1.0
"""Samples this many seconds apart may as well be a thousand times closer. So may pulses that far apart."""

FINEST = 2e-7
"""A clock with a smaller step than this, at the size of a date, does not count seconds."""

_FINER_UNITS = {"ms": 1e-3, "us": 1e-6, "ns": 1e-9}

PACE_TOLERANCE = 0.1
"""A logger may miss its stated rate by this share. That is still far from the next power of 1,000."""


@dataclass(frozen=True)
class Unit:
    """The `seconds` in one unit, or None if it is unknown. A `dated` clock is counted from its first row."""

    seconds: float | None = None
    phrase: str = ""
    dated: bool = False
    doubts: tuple[str, ...] = ()


def unit_of(column: Column, request: Request | None = None) -> Unit:
    """Return the unit of a column of times, or of the intervals that the `request` says it holds."""
    request = request or Request()
    if stated := request.time_unit or column.units:
        return Unit(seconds(stated), f"in {stated}")
    head = column.head if len(column.head) > 1 else np.zeros(2)
    step = float(np.median(head)) if request.events == "intervals" else np.ptp(head) / (len(head) - 1)
    slow = RARE if request.events else SLOW

    def guess(factor: float, name: str, sure: bool) -> Unit:
        doubt = (
            f"The column {column.name!r} has no unit and is taken as {name}. If it is not, give --time-unit."
        )
        phrase = "with no unit, taken as seconds" if factor == 1 else f"in {name}"
        return Unit(factor, phrase, factor != 1, (doubt,) * (not sure))

    for name, factor in _EPOCHS.items():
        if EPOCH[0] < head[0] * factor < EPOCH[1]:  # An uptime in a finer unit looks the same, but slower.
            return guess(factor, name, step * factor < slow)
    for name, (low, high) in _DATES.items():
        # Seconds since midnight or since booting look the same, but make no even, round step in days.
        even = np.ptp(np.diff(head)) < 0.01 * step and _is_round(step * DAY) and not _is_round(step)
        if low < head[0] < high and (0 < step < FINEST or even):
            return guess(DAY, name, step < FINEST)
    if column.is_counter:
        return Unit()
    return guess(
        1.0,
        "seconds",
        EPOCH[0] < head[0] or (step < slow and (_is_named_time(column) or bool(request.events))),
    )


def unit_from_rate(column: Column, hertz: float) -> Unit | None:
    """Return the unit, from seconds down by powers of 1,000, in which a column steps at the known rate."""
    steps = np.diff(column.head)
    if not steps.size:
        return None
    # The mean step is right where the times are rounded, and the median where rows are missing.
    for step in (steps.mean(), np.median(steps)):
        if abs(step * hertz - 1) < PACE_TOLERANCE:
            return Unit(1.0, "with no unit, taken as seconds")
        for name, factor in _FINER_UNITS.items():
            if abs(step * factor * hertz - 1) < PACE_TOLERANCE:
                return Unit(factor, f"with no unit, taken as {name} to suit the rate of {hertz:.6g} Hz")
    return None


def _is_round(step: float) -> bool:
    return any(abs(float(f"{x:.2g}") / x - 1) < 2e-4 for x in (step, 1 / step))


def _is_named_time(clock: Column) -> bool:
    """Tell whether the name means a time, and has no other word that may be a unit."""
    words = set(names.words(clock.stem))
    return names.is_time(clock.stem) or (not clock.first and not words.isdisjoint({"t", "time", "tout"}))
