"""The unit of a column of times: as stated, or else guessed, with a doubt if another guess is plausible."""

from dataclasses import dataclass

import numpy as np

from ..checks import Array
from . import names
from .columns import Column
from .request import Request
from .units import seconds

DAY_SECONDS = 86400.0

EARLIEST_EPOCH_SECONDS = 6e8
"""The seconds from 1970 to 1989. A smaller time is taken for no date."""

LATEST_EPOCH_SECONDS = 4e9
"""The seconds from 1970 to 2096. A greater time is a date only in a finer unit."""

SLOW_SAMPLE_SECONDS = 0.02
"""Samples that seem this far apart may as well be a thousand times closer, so their unit is in doubt."""

SLOW_PULSE_SECONDS = 1.0
"""Pulses that seem this far apart may as well be a thousand times closer, so their unit is in doubt."""

FINEST_STEP_SECONDS = 2e-7
"""A clock with a smaller step than this, at the size of a date, does not count seconds."""

EVEN_STEP_TOLERANCE = 0.01
"""Steps are even if they span less than this share of their mean."""

ROUND_STEP_TOLERANCE = 2e-4
"""A step or a rate is round if it is within this share of a number of two digits."""

_DAY_NUMBERS = {"spreadsheet days": (2e4, 8e4), "MATLAB datenum days": (7.1e5, 7.8e5)}
"""The range of each way of numbering the days, from about 1950 to 2120."""

_EPOCH_UNITS = {"epoch milliseconds": 1e-3, "epoch microseconds": 1e-6, "epoch nanoseconds": 1e-9}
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
    if stated := request.time_unit or column.stated_unit:
        return Unit(seconds(stated), f"in {stated}")
    head = column.head if len(column.head) > 1 else np.zeros(2)
    step = float(np.median(head)) if request.events == "intervals" else np.ptp(head) / (len(head) - 1)
    slow_step = SLOW_PULSE_SECONDS if request.events else SLOW_SAMPLE_SECONDS

    for name, unit_seconds in _EPOCH_UNITS.items():
        if EARLIEST_EPOCH_SECONDS < head[0] * unit_seconds < LATEST_EPOCH_SECONDS:
            # An uptime in a finer unit looks the same, but slower.
            return _guess(column, unit_seconds, name, is_sure=step * unit_seconds < slow_step)
    for name, (earliest, latest) in _DAY_NUMBERS.items():
        if earliest < head[0] < latest and _steps_in_days(head, step):
            return _guess(column, DAY_SECONDS, name, is_sure=step < FINEST_STEP_SECONDS)
    if column.is_counter:
        return Unit()
    is_a_date = head[0] > EARLIEST_EPOCH_SECONDS
    is_known_as_time = _is_named_time(column) or bool(request.events)
    return _guess(column, 1.0, "seconds", is_sure=is_a_date or (step < slow_step and is_known_as_time))


def _guess(column: Column, unit_seconds: float, name: str, *, is_sure: bool) -> Unit:
    """Return a guessed unit. Any guess but seconds is made from the size of a date, and so is dated."""
    doubt = f"The column {column.name!r} has no unit and is taken as {name}. If it is not, give --time-unit."
    doubts = () if is_sure else (doubt,)
    if unit_seconds == 1:
        return Unit(unit_seconds, "with no unit, taken as seconds", doubts=doubts)
    return Unit(unit_seconds, f"in {name}", dated=True, doubts=doubts)


def _steps_in_days(times: Array, step: float) -> bool:
    """Tell days from seconds since midnight or since booting, which are as large, by their `step`."""
    if 0 < step < FINEST_STEP_SECONDS:
        return True
    is_even = np.ptp(np.diff(times)) < EVEN_STEP_TOLERANCE * step
    return is_even and _is_round(step * DAY_SECONDS) and not _is_round(step)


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
    """Tell whether a step, or the rate that it gives, has only two significant digits."""
    return any(abs(float(f"{value:.2g}") / value - 1) < ROUND_STEP_TOLERANCE for value in (step, 1 / step))


def _is_named_time(clock: Column) -> bool:
    """Tell whether the name means a time, and has no other word that may be a unit."""
    words = set(names.words(clock.stem))
    return names.is_time(clock.stem) or (not clock.is_first and not words.isdisjoint({"t", "time", "tout"}))
