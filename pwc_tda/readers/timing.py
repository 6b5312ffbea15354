"""From a file's columns and rates to a recording on its time axis. Every format ends here."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..checks import Array, InputError
from ..recording import OnDisk, Recording, ordered_times
from . import names
from .clocks import AGREE, Rate, closeness, no_clock, own_column, own_rate, unit_of
from .columns import Column, choose, lists_changes, named
from .mending import mend_times
from .request import ASK, Request

SECONDS_ASSUMED = "with no unit, taken as seconds"

Load = Callable[[list[int]], tuple[Sequence[Array | OnDisk], tuple[str, ...]]]
"""From the positions of some columns to their values, and any notes on them."""


@dataclass(frozen=True)
class _Axis:
    fs: float | None
    times: Array | None
    start: float = 0.0


def assemble(columns: Sequence[Column], rates: Sequence[Rate], load: Load, request: Request) -> Recording:
    """Choose the signal and its clock, and load them. The user's rate wins, but never silently."""
    if request.events:
        return _events(columns, load, request)
    chosen, fs = choose(columns, request.channel), request.fs
    # A rate may be named as the clock too.
    if picked := [
        rate for rate in rates if rate.name and request.time in (rate.name, names.path(rate.name)[-1])
    ]:
        rates, position = [replace(rate, name="") for rate in picked], None
    else:
        # One sample a second is what software writes when it was given no timing.
        stated = own_rate(rates, columns, chosen, needed=False)
        position = own_column(columns, chosen, request, bool(fs or (stated and stated.hertz != 1)))
    clock = None if position is None else columns[position]
    per_unit, unit = _unit(clock, request) if clock else (None, "")
    stated = own_rate(rates, columns, chosen, needed=not (fs or per_unit))
    rate = stated and stated.hertz
    if not (per_unit or fs or rate):
        raise _unknown_unit(clock) if clock else no_clock(columns, rates, chosen)
    if request.time_unit and not clock:
        raise InputError(f"--time-unit needs a column of times, and {columns[chosen].name!r} has none; {ASK}")

    (samples, *ticks), notes = load([chosen] if position is None else [chosen, position])
    said, listed, error = list(notes), bool(clock and lists_changes(columns, clock)), 0.0
    if clock:
        samples, values = mend_times(samples, np.asarray(ticks[0], dtype=float), said)
    if clock and per_unit:
        dated = not (request.time_unit or clock.units) and per_unit != 1
        axis = _axis((values - values[0] * dated) * per_unit if per_unit != 1 else values, listed, said)
        source = f"the column {clock.name!r}, {unit}"
        signals = [column.name for column in columns if not column.may_time]
        shared = closeness(clock.name, columns[chosen].name, signals) <= 1
        if rate and rate != 1 and axis.fs and abs(axis.fs / rate - 1) > AGREE and shared and not fs:
            said.append(f"The header gives {rate:.6g} Hz but the times give {axis.fs:.6g} Hz, which is used.")
        if unit == SECONDS_ASSUMED and not (fs or rate or _is_named_time(clock)):
            said.append(
                f"The column {clock.name!r} has no unit and is taken as seconds. If it is not, {ASK}."
            )
        if fs and axis.fs is None:
            said.append("The file's own times are uneven, so they are used and the given rate is not.")
        rate = axis.fs
    else:
        used = fs or rate or 1.0
        axis = _Axis(used, None, stated.start if stated else 0.0)
        if clock:
            axis = _counted(values, clock, axis.start, used, listed, said)
        source = stated.source if stated else ""
        if stated and not fs:
            error = stated.error
            said += _about_rate(stated, columns, chosen)
    if fs and rate and rate != 1 and abs(fs / rate - 1) > max(1e-3, stated.error if stated else 0):
        said.append(f"The file gives a rate of {rate:.6g} Hz, but the given {fs:.6g} Hz is used.")
    rate = axis.fs and (fs or axis.fs)
    source = "the given rate" if fs and (axis.fs or not per_unit) else source
    phrase = f"{source}: {f'{rate:.7g} Hz' if rate else 'uneven steps'}"
    return Recording(
        samples, rate, axis.times, axis.start, columns[chosen].name, tuple(said), phrase, listed, error
    )


def _unit(clock: Column, request: Request) -> tuple[float | None, str]:
    """Return the seconds in one unit of a clock, or None if it can only count samples, and a phrase."""
    per_unit, unit = unit_of(clock, request.time_unit)
    return (per_unit, unit) if unit or clock.is_counter else (1.0, SECONDS_ASSUMED)


