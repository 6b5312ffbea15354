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
    FILE_WIDE,
    Rate,
    closeness,
    closest_rates,
    signal_names,
    tags_of,
    timing_column,
)
from .request import ASK, ONLY_COUNT, Request

PLACEHOLDER_HERTZ = 1
"""The rate that software writes when it was given no timing, and that a user gives for a count alone."""

SLOWER_CHANNEL_RATIO = 1.5
"""A channel may be sampled more slowly than a neighbour that has over this multiple of its samples."""

MOST_SUGGESTED_CLOCKS = 10
"""An error suggests at most this number of columns for --time, so that it stays readable."""

MOST_REJECTED_CLOCKS = 5
"""An error explains for at most this number of clocks why they do not serve."""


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
    """Return the clock of the `chosen` column, or raise an error that says how to settle it.

    A column of times in a known unit comes first. Failing that, a rate is needed, from the file or the user.
    """
    requested_rates = _requested_rates(rates, request)
    candidates = closest_rates(requested_rates or rates, columns, chosen)
    rate = _undisputed(candidates)
    has_rate = bool(request.fs) or (rate is not None and rate.hertz != PLACEHOLDER_HERTZ)
    position = None if requested_rates else timing_column(columns, chosen, request, has_rate=has_rate)
    column = None if position is None else columns[position]
    unit = unit_of(column, request) if column else Unit()

    if column and unit.seconds:
        tie = closeness(column.name, columns[chosen].name, signal_names(columns))
        if tie is not None and tie > FILE_WIDE:  # The channel has times apart, so the rate is not about them.
            rate = None
        is_unit_stated = request.time_unit or column.stated_unit
        if has_rate and not is_unit_stated:
            unit = _unit_to_suit(unit, column, [rate.hertz if rate else None, request.fs])
        return Clock(column, unit, rate, f"the column {column.title!r}, {unit.phrase}", unit.doubts)

    if not (rate or request.fs):
        if candidates or column:
            raise _unclear(candidates, column)
        raise _no_clock(columns, rates, chosen)
    if request.time_unit and not column:
        raise InputError(
            f"--time-unit needs a column of times, and {columns[chosen].name!r} has none; leave it out"
        )
    if not rate:
        return Clock(column, unit, rate=None, source="", doubts=())
    doubts = [
        f"The rate is {rate.source}, not {rival.source}. If that is wrong, {ASK}."
        for rival in _disagreeing(rate, candidates)
    ]
    return Clock(column, unit, rate, rate.source, (*doubts, *_doubts_of_rate(rate, columns, chosen)))


def _requested_rates(rates: Sequence[Rate], request: Request) -> list[Rate]:
    """Return the rates that the user named as the clock. They lose their names, and so serve any channel."""
    return [
        replace(rate, name="")
        for rate in rates
        if rate.name and request.time in (rate.name, names.path(rate.name)[-1])
    ]


def _undisputed(rates: Sequence[Rate]) -> Rate | None:
    """Return the rate on which these agree, or None. A bare ``fs`` overrules one such as ``fs_new``."""
    understood = [rate for rate in rates if rate.hertz]
    preferred = [rate for rate in understood if not tags_of(rate.name)] or understood
    if not preferred or _disagreeing(preferred[0], preferred):
        return None
    return preferred[0]


def _unit_to_suit(guess: Unit, column: Column, rates: Sequence[float | None]) -> Unit:
    """Return the unit that one of the `rates` gives to a column that states none, or else the `guess`."""
    for hertz in rates:
        if not hertz or hertz == PLACEHOLDER_HERTZ:
            continue
        unit = unit_from_rate(column, hertz)
        if unit is None:
            continue
        if unit.seconds == guess.seconds:
            return replace(guess, doubts=())
        return replace(unit, dated=guess.dated)
    return guess


