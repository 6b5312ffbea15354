"""From a file's columns and rates to a recording. Every format ends here, and decides nothing itself.

One step chooses the clock, a second builds the axis, and a third compares it with the user's rate.
"""

from collections.abc import Callable, Sequence

import numpy as np

from ..checks import Array, InputError
from ..recording import OnDisk, Recording
from .axis import Axis, build_axis
from .clocks import PLACEHOLDER_HERTZ, Clock, choose_clock
from .columns import Column, choose, choose_times, lists_changes, named
from .guesses import unit_of
from .mending import mend_times
from .owners import CLOCK_TOLERANCE, Rate
from .request import Request

GIVEN_RATE_TOLERANCE = 1e-3
"""A given rate within this share of the file's is the same rate, typed with fewer digits."""

Load = Callable[[list[int]], tuple[Sequence[Array | OnDisk], tuple[str, ...]]]
"""From the positions of some columns to their values, and any notes on them."""


def assemble(columns: Sequence[Column], rates: Sequence[Rate], load: Load, request: Request) -> Recording:
    """Choose the signal and its clock, and load them."""
    if request.events:
        return _events(columns, load, request)
    chosen = choose(columns, request.channel, choose_times(columns, request.time))
    clock = choose_clock(columns, rates, chosen, request)
    ticks = None
    is_list_of_changes = False
    if clock.column:
        (samples, clock_values), notes = load([chosen, columns.index(clock.column)])
        samples, ticks, lost_rows = mend_times(samples, np.asarray(clock_values, dtype=float))
        notes += lost_rows
        is_list_of_changes = lists_changes(columns, clock.column)
    else:
        (samples,), notes = load([chosen])
    axis = build_axis(clock, ticks, request.fs or clock.hertz or 1.0, lists_changes=is_list_of_changes)
    notes += axis.notes

    fs, source, conflicts = _rate_to_use(axis, clock, request.fs)
    uses_file_clock = source == clock.source
    if uses_file_clock:
        notes += axis.rate_doubts + clock.doubts
    rate_error = clock.rate.error if clock.rate and uses_file_clock else 0.0
    pace = f"{fs:.7g} Hz" if fs else "uneven steps"
    return Recording(
        samples,
        fs,
        axis.times,
        axis.start,
        channel=columns[chosen].title,
        warnings=notes + conflicts,
        time_axis=f"{source}: {pace}",
        listed=is_list_of_changes,
        rate_error=rate_error,
    )


def _rate_to_use(axis: Axis, clock: Clock, given: float | None) -> tuple[float | None, str, tuple[str, ...]]:
    """Return the rate to use, its source, and any conflict. The user's rate wins, but never silently."""
    file_rate = axis.fs if clock.unit.seconds else clock.hertz
    if not given:
        return axis.fs, clock.source, _conflict_with_header(file_rate, clock.hertz)
    if clock.unit.seconds and not file_rate:
        note = "The file's own times are uneven, so they are used and the given rate is not."
        return None, clock.source, (note,)
    conflicts: tuple[str, ...] = ()
    tolerance = max(GIVEN_RATE_TOLERANCE, clock.rate.error if clock.rate else 0)
    if file_rate and file_rate != PLACEHOLDER_HERTZ and abs(given / file_rate - 1) > tolerance:
        conflicts = (f"The file gives a rate of {file_rate:.6g} Hz, but the given {given:.6g} Hz is used.",)
    fs = given if axis.fs else None
    return fs, "the given rate", conflicts


def _conflict_with_header(measured: float | None, stated: float | None) -> tuple[str, ...]:
    """Return a note if the rate that is `measured` from the times is not the `stated` one."""
    if not measured or not stated or stated == PLACEHOLDER_HERTZ:
        return ()
    if abs(measured / stated - 1) > CLOCK_TOLERANCE:
        return (f"The header gives {stated:.6g} Hz but the times give {measured:.6g} Hz, which is used.",)
    return ()


def _events(columns: Sequence[Column], load: Load, request: Request) -> Recording:
    """Return a list of times or intervals, in seconds, as the samples of a recording."""
    found = named(columns, request.channel) if request.channel else choose_times(columns, request.time)
    if not (request.channel or request.time) and request.events == "times":
        found = [i for i, c in enumerate(columns) if c.may_time and unit_of(c, request).seconds]
    chosen = found[0] if len(found) == 1 else choose(columns, request.channel or request.time)
    column = columns[chosen]
    unit = unit_of(column, request)
    if not unit.seconds:
        raise InputError(f"the column {column.title!r} has no known unit of time; give one with --time-unit")
    (values,), notes = load([chosen])
    times = np.asarray(values, dtype=float) * unit.seconds
    phrase = f"the {request.events} of pulses in {column.title!r}, {unit.phrase}"
    return Recording(times, fs=1, channel=column.title, warnings=notes + unit.doubts, time_axis=phrase)
