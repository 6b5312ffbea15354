"""Which of a file's columns and rates belong to a channel."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from ..checks import InputError
from . import names
from .columns import MOST_LISTED_COLUMNS, Column, choose_times
from .guesses import unit_of
from .request import ASK, Request
from .units import seconds

CLOCK_TOLERANCE = 0.01
"""Two clocks that differ by less than this share are the same."""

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


class Closeness(NamedTuple):
    """How closely a clock's name ties it to a signal. The greater is the closer, and depth counts first.

    `depth` is the number of structs or groups that hold both. A clock `is_tagged` if its name repeats
    a word of the signal's, as ``tach_fs`` does for ``tach``.
    """

    depth: int
    is_tagged: bool


FILE_WIDE = Closeness(depth=0, is_tagged=False)
"""The closeness of a clock such as a bare ``fs``, which serves every channel of its file."""


class Clarity(IntEnum):
    """How clearly a column is a clock. The greater is the clearer."""

    NO_CLOCK = 0
    LAST_RESORT = 1  # It serves only where no rate is known.
    LIKELY = 2
    FIRST_COLUMN = 3
    NAMED_TIME = 4
    NAMED_TIME_THAT_CLIMBS = 5


def timing_column(columns: Sequence[Column], chosen: int, request: Request, *, has_rate: bool) -> int | None:
    """Return the position of the column that times the `chosen` one, or None if there is none."""
    if request.time is not None:
        return _requested_column(columns, chosen, request)
    best = _best_clocks(columns, chosen, has_rate=has_rate)
    if not best:
        return None
    nearest = best[0]
    rivals = best
    if columns[chosen].table is None:
        # Text may hold pairs of time and value. A clock beyond another signal is then that signal's.
        rivals = [i for i in best if _has_only_axes_between(columns, i, nearest)]
    if len(rivals) == 1 or _agree([columns[i] for i in rivals]):
        return nearest
    if request.fs:
        return None
    listing = " and ".join(repr(columns[i].title) for i in rivals)
    raise InputError(
        f"{listing} could each time {columns[chosen].name!r}, and they disagree; name one with --time, "
        f"or {ASK}"
    )


def _requested_column(columns: Sequence[Column], chosen: int, request: Request) -> int:
    """Return the position of the column that the user named as the clock, if it can be one."""
    signal = columns[chosen]
    matches = [i for i in choose_times(columns, request.time) if i != chosen]
    matches = [i for i in matches if columns[i].table == signal.table] or matches
    if len(matches) != 1:
        others = [f"{i}: {column.title!r}" for i, column in enumerate(columns) if i != chosen]
        listing = ", ".join(others[:MOST_LISTED_COLUMNS]) or "there is none"
        raise InputError(f"--time {request.time!r} must name one other column of the file: {listing}")
    (position,) = matches
    if columns[position].table != signal.table:
        advice = "leave out --time" if request.fs else f"name another, or {ASK} in its place"
        raise InputError(
            f"{request.time!r} is not as long as {signal.name!r}, so it cannot time it; {advice}"
        )
    return position


def _best_clocks(columns: Sequence[Column], chosen: int, *, has_rate: bool) -> list[int]:
    """Return the positions of the clearest clocks, and of those the closest by name.

    Those on the left of the `chosen` column come first, and on each side the nearest.
    """
    signal = columns[chosen]
    signals = signal_names(columns)
    least_clarity = Clarity.LIKELY if has_rate else Clarity.LAST_RESORT
    ranks: dict[int, tuple[Clarity, Closeness]] = {}
    for position, column in enumerate(columns):
        if position == chosen or not column.may_time or column.table != signal.table:
            continue
        clarity = _clarity(column)
        tie = closeness(column.name, signal.name, signals)
        if tie is not None and clarity >= least_clarity:
            ranks[position] = clarity, tie
    top_rank = max(ranks.values(), default=None)
    best = [position for position, rank in ranks.items() if rank == top_rank]
    return sorted(best, key=lambda position: (position > chosen, abs(position - chosen)))


def _has_only_axes_between(columns: Sequence[Column], one: int, other: int) -> bool:
    """Tell whether the columns from the left one of two, up to the right one, are all times or indices."""
    left, right = sorted([one, other])
    return all(column.is_axis for column in columns[left:right])


def _clarity(column: Column) -> Clarity:
    """Judge a column as a clock, by its name, its place and its first values."""
    may_be_temperature = column.stem == "T" and not seconds(column.stated_unit)
    if may_be_temperature:
        if not column.climbs:
            return Clarity.NO_CLOCK
        return Clarity.LIKELY if column.is_first else Clarity.LAST_RESORT
    counts_samples = column.is_counter and not unit_of(column).seconds
    if counts_samples:
        return Clarity.LIKELY
    if column.is_spare or len(np.unique(column.head)) == 1:
        return Clarity.LAST_RESORT
    if any(names.is_time(word) or word == "tout" for word in [column.stem, *names.words(column.stem)]):
        return Clarity.NAMED_TIME_THAT_CLIMBS if column.climbs else Clarity.NAMED_TIME
    return Clarity.FIRST_COLUMN if column.is_first else Clarity.LAST_RESORT


def _agree(clocks: Sequence[Column]) -> bool:
    """Tell whether it makes no difference which of these columns is the clock."""
    rows = min(len(clock.head) for clock in clocks)
    times = [clock.head[:rows] * (unit_of(clock).seconds or 1) for clock in clocks]
    spans = [series[-1] - series[0] for series in times]
    longest_step = max(np.diff(series).max(initial=0) for series in times)
    all_count_samples = all(clock.is_counter and not clock.stated_unit for clock in clocks)
    return all_count_samples or np.ptp(spans) <= CLOCK_TOLERANCE * max(spans) + longest_step


def signal_names(columns: Sequence[Column]) -> list[str]:
    """Return the names of the columns that cannot be clocks."""
    return [column.name for column in columns if not column.may_time]


def tags_of(clock: str) -> set[str]:
    """Return the words of a clock's name that set it apart from other clocks.

    >>> tags_of("tach_fs"), tags_of("sample_rate")
    ({'tach'}, set())
    """
    stem, _ = names.split_unit(names.path(clock)[-1])
    return {word for word in names.words(stem) if not _CLOCK_WORDS.fullmatch(word)}


def closeness(clock: str, signal: str, signals: Sequence[str]) -> Closeness | None:
    """Return how closely a clock's name ties it to a `signal`, or None if it is for another of the `signals`.

    >>> signals = ["run.tach", "run.mic"]
    >>> closeness("fs", "run.tach", signals)
    Closeness(depth=0, is_tagged=False)
    >>> closeness("run.tach_fs", "run.tach", signals)
    Closeness(depth=1, is_tagged=True)
    >>> print(closeness("run.mic_fs", "run.tach", signals))
    None
    """
    signal_path = names.path(signal)
    all_paths = [names.path(name) for name in signals]
    # A clock serves the innermost struct around it that holds a signal, and not only settings.
    scope = names.path(clock)[:-1]
    while scope and not any(path[: len(scope)] == scope for path in all_paths):
        scope.pop()
    depth = len(scope)
    if signal_path[:depth] != scope:
        return None
    tags = tags_of(clock)

    def bears_the_tags(path: list[str]) -> bool:
        words = names.words(" ".join(path[depth:]))
        return bool(tags) and tags <= set(words)

    if bears_the_tags(signal_path):
        return Closeness(depth, is_tagged=True)
    if any(map(bears_the_tags, all_paths)):
        return None
    return Closeness(depth, is_tagged=False)


def closest_rates(rates: Sequence[Rate], columns: Sequence[Column], chosen: int) -> list[Rate]:
    """Return the rates that are tied most closely to the `chosen` column. They may disagree."""
    signal = columns[chosen].name
    signals = [*signal_names(columns), signal]
    groups: dict[Closeness, list[Rate]] = {}
    for rate in rates:
        if rate.column not in (None, chosen):
            continue
        tie = closeness(rate.name, signal, signals) if rate.name else FILE_WIDE
        if tie is not None:
            groups.setdefault(tie, []).append(rate)
    return groups[max(groups)] if groups else []
