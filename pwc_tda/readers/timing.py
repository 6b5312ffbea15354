"""From a file's columns and rates to a recording. Every format ends here, and decides nothing itself.

One step chooses the clock, a second builds the axis, and a third compares it with the user's rate.
"""

from collections.abc import Callable, Sequence

import numpy as np

from ..checks import Array, InputError
from ..recording import OnDisk, Recording
from .axis import Axis, build_axis
from .clocks import Clock, choose_clock
from .columns import Column, choose, choose_times, lists_changes, named
from .guesses import unit_of
from .mending import mend_times
from .owners import CLOCK_TOLERANCE, Rate
from .request import Request

Load = Callable[[list[int]], tuple[Sequence[Array | OnDisk], tuple[str, ...]]]
"""From the positions of some columns to their values, and any notes on them."""


def assemble(columns: Sequence[Column], rates: Sequence[Rate], load: Load, request: Request) -> Recording:
    """Choose the signal and its clock, and load them."""
    if request.events:
        return _events(columns, load, request)
    chosen = choose(columns, request.channel, choose_times(columns, request.time))
    clock = choose_clock(columns, rates, chosen, request)
    (samples, *rest), notes = load([chosen, *([columns.index(clock.column)] if clock.column else [])])
    ticks, listed = None, False
    if clock.column:
        samples, ticks, lost = mend_times(samples, np.asarray(rest[0], dtype=float))
        notes, listed = notes + lost, lists_changes(columns, clock.column)
    axis = build_axis(clock, ticks, request.fs or clock.hertz or 1.0, listed)
    fs, source, conflicts = _compared(axis, clock, request.fs)
    return Recording(
        samples,
        fs,
        axis.times,
        axis.start,
        columns[chosen].title,
        notes + axis.notes + (axis.rate_doubts + clock.doubts if source == clock.source else ()) + conflicts,
        f"{source}: {f'{fs:.7g} Hz' if fs else 'uneven steps'}",
        listed,
        clock.rate.error if clock.rate and source == clock.source else 0.0,
    )


def _compared(axis: Axis, clock: Clock, given: float | None) -> tuple[float | None, str, tuple[str, ...]]:
    """Return the rate to use, its source, and any conflict. The user's rate wins, but never silently."""
    own = axis.fs if clock.unit.seconds else clock.hertz
    if not given:
        differ = own and clock.hertz not in (None, 1) and abs(own / (clock.hertz or 1) - 1) > CLOCK_TOLERANCE
        notes = (
            [f"The header gives {clock.hertz:.6g} Hz but the times give {own:.6g} Hz, which is used."]
            if differ
            else []
        )
        return axis.fs, clock.source, tuple(notes)
    if clock.unit.seconds and not own:
        note = "The file's own times are uneven, so they are used and the given rate is not."
        return None, clock.source, (note,)
    differ = own and own != 1 and abs(given / own - 1) > max(1e-3, clock.rate.error if clock.rate else 0)
    notes = (
        [f"The file gives a rate of {own:.6g} Hz, but the given {given:.6g} Hz is used."] if differ else []
    )
    return axis.fs and given, "the given rate", tuple(notes)


def _events(columns: Sequence[Column], load: Load, request: Request) -> Recording:
    """Return a list of times or intervals, in seconds, as the samples of a recording."""
    found = named(columns, request.channel) if request.channel else choose_times(columns, request.time)
    if not (request.channel or request.time) and request.events == "times":
        found = [i for i, c in enumerate(columns) if c.may_time and unit_of(c, request).seconds]
    chosen = found[0] if len(found) == 1 else choose(columns, request.channel or request.time)
    column, unit = columns[chosen], unit_of(columns[chosen], request)
    if not unit.seconds:
        raise InputError(f"the column {column.title!r} has no known unit of time; give one with --time-unit")
    (values,), notes = load([chosen])
    times = np.asarray(values, dtype=float) * unit.seconds
    phrase = f"the {request.events} of pulses in {column.title!r}, {unit.phrase}"
    return Recording(times, 1, channel=column.title, warnings=notes + unit.doubts, time_axis=phrase)