def _disagreeing(rate: Rate, rates: Sequence[Rate]) -> list[Rate]:
    """Return those of the `rates` that disagree with this one."""
    hertz = rate.hertz or 0
    return [other for other in rates if other.hertz and abs(hertz / other.hertz - 1) > CLOCK_TOLERANCE]


def _doubts_of_rate(rate: Rate, columns: Sequence[Column], chosen: int) -> tuple[str, ...]:
    """Return the gravest reason to doubt the rate of the `chosen` column, if there is any."""
    if rate.hertz == PLACEHOLDER_HERTZ:
        return (f"The file gives one sample a second, which is often only a default. If so, {ASK}.",)
    if _is_shared_with_longer_channels(rate, columns, columns[chosen]):
        return (f"Longer channels share {rate.source}, so this one may be slower. If it is, {ASK}.",)
    if rate.error:
        return (
            f"The rate is rounded, and may be off by {rate.error:.2%}. The bounds allow for that; or {ASK}.",
        )
    return ()


def _is_shared_with_longer_channels(rate: Rate, columns: Sequence[Column], signal: Column) -> bool:
    """Tell whether a rate in a variable also serves far longer channels in the struct of the `signal`."""
    length = signal.table  # In a file of variables, those of one length make a table.
    if not rate.name or not isinstance(length, int):
        return False
    struct = names.path(signal.name)[:-1]
    neighbours = [c for c in columns if names.path(c.name)[:-1] == struct and not c.may_time]
    tie = closeness(rate.name, signal.name, [c.name for c in neighbours])
    if tie is None or tie.is_tagged:
        return False
    longest = max((c.table for c in neighbours if isinstance(c.table, int)), default=0)
    return longest > SLOWER_CHANNEL_RATIO * length


def _unclear(rates: Sequence[Rate], column: Column | None) -> InputError:
    """Return the error for a channel whose rates disagree, or whose clock has no known unit."""
    sources = [rate.source for rate in rates if rate.hertz]
    if sources:
        return InputError(f"{' and '.join(sources)} give different rates; {ASK}")
    if rates or not column:
        return InputError(
            f"{rates[0].source} has a unit that is not understood, or can be read in two ways; {ASK}"
        )
    fault = (
        f"is in {column.stated_unit!r}"
        if column.stated_unit
        else "holds whole numbers with no unit, like a sample index"
    )
    return InputError(f"the column {column.name!r} {fault}; {ASK}, or its unit of time with --time-unit")


def _no_clock(columns: Sequence[Column], rates: Sequence[Rate], chosen: int) -> InputError:
    """Return the error for a channel that nothing times, with whatever the user might have meant."""
    signal = columns[chosen]
    is_alone = len(columns) == 1
    if is_alone and signal.may_time:
        return InputError(
            f"the file holds only {signal.title!r}, and no signal. If it times pulses, give --events times"
        )
    message = f"the file does not say how fast {signal.name!r} was sampled; {ASK} ({ONLY_COUNT})"
    clocks = [c for c in columns if c is not signal and (c.climbs or c.may_time)]
    suggested = [repr(c.title) for c in clocks if c.table == signal.table]
    if suggested:
        message += f", or name its times with --time ({', '.join(suggested[:MOST_SUGGESTED_CLOCKS])})"
    rejected = [f"{c.name!r} has another length" for c in clocks if c.table != signal.table]
    if rates and (rates[0].name or rates[0].column is not None):
        rejected.append(f"{rates[0].source} belongs to another channel")
    if rejected:
        message += f" ({'; '.join(rejected[:MOST_REJECTED_CLOCKS])})"
    if is_alone and _may_list_pulses(signal):
        kind = "times" if signal.climbs else "intervals"
        message += f". If the values are the {kind} of pulses, give --events {kind}"
    return InputError(message)


def _may_list_pulses(column: Column) -> bool:
    """Tell whether the values could be times or intervals: none is negative, and they are not two levels."""
    return len(np.unique(column.head)) > 2 and bool(column.head.min() >= 0)