def _is_named_time(clock: Column) -> bool:
    """Tell whether the name means a time, and has no other word that may be a unit."""
    words = set(names.words(clock.stem))
    return names.is_time(clock.stem) or (not clock.first and not words.isdisjoint({"t", "time", "tout"}))


def _unknown_unit(clock: Column) -> InputError:
    what = (
        f"is in {clock.units!r}" if clock.units else "holds whole numbers with no unit, like a sample index"
    )
    return InputError(f"the column {clock.name!r} {what}; {ASK}, or its unit of time with --time-unit")


def _about_rate(rate: Rate, columns: Sequence[Column], chosen: int) -> list[str]:
    if rate.hertz == 1:
        return [f"The file gives one sample a second, which is often only a default. If so, {ASK}."]
    if rate.error:
        return [
            f"The rate is rounded, and may be off by {rate.error:.2%}. The bounds allow for that; or {ASK}."
        ]
    signal = columns[chosen]
    beside = [
        c for c in columns if names.path(c.name)[:-1] == names.path(signal.name)[:-1] and not c.may_time
    ]
    sizes = [c.table for c in beside if isinstance(c.table, int)]
    shared = rate.name and closeness(rate.name, signal.name, [c.name for c in beside]) % 2
    if shared and isinstance(signal.table, int) and max(sizes, default=0) > 1.5 * signal.table:
        return [f"Longer channels share {rate.source}, so this one may be slower. If it is, {ASK}."]
    return []


def _events(columns: Sequence[Column], load: Load, request: Request) -> Recording:
    """Return a list of times or intervals, in seconds, as the samples of a recording."""
    name = request.channel or request.time
    found = (
        named(columns, name)
        if name
        else [i for i, c in enumerate(columns) if c.may_time and _unit(c, request)[0]]
    )
    chosen = found[0] if len(found) == 1 and (name or request.events == "times") else choose(columns, name)
    column = columns[chosen]
    per_unit, unit = _unit(column, request)
    if not per_unit:
        raise InputError(f"the column {column.name!r} has no known unit of time; give one with --time-unit")
    (values,), notes = load([chosen])
    values = np.asarray(values, dtype=float)
    phrase = f"the {request.events} of pulses in {column.name!r}, {unit}"
    return Recording(values * per_unit, 1, channel=column.name, warnings=notes, time_axis=phrase)


def _counted(
    values: Array, column: Column, start: float, rate: float, listed: bool, said: list[str]
) -> _Axis:
    """Time the rows by a column that counts samples, so that skipped numbers leave a hole."""
    counts = values - values[0]
    steps = np.diff(column.head)
    if not (listed or names.is_index(column.stem)) and (steps > 0).any():
        counts = counts / np.median(steps[steps > 0])
    axis = _axis(start + counts / rate, listed, said)
    return replace(axis, fs=rate) if axis.fs and not names.is_index(column.stem) else axis


def _axis(times: Array, listed: bool, said: list[str]) -> _Axis:
    """Return a rate if the times are even but for rounding, and otherwise the times themselves."""
    steps = np.diff(times)
    least, most = (steps.min(), steps.max()) if steps.size else (0, 0)
    if not 0 <= least <= most < np.inf or most == 0:
        ordered_times(times, len(times))  # This names the fault.
    if listed or not steps.size:
        return _Axis(None, times)
    rows = np.arange(0, len(times), 1 + len(times) // 20000)
    slope, offset = np.polyfit(rows, times[rows] - times[0], 1)
    some = steps[: 1 + 10**5]
    usual = float(np.median(some[some > 0])) if some.any() else most
    # Rounding keeps the times within one unit of a line, and makes the longest step recur.
    near_line = np.ptp(times[rows] - times[0] - slope * rows) <= 1.1 * (most - least) + 1e-3 * slope
    long = np.count_nonzero(steps > 1.5 * usual) if most > 1.5 * usual else 0
    rounded = long == 0 or (long >= 3 and most < 2.1 * usual) or np.mean(some == 0) > 0.1
    if near_line and rounded:
        if most - least > 0.02 * (times[-1] - times[0]) and least == 0:
            said.append(f"The times are rounded to {most:.3g} s, too coarsely to fix the rate; {ASK}.")
        start = times[0] + offset * (abs(offset) > 0.01 * slope)
        return _Axis(float(f"{1 / slope:.12g}"), None, float(start))
    if long and np.mean(np.abs(some / usual - 1) < 0.5) > 0.8:
        first = times[np.argmax(steps > 1.5 * usual)]
        said.append(
            f"Samples are missing: the times jump (jumps in all: {long}), first after {first:.6g} s. "
            "The level is held across each jump."
        )
    return _Axis(None, times)
