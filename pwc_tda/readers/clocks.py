"""One rule for all formats: a clock is used only if it is the channel's own, and its unit is known."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..checks import InputError
from . import names
from .columns import Column, named
from .request import ASK, Request
from .units import fold, seconds

AGREE = 0.01
"""Two clocks that differ by less than this share are the same."""

DAY = 86400.0

_DATES = {"spreadsheet days": (2e4, 8e4), "MATLAB datenum days": (7.1e5, 7.8e5)}
_EPOCHS = {"epoch milliseconds": 1e-3, "epoch microseconds": 1e-6, "epoch nanoseconds": 1e-9}
_CLOCK_WORDS = re.compile(
    r"t|tout|x|times?|timestamps?|f?s|hz|khz|sr|s?rate|sampl(?:e|ing)|freq(?:uency)?|dt|ts|delta|interval|increment"
)


@dataclass(frozen=True)
class Rate:
    """A rate that a file states, in `hertz`, or None if its unit is not understood.

    `source` says where, as a phrase. A rate with a `name` belongs to the channels that the name points to,
    and one with a `column` to the column at that position alone.
    `error` is the share by which rounding may have changed it, and `start` the time of the first sample.
    """

    hertz: float | None
    source: str
    name: str = ""
    start: float = 0.0
    error: float = 0.0
    column: int | None = None


def own_column(columns: Sequence[Column], chosen: int, request: Request, rated: bool) -> int | None:
    """Return the position of the column that times the `chosen` one. `rated` says that a rate is known."""
    signal = columns[chosen]
    others = [i for i in range(len(columns)) if i != chosen]
    if request.time is not None:
        found = [others[k] for k in named([columns[i] for i in others], request.time)]
        if len(found) != 1:
            listing = ", ".join(repr(columns[i].name) for i in others[:40]) or "there is none"
            raise InputError(f"--time {request.time!r} must name one other column of the file: {listing}")
        if columns[found[0]].table != signal.table:
            raise InputError(
                f"{request.time!r} is not as long as {signal.name!r}, so it cannot time it; {ASK}"
            )
        return found[0]

    signals = [c.name for c in columns if not c.may_time]
    ranks = {
        i: (closeness(columns[i].name, signal.name, signals), _clarity(columns[i]))
        for i in others
        if columns[i].may_time and columns[i].table == signal.table
    }
    ranks = {i: (close, clear) for i, (close, clear) in ranks.items() if close and clear > rated}
    best = [i for i in ranks if ranks[i][::-1] == max(rank[::-1] for rank in ranks.values())]
    best.sort(key=lambda i: (i > chosen, abs(i - chosen)))
    # A table may hold pairs of time and value. Then the times nearest on the left are the channel's own.
    paired = signal.table is None
    rivals = [
        i for i in best if not paired or all(c.is_axis for c in columns[min(i, best[0]) : max(i, best[0])])
    ]
    if len(rivals) > 1 and not _agree([columns[i] for i in rivals]):
        if request.fs:
            return None
        listing = " and ".join(repr(columns[i].name) for i in rivals)
        raise InputError(
            f"{listing} could each time {signal.name!r}, and they disagree; name one with --time, or {ASK}"
        )
    return best[0] if best else None


def _clarity(column: Column) -> int:
    """Rank a column as a clock: 0 is none, 1 serves only where no rate is known, and higher is clearer."""
    timed = any(names.is_time(word) or word == "tout" for word in [column.stem, *names.words(column.stem)])
    if column.stem == "T" and not seconds(column.units):  # It may be a temperature.
        return int(column.climbs) + (column.climbs and column.first)
    if column.is_counter and not unit_of(column, None)[0]:
        return 2
    return 4 if timed else 3 if column.first else 1


def _agree(columns: Sequence[Column]) -> bool:
    size = min(len(column.head) for column in columns)
    heads = [column.head[:size] * (unit_of(column, None)[0] or 1) for column in columns]
    spans = [head[-1] - head[0] for head in heads]
    coarsest = max(np.diff(head).max(initial=0) for head in heads)
    return (
        all(c.is_counter and not c.units for c in columns) or np.ptp(spans) <= AGREE * max(spans) + coarsest
    )


def closeness(clock: str, signal: str, signals: Sequence[str]) -> int:
    """Return how closely a clock's name ties it to a `signal`; 0 if it is another of the `signals`' own."""
    *home, last = names.path(clock)
    own = names.path(signal)
    paths = [names.path(name) for name in signals]
    while home and not any(path[: len(home)] == home for path in paths):  # A struct of settings alone.
        home.pop()
    if own[: len(home)] != home:
        return 0
    tags = {word for word in names.words(names.split_unit(last)[0]) if not _CLOCK_WORDS.fullmatch(word)}

    def tagged(path: list[str]) -> bool:
        return bool(tags) and tags <= set(names.words(" ".join(path[len(home) :])))

    if tagged(own):
        return 2 * len(home) + 2
    return 0 if any(map(tagged, paths)) else 2 * len(home) + 1


def own_rate(rates: Sequence[Rate], columns: Sequence[Column], chosen: int, needed: bool) -> Rate | None:
    """Return the rate that the file gives the `chosen` column. Doubt is an error only if one is `needed`."""
    signals = [c.name for c in columns if not c.may_time] + [columns[chosen].name]
    rates = [rate for rate in rates if rate.column in (None, chosen)]
    close = [closeness(rate.name, columns[chosen].name, signals) if rate.name else 1 for rate in rates]
    own = [rate for rate, c in zip(rates, close, strict=True) if 0 < c == max(close)]
    known = [rate.hertz for rate in own if rate.hertz]
    if known and max(known) <= (1 + AGREE) * min(known):
        return next(rate for rate in own if rate.hertz)
    if needed and known:
        raise InputError(
            f"{' and '.join(rate.source for rate in own if rate.hertz)} give different rates; {ASK}"
        )
    if needed and own:
        raise InputError(
            f"{own[0].source} has a unit that is not understood, or can be read in two ways; {ASK}"
        )
    return None


def unit_of(column: Column, given: str | None) -> tuple[float | None, str]:
    """Return the seconds in one unit of a clock, or None if that is unknown, and the unit as a phrase."""
    if unit := given or column.units:
        return seconds(unit), f"in {unit}"
    if len(column.head) > 1:
        start, step = column.head[0], np.ptp(column.head) / (len(column.head) - 1)
        for name, factor in _EPOCHS.items():
            if 6e8 < start * factor < 4e9:  # From 1989 to 2096.
                return factor, f"in {name}"
        for name, (low, high) in _DATES.items():
            # Seconds since midnight look the same, but their step is round, and far longer.
            if (
                low < start < high
                and step > 0
                and (step < 2e-7 or (_is_round(step * DAY) and not _is_round(step)))
            ):
                return DAY, f"in {name}"
    return None, ""


def _is_round(step: float) -> bool:
    return any(abs(float(f"{x:.2g}") / x - 1) < 2e-4 for x in (step, 1 / step))


def no_clock(columns: Sequence[Column], rates: Sequence[Rate], chosen: int) -> InputError:
    """Return the error for a channel that nothing times, with whatever the user might have meant."""
    signal = columns[chosen]
    if len(columns) == 1 and signal.may_time:
        return InputError(
            f"the file holds only {signal.name!r}, and no signal. If it times pulses, give --events times"
        )
    text = f"the file does not say how fast {signal.name!r} was sampled; {ASK}"
    climbing = [c for c in columns if c is not signal and (c.climbs or c.may_time)]
    if fitting := [repr(c.name) for c in climbing if c.table == signal.table]:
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


def is_step(name: str) -> bool | None:
    """Tell whether a variable's name means the time between samples, or a rate; None if neither."""
    parts = names.words(name)
    for text in {fold(name), *("".join(parts[:k]) for k in (1, 2)), *("".join(parts[-k:]) for k in (1, 2))}:
        whole = text == fold(name)
        if re.fullmatch(
            r"fs|fsamp|srate|scanrate|sampl(?:e|ing)(?:rate|freq|frequency)" + "|sr|rate" * whole, text
        ):
            return False
        if re.fullmatch(
            r"dt|ts|deltat|tinterval|sampl(?:e|ing)(?:interval|period|time)" + "|increment" * whole, text
        ):
            return True
    return None
