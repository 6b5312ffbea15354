"""Which of a file's columns and rates belong to a channel."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..checks import InputError
from . import names
from .columns import Column, choose_times
from .guesses import unit_of
from .request import ASK, Request
from .units import seconds

CLOCK_TOLERANCE = 0.01
"""Two clocks that differ by less than this share are the same."""

SHARED, TAGGED = 2, 3
"""The closeness of a clock such as ``fs``, and of one such as ``tach_fs``. A struct around it adds more."""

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


def timing_column(columns: Sequence[Column], chosen: int, request: Request, rated: bool) -> int | None:
    """Return the position of the column that times the `chosen` one. `rated` says that a rate is known."""
    signal = columns[chosen]
    others = [i for i in range(len(columns)) if i != chosen]
    if request.time is not None:
        found = [i for i in choose_times(columns, request.time) if i != chosen]
        found = [i for i in found if columns[i].table == signal.table] or found
        if len(found) != 1:
            listing = ", ".join(f"{i}: {columns[i].title!r}" for i in others[:40]) or "there is none"
            raise InputError(f"--time {request.time!r} must name one other column of the file: {listing}")
        if columns[found[0]].table != signal.table:
            advice = "leave out --time" if request.fs else f"name another, or {ASK} in its place"
            raise InputError(
                f"{request.time!r} is not as long as {signal.name!r}, so it cannot time it; {advice}"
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
        listing = " and ".join(repr(columns[i].title) for i in rivals)
        raise InputError(
            f"{listing} could each time {signal.name!r}, and they disagree; name one with --time, or {ASK}"
        )
    return best[0] if best else None


def _clarity(column: Column) -> int:
    """Rank a column as a clock: 0 is none, 1 serves only where no rate is known, and higher is clearer."""
    timed = any(names.is_time(word) or word == "tout" for word in [column.stem, *names.words(column.stem)])
    if column.stem == "T" and not seconds(column.units):  # It may be a temperature.
        return int(column.climbs) + (column.climbs and column.first)
    if column.is_counter and not unit_of(column).seconds:
        return 2
    if column.spare or len(np.unique(column.head)) == 1:
        return 1
    return 4 + column.climbs if timed else 3 if column.first else 1


def _agree(columns: Sequence[Column]) -> bool:
    size = min(len(column.head) for column in columns)
    heads = [column.head[:size] * (unit_of(column).seconds or 1) for column in columns]
    spans = [head[-1] - head[0] for head in heads]
    coarsest = max(np.diff(head).max(initial=0) for head in heads)
    return (
        all(c.is_counter and not c.units for c in columns)
        or np.ptp(spans) <= CLOCK_TOLERANCE * max(spans) + coarsest
    )


def tags_of(clock: str) -> set[str]:
    """Return the words of a clock's name that set it apart from others, as in ``tach_fs`` or ``fs_new``."""
    stem = names.split_unit(names.path(clock)[-1])[0]
    return {word for word in names.words(stem) if not _CLOCK_WORDS.fullmatch(word)}


def closeness(clock: str, signal: str, signals: Sequence[str]) -> int:
    """Return how closely a clock's name ties it to a `signal`; 0 if it is another of the `signals`' own."""
    home = names.path(clock)[:-1]
    own = names.path(signal)
    paths = [names.path(name) for name in signals]
    while home and not any(path[: len(home)] == home for path in paths):  # A struct of settings alone.
        home.pop()
    if own[: len(home)] != home:
        return 0
    tags = tags_of(clock)

    def tagged(path: list[str]) -> bool:
        return bool(tags) and tags <= set(names.words(" ".join(path[len(home) :])))

    if tagged(own):
        return TAGGED * (len(home) + 1)
    return 0 if any(map(tagged, paths)) else TAGGED * len(home) + SHARED


def rates_by_closeness(rates: Sequence[Rate], columns: Sequence[Column], chosen: int) -> list[list[Rate]]:
    """Return the rates that may be those of the `chosen` column, in groups from the closest down."""
    signals = [c.name for c in columns if not c.may_time] + [columns[chosen].name]
    groups: dict[int, list[Rate]] = {}
    for rate in rates:
        if rate.column in (None, chosen):
            close = closeness(rate.name, columns[chosen].name, signals) if rate.name else SHARED
            groups.setdefault(close, []).append(rate)
    return [groups[close] for close in sorted(groups, reverse=True) if close]
