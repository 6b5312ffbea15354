"""The first step of timing. A clock is used only if it is the channel's own, and its unit is known."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..checks import InputError
from . import names
from .columns import Column
from .guesses import Unit, unit_from_rate, unit_of
from .owners import (
    CLOCK_TOLERANCE,
    SHARED,
    TAGGED,
    Rate,
    closeness,
    rates_by_closeness,
    tags_of,
    timing_column,
)
from .request import ASK, ONLY_COUNT, Request


@dataclass(frozen=True)
class Clock:
    """A `column` of times in some `unit`, a stated `rate`, or a column that counts samples at that rate.

    `source` says which as a phrase, and `doubts` are about what was guessed.
    """

    column: Column | None
    unit: Unit
    rate: Rate | None
    source: str
    doubts: tuple[str, ...]

    @property
    def hertz(self) -> float | None:
        return self.rate.hertz if self.rate else None


def choose_clock(columns: Sequence[Column], rates: Sequence[Rate], chosen: int, request: Request) -> Clock:
    """Return the clock of the `chosen` column, or raise an error that says how to settle it."""
    # A rate may be named as the clock too.
    picked = [
        replace(r, name="") for r in rates if r.name and request.time in (r.name, names.path(r.name)[-1])
    ]
    closest, *_ = rates_by_closeness(picked or rates, columns, chosen) or [[]]
    known = [rate for rate in closest if rate.hertz]
    plain = [rate for rate in known if not tags_of(rate.name)] or known
    rate = plain[0] if plain and not _others(plain[0], plain) else None
    # One sample a second is what software writes when it was given no timing.
    rated = bool(request.fs or (rate and rate.hertz != 1))
    position = None if picked else timing_column(columns, chosen, request, rated)
    column = None if position is None else columns[position]
    unit = unit_of(column, request) if column else Unit()
    signals = [c.name for c in columns if not c.may_time]
    if column and unit.seconds:
        shared = closeness(column.name, columns[chosen].name, signals) <= SHARED
        rate = rate if shared else None
        if rated and not (request.time_unit or column.units):
            unit = _settled(unit, column, [rate.hertz if rate else None, request.fs])
        return Clock(column, unit, rate, f"the column {column.title!r}, {unit.phrase}", unit.doubts)
    if not (rate or request.fs):
        raise _unclear(closest, column) if closest or column else _no_clock(columns, rates, chosen)
    if request.time_unit and not column:
        raise InputError(
            f"--time-unit needs a column of times, and {columns[chosen].name!r} has none; leave it out"
        )
    if not rate:
        return Clock(column, unit, None, "", ())
    doubts = [
        f"The rate is {rate.source}, not {x.source}. If that is wrong, {ASK}." for x in _others(rate, known)
    ]
    return Clock(column, unit, rate, rate.source, (*doubts, *_about_rate(rate, columns, chosen)))


def _settled(guess: Unit, column: Column, rates: Sequence[float | None]) -> Unit:
    """Return the unit that one of the `rates` gives to a column that states none, or else the `guess`."""
    for hertz in rates:
        # One sample a second is a default, or is given for a count alone.
        if hertz and hertz != 1 and (unit := unit_from_rate(column, hertz)):
            return (
                replace(guess, doubts=())
                if unit.seconds == guess.seconds
                else replace(unit, dated=guess.dated)
            )
    return guess


def _others(rate: Rate, rates: Sequence[Rate]) -> list[Rate]:
    """Return the rates that disagree with this one."""
    return [
        other for other in rates if other.hertz and abs((rate.hertz or 0) / other.hertz - 1) > CLOCK_TOLERANCE
    ]


def _about_rate(rate: Rate, columns: Sequence[Column], chosen: int) -> tuple[str, ...]:
    if rate.hertz == 1:
        return (f"The file gives one sample a second, which is often only a default. If so, {ASK}.",)
    signal = columns[chosen]
    home = names.path(signal.name)[:-1]
    beside = [c for c in columns if names.path(c.name)[:-1] == home and not c.may_time]
    sizes = [c.table for c in beside if isinstance(c.table, int)]
    shared = rate.name and closeness(rate.name, signal.name, [c.name for c in beside]) % TAGGED
    if shared and isinstance(signal.table, int) and max(sizes, default=0) > 1.5 * signal.table:
        return (f"Longer channels share {rate.source}, so this one may be slower. If it is, {ASK}.",)
    note = f"The rate is rounded, and may be off by {rate.error:.2%}. The bounds allow for that; or {ASK}."
    return (note,) * bool(rate.error)


def _unclear(rates: Sequence[Rate], column: Column | None) -> InputError:
    """Return the error for a channel whose own rates disagree, or whose clock has no known unit."""
    if known := [rate.source for rate in rates if rate.hertz]:
        return InputError(f"{' and '.join(known)} give different rates; {ASK}")
    if rates or not column:
        return InputError(
            f"{rates[0].source} has a unit that is not understood, or can be read in two ways; {ASK}"
        )
    what = (
        f"is in {column.units!r}" if column.units else "holds whole numbers with no unit, like a sample index"
    )
    return InputError(f"the column {column.name!r} {what}; {ASK}, or its unit of time with --time-unit")


def _no_clock(columns: Sequence[Column], rates: Sequence[Rate], chosen: int) -> InputError:
    """Return the error for a channel that nothing times, with whatever the user might have meant."""
    signal = columns[chosen]
    if len(columns) == 1 and signal.may_time:
        return InputError(
            f"the file holds only {signal.title!r}, and no signal. If it times pulses, give --events times"
        )
    text = f"the file does not say how fast {signal.name!r} was sampled; {ASK} ({ONLY_COUNT})"
    climbing = [c for c in columns if c is not signal and (c.climbs or c.may_time)]
    if fitting := [repr(c.title) for c in climbing if c.table == signal.table]:
        text += f", or name its times with --time ({', '.join(fitting[:10])})"
    theirs = [f"{c.name!r} has another length" for c in climbing if c.table != signal.table]
    theirs += [
        f"{rate.source} belongs to another channel"
        for rate in rates[:1]
        if rate.name or rate.column is not None
    ]
    text += f" ({'; '.join(theirs[:5])})" if theirs else ""
    if len(columns) == 1 and signal.head.size and signal.head.min() >= 0 and len(np.unique(signal.head)) > 2:
        kind = "times" if signal.climbs else "intervals"
        text += f". If the values are the {kind} of pulses, give --events {kind}"
    return InputError(text)
